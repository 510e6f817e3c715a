"""Notes on a result, and the warnings that the doubtful ones raise."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from .errors import KernelcoreWarning


@dataclass(frozen=True)
class Note:
    """A remark on a result: a stable ``code``, and a ``message`` with the cause and the remedy.

    ``doubt`` marks a note that puts the result in doubt; those are also issued as warnings.
    """

    code: str
    message: str
    doubt: bool = False

    def __str__(self) -> str:
        return self.message


def warn_of(notes: Iterable[Note]) -> None:
    """Issue the doubtful notes as warnings, attributed to the first caller outside the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == "kernelcore":
        frame, level = frame.f_back, level + 1
    for note in notes:
        if note.doubt:
            warnings.warn(note.message, KernelcoreWarning, stacklevel=level)
