"""Who has opened the page that is being built."""

import hmac
import os
from enum import Enum, auto

import panel as pn

from kernelcore.for_app import TEACHER_KEY_VARIABLE, TEACHER_PATH


class Visit(Enum):
    """Without ``kernelcore app --class``, every visit is ALONE."""

    ALONE = auto()
    STUDENT = auto()
    TEACHER = auto()  # to the teacher's page
    TEACHER_IN_APP = auto()


def this_visit() -> Visit:
    """The kind of the session that is being opened."""
    key = os.environ.get(TEACHER_KEY_VARIABLE)
    if not key:
        return Visit.ALONE
    # The server guards this path. A session's cookies would not do, since a browser can write them.
    if pn.state.curdoc.session_context.server_context.application_context.url == TEACHER_PATH:
        return Visit.TEACHER
    has_key = any(hmac.compare_digest(str(each).encode(), key.encode()) for each in pn.state.cookies.values())
    return Visit.TEACHER_IN_APP if has_key else Visit.STUDENT
