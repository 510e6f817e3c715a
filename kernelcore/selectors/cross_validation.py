"""Cross-validation criteria. Each is the variance term R(K)/(nh) plus a sum over pairs.

For a kernel other than the Gaussian, ``s.off_by_transform`` gives the sum over pairs of a function from its
Fourier transform and its value at 0. In the transform, K becomes W and a convolution becomes a product.
"""

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN, ROOT_2PI, Kernel
from .._engine.spectrum.spectrum import Spectrum

ROOT_2 = math.sqrt(2)
# Savchuk, Hart and Sheather's (2010) rule for the kernel of `icv`.
ICV_ALPHA = 2.42
ICV_LEAST_SIGMA = 5.06
ICV_SIGMA_FACTOR = 0.149


def variance(s: Spectrum, h: Floats, kernel: Kernel = GAUSSIAN) -> Floats:
    """R(K)/(nh), the estimate's integrated variance. On a circle, R is that of the wrapped kernel."""
    return s.at_distance_zero(h, lambda t: kernel.transform(t) ** 2, kernel.roughness, kernel.band) / (
        s.n * h
    )


def ucv_transform(kernel: Kernel, t: Floats) -> Floats:
    """W² − 2W, the transform of K⋆K − 2K."""
    w = kernel.transform(t)
    return w * (w - 2)


def bcv_transform(kernel: Kernel, t: Floats) -> Floats:
    """t⁴W²/4, the transform of K″⋆K″/4."""
    return (t * t * kernel.transform(t) / 2) ** 2


def ucv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """Unbiased (least-squares) cross-validation.

    Notes
    -----
    h is the deepest local minimum of ::

        R(K)/(nh) + off[K_h ⋆ K_h − 2K_h]

    This is R(f̂) less twice the mean leave-one-out estimate at the data, and it estimates MISE − R(f).
    For the Gaussian kernel, K_h ⋆ K_h = φ_{√2·h}.

    References
    ----------
    Rudemo (1982); Bowman (1984). The form is that of Scott and Terrell (1987), equation (3.11).
    """
    at_zero = kernel.roughness - 2 * kernel(np.zeros(1))[0]
    return variance(s, h, kernel) + s.off_by_transform(
        h, lambda t: ucv_transform(kernel, t), at_zero, kernel.band
    )


def bcv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """Biased cross-validation.

    Notes
    -----
    h is the first local minimum of ::

        R(K)/(nh) + (h⁴/4)·off[K_h″ ⋆ K_h″]

    This is the asymptotic MISE, with R(f″) estimated by R(f̂″) less its terms with i = j. It falls to 0 as h
    grows, so only a local minimum is an answer. For the Gaussian kernel, K_h″ ⋆ K_h″ = φ_{√2·h}^(4).

    References
    ----------
    Scott and Terrell (1987), equation (3.17).
    """
    at_zero = kernel.curvature_roughness / 4
    return variance(s, h, kernel) + s.off_by_transform(
        h, lambda t: bcv_transform(kernel, t), at_zero, kernel.band
    )


def mcv(s: Spectrum, h: Floats) -> Floats:
    """Stute's modified cross-validation.

    Notes
    -----
    h is the first local minimum of ::

        R(K)/(nh) + off[φ_{√2·h} − φ_h − (h²/2)·φ_h″] · n/(n − 1)

    For small h the second term has the mean h⁴R(f″)/8, which is half the squared bias. So the criterion,
    as published, aims at 2^(1/5) = 1.15 times the best h.

    References
    ----------
    Stute (1992), as stated in Heidenreich, Schindler and Sperlich (2013), §3.
    """
    pair_sum = s.off(ROOT_2 * h) - s.off(h) - h**2 / 2 * s.off(h, 2)
    return variance(s, h) + pair_sum * s.n / (s.n - 1)


