"""Print results, as text or as JSON."""

import json
import math
from collections.abc import Iterable
from typing import Any

from .._base.notes import Note
from .._engine.inputs import SECONDS_IN, Axis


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


def position(axis: Axis, place: float, detail: float, digits: int = 6) -> str:
    """A position in the data's own terms, finely enough to tell it from one that is ``detail`` away."""
    if axis.kind == "datetime" and axis.time_unit:
        # Round to the coarsest unit of the clock that will do, so that a date is not given to the second.
        seconds = SECONDS_IN[axis.time_unit]
        fine_enough = [size for size in SECONDS_IN.values() if size <= detail * seconds]
        step = max(fine_enough, default=SECONDS_IN["milliseconds"]) / seconds
        return axis.written(round(place / step) * step)
    written = axis.written(place, _digits(place, detail, digits))
    return f"{written} {axis.time_unit}" if axis.time_unit else written


def _digits(value: float, detail: float, least: int) -> int:
    """The ``least`` significant digits, or more if it takes more to show a hundredth of ``detail``."""
    if value == 0 or detail <= 0:
        return least
    needed = math.floor(math.log10(abs(value))) - math.floor(math.log10(detail)) + 3
    return min(max(needed, least), 17)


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
