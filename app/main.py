"""Runs once for each browser session. Everything it imports is shared by all of them."""

from .runtime.offline import use_own_stylesheets
from .runtime.visit import Visit, this_visit
from .shell import Shell, requested_query
from .state.room import ROOM

use_own_stylesheets()
visit = this_visit()
if visit is Visit.TEACHER:
    from .teacher.page import TeachersPage  # it loads the stage, which a first visit need not wait for

    TeachersPage(ROOM, requested_query()).serve()
else:
    Shell(requested_query(), visit).serve()
