"""Notes on how a caller's values became numbers."""

from ..._base.notes import Note
from .columns import Axis


def input_notes(dropped: int, given: int, axis: Axis) -> tuple[Note, ...]:
    """Notes on what was left out, and on how times and very large integers became floats."""
    notes = []
    if dropped:
        notes.append(Note("dropped", f"Left out {dropped:,} of {given:,} entries as missing or infinite."))
    if axis.time_unit:
        start = ", and positions count them from 1970-01-01" if axis.kind == "datetime" else ""
        notes.append(Note("time-unit", f"Bandwidths and bin widths are in {axis.time_unit}{start}."))
    if axis.origin:
        message = (
            f"These integers are too large for floats to tell apart; positions count from {axis.origin}."
        )
        notes.append(Note("origin", message))
    return tuple(notes)
