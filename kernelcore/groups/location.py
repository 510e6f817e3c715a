"""Say where most of a group lies among the whole sample's bumps."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.prepared.rows import Rows
from ..diagnosis.modes.grades import CHANCE
from ..diagnosis.modes.grading import Grading
from ..diagnosis.modes.wording import place_in_words
from ..diagnosis.wording import side_words

_ON_EACH_SIDE = 0.1  # a judgement: a group "around" a peak has at least this share on each side of it


class Location(NamedTuple):
    """Where a group lies, in ``words``, and the index of the ``bump`` that holds it, to sort by."""

    bump: int
    words: str


def locate_group(group: Rows, grading: Grading) -> Location:
    """Locate most of a group around a peak, or else between two valleys, or else in no single bump."""
    peaks = [bump.place for bump in grading.bumps if bump.grade != CHANCE]
    valleys = [valley.place for valley in grading.valleys if valley.grade != CHANCE]
    turn = grading.turn
    values, tops = (turn.wrapped(x) if turn else x for x in (group.values, np.array(peaks)))
    edges = [turn[0], *valleys, turn[1]] if turn else [-np.inf, *valleys, np.inf]
    intervals = np.searchsorted(valleys, values)
    for bump, top in enumerate(tops.tolist()):
        interval = int(np.searchsorted(valleys, top))
        if _share(group, intervals == interval) <= 0.5:
            continue
        low, high = edges[interval : interval + 2]
        if _is_around(group, values, top, [edge for edge in (low, high) if np.isfinite(edge)], grading):
            return Location(bump, f"mostly in the bump at {place_in_words(grading, peaks[bump])}")
        return Location(bump, f"mostly {_interval_in_words(low, high, grading)}")
    return Location(len(peaks), "spread over the bumps")


def _share(group: Rows, mask: np.ndarray) -> float:
    return float(np.average(mask, weights=group.masses))


def _is_around(group: Rows, values: Floats, peak: float, valleys: list[float], grading: Grading) -> bool:
    """Whether the group is on both sides of the peak, and mostly nearer to it than the nearest valley is."""
    on_scale = grading.scale.forward
    top = on_scale(np.array(peak))
    to_valley = np.abs(on_scale(np.array(valleys)) - top).min()
    on_both_sides = min(_share(group, values <= peak), _share(group, values >= peak)) >= _ON_EACH_SIDE
    return on_both_sides and _share(group, np.abs(on_scale(values) - top) < to_valley) > 0.5


def _interval_in_words(low: float, high: float, grading: Grading) -> str:
    below, above = side_words(grading.sample.axis)
    if np.isinf(low):
        return f"{below} {place_in_words(grading, high)}"
    if np.isinf(high):
        return f"{above} {place_in_words(grading, low)}"
    return f"from {place_in_words(grading, low)} to {place_in_words(grading, high)}"
