"""The threads that do every session's slow work."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

Result = TypeVar("Result")
_THREADS = ThreadPoolExecutor(8, thread_name_prefix="explorer")
_QUEUE = ThreadPoolExecutor(1, thread_name_prefix="queue")
_BRIEF_SECONDS = 0.5
# Held during brief work, and during a session's turn to draw, which takes twice as long beside a busy thread.
ONE_BRIEF_TASK = threading.Lock()


def in_thread(work: Callable[[], Result]) -> Future[Result]:
    """Start the work once that before it has ended, or has proved to be long.

    Threads share one interpreter, so brief works finish no sooner together than in turn. But a slider's
    answer waits behind each busy thread, and does so again for every write to its socket.
    """
    future: Future[Result] = Future()

    def do() -> None:
        if not future.set_running_or_notify_cancel():
            return
        try:
            result = work()
        except BaseException as error:
            future.set_exception(error)
        else:
            future.set_result(result)

    def start() -> None:
        with ONE_BRIEF_TASK:
            wait([_THREADS.submit(do)], _BRIEF_SECONDS)

    _QUEUE.submit(start)
    return future


def only_once(work: Callable[[], Result]) -> Callable[[], Result]:
    """The same work, whose result is kept. A thread that asks while it is under way waits for it."""
    under_way, remembered = threading.Lock(), cache(work)

    def result() -> Result:
        with under_way:
            return remembered()

    return result