def oscv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """One-sided cross-validation: UCV for a kernel that looks to one side only, rescaled.

    Notes
    -----
    h = C·b, where b is the deepest local minimum of ::

        R(L)/(nb) + off[(L_b ⋆ L_b)(d) − L_b(|d|)],  L(u) = (α − βu)·K(u) for u > 0
        C = (R(K)·μ₂(L)²/R(L))^(1/5)

    d is the difference within a pair, and L_b ⋆ L_b here is the autocorrelation. α and β give L an area
    of 1 and a mean of 0, which makes it the local linear kernel at a boundary. C is the ratio of the
    best bandwidths for K and for L, and is 0.6168 for the Gaussian kernel.

    On the whole line the left and right criteria are the same function. So "oscv-left", "oscv-right"
    and "do-validation", which is their mean, are other names for this selector.

    References
    ----------
    Martínez-Miranda et al. (2009), as stated in Heidenreich, Schindler and Sperlich (2013), §3.
    """
    # The moments of 2K on u > 0 fix α and β.
    m1, m2, m3 = (2 * kernel.half_moment(order) for order in (1, 2, 3))
    alpha = 2 * m2 / (m2 - m1**2)
    beta = 2 * m1 / (m2 - m1**2)
    # The moments of K² on u > 0 give R(L).
    r0, r1, r2 = (kernel.half_moment(order, power=2) for order in (0, 1, 2))
    roughness = alpha**2 * r0 - 2 * alpha * beta * r1 + beta**2 * r2
    second_moment = (alpha * m2 - beta * m3) / 2
    rescaling = (kernel.roughness * second_moment**2 / roughness) ** 0.2
    b = h / rescaling

    def transform(t: Floats) -> Floats:
        """|W_L|² − 2·Re W_L, where W_L is the transform of L."""
        response = kernel.half_transform(t, alpha, -beta)
        return response.real * (response.real - 2) + response.imag**2

    at_zero = roughness - alpha * kernel(np.zeros(1))[0]
    # On a circle, R(L) is that of the wrapped kernel.
    r_l = s.at_distance_zero(
        b, lambda t: np.abs(kernel.half_transform(t, alpha, -beta)) ** 2, roughness, math.inf
    )
    return np.asarray(r_l / (s.n * b) + s.off_by_transform(b, transform, at_zero))


class _IndirectKernel:
    """L = (1 + α)φ₁ − αφ_ς and L ⋆ L, as normal mixtures {width: weight}. ``rescaling`` is C."""

    def __init__(self, n: float) -> None:
        alpha = ICV_ALPHA
        sigma = max(ICV_LEAST_SIGMA, ICV_SIGMA_FACTOR * n ** (3 / 8))
        self.mixture = {1.0: 1 + alpha, sigma: -alpha}
        self.convolved = {
            ROOT_2: (1 + alpha) ** 2,
            math.hypot(1, sigma): -2 * alpha * (1 + alpha),
            ROOT_2 * sigma: alpha**2,
        }
        self.roughness = sum(weight / width for width, weight in self.convolved.items()) / ROOT_2PI
        second_moment = 1 + alpha - alpha * sigma**2
        self.rescaling = (GAUSSIAN.roughness * second_moment**2 / self.roughness) ** 0.2


def icv(s: Spectrum, h: Floats) -> Floats:
    """Indirect cross-validation: UCV for a kernel with negative tails, rescaled.

    Notes
    -----
    h = C·b, where b is the deepest local minimum of ::

        R(L)/(nb) + off[L_b ⋆ L_b − 2L_b],  L = (1 + α)·φ₁ − α·φ_ς
        α = 2.42,  ς = max(5.06, 0.149·n^(3/8)),  C = (R(K)·μ₂(L)²/R(L))^(1/5)

    Only minima with h below twice the oversmoothed bandwidth count. α and ς are the authors' rule, from
    asymptotic and practical considerations; ς is 5.06 up to n = 12,094. C is the ratio of the best
    bandwidths for K and for L.

    References
    ----------
    Savchuk, Hart and Sheather (2010), as stated in Heidenreich, Schindler and Sperlich (2013), §3.
    """
    kernel = _IndirectKernel(s.n)
    b = h / kernel.rescaling

    def off(mixture: dict[float, float]) -> Floats:
        widths, weights = np.array(list(mixture.items())).T
        return np.asarray(weights @ s.off(np.outer(widths, b)))

    return np.asarray(kernel.roughness / (s.n * b) + off(kernel.convolved) - 2 * off(kernel.mixture))


def icv_fineness(s: Spectrum) -> float:
    """C = h/b: the criterion uses a bandwidth this many times narrower than h."""
    return float(_IndirectKernel(s.n).rescaling)
