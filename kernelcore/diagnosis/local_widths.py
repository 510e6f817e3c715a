"""The best plain bandwidth for each stretch of the data, with the recommended estimate as the truth."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .._base.arrays import Floats
from .._engine.fitting.points import finer_in_the_tails
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.numerics.polygon import Polygon
from .._engine.prepared.sample import PreparedSample

_STRETCHES, _PLACES_IN_EACH = 10, 16
_FACTORS = 2.0 ** (np.arange(-8, 21) / 2)  # of the recommended bandwidth
_KERNEL_EDGES = np.linspace(-3.5, 3.5, 15)


@dataclass(frozen=True, eq=False)
class LocalWidths:
    """The ``best`` Gaussian bandwidth between each two ``edges``, which are on the sample's scale.

    ``excess`` is the error with the best single bandwidth, over that with the best in each.
    """

    edges: Floats
    best: Floats
    excess: float


def local_widths(sample: PreparedSample, truth: Polygon, recommended: float) -> LocalWidths:
    """``truth`` is a density on the sample's scale. Errors are relative, as in Hellinger's distance."""
    count = _STRETCHES * _PLACES_IN_EACH
    share_edges = finer_in_the_tails(np.arange(count + 1) / count, 0.5)
    places = truth.place_with_area(truth.areas[-1] * (share_edges[1:] + share_edges[:-1]) / 2)
    heights = np.maximum(truth.height(places), 1e-300)
    widths = recommended * _FACTORS
    means = _expected_curve(sample, truth, places, widths)
    squared_bias = (np.sqrt(means / heights) - 1) ** 2
    variance = GAUSSIAN.roughness / (4 * sample.effective_n * widths[:, None] * heights)
    errors = squared_bias + variance
    errors = errors / (1 + errors) * np.diff(share_edges)  # no place is more than wholly wrong
    by_stretch = errors.reshape(len(widths), _STRETCHES, _PLACES_IN_EACH).sum(axis=2)
    excess = by_stretch.sum(axis=1).min() / by_stretch.min(axis=0).sum()
    edges = truth.place_with_area(truth.areas[-1] * share_edges[::_PLACES_IN_EACH])
    # Where the curvature happens to vanish any width will do, so each stretch is judged with its neighbours.
    padded = np.pad(by_stretch, ((0, 0), (1, 1)), "edge")
    with_neighbours = padded[:, :-2] / 4 + by_stretch + padded[:, 2:] / 4
    return LocalWidths(edges, widths[np.argmin(with_neighbours, axis=0)], float(excess))


def _expected_curve(sample: PreparedSample, truth: Polygon, places: Floats, widths: Floats) -> Floats:
    """The mean of the plain estimate at each width and place, with the kernel taken in steps."""
    edges = places[None, :, None] + widths[:, None, None] * _KERNEL_EDGES
    if sample.circle:
        turns, within = np.divmod(edges - truth.x[0], sample.circle.period)
        below = turns * truth.areas[-1] + truth.area_below(truth.x[0] + within)
    else:
        below = truth.area_below(edges)
        for bound in filter(math.isfinite, sample.bounds):
            below -= truth.area_below(2 * bound - edges)
    steps = np.diff(ndtr(_KERNEL_EDGES)) / np.diff(_KERNEL_EDGES)
    return np.asarray(np.maximum(np.diff(below) @ steps, 0) / widths[:, None])
