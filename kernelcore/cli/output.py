"""Print results, as text or as JSON."""

import json
import math
from collections.abc import Iterable
from typing import Any

from .._base.notes import Note


def say(text: str = "") -> None:
    """Print text. Control characters from a user's file must not reach the terminal."""
    print(_printable(text))


def one_line(text: str) -> str:
    """The text on a single line, without control characters."""
    return " ".join(_printable(text).split())


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def say_notes(notes: Iterable[Note]) -> None:
    """Print each note once, after a blank line."""
    distinct = list(dict.fromkeys(notes))
    if distinct:
        say()
    for note in distinct:
        say(f"Note: {note.message}")


def as_records(notes: Iterable[Note]) -> list[dict[str, str]]:
    """Each note once, as JSON has it."""
    return [{"code": note.code, "message": note.message} for note in dict.fromkeys(notes)]


def say_json(content: dict[str, Any]) -> None:
    print(json.dumps(_plain(content), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    """The value in types that JSON has. NaN and the infinities become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def say_in_columns(rows: list[tuple[str, ...]]) -> None:
    """Print a table of text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
