"""Say where most of a group lies among the whole sample's bumps."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.prepared.rows import Rows
from ..diagnosis.modes.cuts import CHANCE
from ..diagnosis.modes.grading import Grading
from ..diagnosis.modes.wording import place_in_words

_ON_EACH_SIDE = 0.1  # the least share of a group on each side of a peak that it lies around


class Whereabouts(NamedTuple):
    """The ``words`` for a group's place. They sort by the ``bump`` that holds it, from left to right."""

    bump: int
    words: str


def whereabouts(group: Rows, grading: Grading) -> Whereabouts:
    """Around a supported or likely bump's peak if that is true, or else on which side of its valleys."""
    peaks = [bump.place for bump in grading.bumps if bump.grade != CHANCE]
    valleys = [valley.place for valley in grading.valleys if valley.grade != CHANCE]
    turn = grading.turn
    values, tops = (turn.wrapped(places) if turn else places for places in (group.values, np.array(peaks)))
    edges = [turn[0], *valleys, turn[1]] if turn else [-np.inf, *valleys, np.inf]
    hills = np.searchsorted(valleys, values)
    for bump, top in enumerate(tops.tolist()):
        hill = int(np.searchsorted(valleys, top))
        if _share(group, hills == hill) <= 0.5:
            continue
        low, high = edges[hill : hill + 2]
        if _is_around(group, values, top, [edge for edge in (low, high) if np.isfinite(edge)], grading):
            return Whereabouts(bump, f"mostly around {place_in_words(grading, peaks[bump])}")
        return Whereabouts(bump, f"mostly {_stretch_in_words(low, high, grading)}")
    return Whereabouts(len(peaks), "spread over the bumps")


def _share(group: Rows, which: np.ndarray) -> float:
    return float(np.average(which, weights=group.masses))


def _is_around(group: Rows, values: Floats, peak: float, valleys: list[float], grading: Grading) -> bool:
    """Whether the group is on both sides of the peak, and most of it nearer than any valley is."""
    on_scale = grading.scale.forward
    top = on_scale(np.array(peak))
    reach = np.abs(on_scale(np.array(valleys)) - top).min()
    on_both_sides = min(_share(group, values <= peak), _share(group, values >= peak)) >= _ON_EACH_SIDE
    return on_both_sides and _share(group, np.abs(on_scale(values) - top) < reach) > 0.5


def _stretch_in_words(low: float, high: float, grading: Grading) -> str:
    below, above = ("before", "after") if grading.sample.axis.kind == "datetime" else ("below", "above")
    if np.isinf(low):
        return f"{below} {place_in_words(grading, high)}"
    if np.isinf(high):
        return f"{above} {place_in_words(grading, low)}"
    return f"from {place_in_words(grading, low)} to {place_in_words(grading, high)}"
