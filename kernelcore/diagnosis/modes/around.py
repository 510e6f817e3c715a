"""Modes on a circle: it is cut open in its deepest valley, and tested as a line."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaincc

from ..._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from ..._engine.numerics.circle import Circle
from ..._engine.numerics.polygon import Polygon
from ..._engine.prepared.sample import PreparedSample
from ..._engine.spectrum.circular import CircularSpectrum
from ..._engine.support.unrolling import in_turn, turn_of

_AS_LOW = 1e-6  # of the curve's peak: valleys this close in height are equally deep
_HARMONICS = 2 ** np.arange(7)  # how many each test of uniformity reads
_NODES = 4096


def opened(sample: PreparedSample) -> tuple[PreparedSample, FittedCurve, Circle]:
    """The sample and its recommended estimate, unrolled from that valley, and the turn that they fill.

    Every closed curve has a lowest place, so that valley needs no test, and no bump is cut in two.
    """
    curve = fitted_curve(sample, FitOptions())
    # Seen from the support's own turn, the same valley is chosen however the data are turned.
    x, y = turn_of(sample.support).closed(curve.polygon.x, curve.polygon.y)
    lowest = x[np.argmax(y <= y.min() + _AS_LOW * y.max())]
    turn = Circle(lowest, lowest + x[-1] - x[0])
    recut = replace(sample, support=replace(in_turn(sample.support, turn), period=turn.period))
    return recut, replace(curve, polygon=Polygon(*turn.closed(x, y)), bounds=(turn.low, turn.high)), turn


def uniformity_p_value(sample: PreparedSample) -> float:
    """A density on a circle may be flat, and have no mode at all. This tests that.

    If it is, n·P at each harmonic is a standard exponential. Sums of the first 1, 2, 4 … of them are tested,
    with Bonferroni's correction. The first of those tests is Rayleigh's.
    """
    s = sample.continuous_part.spectrum
    assert isinstance(s, CircularSpectrum)
    most = s.period / (2 * s.resolution) if s.resolution else np.inf  # rounding repeats P beyond it
    counts = _HARMONICS[max(most, 1) >= _HARMONICS]
    sums = np.cumsum(s.power(_NODES)[1:] / s.ties.floor)[counts - 1]
    return float(min(len(counts) * gammaincc(counts, sums).min(), 1.0))
