"""The files that a session has besides the examples."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from kernelcore.for_app import Table

# The options of `read_table` that a user can correct.
CORRECTIONS = ("sheet", "separator", "decimal", "header", "dayfirst", "encoding")


class Origin(StrEnum):
    """Where a file came from. A session has at most one of each, so only an upload replaces an upload."""

    OWN = "own"  # uploaded or pasted
    SERVED = "served"  # named when the server was started, and given to every visitor
    LESSON = "lesson"  # made of a lesson's plot
    TEACHER = "teacher"  # named by a lesson, or a student's own sample of a lesson's table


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
    served_table: Table | None = field(default=None, repr=False)  # as every other visitor reads it

    @property
    def reads_as_served(self) -> bool:
        """Whether the corrections to the server's file have been undone, or have changed nothing."""
        served, table = self.served_table, self.table
        return served is not None and table is not None and served.frame.equals(table.frame)

    def corrected(self, option: str, value: Any) -> "DataFile":
        """The same file, to be read again with this correction. Another sheet keeps only the encoding."""
        earlier = {
            key: old for key, old in self.corrections.items() if option != "sheet" or key == "encoding"
        }
        if option == "encoding" and not str(earlier.get("sheet")).isascii():
            del earlier["sheet"]  # its name is about to change
        served = self.table if self.origin is Origin.SERVED and not self.corrections else self.served_table
        return replace(self, corrections=earlier | {option: value}, table=None, served_table=served)
