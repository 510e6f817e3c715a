import pytest

from app.components.uploader import Uploader
from kernelcore.tables import APP_LIMITS


def outcome(size, *chunks):
    heard = []
    uploader = Uploader(lambda name, content, key: heard.append(content), heard.append)
    for message in ({"name": "a.csv", "size": size}, *({"chunk": chunk} for chunk in chunks), {"end": True}):
        uploader._handle_msg(message)
    return heard


def test_chunks_are_joined():
    assert outcome(4, b"1\n", b"2\n") == [b"1\n2\n"]


@pytest.mark.parametrize(
    ("size", "cause"), [(4, "Only part"), (APP_LIMITS.file_bytes + 1, "larger than the limit")]
)
def test_a_short_or_oversized_file_is_refused(size, cause):
    (reason,) = outcome(size, b"1\n")
    assert cause in reason
