"""The best fixed bandwidth for each region of the data, with the recommended estimate as the truth."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.numerics.polygon import Polygon
from .._engine.numerics.shares import finer_in_the_tails
from .._engine.prepared.sample import PreparedSample

# The grids of the search, all judgements: regions of the data and points in each, multiples of the best
# single bandwidth, and the steps of a piecewise constant Gaussian kernel.
_REGIONS, _POINTS_IN_EACH = 10, 16
_FACTORS = 2.0 ** (np.arange(-8, 21) / 2)
_KERNEL_EDGES = np.linspace(-3.5, 3.5, 15)


@dataclass(frozen=True, eq=False)
class LocalWidths:
    """The ``best`` Gaussian bandwidth for each region. The regions' ``edges`` are on the sample's scale.

    ``error_ratio`` is the least error of any one bandwidth, divided by that of each region's own best.
    """

    edges: Floats
    best: Floats
    error_ratio: float


def local_widths(sample: PreparedSample, truth: Polygon, best_h: float) -> LocalWidths:
    """Minimise the expected squared Hellinger distance from ``truth``, a density on the sample's scale."""
    count = _REGIONS * _POINTS_IN_EACH
    share_edges = finer_in_the_tails(np.arange(count + 1) / count, 0.5)
    x = truth.inverse_area(truth.areas[-1] * (share_edges[1:] + share_edges[:-1]) / 2)
    heights = np.maximum(truth.height(x), 1e-300)
    widths = best_h * _FACTORS
    means = _expected_curve(sample, truth, x, widths)
    squared_bias = (np.sqrt(means / heights) - 1) ** 2
    variance = GAUSSIAN.roughness / (4 * sample.independent_n * widths[:, None] * heights)
    errors = squared_bias + variance
    errors = errors / (1 + errors) * np.diff(share_edges)  # caps each point's relative error at 1
    by_region = errors.reshape(len(widths), _REGIONS, _POINTS_IN_EACH).sum(axis=2)
    error_ratio = by_region.sum(axis=1).min() / by_region.min(axis=0).sum()
    edges = truth.inverse_area(truth.areas[-1] * share_edges[::_POINTS_IN_EACH])
    # Where the curvature happens to vanish any width will do, so each region is pooled with its neighbours.
    padded = np.pad(by_region, ((0, 0), (1, 1)), "edge")
    with_neighbours = padded[:, :-2] / 4 + by_region + padded[:, 2:] / 4
    return LocalWidths(edges, widths[np.argmin(with_neighbours, axis=0)], float(error_ratio))


def _expected_curve(sample: PreparedSample, truth: Polygon, x: Floats, widths: Floats) -> Floats:
    """The expected kernel estimate at each bandwidth and position, if the data come from ``truth``."""
    edges = x[None, :, None] + widths[:, None, None] * _KERNEL_EDGES
    if sample.circle:
        turns, within = np.divmod(edges - truth.x[0], sample.circle.period)
        below = turns * truth.areas[-1] + truth.area_below(truth.x[0] + within)
    else:
        below = truth.area_below(edges)
        for bound in filter(math.isfinite, sample.bounds):
            below -= truth.area_below(2 * bound - edges)
    steps = np.diff(ndtr(_KERNEL_EDGES)) / np.diff(_KERNEL_EDGES)
    return np.asarray(np.maximum(np.diff(below) @ steps, 0) / widths[:, None])
