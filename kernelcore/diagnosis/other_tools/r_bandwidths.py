"""The bandwidths that R computes at its default settings, coarse bins and loose tolerances included.

These are not selectors to use. They exist to tell an R user which h their plot really had, so their
constants are R's, rounding included. `kernelcore.selectors.plug_in.sj` derives those of Sheather and Jones.
"""

import math
from collections.abc import Callable

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.numerics.kernels import GAUSSIAN
from .rows import ToolRows

_BINS, _PADDING = 1000, 1.01  # R's bins span this multiple of the range
_OVERSMOOTHED = 1.144  # the oversmoothed bandwidth is this times σ·n^(−1/5)


class _BinnedPairs:
    """Sums over pairs of values, binned as R bins them. Distances are in units of the range."""

    def __init__(self, rows: ToolRows) -> None:
        self.n = rows.n
        bins = np.trunc(rows.values / (rows.span * _PADDING / _BINS))
        masses = np.bincount((bins - bins[0]).astype(np.intp), rows.counts / rows.n)
        self._pairs = 2 * np.correlate(masses, masses, "full")[len(masses) - 1 :]
        self._pairs[0] = self._pairs[0] / 2 - 1 / self.n  # lag 0 has one sign only, and includes i = j

    def off(self, g: float, order: int = 0) -> float:
        """off[φ_g^(order)], the sum over pairs with i ≠ j."""
        u: Floats = np.arange(len(self._pairs), dtype=float) * (_PADDING / _BINS / g)
        return float(self._pairs @ _derivative(u, order)) / g ** (order + 1)

    def psi(self, g: float, order: int) -> float:
        """ψ̂_order(g), with the divisor n(n − 1)."""
        diagonal = float(_derivative(np.zeros(1), order)[0]) / (self.n * g ** (order + 1))
        return (self.off(g, order) + diagonal) * self.n / (self.n - 1)


def _derivative(u: Floats, order: int) -> Floats:
    """φ^(order)(u), for an even order."""
    return np.asarray(np.polynomial.HermiteE.basis(order)(u) * GAUSSIAN(u))


def cross_validation(rows: ToolRows, biased: bool) -> float:
    """``bw.ucv`` or ``bw.bcv``. They search down to a tenth of the oversmoothed h, and accept an end."""
    from scipy.optimize import fminbound

    pairs = _BinnedPairs(rows)

    def criterion(h: float) -> float:
        variance = GAUSSIAN.roughness / (pairs.n * h)
        if biased:
            return variance + h**4 / 4 * pairs.off(math.sqrt(2) * h, 4)
        return variance + (pairs.off(math.sqrt(2) * h) - 2 * pairs.off(h))

    top = _OVERSMOOTHED * rows.std / rows.span * rows.n**-0.2
    return rows.span * float(fminbound(criterion, top / 10, top, xtol=top / 100))


def sheather_jones(rows: ToolRows, direct: bool) -> float:
    """``bw.SJ``, with ``method = "dpi"`` if ``direct``."""
    pairs = _BinnedPairs(rows)
    n = rows.n
    scale = min(rows.std, rows.iqr / 1.349) / rows.span
    minus_psi6 = -pairs.psi(1.23 * scale * n ** (-1 / 9), 6) if scale > 1e-30 else 0.0
    if not minus_psi6 > 0:
        raise DataError("R's bw.SJ stops with an error on this sample, so it cannot have drawn the plot.")

    def optimum(pilot: float) -> float:
        return float((GAUSSIAN.roughness / (n * pairs.psi(pilot, 4))) ** 0.2)

    if direct:
        return rows.span * optimum((2.394 / (n * minus_psi6)) ** (1 / 7))
    alpha = 1.357 * (pairs.psi(1.24 * scale * n ** (-1 / 7), 4) / minus_psi6) ** (1 / 7)

    def equation(h: float) -> float:
        return optimum(alpha * h ** (5 / 7)) - h

    high = _OVERSMOOTHED * scale * n**-0.2
    low = high / 10
    # R widens each end in turn until the range holds a root.
    for attempt in range(100):
        if equation(low) * equation(high) <= 0:
            return rows.span * _uniroot(equation, low, high, tolerance=low / 10)
        if attempt % 2:
            low /= 1.2
        else:
            high *= 1.2
    raise DataError("R's bw.SJ finds no solution on this sample, so it cannot have drawn the plot.")


def _uniroot(f: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Brent's zeroin, which is R's ``uniroot``. SciPy's variant stops up to 1% away at this tolerance."""
    last, best, other = low, high, low  # the root lies between ``best`` and ``other``
    f_last, f_best = f(last), f(best)
    f_other = f_last
    while True:
        previous_step = best - last
        if abs(f_other) < abs(f_best):
            last, best, other = best, other, best
            f_last, f_best, f_other = f_best, f_other, f_best
        least_step = 2 * math.ulp(1.0) * abs(best) + tolerance / 2
        step = (other - best) / 2
        if abs(step) <= least_step or f_best == 0:
            return best
        if abs(previous_step) >= least_step and abs(f_last) > abs(f_best):
            proposed = _interpolated_step((last, best, other), (f_last, f_best, f_other))
            if abs(proposed) < abs(previous_step) / 2 and _stays_inside(proposed, other - best, least_step):
                step = proposed
        last, f_last = best, f_best
        best += math.copysign(max(abs(step), least_step), step)
        f_best = f(best)
        if f_best * f_other > 0:
            other, f_other = last, f_last


def _interpolated_step(x: tuple[float, float, float], y: tuple[float, float, float]) -> float:
    """The step from the second ``x`` to the root, by inverse quadratic interpolation or else the secant."""
    (a, b, c), (fa, fb, fc) = x, y
    if a == c or fa == fc:
        return (a - b) * fb / (fb - fa)
    return (a - b) * fb * fc / ((fa - fb) * (fa - fc)) + (c - b) * fa * fb / ((fc - fa) * (fc - fb))


def _stays_inside(step: float, bracket: float, least_step: float) -> bool:
    """Whether a step goes into the bracket, and less than three quarters of the way across it."""
    return step * bracket >= 0 and abs(step) < 0.75 * abs(bracket) - least_step / 2
