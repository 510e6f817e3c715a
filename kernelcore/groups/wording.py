"""The table of groups as text."""

from .._base.wording import table_number
from ..diagnosis.modes.grades import CHANCE, LIKELY
from ..diagnosis.modes.wording import mode_rows
from ..estimates.description import scale_in_words
from .api import row_of
from .comparison import Comparison
from .split import Group

_MOST_MODES_LISTED = 5


def group_headings(comparison: Comparison) -> tuple[str, ...]:
    """The headings of `group_rows`. The last names the scale of the modes, if all groups have the same."""
    scales = set(_scales_to_name(comparison).values())
    modes = f"Modes on {scales.pop()}" if len(scales) == 1 else "Modes at"
    return comparison.by, "n", "h", "Own best h", "Verdict on h", modes


def _scales_to_name(comparison: Comparison) -> dict[Group, str]:
    """The name of the scale of each group's modes. It is empty if the smoothing is linear."""
    if comparison.whole.scale.is_linear:
        return {}
    gradings = {group: evidence.grading for group, evidence in comparison.evidence.items()}
    return {group: scale_in_words(each.scale) for group, each in gradings.items() if not each.is_discrete}


def group_rows(comparison: Comparison, is_own_h: bool) -> list[tuple[str, ...]]:
    """For each group, a cell under each of the `group_headings`."""
    scales = _scales_to_name(comparison)
    rows: list[tuple[str, ...]] = []
    for group in comparison.groups:
        row = row_of(comparison, group, is_own_h)
        size = f"{row['n']:,}"
        if group not in comparison.evidence:
            rows.append((group.name, size, "–", "–", row["verdict"], "–"))
            continue
        grading = comparison.evidence[group].grading
        positions = [
            f"{place} (likely)" if grade == LIKELY else place
            for place, _, grade, _ in mode_rows(grading, grading.bumps)
            if grade != CHANCE
        ]
        if len(positions) > _MOST_MODES_LISTED:
            positions = [*positions[:_MOST_MODES_LISTED], f"and {len(positions) - _MOST_MODES_LISTED} more"]
        modes = "discrete" if grading.is_discrete else "; ".join(positions)
        if positions and group in scales and len(set(scales.values())) > 1:
            modes += f" on {scales[group]}"
        rows.append(
            (group.name, size, table_number(row["h"]), table_number(row["own_h"]), row["verdict"], modes)
        )
    return rows
