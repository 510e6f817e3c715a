"""Selectors that put an estimate of R(f″) = ψ₄ into the asymptotically optimal bandwidth."""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.numerics.kernels import GAUSSIAN, KERNELS, Kernel, gaussian_derivative_at_zero
from .._engine.spectrum.search import rising_root
from .._engine.spectrum.spectrum import Spectrum
from .cross_validation import ROOT_2, bcv_transform
from .rules import scott

# The docstring of the selector that uses each of these gives its derivation or source.
SJ_PILOT_FOR_PSI4 = 1.24
SJ_PILOT_FOR_PSI6 = 1.23
SJ_PILOT_FROM_H = 1.357
PARK_MARRON_PILOT = 0.886491
CANONICAL_QUARTIC = 2.0362
CANONICAL_GAUSSIAN = 0.7764
ISJ_STAGES = 7
SIXTH_ORDER = {0: 1.0, 2: -1 / 2, 4: 1 / 8}  # L of `hsjm`, as the weight of each derivative of φ₁


def optimal_bandwidth(s: Spectrum, curvature: float, kernel: Kernel = GAUSSIAN) -> float:
    """(R(K)/(n·R(f″)))^(1/5), the h with the least asymptotic MISE, given ``curvature`` = R(f″)."""
    if not curvature > 0:
        raise NoSelectionError("No answer: the estimate of the density's curvature R(f″) is not positive.")
    return float((kernel.roughness / (s.n * curvature)) ** 0.2)


def normal_reference(s: Spectrum, order: int) -> float:
    """ψ_order of a normal density with standard deviation σ̂, which is φ_{√2·σ̂}^(order)(0)."""
    return float(gaussian_derivative_at_zero(order, ROOT_2 * s.scale()))


def staged_psi(s: Spectrum, order: int, stages: int) -> float:
    """Estimate ψ_order in stages, starting from a normal density's ψ_{order + 2·stages}.

    Each stage estimates ψ_r as ψ̂_r(g), with the pilot bandwidth g = (−2φ^(r)(0)/(n·ψ_{r+2}))^(1/(r+3)).
    At that g the two leading biases cancel: g²ψ_{r+2}/2 from smoothing, and φ^(r)(0)/(n·g^(r+1)) from
    the terms with i = j.
    """
    psi = normal_reference(s, order + 2 * stages)
    for r in range(order + 2 * stages - 2, order - 1, -2):
        g = (-2 * gaussian_derivative_at_zero(r) / (s.n * psi)) ** (1 / (r + 3))
        psi = float(s.all(g, r))
    return psi


def dpi(s: Spectrum) -> float:
    """The direct plug-in in two stages, which is KernSmooth's ``dpik``.

    Notes
    -----
    ::

        h   = (R(K)/(n·ψ₄))^(1/5)
        ψ_r = ψ̂_r(g),  g = (−2φ^(r)(0)/(n·ψ_{r+2}))^(1/(r+3)),  for r = 6 and then 4

    The first stage takes ψ₈ from a normal density with standard deviation σ̂. Each g is the one at which
    the bias from smoothing cancels the bias from the terms with i = j.

    References
    ----------
    Sheather and Jones (1991).
    """
    return optimal_bandwidth(s, staged_psi(s, 4, stages=2))


def sj(s: Spectrum) -> float:
    """Sheather and Jones's plug-in, whose pilot bandwidth is a function of h. It is R's ``bw.SJ``.

    Notes
    -----
    h is the largest root, crossing zero from below, of ::

        n·h⁵·ψ̃₄(α·h^(5/7)) − R(K),  where ψ̃ = ψ̂·n/(n − 1)
        α = 1.357 · (ψ̃₄(a)/−ψ̃₆(b))^(1/7),  a = 1.24·σ̂·n^(−1/7),  b = 1.23·σ̂·n^(−1/9)

    The best pilot for ψ_r is g = (−2φ^(r)(0)/(n·ψ_{r+2}))^(1/(r+3)). With a normal density's ψ₆ and ψ₈
    this gives the factors (96/(15√2))^(1/7) = 1.24 of a, and (960/(105√2))^(1/9) = 1.23 of b.
    Replacing n by R(K)/(h⁵ψ₄) in the pilot for ψ₄ gives α·h^(5/7), with the factor
    (2φ^(4)(0)/R(K))^(1/7) = (6√2)^(1/7) = 1.357.

    References
    ----------
    Sheather and Jones (1991).
    """
    n = s.n
    a = SJ_PILOT_FOR_PSI4 * s.scale() * n ** (-1 / 7)
    b = SJ_PILOT_FOR_PSI6 * s.scale() * n ** (-1 / 9)
    alpha = SJ_PILOT_FROM_H * (s.all(a, 4) / -s.all(b, 6)) ** (1 / 7)  # n/(n − 1) cancels in this ratio

    def equation(h: Floats) -> Floats:
        pilot = alpha * h ** (5 / 7)
        return np.asarray(n * h**5 * s.all(pilot, 4) * n / (n - 1) - GAUSSIAN.roughness)

    return rising_root(equation, s, largest=True)


