"""A log density that is finite everywhere and has total mass 1, from an estimate that need not have one.

The estimate is 0 beyond its ends, and its point masses have no height. So each point mass is spread over one
rounding step, and the weight of one more observation goes to a Cauchy density.
"""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.results import source_of
from .._engine.prepared.sample import PreparedSample
from ..bivariate.recommended.api import Estimate2D, fit_of
from ..estimates.recommended import Estimate


def log_density(estimate: Estimate | Estimate2D, points: Floats) -> Floats:
    """The score of each row of ``points``."""
    if isinstance(estimate, Estimate):
        samples = [source_of(estimate)]
        heights = _heights(estimate, points[:, 0], _step(samples[0]))
    else:
        samples = [source_of(margin) for margin in estimate.margins]
        steps = [_step(sample) for sample in samples]
        heights = estimate.pdf(*points.T)
        for share, axis, value, along in fit_of(estimate).lines:
            across = _heights(value, points[:, axis], steps[axis])
            heights = heights + share * across * _heights(along, points[:, 1 - axis], steps[1 - axis])
    n = samples[0].effective_n
    wide = sum(_log_cauchy(sample, values) for sample, values in zip(samples, points.T, strict=True))
    with np.errstate(divide="ignore"):
        return np.asarray(np.logaddexp(np.log(heights) + math.log(n), wide) - math.log1p(n))


def _step(sample: PreparedSample) -> float:
    """The width that a recorded value stands for: the rounding step, or else the gap between values."""
    gaps = np.diff(sample.support.points)
    return float(sample.resolution or (gaps.min() if sample.is_discrete else np.median(gaps)))


def _heights(estimate: Estimate | float, x: Floats, step: float) -> Floats:
    """The density of an estimate or of one sure value, with each point mass spread over a step."""
    masses = estimate.point_masses if isinstance(estimate, Estimate) else {estimate: 1.0}
    heights = estimate.pdf(x) if isinstance(estimate, Estimate) else np.zeros(len(x))
    for value, share in masses.items():
        width = max(step, 4 * math.ulp(value))  # far out, floats are coarser than the step
        heights = heights + share / width * ((x >= value - width / 2) & (x < value + width / 2))
    return np.asarray(heights)


def _log_cauchy(sample: PreparedSample, x: Floats) -> Floats:
    """A Cauchy density at the sample's median, as wide as its mean distance from there, which is never 0."""
    support = sample.support
    centre = support.quantile(0.5)
    width = float(support.all_masses @ np.abs(support.points - centre))
    # Quartered, so that no finite value overflows.
    return np.asarray(math.log(width / (16 * math.pi)) - 2 * np.log(np.hypot(width / 4, x / 4 - centre / 4)))
