"""Give the memory of closed sessions back to the system."""

import ctypes
import gc
import sys
import threading

_RETURNING = threading.Lock()


def return_memory_soon() -> None:
    """Once for all the sessions that end together, and after Bokeh has let go of them."""
    if _RETURNING.acquire(blocking=False):
        timer = threading.Timer(5, _return_memory)
        timer.daemon = True
        timer.start()


def _return_memory() -> None:
    """Allocators keep what closed sessions freed, unless they are asked to give it back."""
    _RETURNING.release()
    gc.collect()
    if "pyarrow" in sys.modules:
        sys.modules["pyarrow"].default_memory_pool().release_unused()
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
