"""The bumps of the curve on a plot, each with its grade."""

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
_MEANINGS = (
    "A row for each bump on the plot. Supported ones pass a cautious test; likely ones, a more lenient one."
)


def mode_table(bumps: GradedBumps, notes: Iterable[Note], look: Look, most: int = ROWS_IN_VIEW) -> list[Node]:
    """The table under its caption, and then the notes on it.

    If there are over ``most`` bumps, those that could be chance are only counted.
    """
    grading, remarks = bumps.grading, [note.message for note in notes]
    if grading.is_discrete:
        return [caption("Modes.", *remarks)]
    listed, unlisted = bumps.rows_to_list(most)
    if bumps.hidden_modes:
        remarks.insert(0, hidden_in_words(grading, bumps.hidden_modes))
    if unlisted:
        remarks.insert(0, f"{counted(unlisted, 'more bump')} could be chance.")
    scroll = (
        el("span.live", f"Scroll the table for all {len(listed):,}. ") if len(listed) > ROWS_IN_VIEW else None
    )
    rows = [
        row(place, share, _marked(grade, look), p_value, data_grade=grade)
        for place, share, grade, p_value in mode_rows(grading, listed)
    ]
    title = "Modes." if grading.scale.is_linear else f"Modes on {scale_in_words(grading.scale)}."
    below = el("p.muted", scroll, " ".join(remarks)) if remarks or scroll else None
    return [caption(title, _MEANINGS), table("Modes", MODE_HEADINGS, rows, "modes"), below]


def _marked(grade: str, look: Look) -> Node:
    """The grade, after the marker that it has on the plot."""
    marker = GRADE_MARKERS[grade]
    colour = f"color: {look.colour(marker.colour)}"
    return el("span.nowrap", el("span.marker", _SYMBOLS[marker.dash], style=colour, aria_hidden=True), grade)
