"""Errors measured against a known density: exact MISE, and one sample's ISE.

By Parseval's identity both are integrals over the characteristic function, which is tabulated once.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.special import erfc

from .._base.arguments import positive_number
from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import FunctionOfH, Minimum, minima_between
from .._engine.support.binning import spread_on_grid
from ..estimates.recommended import Estimate
from ..sample import Sample, prepare
from .arguments import as_floats, checked_kernel
from .densities import Component, KnownDensity

# Each family's range, in units of its scale, beyond which the density is about 1e-5 of its peak or less.
_EXTENT = {
    "normal": (-5, 5),
    "gamma": (0, 14),
    "cauchy": (-250, 250),
    "laplace": (-12, 12),
    "lognormal": (0, 45),
}
# The numerical settings here and in `Truth.__init__` are judgements. The tests check the results against
# closed forms and quadrature. A *spread* is the width of the density's central 90%.
_STEPS_PER_SPREAD, _MAX_CELLS = 800, 1 << 17  # the grid's step and size, unless a component needs finer
_NORMAL_STEP, _OTHER_STEP = 1 / 5, 1 / 100  # of a component's scale; the normal is by far the smoothest
_MAX_SPREADS = 3  # a kernel with a larger h would wrap around the periodic grid
_QUANTILES = 200  # points that stand in for the density under such a wide kernel
_NEGLIGIBLE = 1e-10  # the characteristic function counts as zero below this
_COMPACT_BAND = 200  # a compact kernel's transform counts as zero beyond this frequency
# Breakpoints, in a component's scales from its location, between which its density is nearly a polynomial.
_BREAKPOINTS = np.concatenate([-np.geomspace(1e-3, 1e3, 80), [0], np.geomspace(1e-3, 1e3, 80)])
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(4)


class Truth:
    """Exact errors of density estimates, for data that come from a known density.

    `truth_of` gives a cached instance of this class. In the methods, ``n`` is the sample
    size and ``kernel`` is a kernel or its name. ``h`` is a bandwidth or any array-like of them, and the
    result has its shape. R(g) stands for ∫g².

    Parameters
    ----------
    density : KnownDensity

    Attributes
    ----------
    density : KnownDensity
    roughness : float
        R(f).
    curvature : float
        R(f″), which may be infinite.
    fourth_derivative_sd : float
        The standard deviation of f⁗(X), meaningful only where f is that smooth.
    window : (float, float)
        A range over which to draw the density.
    frequency : ndarray
        The frequencies at which the characteristic function is tabulated.

    References
    ----------
    Chiu, S.-T. (1991). Bandwidth selection for kernel density estimation. The Annals of Statistics 19.

    Examples
    --------
    >>> from kernelcore import known_density
    >>> truth = Truth(known_density("normal"))
    >>> truth.mise(100, [0.2, 0.445, 1.0]).round(4).tolist()
    [0.0114, 0.0054, 0.0217]
    >>> round(truth.mise_optimum(100).h, 3)
    0.445
    """

    def __init__(self, density: KnownDensity) -> None:
        self.density = density
        low, high = _extent(density.components)
        x = np.linspace(low, high, 100_001)
        cdf = density.cdf(x)
        far_left, left, right, far_right = np.interp([0.002, 0.05, 0.95, 0.998], cdf, x).tolist()
        self._quantiles = np.interp((np.arange(_QUANTILES) + 0.5) / _QUANTILES, cdf, x)
        self._spread: float = right - left
        # The central 99.6%, but no more than one spread beyond the central 90%.
        self.window = max(far_left, left - self._spread), min(far_right, right + self._spread)

        # The FFT treats the grid as a circle, so a margin keeps its two ends apart.
        margin = max(6 * self._spread, min(high - low, 30 * self._spread) / 2)
        length = high - low + 2 * margin
        finest = min(
            part.scale * (_NORMAL_STEP if part.family == "normal" else _OTHER_STEP)
            for part in density.components
        )
        self._step = min(max(self._spread / _STEPS_PER_SPREAD, length / _MAX_CELLS), finest)
        self._start = low - margin
        self._size = fft.next_fast_len(int(length / self._step), real=True)
        edges = self._start + (np.arange(self._size + 1) - 0.5) * self._step
        # A heavy tail is tapered off, since truncating it would cause ripples at every frequency.
        outside = np.maximum(low - edges[1:], edges[1:] - high) / margin
        masses = np.diff(density.cdf(edges)) * erfc(12 * (outside - 0.5)) / 2

        # Taking each cell's mass multiplies the transform by a sinc, which is divided out again.
        self._sinc = np.sinc(fft.rfftfreq(self._size))
        self._characteristic = fft.rfft(masses) / self._sinc
        self.frequency = 2 * math.pi * fft.rfftfreq(self._size, self._step)
        self._frequency_step = self.frequency[1]
        # The trapezoid rule for (1/π)∫₀^∞ dλ, so that the energy sums to R(f).
        self._weights = np.full(len(self.frequency), self._frequency_step / math.pi)
        self._weights[0] /= 2
        self._energy = self._weights * np.abs(self._characteristic) ** 2
        self.roughness = float(self._energy.sum())

    @cached_property
    def curvature(self) -> float:
        """R(f″)."""
        if not self.density.has_finite_curvature:
            return math.inf
        return float(np.sum(self._energy * self.frequency**4))

    @cached_property
    def fourth_derivative_sd(self) -> float:
        """sd(f⁗(X)), meaningful only where f is that smooth."""
        transform = self._characteristic[: self._n_frequencies]
        masses = fft.irfft(transform, self._size)
        fourth = fft.irfft(transform * self.frequency[: self._n_frequencies] ** 4, self._size) / self._step
        return math.sqrt(masses @ fourth**2 - (masses @ fourth) ** 2)

    def power(self, frequency: ArrayLike) -> Floats:
        """The true |φ(λ)|², which a periodogram estimates, at a frequency or any array-like of them."""
        at = np.abs(as_floats(frequency, "The frequencies"))
        parts = self.density.components
        if any(part.family != "normal" for part in parts):
            logs = np.log(np.maximum(np.abs(self._characteristic), 1e-150))
            return np.exp(2 * np.interp(at, self.frequency, logs))
        terms = (
            part.weight * np.exp(1j * part.location * at) * GAUSSIAN.transform(part.scale * at)
            for part in parts
        )
        return np.abs(sum(terms)) ** 2

    def variance(self, n: float, h: ArrayLike, kernel: Kernel | str = GAUSSIAN) -> Floats:
        """The estimate's integrated variance, (R(K)/h − R(K_h ∗ f))/n."""
        h, kernel = _checked_bandwidths(h), checked_kernel(kernel)
        smoothed_roughness = self._filtered_sum(self._energy, h, kernel, lambda w: w * w)
        return (kernel.roughness / h - smoothed_roughness) / _checked_n(n)

    def squared_bias(self, h: ArrayLike, kernel: Kernel | str = GAUSSIAN) -> Floats:
        """The estimate's integrated squared bias, R(K_h ∗ f − f). It does not depend on n."""
        h, kernel = _checked_bandwidths(h), checked_kernel(kernel)
        # The integrand is |φ|²(1 − W)², and (1 − W)² = 1 + W(W − 2).
        return self.roughness + self._filtered_sum(self._energy, h, kernel, lambda w: w * (w - 2))

    def mise(self, n: float, h: ArrayLike, kernel: Kernel | str = GAUSSIAN) -> Floats:
        """The mean integrated squared error: the variance plus the squared bias."""
        return self.variance(n, h, kernel) + self.squared_bias(h, kernel)

    def amise(self, n: float, h: ArrayLike, kernel: Kernel | str = GAUSSIAN) -> Floats:
        """The asymptotic MISE, R(K)/(nh) + h⁴R(f″)/4."""
        h, kernel = _checked_bandwidths(h), checked_kernel(kernel)
        return kernel.roughness / (_checked_n(n) * h) + h**4 * self.curvature / 4

    def amise_optimum(self, n: float, kernel: Kernel | str = GAUSSIAN) -> float | None:
        """The h that minimises the AMISE, (R(K)/(nR(f″)))^(1/5), or None if R(f″) is infinite."""
        if not self.density.has_finite_curvature:
            return None
        return float((checked_kernel(kernel).roughness / (_checked_n(n) * self.curvature)) ** 0.2)

    def mise_optimum(self, n: float, kernel: Kernel | str = GAUSSIAN) -> Minimum:
        """The bandwidth ``h`` that minimises the MISE, and that MISE as ``value``."""
        return self.deepest(lambda h: self.mise(n, h, kernel))

    def ise(
        self, sample: Sample | PreparedSample | ArrayLike, kernel: Kernel | str = GAUSSIAN
    ) -> Callable[[ArrayLike], Floats]:
        """One sample's integrated squared error, ∫(f̂ − f)² = R(f̂) − 2∫f̂f + R(f), as a function of h."""
        prepared, kernel = prepare(sample), checked_kernel(kernel)
        if prepared.circle:
            raise DataError("The known densities are not circular; pass a sample that has no period.")
        overlap_terms = self._overlap_terms(prepared)

        def ise(h: ArrayLike) -> Floats:
            given = _checked_bandwidths(h)
            flat = given.ravel()
            overlap = self._filtered_sum(overlap_terms, flat, kernel, lambda w: w)
            for i in np.flatnonzero(flat > _MAX_SPREADS * self._spread):
                overlap[i] = self._wide_overlap(prepared, flat[i], kernel)
            estimate_roughness = _roughness_of_estimate(prepared, flat, kernel)
            return (estimate_roughness - 2 * overlap).reshape(given.shape) + self.roughness

        return ise

    def histogram_ise(self, edges: ArrayLike, heights: ArrayLike) -> float:
        """The integrated squared error of a histogram, whose heights are on the scale of a density."""
        edges, heights = as_floats(edges, "The edges"), as_floats(heights, "The heights")
        if heights.ndim != 1 or edges.shape != (len(heights) + 1,):
            raise DataError("A histogram needs a list of heights, and one more edge than heights.")
        overlap = heights @ np.diff(self.density.cdf(edges))
        return float(heights**2 @ np.diff(edges) - 2 * overlap + self.roughness)

    def estimate_ise(self, estimate: Estimate) -> float:
        """The integrated squared error of a recommended estimate, which must have no point mass."""
        if estimate.point_masses:
            raise DataError("An estimate with a point mass has no density, and so no ISE.")
        # Gauss–Legendre quadrature, on pieces within which the estimate is linear and the density is smooth.
        breakpoints = [part.location + part.scale * _BREAKPOINTS for part in self.density.components]
        cuts = np.unique(np.concatenate([estimate.x + estimate.origin, *breakpoints]))
        halves = np.diff(cuts)[:, None] / 2
        x = (cuts[:-1, None] + halves * (1 + _NODES)).ravel()
        return float((halves * _NODE_WEIGHTS).ravel() @ (estimate.pdf(x) - self.density.pdf(x)) ** 2)

    def histogram_optimum(self, n: float) -> Minimum:
        """The bin width ``h`` that minimises the MISE averaged over origins, and that MISE as ``value``."""
        n = _checked_n(n)

        def mise(widths: Floats) -> Floats:
            # Averaged over the origin, binning is a filter whose transform is a sinc.
            sums = [np.sum(self._energy * np.sinc(w * self.frequency / (2 * math.pi)) ** 2) for w in widths]
            return 1 / (n * widths) - (1 + 1 / n) * np.array(sums) + self.roughness

        return self.deepest(mise)

    def deepest(self, curve: FunctionOfH, near: float | None = None) -> Minimum:
        """The lowest local minimum of an error curve, or NaN if it has none.

        The search is within a factor of 8 of ``near``, if that is given, and widens if it finds none.
        """
        widest = _MAX_SPREADS * self._spread
        found = minima_between(curve, near / 8, min(near * 8, widest), 4) if near else []
        if not found:
            found = minima_between(curve, self._step / 2, widest, 4)
        if not found:
            # A few points far out in a heavy tail are best smoothed by more than the density's own spread.
            found = minima_between(curve, widest / 2, widest * 1e6, 2)
        return min(found, key=lambda minimum: minimum.value, default=Minimum(math.nan, math.nan))

    def _overlap_terms(self, sample: PreparedSample) -> Floats:
        """Each frequency's term in ∫f̂f, before it is multiplied by the kernel's transform."""
        position = (sample.support.points - self._start) / self._step
        inside = (position >= 0) & (position < self._size - 1)
        position = position[inside]
        masses = sample.support.all_masses[inside]
        grid = spread_on_grid(position.astype(np.intp), position % 1, masses, self._size)
        # Linear binning multiplies the sample's transform by a squared sinc.
        return self._weights * (fft.rfft(grid) * self._characteristic.conj()).real / self._sinc**2

    def _wide_overlap(self, sample: PreparedSample, h: float, kernel: Kernel) -> float:
        """∫f̂f for a kernel too wide for the grid, as the mean of f̂ at the density's quantiles."""
        support = sample.support
        heights = [kernel((x - support.points) / h) @ support.all_masses for x in self._quantiles]
        return float(np.mean(heights) / h)

    def _filtered_sum(
        self, terms: Floats, h: Floats, kernel: Kernel, shape: Callable[[Floats], Floats]
    ) -> Floats:
        """Σ terms·shape(W(hλ)) for each h, leaving out the frequencies where W or φ is negligible."""
        band = kernel.band if kernel is GAUSSIAN else _COMPACT_BAND
        flat = h.ravel()
        total = np.empty(len(flat))
        # Bandwidths within a factor 2 need about as many frequencies, so they are done together.
        octaves = np.floor(np.log2(flat))
        for octave in set(octaves.tolist()):
            in_octave = octaves == octave
            highest = band / 2**octave
            count = int(min(highest / self._frequency_step + 2, self._n_frequencies))
            weights = shape(_kernel_transform(kernel)(flat[in_octave, None] * self.frequency[:count]))
            total[in_octave] = np.einsum("ij,j", weights, terms[:count])
        return total.reshape(h.shape)

    @cached_property
    def _n_frequencies(self) -> int:
        """The number of frequencies before the characteristic function becomes negligible."""
        return int(np.flatnonzero(np.abs(self._characteristic) > _NEGLIGIBLE)[-1]) + 1


