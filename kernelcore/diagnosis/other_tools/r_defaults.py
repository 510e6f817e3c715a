"""What R computes at its default settings, coarse bins and loose tolerances included.

These are not selectors to use. They exist to tell an R user which h their plot really had.
"""

import math

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.kernels import GAUSSIAN
from ..._engine.prepared import PreparedSample
from ..._engine.spectrum import OVERSMOOTHED
from ...selectors.plug_in import SJ_PILOT_FOR_PSI4, SJ_PILOT_FOR_PSI6, SJ_PILOT_FROM_H

_BINS = 1000


class _CoarsePairs:
    """Pair sums after truncating each value to one of 1,000 cells over the range."""

    def __init__(self, sample: PreparedSample) -> None:
        support = sample.support
        self.n = sample.effective_n
        self.cell = 1.01 * support.span / _BINS
        cells = np.trunc(support.points / self.cell)
        masses = np.bincount((cells - cells[0]).astype(np.intp), support.all_masses)
        self._pairs = 2 * np.correlate(masses, masses, "full")[len(masses) - 1 :]
        self._pairs[0] = self._pairs[0] / 2 - 1 / self.n  # lag 0 has one sign only, and includes i = j

    def off(self, g: float, order: int = 0) -> float:
        """off[φ_g^(order)], the sum over pairs with i ≠ j."""
        u: Floats = np.arange(len(self._pairs), dtype=float) * (self.cell / g)
        return float(self._pairs @ _derivative(u, order)) / g ** (order + 1)

    def psi(self, g: float, order: int) -> float:
        """ψ̂_order(g), with the divisor n(n − 1)."""
        own = float(_derivative(np.zeros(1), order)[0]) / (self.n * g ** (order + 1))
        return (self.off(g, order) + own) * self.n / (self.n - 1)


def _derivative(u: Floats, order: int) -> Floats:
    """φ^(order)(u), for an even order."""
    return np.asarray(np.polynomial.HermiteE.basis(order)(u) * GAUSSIAN(u))


def r_bandwidth(sample: PreparedSample, rule: str) -> float:
    """R's ``bw.ucv``, ``bw.bcv``, ``bw.SJ`` or ``bw.SJ(method = "dpi")``."""
    if rule in ("ucv", "bcv"):
        return _cross_validation(sample, biased=rule == "bcv")
    return _sheather_jones(sample, direct=rule == "sj-dpi")


def _cross_validation(sample: PreparedSample, biased: bool) -> float:
    """R searches from a tenth of the oversmoothed bandwidth up to it, and accepts an end of that range."""
    from scipy.optimize import fminbound

    pairs = _CoarsePairs(sample)

    def criterion(h: float) -> float:
        variance = GAUSSIAN.roughness / (pairs.n * h)
        if biased:
            return variance + h**4 / 4 * pairs.off(math.sqrt(2) * h, 4)
        return variance + (pairs.off(math.sqrt(2) * h) - 2 * pairs.off(h))

    top = sample.spectrum.oversmoothed * sample.spectrum.unit
    return float(fminbound(criterion, top / 10, top, xtol=top / 100))


def _sheather_jones(sample: PreparedSample, direct: bool) -> float:
    """The constants are derived in `kernelcore.selectors.plug_in.sj`."""
    from scipy.optimize import brentq

    pairs = _CoarsePairs(sample)
    n = sample.effective_n
    s = sample.spectrum
    scale = min(s.std, s.iqr / 1.349) * s.unit
    minus_psi6 = -pairs.psi(SJ_PILOT_FOR_PSI6 * scale * n ** (-1 / 9), 6) if scale else 0.0
    if not minus_psi6 > 0:
        raise DataError("R's bw.SJ stops with an error on this sample, so it cannot have drawn the plot.")

    def optimum(pilot: float) -> float:
        return float((GAUSSIAN.roughness / (n * pairs.psi(pilot, 4))) ** 0.2)

    if direct:
        return optimum((2.394 / (n * minus_psi6)) ** (1 / 7))  # 2.394 is 2φ⁗(0)
    psi4 = pairs.psi(SJ_PILOT_FOR_PSI4 * scale * n ** (-1 / 7), 4)
    alpha = SJ_PILOT_FROM_H * (psi4 / minus_psi6) ** (1 / 7)

    def equation(h: float) -> float:
        return optimum(alpha * h ** (5 / 7)) - h

    high = OVERSMOOTHED * scale * n**-0.2
    low = high / 10
    tolerance = high / 100
    # R widens each end in turn until the range holds a root.
    for attempt in range(99):
        if equation(low) * equation(high) <= 0:
            return float(brentq(equation, low, high, xtol=tolerance))
        if attempt % 2:
            low /= 1.2
        else:
            high *= 1.2
    raise DataError("R's bw.SJ finds no solution on this sample, so it cannot have drawn the plot.")


def pretty_width(span: float, bins: float) -> float:
    """The 1, 2 or 5 times a power of ten that R's ``hist`` takes for about this many bins."""
    cell = span / bins
    width = base = 10.0 ** math.floor(math.log10(cell))
    # R moves up to the next round width unless that is ``leaning`` times further away than the last.
    for multiple, leaning in ((2, 1.5), (5, 2.75), (10, 1.5)):
        if multiple * base - cell < leaning * (cell - width):
            width = multiple * base
    return width
