"""The bumps of the sample, each with its grade."""

from collections.abc import Iterable

from kernelcore.for_app import CHANCE, MODE_HEADINGS, Grading, Note, counted, mode_rows, scale_in_words
from kernelcore.plotting.look import GRADE_MARKERS, Look

from ..components.nodes import Node, caption, el, row, table

ROWS_IN_VIEW = 5  # as style.css allows
_SYMBOLS = {"circle": "●", "diamond": "◆", "inverted_triangle": "▼"}
_MEANINGS = (
    "The recommended estimate's bumps, which may lie apart from your curve's. Supported ones pass a "
    "cautious test; likely ones, only a more lenient test."
)


def mode_table(
    grading: Grading, notes: Iterable[Note], look: Look, brief: bool = False, rest: str = "the report"
) -> list[Node]:
    """The table under its caption, and then the notes on it.

    If ``brief``, many chance bumps get one line, which says that the ``rest`` lists them.
    """
    remarks = [note.message for note in notes]
    if grading.is_discrete:
        return [caption("Modes.", *remarks)]
    listed = mode_rows(grading)
    chance = len(listed) - grading.likely
    scroll = None
    if brief and len(listed) > ROWS_IN_VIEW:
        listed = [cells for cells in listed if CHANCE not in cells]
        if chance:
            remarks.insert(0, f"{counted(chance, 'more bump')} could be chance; {rest} lists every one.")
        if len(listed) > ROWS_IN_VIEW:
            scroll = el("span.live", f"Scroll the table for all {len(listed):,}. ")
    rows = [
        row(place, share, _marked(grade, look), p_value, data_grade=grade)
        for place, share, grade, p_value in listed
    ]
    title = "Modes." if grading.scale.is_linear else f"Modes on {scale_in_words(grading.scale)}."
    below = el("p.muted", scroll, " ".join(remarks)) if remarks or scroll else None
    return [caption(title, _MEANINGS), table("Modes", MODE_HEADINGS, rows, "modes"), below]


def _marked(grade: str, look: Look) -> Node:
    """The grade, after the marker that it has on the plot."""
    marker = GRADE_MARKERS[grade]
    colour = f"color: {look.colour(marker.colour)}"
    return el("span.nowrap", el("span.marker", _SYMBOLS[marker.dash], style=colour, aria_hidden=True), grade)
