"""Runs once for each browser session. Everything it imports is shared by all of them."""

from .shell import Shell
from .startup import settle_process

settle_process()
Shell().servable()
