"""The files that a session has besides the examples."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from kernelcore.for_app import Table

# The options of `read_table` that a user can correct.
CORRECTIONS = ("sheet", "separator", "decimal", "header", "dayfirst")


class Origin(StrEnum):
    """Where a file came from. A session has at most one of each, so only an upload replaces an upload."""

    OWN = "own"  # uploaded or pasted
    SERVED = "served"  # named when the server was started, and given to every visitor
    LESSON = "lesson"  # made of a lesson's plot


@dataclass(eq=False)
class DataFile:
    """A file, and the corrections with which it is read.

    After a reload an own file has no ``content`` until it is needed. The browser keeps it under ``key``.
    """

    origin: Origin
    name: str
    content: bytes | None = field(default=None, repr=False)
    key: str = ""
    corrections: dict[str, Any] = field(default_factory=dict)
    table: Table | None = field(default=None, repr=False)  # once it has been read
    is_too_large_to_keep: bool = False  # for the browser, which then has no key for it

    def corrected(self, option: str, value: Any) -> "DataFile":
        """The same file, to be read again with this correction. Another sheet starts afresh."""
        earlier = {} if option == "sheet" else self.corrections
        return replace(self, corrections=earlier | {option: value}, table=None)
