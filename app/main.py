"""Runs once for each browser session. Everything it imports is shared by all of them."""

from .runtime.startup import settle_process
from .shell import Shell, requested_query

settle_process()
Shell(requested_query()).serve()
