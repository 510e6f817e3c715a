"""Cross-validation criteria. Each is the variance term R(K)/(nh) plus a sum over pairs."""

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.kernels import GAUSSIAN, ROOT_2PI, Kernel
from .._engine.spectrum import Spectrum

ROOT_2 = math.sqrt(2)


def variance(s: Spectrum, h: Floats, kernel: Kernel = GAUSSIAN) -> Floats:
    return kernel.roughness / (s.n * h)


def ucv_transform(kernel: Kernel, t: Floats) -> Floats:
    """W² − 2W, the transform of K⋆K − 2K."""
    w = kernel.transform(t)
    return w * (w - 2)


def bcv_transform(kernel: Kernel, t: Floats) -> Floats:
    """t⁴W²/4, the transform of K″⋆K″/4."""
    return (t * t * kernel.transform(t) / 2) ** 2


def ucv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """Scott and Terrell (3.11): R(K)/(nh) + off[K_h⋆K_h − 2K_h]."""
    at_zero = kernel.roughness - 2 * kernel(np.zeros(1))[0]
    return variance(s, h, kernel) + s.off_shape(h, lambda t: ucv_transform(kernel, t), at_zero, kernel.band)


def bcv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """Scott and Terrell (3.17): R(K)/(nh) + (h⁴/4)·off[K_h″⋆K_h″]."""
    at_zero = kernel.curvature_roughness / 4
    return variance(s, h, kernel) + s.off_shape(h, lambda t: bcv_transform(kernel, t), at_zero, kernel.band)


def mcv(s: Spectrum, h: Floats) -> Floats:
    """Stute's modified cross-validation."""
    return variance(s, h) + (s.off(ROOT_2 * h) - s.off(h) - h**2 / 2 * s.off(h, 2)) * s.n / (s.n - 1)


def oscv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """UCV of the one-sided local linear kernel L(u) = (α − βu)K(u), u > 0, at the b that matches h."""
    m1, m2, m3 = (2 * kernel.half_moment(order) for order in (1, 2, 3))
    alpha, beta = 2 * m2 / (m2 - m1**2), 2 * m1 / (m2 - m1**2)
    r0, r1, r2 = (kernel.half_moment(order, power=2) for order in (0, 1, 2))
    roughness = alpha**2 * r0 - 2 * alpha * beta * r1 + beta**2 * r2
    b = h / (kernel.roughness * ((alpha * m2 - beta * m3) / 2) ** 2 / roughness) ** 0.2

    def transform(t: Floats) -> Floats:
        response = kernel.half_transform(t, alpha, -beta)
        return response.real * (response.real - 2) + response.imag**2

    at_zero = roughness - alpha * kernel(np.zeros(1))[0]
    return np.asarray(roughness / (s.n * b) + s.off_shape(b, transform, at_zero))


class _IndirectKernel:
    """L = (1 + α)φ₁ − αφ_ς and L⋆L, each as weights by width, and the C of h = C·b."""

    def __init__(self, n: float) -> None:
        alpha, sigma = 2.42, max(5.06, 0.149 * n**0.375)
        self.single = {1.0: 1 + alpha, sigma: -alpha}
        self.convolved = {
            ROOT_2: (1 + alpha) ** 2,
            math.hypot(1, sigma): -2 * alpha * (1 + alpha),
            ROOT_2 * sigma: alpha**2,
        }
        self.roughness = sum(weight / width for width, weight in self.convolved.items()) / ROOT_2PI
        self.rescaling = (GAUSSIAN.roughness * (1 + alpha - alpha * sigma**2) ** 2 / self.roughness) ** 0.2


def icv(s: Spectrum, h: Floats) -> Floats:
    """UCV of L, at the b that matches h."""
    kernel = _IndirectKernel(s.n)
    b = h / kernel.rescaling

    def off(mixture: dict[float, float]) -> Floats:
        return np.asarray(sum(weight * s.off(width * b) for width, weight in mixture.items()))

    return np.asarray(kernel.roughness / (s.n * b) + off(kernel.convolved) - 2 * off(kernel.single))


def icv_reach(s: Spectrum) -> float:
    """How many times finer than h the detail is that ICV looks at."""
    return float(_IndirectKernel(s.n).rescaling)
