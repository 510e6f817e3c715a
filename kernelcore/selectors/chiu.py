"""Chiu's selectors, which trust the periodogram only up to a cut-off Λ.

Where the density has no more detail, P(λ) is noise with mean 1/n. Λ is the first λ with P(λ) ≤ c/n.
"""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.numerics.kernels import Kernel
from .._engine.spectrum.spectrum import Spectrum
from .cross_validation import ucv_transform, variance
from .plug_in import optimal_bandwidth

DEFAULT_C = 3.0  # Chiu (1991). The noise is roughly exponential, so it is below 3/n at 95% of frequencies.


def cutoff_of(s: Spectrum, c: float = DEFAULT_C, cutoff: float | None = None) -> float:
    """Λ in standard units, from the threshold c/n or from a ``cutoff`` in the data's units."""
    return s.bands.cutoff(c) if cutoff is None else min(cutoff * s.unit, s.bands.highest)


def truncated_criterion(s: Spectrum, h: Floats, kernel: Kernel, frequency: Floats, signal: Floats) -> Floats:
    """The `stabilized` criterion, given the frequencies and weights of ``s.bands.signal(cutoff)``."""
    integrand = ucv_transform(kernel, h[:, None] * frequency)  # a row for each h
    return np.asarray(variance(s, h, kernel) + np.einsum("ij,j", integrand, signal))


def stabilized(
    s: Spectrum, h: Floats, kernel: Kernel, c: float = DEFAULT_C, cutoff: float | None = None
) -> Floats:
    """Chiu's stabilized criterion: UCV with the periodogram beyond Λ replaced by its noise level.

    Notes
    -----
    h is the deepest local minimum of ::

        R(K)/(nh) + π⁻¹ ∫₀^Λ (P(λ) − 1/n)·(W²(hλ) − 2W(hλ)) dλ

    Λ is the first λ with P(λ) ≤ c/n, unless ``cutoff`` gives it. Pure noise is roughly exponential with
    mean 1/n, so it is below the default threshold, c = 3, with probability 1 − e⁻³ = 0.95.

    References
    ----------
    Chiu (1991), equation (4.2), divided by π.
    """
    frequency, signal = s.bands.signal(cutoff_of(s, c, cutoff))
    return truncated_criterion(s, h, kernel, frequency, signal)


def signal_moment(s: Spectrum, order: int, cutoff: float) -> float:
    """π⁻¹∫₀^Λ λ^order (P − 1/n) dλ, which estimates R(f^(order/2))."""
    frequency, signal = s.bands.signal(cutoff)
    return float(np.sum(frequency**order * signal))


def chiu_plugin(s: Spectrum, kernel: Kernel, c: float = DEFAULT_C, cutoff: float | None = None) -> float:
    """Chiu's plug-in, which reads R(f″) from the periodogram up to Λ.

    Notes
    -----
    ::

        h = (R(K)/(n·G))^(1/5),  G = π⁻¹ ∫₀^Λ λ⁴·(P(λ) − 1/n) dλ

    G estimates R(f″) by Parseval's identity. Λ, ``c`` and ``cutoff`` are as for "stabilized".

    References
    ----------
    Chiu (1991), equation (5.2).
    """
    return optimal_bandwidth(s, signal_moment(s, 4, cutoff_of(s, c, cutoff)), kernel)


def chiu_adjusted(s: Spectrum, kernel: Kernel, c: float = DEFAULT_C, cutoff: float | None = None) -> float:
    """Chiu's plug-in, corrected for the next term of the squared bias.

    Notes
    -----
    With h and G from "chiu-plugin", the answer is ::

        h + 6rh⁵/(2R(K)/(nh³) + 3Gh² − 30rh⁴),  r = μ₄(K)/24 · π⁻¹ ∫₀^Λ λ⁶·(P(λ) − 1/n) dλ

    To the next order, MISE is R(K)/(nh) + Gh⁴/4 − rh⁶. The answer is one Newton step towards its minimum:
    at the plug-in's h its slope is −6rh⁵, and the denominator is its second derivative. The Gaussian
    kernel's fourth moment μ₄(K) is 3.

    References
    ----------
    Chiu (1991), equation (6.3).
    """
    h = chiu_plugin(s, kernel, c, cutoff)
    top = cutoff_of(s, c, cutoff)
    curvature = signal_moment(s, 4, top)
    fourth_moment = 2 * kernel.half_moment(4)
    r = signal_moment(s, 6, top) * fourth_moment / 24
    second_derivative = 2 * kernel.roughness / (s.n * h**3) + 3 * curvature * h**2 - 30 * r * h**4
    if second_derivative <= 0:
        raise NoSelectionError("No answer: the adjustment's Newton step leads away from a minimum.")
    return h + 6 * r * h**5 / second_derivative
