"""Notes on a result, and the warnings that the doubtful ones raise."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from .errors import KernelcoreWarning


@dataclass(frozen=True)
class Note:
    """A remark on a result. ``str()`` gives its message.

    Attributes
    ----------
    code : str
        A short name that stays the same between releases, for programs to test.
    message : str
        The cause and the remedy, in words that may change.
    doubt : bool
        Whether the note puts the result in doubt. Such a note is also issued as a `KernelcoreWarning`.

    Examples
    --------
    >>> import kernelcore as kc
    >>> note = kc.Sample([1.5, None, 2.0, 4.5]).notes[0]
    >>> note.code, note.doubt
    ('dropped', False)
    >>> print(note)
    Left out 1 of 4 entries as missing or infinite.
    """

    code: str
    message: str
    doubt: bool = False

    def __str__(self) -> str:
        return self.message


def warn_of(notes: Iterable[Note]) -> None:
    """Issue the doubtful notes as warnings, attributed to the first caller outside the library."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == "kernelcore":
        frame = frame.f_back
        level += 1
    for note in notes:
        if note.doubt:
            warnings.warn(note.message, KernelcoreWarning, stacklevel=level)