def _checked_bandwidths(h: ArrayLike) -> Floats:
    bandwidths = as_floats(h, "The bandwidths")
    if not np.all((bandwidths > 0) & (bandwidths < math.inf)):
        raise DataError("Every bandwidth must be a positive number.")
    return bandwidths


def _checked_n(n: float) -> float:
    return positive_number(n, "The sample size")


def _extent(parts: tuple[Component, ...]) -> tuple[float, float]:
    """The range outside which every component is negligible."""
    lows, highs = [], []
    for part in parts:
        low, high = _EXTENT[part.family]
        lows.append(part.location + part.scale * low)
        highs.append(part.location + part.scale * (high + 2 * part.shape))  # a gamma's grows with its shape
    return min(lows), max(highs)


def _roughness_of_estimate(sample: PreparedSample, h: Floats, kernel: Kernel) -> Floats:
    """R(f̂), a sum over all pairs of points. The spectrum's lengths are in units of ``s.unit``."""
    s = sample.spectrum
    if kernel is GAUSSIAN:
        return s.all(math.sqrt(2) * h / s.unit) / s.unit
    pairs = s.off_by_transform(h / s.unit, lambda t: _kernel_transform(kernel)(t) ** 2, kernel.roughness)
    return pairs / s.unit + kernel.roughness / (s.n * h)


@cache
def _kernel_transform(kernel: Kernel) -> FunctionOfH:
    """The kernel's transform W. A compact kernel's is slow to compute, so a spline stands in, to 1e-9."""
    if kernel is GAUSSIAN:
        return kernel.transform
    from scipy.interpolate import CubicSpline

    t = np.linspace(0, 1000, 100_001)
    spline = CubicSpline(t, kernel.transform(t), bc_type="clamped")
    return lambda at: np.asarray(spline(np.minimum(at, t[-1])))


@lru_cache(maxsize=40)
def truth_of(density: KnownDensity) -> Truth:
    """The exact errors for a density. Recent results are cached, since each takes an FFT to set up.

    Parameters
    ----------
    density : KnownDensity

    Returns
    -------
    Truth

    Examples
    --------
    >>> from kernelcore import known_density
    >>> claw = known_density("claw")
    >>> ise = truth_of(claw).ise(claw.draw(400, seed=1))
    >>> bool(ise(0.06) < ise(0.3))
    True
    """
    return Truth(density)
