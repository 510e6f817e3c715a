"""The threads that do every session's slow work."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

Result = TypeVar("Result")
_THREADS = ThreadPoolExecutor(8, thread_name_prefix="explorer")
_QUEUE = ThreadPoolExecutor(1, thread_name_prefix="queue")
_BRIEF_SECONDS = 0.5  # a judgement: a task that takes longer stops holding up the queue
# Held during a brief task, and while a session draws, since drawing takes twice as long beside a busy thread.
ONE_BRIEF_TASK = threading.Lock()


def in_thread(work: Callable[[], Result]) -> Future[Result]:
    """Queue a task. It starts when the one before it has ended, or has run for `_BRIEF_SECONDS`.

    Threads share the GIL, so brief tasks finish no sooner together than in turn. But the reply to a slider
    waits for each busy thread, and waits again at every write to its socket.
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
    """Cache a task's result. A thread that calls the task while it is running waits for that result."""
    under_way, remembered = threading.Lock(), cache(work)

    def result() -> Result:
        with under_way:
            return remembered()

    return result
