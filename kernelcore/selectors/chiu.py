"""Chiu's selectors, which trust the periodogram only up to a cut-off Λ."""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.kernels import Kernel
from .._engine.spectrum import Spectrum
from .cross_validation import ucv_transform, variance
from .plug_in import optimal_bandwidth


def cutoff_of(s: Spectrum, c: float = 3.0, cutoff: float | None = None) -> float:
    """Λ in standard units, from the threshold c/n or from a ``cutoff`` in the data's units."""
    return s.bands.cutoff(c) if cutoff is None else min(cutoff * s.unit, s.bands.deepest)


def truncated_criterion(s: Spectrum, h: Floats, kernel: Kernel, frequency: Floats, signal: Floats) -> Floats:
    return np.asarray(
        variance(s, h, kernel) + np.einsum("ij,j", ucv_transform(kernel, h[:, None] * frequency), signal)
    )


def stabilized(s: Spectrum, h: Floats, kernel: Kernel, c: float = 3.0, cutoff: float | None = None) -> Floats:
    """Chiu (4.2), over π: R(K)/(nh) + π⁻¹∫₀^Λ (P − 1/n)(W² − 2W)(hλ) dλ."""
    return truncated_criterion(s, h, kernel, *s.bands.signal(cutoff_of(s, c, cutoff)))


def signal_moment(s: Spectrum, order: int, cutoff: float) -> float:
    """π⁻¹∫₀^Λ λ^order (P − 1/n) dλ, which estimates R(f^(order/2))."""
    frequency, signal = s.bands.signal(cutoff)
    return float(np.sum(frequency**order * signal))


def chiu_plugin(s: Spectrum, kernel: Kernel, c: float = 3.0, cutoff: float | None = None) -> float:
    """Chiu (5.2)."""
    return optimal_bandwidth(s, signal_moment(s, 4, cutoff_of(s, c, cutoff)), kernel)


def chiu_adjusted(s: Spectrum, kernel: Kernel, c: float = 3.0, cutoff: float | None = None) -> float:
    """Chiu (6.3): one Newton step from the plug-in, towards the minimum of the next order of MISE."""
    h, top = chiu_plugin(s, kernel, c, cutoff), cutoff_of(s, c, cutoff)
    r = signal_moment(s, 6, top) * kernel.half_moment(4) / 12
    bend = 2 * kernel.roughness / (s.n * h**3) + 3 * signal_moment(s, 4, top) * h**2 - 30 * r * h**4
    if bend <= 0:
        raise NoSelectionError("No answer: the adjustment's Newton step leads away from a minimum.")
    return h + 6 * r * h**5 / bend
