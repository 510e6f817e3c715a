"""Print results, as text or as JSON."""

import json
import math
import sys
from collections.abc import Iterable
from typing import Any

from .._base.notes import Note


def keep_every_letter(stream: Any) -> None:
    """Make a pipe or a file UTF-8. Windows would give it a code page that lacks Λ, and most alphabets.

    A terminal keeps its encoding, and shows an escape for any letter that it lacks.
    """
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(
            encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
        )


def print_file(text: str) -> None:
    """Print a file's content with its own line ends, which Windows would otherwise translate."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(newline="")
    sys.stdout.write(text)


def print_text(text: str = "") -> None:
    """Print text with control characters blanked, since those in a user's file could drive the terminal."""
    print(_printable(text))


def one_line(text: str) -> str:
    """The text on a single line, without control characters."""
    return " ".join(_printable(text).split())


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def print_notes(notes: Iterable[Note]) -> None:
    """Print each note once, after a blank line."""
    distinct = list(dict.fromkeys(notes))
    if distinct:
        print_text()
    for note in distinct:
        print_text(f"Note: {note.message}")


def note_records(notes: Iterable[Note]) -> list[dict[str, str]]:
    """The distinct notes, as JSON objects."""
    return [{"code": note.code, "message": note.message} for note in dict.fromkeys(notes)]


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(_json_safe(content), indent=2, allow_nan=False))


def _json_safe(value: Any) -> Any:
    """The value converted to JSON's types. NaN and the infinities become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _json_safe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_safe(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_table(rows: list[tuple[str, ...]]) -> None:
    """Print rows of text in aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print_text("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


class ProgressBar:
    """A bar on standard error, if that is a terminal. Leaving the ``with`` block clears it."""

    _LENGTH = 30  # characters

    def __enter__(self) -> "ProgressBar":
        self._shown = ""
        return self

    def show(self, label: str, done: float) -> None:
        """Draw the bar, with this share of it ``done``."""
        filled = round(done * self._LENGTH)
        line = f"[{'#' * filled}{'.' * (self._LENGTH - filled)}] {done:4.0%}  {label}"
        if line != self._shown and sys.stderr.isatty():
            print(f"\r{line:{len(self._shown)}}", end="", file=sys.stderr, flush=True)
            self._shown = line

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)
