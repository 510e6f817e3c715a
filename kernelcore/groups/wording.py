"""The table of groups as text."""

from .._base.wording import figure
from ..diagnosis.modes.cuts import CHANCE, LIKELY
from ..diagnosis.modes.wording import mode_rows
from ..estimates.description import scale_in_words
from .api import row_of
from .comparison import Comparison
from .split import Group

_MOST_MODES = 5


def group_headings(comparison: Comparison) -> tuple[str, ...]:
    """The headings of `group_rows`. The last names the scale of the modes, if all groups have the same."""
    scales = set(_scales_to_name(comparison).values())
    modes = f"Modes on {scales.pop()}" if len(scales) == 1 else "Modes at"
    return comparison.by, "n", "h", "Own best h", "Verdict on h", modes


def _scales_to_name(comparison: Comparison) -> dict[Group, str]:
    """The scale of each group's modes, which moves them. Where all is linear there is none to name."""
    if comparison.whole.scale.is_linear:
        return {}
    gradings = {group: evidence.grading for group, evidence in comparison.evidence.items()}
    return {group: scale_in_words(each.scale) for group, each in gradings.items() if not each.is_discrete}


def group_rows(comparison: Comparison, is_own: bool) -> list[tuple[str, ...]]:
    """For each group, a cell under each of the `group_headings`."""
    scales = _scales_to_name(comparison)
    rows: list[tuple[str, ...]] = []
    for group in comparison.groups:
        row = row_of(comparison, group, is_own)
        if group not in comparison.evidence:
            rows.append((group.name, f"{row['n']:,}", "–", "–", row["verdict"], "–"))
            continue
        grading = comparison.evidence[group].grading
        places = [
            f"{place} (likely)" if grade == LIKELY else place
            for place, _, grade, _ in mode_rows(grading, grading.bumps)
            if grade != CHANCE
        ]
        if len(places) > _MOST_MODES:
            places = [*places[:_MOST_MODES], f"and {len(places) - _MOST_MODES} more"]
        modes = "discrete" if grading.is_discrete else "; ".join(places)
        if places and group in scales and len(set(scales.values())) > 1:
            modes += f" on {scales[group]}"
        rows.append(
            (group.name, f"{row['n']:,}", figure(row["h"]), figure(row["own_h"]), row["verdict"], modes)
        )
    return rows
