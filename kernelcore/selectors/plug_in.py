"""Selectors that put an estimate of R(f″) = ψ₄ into the asymptotically optimal bandwidth."""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.kernels import GAUSSIAN, KERNELS, Kernel, gaussian_derivative_at_zero
from .._engine.search import rising_root
from .._engine.spectrum import Spectrum
from .cross_validation import ROOT_2, bcv_transform
from .rules import scott


def optimal_bandwidth(s: Spectrum, curvature: float, kernel: Kernel = GAUSSIAN) -> float:
    """(R(K)/(n·R(f″)))^(1/5)."""
    if not curvature > 0:
        raise NoSelectionError("No answer: the estimate of the density's curvature R(f″) is not positive.")
    return float((kernel.roughness / (s.n * curvature)) ** 0.2)


def normal_reference(s: Spectrum, order: int) -> float:
    return float(gaussian_derivative_at_zero(order, ROOT_2 * s.scale()))


def staged_psi(s: Spectrum, order: int, stages: int) -> float:
    """ψ_order, each stage choosing its pilot from the next, and the last from a normal density."""
    psi = normal_reference(s, order + 2 * stages)
    for r in range(order + 2 * stages - 2, order - 1, -2):
        g = (-2 * gaussian_derivative_at_zero(r) / (s.n * psi)) ** (1 / (r + 3))
        psi = float(s.all(g, r))
    return psi


def dpi(s: Spectrum) -> float:
    return optimal_bandwidth(s, staged_psi(s, 4, stages=2))


def sj(s: Spectrum) -> float:
    n, sigma = s.n, s.scale()
    ratio = s.all(1.24 * sigma * n ** (-1 / 7), 4) / -s.all(1.23 * sigma * n ** (-1 / 9), 6)
    alpha = 1.357 * ratio ** (1 / 7)

    def equation(h: Floats) -> Floats:
        return np.asarray(n * h**5 * s.all(alpha * h ** (5 / 7), 4) * n / (n - 1) - GAUSSIAN.roughness)

    return rising_root(equation, s, largest=True)


def park_marron(s: Spectrum) -> float:
    def equation(h: Floats) -> Floats:
        a = 0.886491 * s.scale() ** (3 / 13) * h ** (10 / 13)
        return s.n * h**5 * s.off(ROOT_2 * a, 4) - GAUSSIAN.roughness

    return rising_root(equation, s, largest=True)


def refined_plugin(s: Spectrum) -> float:
    quartic = KERNELS["biweight"]
    half_width = scott(s) * (2.0362 / 0.7764) * s.n ** (1 / 5 - 1 / 9)
    g = np.array([half_width / quartic.reach])
    bias = s.off_shape(g, lambda t: bcv_transform(quartic, t), quartic.curvature_roughness / 4)
    return optimal_bandwidth(s, float((4 * bias / g**4)[0]))


def isj_equation(s: Spectrum, h: Floats) -> Floats:
    """Botev, Grotowski and Kroese's fixed point, which needs no normal reference."""
    roughness = np.abs(s.all(ROOT_2 * h, 14))
    for m in range(6, 1, -1):
        constant = (1 + 2 ** (-m - 0.5)) / 3 * math.prod(range(1, 2 * m, 2)) / math.sqrt(math.pi / 2)
        t = (constant / (s.n * roughness)) ** (2 / (3 + 2 * m))
        roughness = np.abs(s.all(np.sqrt(2 * t), 2 * m))
    return np.asarray(h - (GAUSSIAN.roughness / (s.n * roughness)) ** 0.2)


def isj(s: Spectrum) -> float:
    return rising_root(lambda h: isj_equation(s, h), s, largest=False)
