"""Runs once for each browser session. Everything it imports is shared by all of them."""

from .runtime.offline import use_own_stylesheets
from .runtime.visit import Visit, this_visit
from .shell import Shell, requested_query
from .state.room import ROOM
from .teacher.page import TeachersPage  # on every visit: an open page cannot use a component defined later

use_own_stylesheets()
visit = this_visit()
if visit is Visit.TEACHER:
    TeachersPage(ROOM, requested_query()).serve()
else:
    Shell(requested_query(), visit).serve()
