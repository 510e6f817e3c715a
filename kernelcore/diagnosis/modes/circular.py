"""Modes on a circle, which is cut open in its deepest valley and then tested as a line."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaincc

from ..._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from ..._engine.numerics.circle import Circle
from ..._engine.numerics.polygon import Polygon
from ..._engine.prepared import design_effects
from ..._engine.prepared.sample import PreparedSample
from ..._engine.spectrum.circular import CircularSpectrum
from ..._engine.support.unrolling import turn_of, wrapped_into

_EQUALLY_DEEP = 1e-6  # of the curve's peak: valleys that differ by less differ only by rounding error
_HARMONICS = 2 ** np.arange(7)  # a judgement: the numbers of harmonics in the tests of uniformity
_NODES = 4096  # of the periodogram's grid, far more than those harmonics need


def cut_at_deepest_valley(sample: PreparedSample) -> tuple[PreparedSample, FittedCurve, Circle]:
    """The sample and its recommended estimate, unrolled from the deepest valley, and the period from there.

    Every closed curve has a minimum, so that valley needs no test, and no bump is cut in two.
    """
    curve = fitted_curve(sample, FitOptions())
    # Searching from the data's own seam gives the same valley however the data are rotated.
    x, y = turn_of(sample.support).closed(curve.polygon.x, curve.polygon.y)
    lowest = x[np.argmax(y <= y.min() + _EQUALLY_DEEP * y.max())]
    turn = Circle(lowest, lowest + x[-1] - x[0])
    unrolled = replace(sample, support=replace(wrapped_into(sample.support, turn), period=turn.period))
    return unrolled, replace(curve, polygon=Polygon(*turn.closed(x, y)), bounds=(turn.low, turn.high)), turn


def uniformity_p_value(sample: PreparedSample) -> float:
    """Test whether a circular density is uniform, and so has no mode at all.

    If it is, n times the periodogram at each harmonic is a standard exponential. Sums of the first 1, 2, 4 …
    harmonics are tested, with Bonferroni's correction. The first of those tests is Rayleigh's.
    """
    s = sample.continuous_part.spectrum
    assert isinstance(s, CircularSpectrum)
    most = s.period / (2 * s.resolution) if s.resolution else np.inf  # the Nyquist limit of rounded values
    counts = _HARMONICS[max(most, 1) >= _HARMONICS]
    # Heaping adds noise only at the high harmonics of its steps.
    noise = sample.recorded.noise if s.ties.heaping else s.ties.noise_floor
    harmonics = np.arange(1, counts[-1] + 1)
    raised = design_effects.of_periodogram(sample, 2 * np.pi * harmonics / (s.period * s.unit))
    sums = np.cumsum(s.power(_NODES)[harmonics] / np.maximum(noise, raised / s.n))[counts - 1]
    return float(min(len(counts) * gammaincc(counts, sums).min(), 1.0))
