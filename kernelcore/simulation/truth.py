"""Errors measured against a known density: exact MISE, and one sample's ISE.

By Parseval's identity both are integrals over the characteristic function, which is tabulated once.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy import fft
from scipy.special import erfc

from .._base.arrays import Floats
from .._engine.binning import spread_on_grid
from .._engine.kernels import GAUSSIAN, Kernel
from .._engine.prepared import PreparedSample
from .._engine.search import Curve, Minimum, minima_between
from ..sample import Sample, prepare
from .densities import KnownDensity

# How far a component matters, in its own scale: its density is under 1e-5 of the peak beyond.
_EXTENT = {
    "normal": (-5, 5),
    "gamma": (0, 14),
    "cauchy": (-250, 250),
    "laplace": (-12, 12),
    "lognormal": (0, 45),
}
_USUAL_CELLS = 1 << 17  # more only if the narrowest component needs them
_WIDEST = 3  # in spreads: a wider kernel would reach round the periodic grid
_QUANTILES = 200


class Truth:
    def __init__(self, density: KnownDensity) -> None:
        self.density = density
        parts = density.components
        low = min(c.location + c.scale * _EXTENT[c.family][0] for c in parts)
        high = max(c.location + c.scale * (_EXTENT[c.family][1] + 2 * c.shape) for c in parts)
        x = np.linspace(low, high, 100_001)
        cdf = density.cdf(x)
        tails = np.interp([0.002, 0.05, 0.95, 0.998], cdf, x)
        self._quantiles = np.interp((np.arange(_QUANTILES) + 0.5) / _QUANTILES, cdf, x)
        self._spread = float(tails[2] - tails[1])
        self.window = (
            float(max(tails[0], tails[1] - self._spread)),
            float(min(tails[3], tails[2] + self._spread)),
        )
        margin = max(6 * self._spread, min(high - low, 30 * self._spread) / 2)
        finest = min(c.scale * (1 / 5 if c.family == "normal" else 1 / 100) for c in parts)
        self._step = min(max(self._spread / 800, (high - low + 2 * margin) / _USUAL_CELLS), finest)
        self._start = low - margin
        self._size = fft.next_fast_len(int((high - low + 2 * margin) / self._step), real=True)
        edges = self._start + (np.arange(self._size + 1) - 0.5) * self._step
        # A heavy tail is tapered off, since cutting it would ring at every frequency.
        outside = np.maximum(low - edges[1:], edges[1:] - high) / margin
        masses = np.diff(density.cdf(edges)) * erfc(12 * (outside - 0.5)) / 2
        self._sinc = np.sinc(fft.rfftfreq(self._size))
        self._transform = fft.rfft(masses) / self._sinc
        self.frequency = 2 * math.pi * fft.rfftfreq(self._size, self._step)
        self._weights = np.r_[0.5, np.ones(len(self.frequency) - 1)] * self.frequency[1] / math.pi
        self._energy = self._weights * np.abs(self._transform) ** 2
        self.roughness = float(self._energy.sum())

    @cached_property
    def curvature(self) -> float:
        """R(f″)."""
        return (
            float(np.sum(self._energy * self.frequency**4)) if self.density.has_finite_curvature else math.inf
        )

    @cached_property
    def fourth_derivative_sd(self) -> float:
        """sd(f⁗(X)), meaningful only where f is that smooth."""
        alive = self._transform[: self._alive]
        masses = fft.irfft(alive, self._size)
        fourth = fft.irfft(alive * self.frequency[: self._alive] ** 4, self._size) / self._step
        return math.sqrt(masses @ fourth**2 - (masses @ fourth) ** 2)

    def power(self, frequency: Floats) -> Floats:
        """The true |φ(λ)|²."""
        parts = self.density.components
        if any(c.family != "normal" for c in parts):
            logs = np.log(np.maximum(np.abs(self._transform), 1e-150))
            return np.asarray(np.exp(2 * np.interp(frequency, self.frequency, logs)))
        terms = (
            c.weight * np.exp(1j * c.location * frequency) * GAUSSIAN.transform(c.scale * frequency)
            for c in parts
        )
        return np.asarray(np.abs(sum(terms)) ** 2)

    def variance(self, n: float, h: Floats, kernel: Kernel = GAUSSIAN) -> Floats:
        return (kernel.roughness / h - self._filtered(self._energy, h, kernel, lambda w: w * w)) / n

    def squared_bias(self, h: Floats, kernel: Kernel = GAUSSIAN) -> Floats:
        return self.roughness + self._filtered(self._energy, h, kernel, lambda w: w * (w - 2))

    def mise(self, n: float, h: Floats, kernel: Kernel = GAUSSIAN) -> Floats:
        return self.variance(n, h, kernel) + self.squared_bias(h, kernel)

    def amise(self, n: float, h: Floats, kernel: Kernel = GAUSSIAN) -> Floats:
        return kernel.roughness / (n * h) + h**4 * self.curvature / 4

    def amise_optimum(self, n: float, kernel: Kernel = GAUSSIAN) -> float | None:
        return float((kernel.roughness / (n * self.curvature)) ** 0.2) or None

    def mise_optimum(self, n: float, kernel: Kernel = GAUSSIAN) -> Minimum:
        return self.deepest(lambda h: self.mise(n, h, kernel))

    def ise(self, sample: Sample | PreparedSample, kernel: Kernel = GAUSSIAN) -> Curve:
        """h ↦ ∫(f̂_h − f)² = R(f̂) − 2∫f̂f + R(f)."""
        prepared = prepare(sample)
        support, s = prepared.support, prepared.spectrum
        place = (support.points - self._start) / self._step
        inside = (place >= 0) & (place < self._size - 1)
        place = place[inside]
        grid = spread_on_grid(place.astype(np.intp), place % 1, support.all_masses[inside], self._size)
        overlap = self._weights * (fft.rfft(grid) * self._transform.conj()).real / self._sinc**2

        def ise(h: Floats) -> Floats:
            if kernel is GAUSSIAN:
                own = s.all(math.sqrt(2) * h / s.unit) / s.unit
            else:
                pairs = s.off_shape(h / s.unit, lambda t: _transform_of(kernel)(t) ** 2, kernel.roughness)
                own = pairs / s.unit + kernel.roughness / (s.n * h)
            shared = self._filtered(overlap, h, kernel, lambda w: w)
            for i in np.flatnonzero(h > _WIDEST * self._spread):
                heights = [kernel((x - support.points) / h[i]) @ support.all_masses for x in self._quantiles]
                shared[i] = np.mean(heights) / h[i]
            return own - 2 * shared + self.roughness

        return ise

    def histogram_ise(self, edges: Floats, heights: Floats) -> float:
        overlap = heights @ np.diff(self.density.cdf(edges))
        return float(heights**2 @ np.diff(edges) - 2 * overlap + self.roughness)

    def histogram_optimum(self, n: float) -> Minimum:
        """The best bin width, with MISE averaged over the origin."""

        def mise(width: Floats) -> Floats:
            kept = [np.sum(self._energy * np.sinc(w * self.frequency / (2 * math.pi)) ** 2) for w in width]
            return 1 / (n * width) - (1 + 1 / n) * np.array(kept) + self.roughness

        return self.deepest(mise)

    def deepest(self, curve: Curve, near: float | None = None) -> Minimum:
        """The lowest minimum of an error curve, looked for widely, or within a factor 8 of ``near``."""
        widest = _WIDEST * self._spread
        found = minima_between(curve, near / 8, min(near * 8, widest), 4) if near else []
        found = found or minima_between(curve, self._step / 2, widest, 4)
        # A few points far out in a heavy tail are best smoothed by more than the density's own spread.
        found = found or minima_between(curve, widest / 2, widest * 1e6, 2)
        return min(found, key=lambda minimum: minimum.value, default=Minimum(math.nan, math.nan))

    def _filtered(
        self, terms: Floats, h: Floats, kernel: Kernel, shape: Callable[[Floats], Floats]
    ) -> Floats:
        """Σ terms·shape(W(hλ)), over the frequencies at which either factor is still alive."""
        total = np.empty(len(h))
        octave = np.floor(np.log2(h))
        for group in set(octave.tolist()):
            reach = (7 if kernel is GAUSSIAN else 200) / 2**group
            alive = min(int(reach / self.frequency[1]) + 2, self._alive)
            weights = shape(_transform_of(kernel)(h[octave == group, None] * self.frequency[:alive]))
            total[octave == group] = np.einsum("ij,j", weights, terms[:alive])
        return total

    @cached_property
    def _alive(self) -> int:
        return int(np.flatnonzero(np.abs(self._transform) > 1e-10)[-1]) + 1


@cache
def _transform_of(kernel: Kernel) -> Curve:
    """W. A compact kernel's is dear, and a spline through it is good to 1e-9."""
    if kernel is GAUSSIAN:
        return kernel.transform
    from scipy.interpolate import CubicSpline

    t = np.linspace(0, 1000, 100_001)
    spline = CubicSpline(t, kernel.transform(t), bc_type="clamped")
    return lambda at: np.asarray(spline(np.minimum(at, t[-1])))


@lru_cache(maxsize=40)
def truth_of(density: KnownDensity) -> Truth:
    return Truth(density)
