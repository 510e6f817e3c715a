"""Runs once for each browser session. Everything it imports is shared by all of them."""

from .shell import Shell, requested_query

Shell(requested_query()).serve()
