"""What R computes at its default settings, coarse bins and loose tolerances included.

These are not selectors to use. They exist to tell an R user which h their plot really had.
"""

import math
from collections.abc import Callable

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.kernels import GAUSSIAN
from ..._engine.prepared import PreparedSample

_BINS = 1000


class _CoarsePairs:
    """Pair sums after truncating each value to one of 1,000 cells over the range."""

    def __init__(self, sample: PreparedSample) -> None:
        support, self.n = sample.support, sample.effective_n
        self.cell = 1.01 * support.span / _BINS
        cells = np.trunc(support.points / self.cell)
        masses = np.bincount((cells - cells[0]).astype(np.intp), support.all_masses)
        self._pairs = 2 * np.correlate(masses, masses, "full")[len(masses) - 1 :]
        self._pairs[0] = self._pairs[0] / 2 - 1 / self.n

    def off(self, g: float, order: int = 0) -> float:
        u: Floats = np.arange(len(self._pairs), dtype=float) * (self.cell / g)
        return float(self._pairs @ _derivative(u, order)) / g ** (order + 1)

    def psi(self, g: float, order: int) -> float:
        own = float(_derivative(np.zeros(1), order)[0]) / (self.n * g ** (order + 1))
        return (self.off(g, order) + own) * self.n / (self.n - 1)


def _derivative(u: Floats, order: int) -> Floats:
    return np.asarray(np.polynomial.HermiteE.basis(order)(u) * GAUSSIAN(u))


def r_bandwidth(sample: PreparedSample, rule: str) -> float:
    """R's ``bw.ucv``, ``bw.bcv``, ``bw.SJ`` or ``bw.SJ(method = "dpi")``."""
    from scipy.optimize import brentq, fminbound

    pairs, n, s = _CoarsePairs(sample), sample.effective_n, sample.spectrum
    if rule in ("ucv", "bcv"):
        criteria: dict[str, Callable[[float], float]] = {
            "ucv": lambda h: pairs.off(math.sqrt(2) * h) - 2 * pairs.off(h),
            "bcv": lambda h: h**4 / 4 * pairs.off(math.sqrt(2) * h, 4),
        }
        top = s.oversmoothed * s.unit
        return float(
            fminbound(
                lambda h: GAUSSIAN.roughness / (n * h) + criteria[rule](h), top / 10, top, xtol=top / 100
            )
        )
    scale = min(s.std, s.iqr / 1.349) * s.unit
    third = -pairs.psi(1.23 * scale * n ** (-1 / 9), 6) if scale else 0.0
    if not third > 0:
        raise DataError("R's bw.SJ stops with an error on this sample, so it cannot have drawn the plot.")

    def optimum(pilot: float) -> float:
        return float((GAUSSIAN.roughness / (n * pairs.psi(pilot, 4))) ** 0.2)

    if rule == "sj-dpi":
        return optimum((2.394 / (n * third)) ** (1 / 7))
    alpha = 1.357 * (pairs.psi(1.24 * scale * n ** (-1 / 7), 4) / third) ** (1 / 7)

    def equation(h: float) -> float:
        return optimum(alpha * h ** (5 / 7)) - h

    high = 1.144 * scale * n**-0.2
    low, tolerance = high / 10, high / 100
    for attempt in range(99):
        if equation(low) * equation(high) <= 0:
            return float(brentq(equation, low, high, xtol=tolerance))
        low, high = (low / 1.2, high) if attempt % 2 else (low, high * 1.2)
    raise DataError("R's bw.SJ finds no solution on this sample, so it cannot have drawn the plot.")


def pretty_width(span: float, bins: float) -> float:
    """The 1, 2 or 5 times a power of ten that R's ``hist`` takes for about this many bins."""
    cell = span / bins
    width = base = 10.0 ** math.floor(math.log10(cell))
    for multiple, leaning in ((2, 1.5), (5, 2.75), (10, 1.5)):
        if multiple * base - cell < leaning * (cell - width):
            width = multiple * base
    return width
