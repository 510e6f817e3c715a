"""Give the memory of closed sessions back to the system."""

import ctypes
import gc
import sys
import threading

_SCHEDULED = threading.Lock()
_DELAY_SECONDS = 5  # a judgement: time for Bokeh to drop its references to a closed session


def return_memory_soon() -> None:
    """Schedule one clean-up for all the sessions that end at about the same time."""
    if _SCHEDULED.acquire(blocking=False):
        timer = threading.Timer(_DELAY_SECONDS, _return_memory)
        timer.daemon = True
        timer.start()


def _return_memory() -> None:
    """Allocators keep what closed sessions freed, unless they are asked to give it back."""
    _SCHEDULED.release()
    gc.collect()
    if "pyarrow" in sys.modules:
        sys.modules["pyarrow"].default_memory_pool().release_unused()
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
