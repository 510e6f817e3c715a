"""The bumps of the curve on a plot, each with its grade."""

import math
from collections.abc import Iterable

from kernelcore.for_app import (
    MODE_HEADINGS,
    GradedBumps,
    Note,
    counted,
    hidden_in_words,
    mode_rows,
    scale_in_words,
)
from kernelcore.plotting.look import GRADE_MARKERS, Look

from ..components.nodes import Node, caption, el, row, table

ROWS_IN_VIEW = 6  # as style.css allows
_SYMBOLS = {"circle": "●", "diamond": "◆", "inverted_triangle": "▼"}
_MEANINGS = "Supported bumps pass a strict test, likely ones a lenient test. One mode needs no test."
UNTESTED = "A dash means no test: modes are tested on a curve that lacks this bump."


def mode_table(bumps: GradedBumps, notes: Iterable[Note], look: Look, most: int = ROWS_IN_VIEW) -> list[Node]:
    """The table under its caption, and then the notes on it.

    If there are over ``most`` bumps, those that could be chance are only counted.
    """
    grading, remarks = bumps.grading, [note.message for note in notes]
    if grading.is_discrete:
        return [caption("Modes.", *remarks)]
    listed, unlisted = bumps.rows_to_list(most)
    if any(math.isnan(bump.p_value) for bump in listed):
        remarks.insert(0, UNTESTED)
    if bumps.hidden_modes:
        remarks.insert(0, hidden_in_words(grading, bumps.hidden_modes))
    if unlisted:
        remarks.insert(0, f"{counted(unlisted, 'more bump')} could be chance.")
    scroll = None
    if len(listed) > ROWS_IN_VIEW:
        scroll = el("span.live", f"Scroll the table for all {len(listed):,}. ")
    rows = [
        row(position, share, _grade_with_marker(grade, look), p_value, valley, data_grade=grade)
        for position, share, grade, p_value, valley in mode_rows(grading, listed)
    ]
    title = "Modes." if grading.scale.is_linear else f"Modes on {scale_in_words(grading.scale)}."
    below = el("p.muted", scroll, " ".join(remarks)) if remarks or scroll else None
    return [caption(title, _MEANINGS), table("Modes", MODE_HEADINGS, rows, "modes"), below]


def _grade_with_marker(grade: str, look: Look) -> Node:
    """The grade, after the marker that it has on the plot."""
    marker = GRADE_MARKERS[grade]
    colour = f"color: {look.colour(marker.colour)}"
    return el("span.nowrap", el("span.marker", _SYMBOLS[marker.dash], style=colour, aria_hidden=True), grade)
