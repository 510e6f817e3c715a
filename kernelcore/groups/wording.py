"""The tables of groups as text."""

import math

from .._base.wording import table_number
from ..estimates.description import scale_in_words
from .names import distinct_names
from .split import Group
from .summary import Summary

_MOST_MODES_LISTED = 5
_MEDIAN_FRACTION = 200  # of the interquartile range; a median is known more closely than a mode
_LONGEST_NAME = 60  # letters; a judgement of what a table's cell has room for
_MOST_IN_OVERLAP_TABLE = 8  # groups; a judgement of how many columns fit a page or a terminal


def group_headings(summary: Summary) -> tuple[str, ...]:
    """The headings of `group_rows`. The last names the scale of the axis, unless all is linear."""
    comparison = summary.comparison
    modes = "Modes at" if comparison.whole.scale.is_linear else f"Modes on {scale_in_words(summary.scale)}"
    smoothing = () if comparison.is_recommended else ("h", "Own best h", "Verdict on h")
    return comparison.by, "n", *smoothing, *(() if comparison.whole.circle else ("Median",)), modes


def group_rows(summary: Summary) -> list[tuple[str, ...]]:
    """For each group, a cell under each of the `group_headings`."""
    comparison, rows = summary.comparison, []
    for group, name in zip(summary.groups, _names(summary), strict=True):
        cells = [name, f"{group.rows.n:,}"]
        if not comparison.is_recommended:
            row = summary.row_of(group)
            cells += ["–" if math.isnan(row[key]) else table_number(row[key]) for key in ("h", "own_h")]
            cells.append(row["verdict"])
        if not comparison.whole.circle:
            cells.append(summary.written(group.median, group, fraction=_MEDIAN_FRACTION))
        rows.append((*cells, _modes_in_words(summary, group)))
    return rows


def overlap_rows(summary: Summary) -> list[tuple[str, ...]]:
    """The table of overlaps under its headings, or no rows if a sentence says it all or it would not fit."""
    names = distinct_names([group.name for group in summary.groups], 20)
    if not 2 < len(names) <= _MOST_IN_OVERLAP_TABLE or summary.difference is None:
        return []
    cells = [["–" if math.isnan(each) else f"{each:.0%}" for each in row] for row in summary.overlaps]
    below_diagonal = [(names[i], *cells[i][:i], *[""] * (len(names) - 1 - i)) for i in range(1, len(names))]
    return [("Overlap", *names[:-1]), *below_diagonal]


def _names(summary: Summary) -> list[str]:
    return distinct_names([group.name for group in summary.groups], _LONGEST_NAME)


def _modes_in_words(summary: Summary, group: Group) -> str:
    places = [
        summary.written(place, group) + (" (likely)" if is_only_likely else "")
        for place, is_only_likely in summary.modes_of(group)
    ]
    if len(places) > _MOST_MODES_LISTED:
        places = [*places[:_MOST_MODES_LISTED], f"and {len(places) - _MOST_MODES_LISTED} more"]
    return "; ".join(places) or "–"
