"""Runs once for each browser session. Everything it imports is shared by all of them."""

from .runtime.offline import use_own_stylesheets
from .shell import Shell, requested_query

use_own_stylesheets()
Shell(requested_query()).serve()
