"""Sums over pairs on a circle, where each kernel is wrapped around it.

With the period L, the periodogram exists only at the harmonics λₖ = 2πk/L, and a wrapped kernel has the same
transform W(hλ) there. So each integral π⁻¹∫₀^∞ g(λ) dλ of the line becomes the sum L⁻¹ Σₖ g(λₖ) over all
integers k.
"""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..recording.ties import Ties
from ..support.binning import UNBOUNDED, Binner, spread_on_grid
from ..support.support import Support
from ..support.unrolling import turn_of
from .bands import TOP_ANGLE, Bands
from .pairs import binning_response
from .spectrum import Spectrum, Transform

# In periods. At this h a Gaussian keeps exp(−π²/2), under 1%, of the first harmonic, so the estimate is flat.
_FLAT_H = 1 / 2
# The other values are judgements. The first three are in periods.
_WIDEST_SEARCHED = 1 / 3  # beyond this h, a compact kernel's side lobes make false minima
_SPREAD_OUT = 1 / 10  # with a larger standard deviation, the data may be close to uniform
_WRAPS = 1 / 40  # no narrower kernel, or function of one, reaches around the circle
_NEARLY_A_LINE = 500  # standard units per period, from which the harmonics are as good as continuous
_NODES, _MOST_NODES = 1 << 16, 1 << 22  # of the grid around the circle
_FADE_AT = 150.0  # the hλ at which a slowly decaying transform is faded out


class CircularSpectrum(Spectrum):
    """The `Spectrum` of an unrolled support. ``period`` is in standard units."""

    period: float

    def __init__(self, support: Support, ties: Ties) -> None:
        super().__init__(support, ties, UNBOUNDED)
        assert support.period is not None
        self.bounds = turn_of(support)
        self.period = support.period / self.unit
        # With a whole number of cells per turn at every level, each turn is binned alike.
        self._halvings = math.ceil(math.log2(self.period / self._finest))
        self._finest = math.ldexp(self.period, -self._halvings)
        self.binner = Binner(support, math.ldexp(support.period, -self._halvings))

    @property
    def search_range(self) -> tuple[float, float]:
        low, high = super().search_range
        widest = _WIDEST_SEARCHED * self.period
        return low, max(widest if self.std > _SPREAD_OUT * self.period else min(high, widest), 1.5 * low)

    @property
    def flat_h(self) -> float:
        return _FLAT_H * self.period

    @cached_property
    def bands(self) -> Bands:
        if self.period > _NEARLY_A_LINE:
            return Bands(self.binner, self.unit, UNBOUNDED, self.resolution)
        return Harmonics(self)

    def on_nodes(self, nodes: int) -> Floats:
        """The masses at a power of two of evenly spaced nodes around the circle, from the binner's anchor."""
        cells = self.binner.cells(self._halvings - round(math.log2(nodes)))
        index = np.floor(cells.position)
        grid = spread_on_grid((index % nodes).astype(np.intp), cells.position - index, cells.mass, nodes + 1)
        grid[0] += grid[-1]
        return grid[:-1]

    def power(self, nodes: int) -> Floats:
        """P at k = 0, 1, 2 …, as far as this many nodes give it accurately."""
        angle = np.arange(int(TOP_ANGLE * nodes / math.tau) + 1, dtype=float) * (math.tau / nodes)
        transform = fft.rfft(self.on_nodes(nodes))[: len(angle)]
        return np.asarray((transform.real**2 + transform.imag**2) / binning_response(angle))

    def at_distance_zero(self, h: Floats, transform: Transform, at_zero: float, top: float) -> Floats:
        h = np.asarray(h, dtype=float)
        values = np.full(h.shape, at_zero)
        wraps = h > _WRAPS * self.period
        if not wraps.any():
            return values
        spacing = math.tau * h[wraps] / self.period
        if math.isfinite(top):
            values[wraps] = _sum_over_harmonics(spacing, transform, top)
            return values

        # The series converges slowly, but only for γ(0) itself. So sum a faded series, and subtract its value
        # for a kernel too narrow to wrap. That leaves the part from the other turns.
        def faded(t: Floats) -> Floats:
            return transform(t) * np.exp(-((t / _FADE_AT) ** 4))

        sums = _sum_over_harmonics(np.append(spacing, math.tau * _WRAPS), faded, 2 * _FADE_AT)
        values[wraps] += sums[:-1] - sums[-1]
        return values

    def _sum(self, h: Floats, transform: Transform, top: float) -> Floats:
        wraps = h > _WRAPS * self.period
        total = np.empty(len(h))
        total[~wraps] = super()._sum(h[~wraps], transform, top)
        if wraps.any():
            spacing = math.tau * h[wraps] / self.period
            total[wraps] = _sum_over_harmonics(spacing, transform, top, self._power_of_distinct)
        return total

    @cached_property
    def _power_of_distinct(self) -> Floats:
        """P without the pairs at distance zero."""
        return self.power(_NODES) - self.support.coincidence


def _sum_over_harmonics(
    spacing: Floats, transform: Transform, top: float, power: Floats | None = None
) -> Floats:
    """(h/L) Σₖ power·transform(hλₖ), over all integers k with hλₖ up to ``top``, for each hλ₁."""
    count = int(min(top / spacing.min() + 1, math.inf if power is None else len(power)))
    weights = np.ones(count) if power is None else power[:count].copy()
    weights[0] /= 2
    t = np.minimum(np.minimum(spacing, 1e100)[:, None] * np.arange(count), 4 * top)
    return np.asarray(np.einsum("ij,j", transform(t), weights) * spacing / math.pi)


class Harmonics(Bands):
    """The periodogram at the harmonics. A cut-off keeps those below it."""

    def __init__(self, spectrum: CircularSpectrum) -> None:
        super().__init__(spectrum.binner, spectrum.unit, spectrum.bounds, spectrum.resolution)
        self._spectrum = spectrum
        self.spacing = math.tau / spectrum.period
        self.highest = min(self.highest, (TOP_ANGLE * _MOST_NODES / math.tau - 1) * self.spacing)
        self.limit = max(min(self.limit, self.highest), self.spacing)
        self._powers: dict[int, Floats] = {}

    def up_to(self, top: float) -> tuple[Floats, Floats]:
        last = max(math.floor(min(top, self.highest) / self.spacing + 1e-6), 1)
        nodes = _NODES
        while TOP_ANGLE * nodes / math.tau < last:
            nodes *= 4
        if nodes not in self._powers:
            self._powers[nodes] = self._spectrum.power(nodes)
        return np.arange(last + 1, dtype=float) * self.spacing, self._powers[nodes][: last + 1]

    def areas(self, top: float) -> tuple[Floats, Floats]:
        frequency, power = self.up_to(top)
        area = (np.cumsum(power) - 0.5) * self.spacing  # P(0) = 1 counts half
        return np.append(0.0, frequency + self.spacing / 2), np.append(0.0, area)

    def signal(self, cutoff: float) -> tuple[Floats, Floats]:
        frequency, power = self.up_to(cutoff)
        below = frequency < cutoff * (1 - 1e-9)
        weights = (power[below] - self.floor) * self.spacing / math.pi
        weights[0] /= 2
        return frequency[below], weights

    def _first_crossing(self, threshold: float) -> float | None:
        top = self.first_top
        while True:
            frequency, power = self.up_to(min(top, self.limit))
            under = np.flatnonzero(power <= threshold)
            if len(under):
                return float(frequency[under[0]])
            if top >= self.limit:
                return None
            top *= 4
