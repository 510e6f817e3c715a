"""Print results, as text or as JSON."""

import json
import math
from collections.abc import Iterable
from typing import Any

from .._base.notes import Note


def say(text: str = "") -> None:
    """Print a line. Control characters from a user's file must not reach the terminal."""
    print("".join(c if c.isprintable() or c == "\n" else " " for c in text))


def say_notes(notes: Iterable[Note]) -> None:
    for index, note in enumerate(dict.fromkeys(notes)):
        say(f"{'' if index else chr(10)}Note: {note.message}")


def as_records(notes: Iterable[Note]) -> list[dict[str, str]]:
    return [{"code": note.code, "message": note.message} for note in dict.fromkeys(notes)]


def say_json(content: dict[str, Any]) -> None:
    print(json.dumps(_plain(content), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
