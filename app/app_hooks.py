"""Bokeh runs this once, as the server starts, so that the first visitors wait no longer than the rest."""

import gc
from typing import Any

from .runtime.startup import settle_process
from .shell import Shell


def on_server_loaded(server_context: Any) -> None:
    """Bokeh calls this in each of the server's processes, before it takes a request."""
    settle_process()
    Shell({"tab": "explore"})  # imports and works out all that the opening page needs
    # Bokeh collects garbage whenever a session ends. The libraries' objects need not be searched each time.
    gc.freeze()
