"""Settings of the whole server process. They come from its environment, and never from a browser."""

import gc
import logging
import os
import sys
import warnings
from functools import lru_cache
from pathlib import Path

from bokeh.settings import settings

from kernelcore.for_app import APP_LIMITS, KernelcoreWarning

from .offline import prepare_offline_server
from .shortcuts import take_shortcuts


def configure_process() -> None:
    """Tune the process for many sessions."""
    warnings.simplefilter("ignore", KernelcoreWarning)  # every note is on the page
    # The first click in a dialog sends its model along again, which Bokeh then rightly ignores.
    warnings.filterwarnings("ignore", "reference already known")
    # These check every page and callback for programming errors. The tests do that instead.
    settings.perform_document_validation.set_value(False)
    settings.perform_error_diagnostics.set_value(False)
    take_shortcuts()
    prepare_offline_server()
    # Closing a browser tab while a plot is being sent is harmless, but a class would fill the log with it.
    logging.getLogger("asyncio").addFilter(lambda record: "WebSocketClosedError" not in record.getMessage())
    # A full garbage collection stalls every session, so make it rare. Collect the middle generation often,
    # which keeps each of those pauses short.
    gc.set_threshold(20_000, 3, 600)
    # Each write to a socket releases the GIL, and a busy thread then keeps it for at least this long.
    sys.setswitchinterval(0.001)


def opening_file() -> tuple[str, bytes] | None:
    """The name and content of the file that every session is given, if any."""
    given = os.environ.get("KERNELCORE_FILE")
    if not given or not Path(given).is_file():
        return None
    return Path(given).name, _content_of(given, Path(given).stat().st_mtime_ns)


@lru_cache(1)
def _content_of(path: str, changed: int) -> bytes:
    """All sessions share one copy, until the file is ``changed``."""
    with Path(path).open("rb") as file:
        return file.read(APP_LIMITS.file_bytes + 1)
