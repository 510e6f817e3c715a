"""The sample as the tests of modes see it: mass, and its noise, between edges."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._engine.fitting.points import finer_in_the_tails
from ..._engine.numerics.scales import LINEAR, Scale
from ..._engine.prepared.sample import PreparedSample
from ..._engine.recording.for_modes import values_to_test
from ..._engine.recording.repeats import one_observation
from ..._engine.support.binning import Bounds
from ..._engine.support.classes import class_masses, edges_on_scale

MOST_CELLS = 400
_CELLS_BY_LENGTH = 128  # of the most, so that a small cluster on its own gets cells of its own
_SURE = 2.0  # standard errors, in judging which run of cells is the thinnest or the densest


class Run(NamedTuple):
    """Some neighbouring cells."""

    middle: float
    density: float


@dataclass(frozen=True, eq=False)
class Cells:
    """Running totals at each of the rising ``edges``, which have about unit spread.

    ``mass`` is the share of the data below the edge, and ``variance`` the sampling variance of that mass
    if counts are Poisson. ``piled`` is the part of the variance that comes from unexplained ties.
    An edge stands for ``centre`` + edge·``unit`` on the scale.
    """

    edges: Floats
    mass: Floats
    variance: Floats
    piled: Floats
    centre: float
    unit: float

    @property
    def count(self) -> int:
        """The number of cells."""
        return len(self.edges) - 1

    @property
    def size(self) -> float:
        """How many independent observations these are worth."""
        return float((self.mass[-1] - self.mass[0]) ** 2 / (self.variance[-1] - self.variance[0]))

    def on_scale(self, places: Floats) -> Floats:
        """Places among the edges, as values on the scale."""
        return self.centre + places * self.unit

    def placed(self, values: Floats) -> Floats:
        """Values on the scale, as places among the edges."""
        return (values - self.centre) / self.unit

    def within(self, stretch: Bounds) -> "Cells":
        """The part of the cells from one place to another. A cell that is cut keeps its density."""
        low, high = np.clip(stretch, self.edges[0], self.edges[-1])
        edges = np.unique(np.clip(self.edges, low, high))
        mass, variance, piled = (
            np.interp(edges, self.edges, total) for total in (self.mass, self.variance, self.piled)
        )
        return Cells(edges, mass, variance, piled, self.centre, self.unit)

    def surest_run(self, densest: bool) -> Run:
        """The run of cells that is most surely the densest, or else the thinnest."""
        first, last = np.triu_indices(len(self.edges), 1)
        mass = self.mass[last] - self.mass[first]
        error = _SURE * np.sqrt(self.variance[last] - self.variance[first])
        length = self.edges[last] - self.edges[first]
        best = np.argmax((mass - error) / length if densest else -(mass + error) / length)
        return Run(float(self.edges[first[best]] + length[best] / 2), float(mass[best] / length[best]))


def cells_of(sample: PreparedSample, scale: Scale) -> Cells:
    """Cells on a ``scale``, for a sample on the linear one.

    A cell reaches from one distinct value to the next, and has half the mass of each. So rounding leaves
    no gaps, and without ties the cells are the spacings of the order statistics.
    """
    if sample.class_edges is not None:
        return _cells_of_classes(sample, sample.class_edges, scale)
    support, own = values_to_test(sample)
    masses, single = support.all_masses, one_observation(support)
    if support.has_ties:
        # A cap or a floor piles values on the extreme itself, which says nothing of a mode.
        masses, own = masses.copy(), own.copy()
        masses[[0, -1]] = np.minimum(masses[[0, -1]], masses[[1, -2]])
        own = np.minimum(own, np.maximum(masses, single))
    mass = _running_total(masses)
    variance = mass * support.floor if support.masses is None else _running_total(masses * own)
    piled = _running_total(masses * np.maximum(own - single, 0)) if support.has_ties else np.zeros(len(mass))
    return _cells_between(support.points, mass, variance, piled, scale)


def _cells_of_classes(sample: PreparedSample, edges: Floats, scale: Scale) -> Cells:
    """The classes themselves, since all that lies within one is a guess."""
    support = sample.support
    edges = edges_on_scale(edges, scale, sample.bounds)
    masses = class_masses(support, scale.inverse(edges))
    first, last = np.flatnonzero(masses)[[0, -1]]
    # The tests take logarithms, so an empty class gets a trace of one observation.
    masses = np.maximum(masses[first : last + 1], max(support.floor / 1000, 1e-12))
    mass = np.append(0, np.cumsum(masses))
    return _cells_between(edges[first : last + 2], mass, mass * support.floor, np.zeros(len(mass)), LINEAR)


def _cells_between(points: Floats, mass: Floats, variance: Floats, piled: Floats, scale: Scale) -> Cells:
    """Cells from the running totals at these points, merged if they are too many."""
    kept = _edges_to_keep(points, mass, scale)
    places = scale.forward(points[kept])
    low, centre, high = np.interp(np.array([0.1, 0.5, 0.9]) * mass[-1], mass[kept], places)
    unit = float(high - low) or float(places[-1] - places[0])
    edges, first = np.unique(np.clip((places - centre) / unit, -1e30, 1e30), return_index=True)
    kept = kept[first]
    return Cells(edges, mass[kept], variance[kept], piled[kept], float(centre), unit)


def _running_total(masses: Floats) -> Floats:
    """The total from the first value to each other, with half of those two themselves."""
    return np.asarray(np.cumsum(masses) - (masses + masses[0]) / 2)


def _edges_to_keep(points: Floats, mass: Floats, scale: Scale) -> np.ndarray:
    """Every value of a small sample. Of a large one, some at even shares and some at even distances."""
    if len(points) <= MOST_CELLS + 1:
        return np.arange(len(points))
    by_share = MOST_CELLS - _CELLS_BY_LENGTH
    shares = finer_in_the_tails(np.linspace(0, 1, by_share), 0.5)
    at_shares = np.minimum(np.searchsorted(mass, shares * mass[-1]), len(points) - 1)
    low, high = scale.forward(points[at_shares[[1, -2]]])
    at_distances = np.searchsorted(points, scale.inverse(np.linspace(low, high, _CELLS_BY_LENGTH)))
    # An edge is of use there only if the even shares leave a long cell, as they do across a gap.
    cell = np.searchsorted(at_shares, at_distances)
    is_long = np.bincount(cell)[cell] > 1
    extra = at_distances[is_long]
    return np.unique(np.clip(np.concatenate([at_shares, extra - 1, extra]), 0, len(points) - 1))
