"""The table of groups as text."""

from .._base.wording import figure
from ..diagnosis.modes.cuts import CHANCE, LIKELY
from ..diagnosis.modes.wording import mode_rows
from .api import row_of
from .comparison import Comparison

HEADINGS = ("n", "h", "Own best h", "Verdict on h", "Modes at")
_MOST_MODES = 5


def group_rows(comparison: Comparison, is_own: bool) -> list[tuple[str, ...]]:
    """For each group, its name and then a cell under each of the `HEADINGS`."""
    rows: list[tuple[str, ...]] = []
    for group in comparison.groups:
        row = row_of(comparison, group, is_own)
        if group not in comparison.evidence:
            rows.append((group.name, f"{row['n']:,}", "–", "–", row["verdict"], "–"))
            continue
        grading = comparison.evidence[group].grading
        places = [
            f"{place} (likely)" if grade == LIKELY else place
            for place, _, grade, _ in mode_rows(grading)
            if grade != CHANCE
        ]
        if len(places) > _MOST_MODES:
            places = [*places[:_MOST_MODES], f"and {len(places) - _MOST_MODES} more"]
        modes = "discrete" if grading.is_discrete else "; ".join(places)
        rows.append(
            (group.name, f"{row['n']:,}", figure(row["h"]), figure(row["own_h"]), row["verdict"], modes)
        )
    return rows
