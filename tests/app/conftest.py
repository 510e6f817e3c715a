from urllib.parse import parse_qsl

import pytest

from app.state.session import Session


@pytest.fixture
def session_at():
    return lambda query="": Session(dict(parse_qsl(query, keep_blank_values=True)))
