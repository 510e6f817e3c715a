"""The input of the tests of modes: the spacings between sorted values, with their mass and its variance."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._engine.dependence.noise import UnitTable
from ..._engine.numerics.scales import LINEAR, Scale
from ..._engine.numerics.shares import finer_in_the_tails
from ..._engine.prepared.sample import PreparedSample
from ..._engine.recording.piles import one_observation
from ..._engine.support.binning import Bounds
from ..._engine.support.classes import class_masses, edges_on_scale

# Judgements that bound the cost of the tests. Of the most spacings, some are set at equal distances and not
# at equal shares, so that a small, distant cluster is not merged with the gap beside it.
_MOST_SPACINGS, _AT_EQUAL_DISTANCES = 400, 128
_STANDARD_ERRORS = 2.0  # for a confidence bound of about 95% on a run's density
_EMPTY_CLASS = 1000  # the tests take logarithms, so an empty class gets one observation divided by this


class Run(NamedTuple):
    """The midpoint and the mean density of some consecutive spacings."""

    middle: float
    density: float


@dataclass(frozen=True, eq=False)
class Spacings:
    """Cumulative sums at the rising ``edges`` of the spacings.

    ``mass`` is the share of the data below an edge, and ``variance`` its sampling variance if counts are
    Poisson. ``tie_variance`` is the part of that due to ties which rounding does not explain. The edges are
    standardised: each stands for ``centre`` + edge·``unit`` on the scale.
    """

    edges: Floats
    mass: Floats
    variance: Floats
    tie_variance: Floats
    centre: float
    unit: float
    units: UnitTable | None = None  # if the rows are dependent, which the variance leaves out

    @property
    def count(self) -> int:
        """The number of spacings."""
        return len(self.edges) - 1

    @property
    def size(self) -> float:
        """The effective number of independent observations."""
        return float((self.mass[-1] - self.mass[0]) ** 2 / (self.variance[-1] - self.variance[0]))

    def on_scale(self, positions: Floats) -> Floats:
        """Convert standardised positions to values on the scale."""
        return self.centre + positions * self.unit

    def standardised(self, values: Floats) -> Floats:
        """Convert values on the scale to standardised positions."""
        return (values - self.centre) / self.unit

    def within(self, interval: Bounds) -> "Spacings":
        """The spacings inside an interval. One that is cut by an end keeps its density."""
        low, high = np.clip(interval, self.edges[0], self.edges[-1])
        edges = np.unique(np.clip(self.edges, low, high))
        totals = self.mass, self.variance, self.tie_variance
        mass, variance, tie_variance = (np.interp(edges, self.edges, total) for total in totals)
        return replace(self, edges=edges, mass=mass, variance=variance, tie_variance=tie_variance)

    def extreme_run(self, densest: bool) -> Run:
        """The run whose density has the highest lower confidence bound, or else the lowest upper bound."""
        first, last = np.triu_indices(len(self.edges), 1)
        mass = self.mass[last] - self.mass[first]
        error = _STANDARD_ERRORS * np.sqrt(self.variance[last] - self.variance[first])
        length = self.edges[last] - self.edges[first]
        best = np.argmax((mass - error) / length if densest else -(mass + error) / length)
        return Run(float(self.edges[first[best]] + length[best] / 2), float(mass[best] / length[best]))


def spacings_of(sample: PreparedSample, scale: Scale) -> Spacings:
    """The spacings on a ``scale``, for a sample on the linear one.

    A spacing reaches from one distinct value to the next, and has half the mass of each. So rounding leaves
    no gaps, and without ties these are the spacings of the order statistics.
    """
    if sample.class_edges is not None:
        return _spacings_of_classes(sample, sample.class_edges, scale)
    support, observation_mass = sample.recorded.support, sample.recorded.left_out_in_tests
    masses, single = support.all_masses, one_observation(support)
    if support.has_ties:
        # Values tied at the minimum or the maximum may be censored there, and are no evidence of a mode.
        masses, observation_mass = masses.copy(), observation_mass.copy()
        masses[[0, -1]] = np.minimum(masses[[0, -1]], masses[[1, -2]])
        observation_mass = np.minimum(observation_mass, np.maximum(masses, single))
    mass = _cumulative(masses)
    variance = mass * support.floor if support.masses is None else _cumulative(masses * observation_mass)
    from_ties = masses * np.maximum(observation_mass - single, 0) if support.has_ties else None
    tie_variance = np.zeros(len(mass)) if from_ties is None else _cumulative(from_ties)
    spacings = _merged_spacings(support.points, mass, variance, tie_variance, scale)
    return replace(spacings, units=sample.unit_table)


def _spacings_of_classes(sample: PreparedSample, edges: Floats, scale: Scale) -> Spacings:
    """For a table of classes, each class is a spacing, since nothing is known of the values within it."""
    support = sample.support
    edges = edges_on_scale(edges, scale, sample.bounds)
    masses = class_masses(support, scale.inverse(edges))
    first, last = np.flatnonzero(masses)[[0, -1]]
    masses = np.maximum(masses[first : last + 1], max(support.floor / _EMPTY_CLASS, 1e-12))
    mass = np.append(0, np.cumsum(masses))
    return _merged_spacings(edges[first : last + 2], mass, mass * support.floor, np.zeros(len(mass)), LINEAR)


def _merged_spacings(
    points: Floats, mass: Floats, variance: Floats, tie_variance: Floats, scale: Scale
) -> Spacings:
    """Spacings from the cumulative sums at these points, merged if they are too many."""
    indices = _edges_to_keep(points, mass, scale)
    values = scale.forward(points[indices])
    low, centre, high = np.interp(np.array([0.1, 0.5, 0.9]) * mass[-1], mass[indices], values)
    unit = float(high - low) or float(values[-1] - values[0])
    edges, first = np.unique(np.clip((values - centre) / unit, -1e30, 1e30), return_index=True)
    indices = indices[first]
    return Spacings(edges, mass[indices], variance[indices], tie_variance[indices], float(centre), unit)


def _cumulative(masses: Floats) -> Floats:
    """The mass from the first value to each value, counting half the mass of both ends."""
    return np.asarray(np.cumsum(masses) - (masses + masses[0]) / 2)


def _edges_to_keep(points: Floats, mass: Floats, scale: Scale) -> np.ndarray:
    """The indices of all points or, if they are too many, of some at set shares and some at set distances."""
    if len(points) <= _MOST_SPACINGS + 1:
        return np.arange(len(points))
    by_share = _MOST_SPACINGS - _AT_EQUAL_DISTANCES
    shares = finer_in_the_tails(np.linspace(0, 1, by_share), 0.5)
    at_shares = np.minimum(np.searchsorted(mass, shares * mass[-1]), len(points) - 1)
    low, high = scale.forward(points[at_shares[[1, -2]]])
    at_distances = np.searchsorted(points, scale.inverse(np.linspace(low, high, _AT_EQUAL_DISTANCES)))
    # Those at set distances are needed only where the shares leave a long spacing, as they do across a gap.
    spacing = np.searchsorted(at_shares, at_distances)
    is_long = np.bincount(spacing)[spacing] > 1
    extra = at_distances[is_long]
    return np.unique(np.clip(np.concatenate([at_shares, extra - 1, extra]), 0, len(points) - 1))
