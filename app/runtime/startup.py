"""The server process, and what its owner sets through the environment. No browser has a say in it."""

import gc
import logging
import os
import sys
import warnings
from pathlib import Path

from bokeh.settings import settings

from kernelcore.for_app import APP_LIMITS, KernelcoreWarning

from .offline import prepare_offline_server
from .shortcuts import take_shortcuts


def settle_process() -> None:
    """Tune the process for many sessions."""
    warnings.simplefilter("ignore", KernelcoreWarning)  # every note is on the page
    # The first click in a dialog sends its model along again, which Bokeh then rightly ignores.
    warnings.filterwarnings("ignore", "reference already known")
    # These look for a programmer's slips in every page and callback, which is the tests' job.
    settings.perform_document_validation.set_value(False)
    settings.perform_error_diagnostics.set_value(False)
    take_shortcuts()
    prepare_offline_server()
    # Closing a tab while a plot is on its way is no fault, and a class would fill the log with it.
    logging.getLogger("asyncio").addFilter(lambda record: "WebSocketClosedError" not in record.getMessage())
    # A full collection of thirty sessions' objects stalls them all, so between those it should be rare.
    # The middle kind comes often, which keeps it short.
    gc.set_threshold(20_000, 3, 600)
    # Each write to a socket hands the interpreter to a busy thread, for this long at least.
    sys.setswitchinterval(0.001)


def opening_file() -> tuple[str, bytes] | None:
    """The name and content of the file that new sessions open with, if any."""
    given = os.environ.get("KERNELCORE_FILE")
    if not given or not Path(given).is_file():
        return None
    with Path(given).open("rb") as file:
        return Path(given).name, file.read(APP_LIMITS.file_bytes + 1)
