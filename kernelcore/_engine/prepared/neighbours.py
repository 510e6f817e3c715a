"""How far each observation is from its nearest neighbours."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from .order import rows_in_order
from .sample import PreparedSample

_EXACT_UP_TO = 20_000  # distinct values; more are binned first, to save time (a judgement)
_PER_OCTAVE = 32  # distances within 2% of each other are summed as one, at their mean
_OCTAVES = 100  # on each side of the standard unit; a search for h covers fewer
_EQUAL = 1e-6  # two distances that differ by this share are the same but for floating-point error


class NeighbourPairs(NamedTuple):
    """Σ wᵢwⱼ at each distance, over each i and its nearest neighbours j. Distances are in standard units."""

    distance: Floats
    mass: Floats


class _Sites(NamedTuple):
    """Sorted positions in the data's units, with the number of observations, Σw and Σw² at each."""

    position: Floats
    size: Floats
    mass: Floats
    square: Floats


def neighbour_pairs(sample: PreparedSample, neighbours: int, level: int) -> NeighbourPairs:
    """The pairs of each observation and its ``neighbours`` nearest, which must be fewer than n.

    In a large sample, the values within one of the binner's cells of this ``level`` count as tied.
    """
    unit = sample.spectrum.unit
    size = 2 * _OCTAVES * _PER_OCTAVE + 1
    mass, moment = np.zeros(size), np.zeros(size)
    for distances, masses in _nearest_first(_sites(sample, level), neighbours, sample.support.period):
        standard = np.clip(distances / unit, 2.0**-_OCTAVES, 2.0**_OCTAVES)
        index = ((np.log2(standard) + _OCTAVES) * _PER_OCTAVE).astype(np.intp)
        mass += np.bincount(index, masses, size)
        moment += np.bincount(index, masses * standard, size)
    occupied = mass > 0
    return NeighbourPairs(moment[occupied] / mass[occupied], mass[occupied])


def _sites(sample: PreparedSample, level: int) -> _Sites:
    support, binner = sample.support, sample.spectrum.binner
    if len(support.points) <= _EXACT_UP_TO:
        position, mass, square = support.points, support.all_masses, support.squares_at()
        borders = position[:-1] + np.diff(position) / 2
    else:
        cells, step = binner.cells(level), binner.step(level)
        position, mass, square = cells.position * step, cells.mass, cells.square
        borders = binner.anchor + np.floor(cells.position[1:]) * step
    count = np.rint(mass * support.n) if support.squares is None else _counts_between(borders, sample)
    return _Sites(position, np.maximum(count, 1), mass, square)


def _counts_between(borders: Floats, sample: PreparedSample) -> Floats:
    """The number of observations between each two borders. A weighted support does not record that."""
    values, _, counts = rows_in_order(sample)
    if counts is None:
        below = np.searchsorted(np.sort(values), borders)
        return np.diff(below, prepend=0, append=len(values)).astype(float)
    return np.bincount(np.searchsorted(borders, values, "right"), counts, len(borders) + 1).astype(float)


def _nearest_first(sites: _Sites, neighbours: int, period: float | None) -> Iterator[tuple[Floats, Floats]]:
    """Distances and the masses of the pairs at them: first the ties, then outwards one site at a time.

    If more observations are equally near than are needed, each counts by the same fraction.
    """
    position, count, mass, square = sites
    tied = np.minimum(count - 1, neighbours)
    yield np.zeros(1), np.sum((mass**2 - square) * tied / np.maximum(count - 1, 1), keepdims=True)

    # Pad each end with a copy of the sites: one turn away on a circle, and infinitely far away on a line.
    turn = period or math.inf
    padded = np.concatenate([position - turn, position, position + turn])
    counts, masses = np.tile(count, 3), np.tile(mass, 3)
    centre = np.flatnonzero(tied < neighbours)
    needed = neighbours - tied[centre]
    centre += len(position)
    left, right = centre - 1, centre + 1
    for _ in range(len(position) - 1):
        to_left, to_right = padded[centre] - padded[left], padded[right] - padded[centre]
        distance = np.minimum(to_left, to_right)
        on_left, on_right = to_left <= distance * (1 + _EQUAL), to_right <= distance * (1 + _EQUAL)
        found = counts[left] * on_left + counts[right] * on_right
        found_mass = masses[left] * on_left + masses[right] * on_right
        yield distance, masses[centre] * found_mass * np.minimum(needed / found, 1)
        more = needed > found
        if not more.any():
            return
        centre, needed = centre[more], (needed - found)[more]
        left, right = (left - on_left)[more], (right + on_right)[more]