def park_marron(s: Spectrum) -> float:
    """Park and Marron's plug-in, which estimates R(f″) without the terms with i = j.

    Notes
    -----
    h is the largest root, crossing zero from below, of ::

        n·h⁵·off[φ_{√2·a}^(4)] − R(K),  a = 0.886491 · σ̂^(3/13) · h^(10/13)

    For a normal density, the pilot that estimates R(f″) with the least mean squared error is
    a = 0.926607·σ·n^(−2/13), as derived for "scv", and the best h is (4/3)^(1/5)·σ·n^(−1/5).
    Eliminating n between the two gives the factor 0.926607/(4/3)^(2/13) = 0.886491.

    References
    ----------
    Park and Marron (1990), as stated in Chiu (1991), Remark 9.
    """

    def equation(h: Floats) -> Floats:
        a = PARK_MARRON_PILOT * s.scale() ** (3 / 13) * h ** (10 / 13)
        return s.n * h**5 * s.off(ROOT_2 * a, 4) - GAUSSIAN.roughness

    return rising_root(equation, s, largest=True)


def refined_plugin(s: Spectrum) -> float:
    """A plug-in in one stage, with a rule of thumb as its pilot bandwidth.

    Notes
    -----
    ::

        h = (R(K)/(n·off[Q_g″ ⋆ Q_g″]))^(1/5),  g = h_scott · (2.0362/0.7764) · n^(1/5 − 1/9)

    Q_g is the quartic (biweight) kernel of half-width g. 2.0362 = 35^(1/5) and 0.7764 = (4π)^(−1/10) are
    the canonical bandwidths (R(K)/μ₂(K)²)^(1/5) of the quartic and the Gaussian, so their ratio converts
    Scott's rule to the quartic. The power of n changes its rate to n^(−1/9), which suits estimating f″.

    References
    ----------
    Heidenreich, Schindler and Sperlich (2013), §4.
    """
    quartic = KERNELS["biweight"]
    half_width = scott(s) * (CANONICAL_QUARTIC / CANONICAL_GAUSSIAN) * s.n ** (1 / 5 - 1 / 9)
    pilot = np.array([half_width / quartic.reach])  # as a standard deviation
    # BCV's squared bias at the pilot is pilot⁴/4 times the estimate of R(f″) that is wanted here.
    squared_bias = s.off_by_transform(
        pilot, lambda t: bcv_transform(quartic, t), quartic.curvature_roughness / 4
    )
    curvature = 4 * squared_bias / pilot**4
    return optimal_bandwidth(s, float(curvature[0]))


def isj_equation(s: Spectrum, h: Floats) -> Floats:
    """h − (R(K)/(n·R₂))^(1/5), where the stages of `isj` that give R₂ start from h."""
    roughness = np.abs(s.all(ROOT_2 * h, 2 * ISJ_STAGES))
    for m in range(ISJ_STAGES - 1, 1, -1):
        double_factorial = math.prod(range(1, 2 * m, 2))
        constant = (1 + 2 ** (-m - 0.5)) / 3 * double_factorial / math.sqrt(math.pi / 2)
        t = (constant / (s.n * roughness)) ** (2 / (3 + 2 * m))
        roughness = np.abs(s.all(np.sqrt(2 * t), 2 * m))
    return np.asarray(h - (GAUSSIAN.roughness / (s.n * roughness)) ** 0.2)


def isj(s: Spectrum) -> float:
    """The improved Sheather–Jones selector, a fixed point that needs no normal reference.

    Notes
    -----
    h is the first root, crossing zero from below, of h − (R(K)/(n·R₂))^(1/5). Here R_m estimates
    R(f^(m)), from m = 7 down to 2::

        R₇  = |ψ̂₁₄(√2·h)|
        R_m = |ψ̂_{2m}(√(2t))|,  t = ((1 + 2^(−m−½))/3 · (2m − 1)!!/(n·√(π/2)·R_{m+1}))^(2/(3+2m))

    (2m − 1)!!/√(π/2) is 2|φ^(2m)(0)|, so √t is the pilot of "dpi" apart from the factor
    (1 + 2^(−m−½))/3. That factor, and the start at m = 7, are the authors'.

    References
    ----------
    Botev, Grotowski and Kroese (2010).
    """
    return rising_root(lambda h: isj_equation(s, h), s, largest=False)


def hsjm(s: Spectrum) -> float:
    """Hall, Sheather, Jones and Marron's plug-in, which also corrects for the bias's second term.

    Notes
    -----
    ::

        h  = h₀·(1 − 3ψ̂₆(b)·h₀²/(20·I)),  h₀ = (R(K)/(n·I))^(1/5)
        I  = all[L_a^(4)],  L = φ₁ − φ₁″/2 + φ₁^(4)/8
        a  = (−48·L^(4)(0)/(n·ψ₁₀))^(1/11),  b = (−2φ₁^(6)(0)/(n·ψ₈))^(1/9)

    I estimates R(f″) with a kernel of the sixth order. ψ₈ and ψ₁₀ are those of a normal density with
    standard deviation σ̂. The Gaussian pilots are our choice, so the paper's own figures may differ.

    References
    ----------
    After Hall, Sheather, Jones and Marron (1991).
    """
    at_zero = sum(weight * gaussian_derivative_at_zero(4 + r) for r, weight in SIXTH_ORDER.items())
    a = (-48 * at_zero / (s.n * normal_reference(s, 10))) ** (1 / 11)
    curvature = float(sum(weight * a**r * s.all(a, 4 + r) for r, weight in SIXTH_ORDER.items()))
    h = optimal_bandwidth(s, curvature)
    return h * (1 - 3 * staged_psi(s, 6, stages=1) * h**2 / (20 * curvature))
