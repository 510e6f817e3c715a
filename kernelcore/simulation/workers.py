"""Worker processes for studies. They run at low priority, and exit when their parent does."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor


def process_pool(workers: int) -> ProcessPoolExecutor:
    """A pool of newly spawned processes."""
    # Forking a process that has threads can deadlock.
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_initialise_worker)


def _initialise_worker() -> None:
    """Lower the worker's priority, and leave Ctrl-C for the parent to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """Exit as soon as the parent process ends, even if it is killed."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(0)
