"""Criteria that estimate the squared bias from a pilot estimate of bandwidth g.

Smoothing the pilot estimate again with h changes it. The integrated square of that change estimates
the squared bias, and is a sum over pairs of

    B(h, g) = φ_{√(2h²+2g²)} − 2φ_{√(h²+2g²)} + φ_{√2·g}.
"""

from collections.abc import Callable

import numpy as np

from .._base.arrays import Floats
from .._engine.spectrum.spectrum import Spectrum
from .cross_validation import ROOT_2, variance

# Each of these is derived in the docstring of the selector that uses it.
SCV_PILOT = 0.926607
JMP_PILOT = 1.094480
BOOTSTRAP_PILOT = 0.4


def squared_bias(pair_sum: Callable[[Floats], Floats], h: Floats, g: float | Floats) -> Floats:
    """off[B(h, g)] or all[B(h, g)], according to whether ``pair_sum`` is ``s.off`` or ``s.all``."""
    pilot = np.asarray(ROOT_2 * g)
    smoothed_twice = pair_sum(np.hypot(ROOT_2 * h, pilot))
    smoothed_once = pair_sum(np.hypot(h, pilot))
    return smoothed_twice - 2 * smoothed_once + pair_sum(pilot)


def scv(s: Spectrum, h: Floats) -> Floats:
    """Smoothed cross-validation.

    Notes
    -----
    h is the first local minimum of ::

        R(K)/(nh) + off[B(h, g)],  g = 0.926607 · σ̂ · n^(−2/13)
        B(h, g) = φ_{√(2h²+2g²)} − 2φ_{√(h²+2g²)} + φ_{√2·g}

    For small h the second term is h⁴/4 times an estimate of R(f″), whose bias is g²ψ₆ and whose variance is
    2R(f)·R(φ_{√2}^(4))/(n²g⁹). Its mean squared error is least at g¹³ = 9R(f)·R(φ_{√2}^(4))/(2n²ψ₆²).
    A normal density's R(f) and ψ₆ then give the factor 0.926607.

    References
    ----------
    Hall, Marron and Park (1992), as stated in Chiu (1991), Remark 3.
    """
    g = SCV_PILOT * s.scale() * s.n ** (-2 / 13)
    return variance(s, h) + squared_bias(s.off, h, g)


def jmp(s: Spectrum, h: Floats) -> Floats:
    """Jones, Marron and Park's smoothed cross-validation, whose pilot bandwidth is a function of h.

    Notes
    -----
    h is the first local minimum of ::

        R(K)/(nh) + all[B(h, g)],  g = 1.094480 · σ̂³ · n^(−23/45) / h²
        B(h, g) = φ_{√(2h²+2g²)} − 2φ_{√(h²+2g²)} + φ_{√2·g}

    With g proportional to 1/h², the leading bias, in h⁴g², does not depend on h and cannot move the minimum.
    The slopes in h of two further terms, h⁴g⁴ψ₈/8 and h⁴R(K″)/(4ng⁵), cancel when g⁹ = 7R(K″)/(nψ₈).
    For a normal density that is g = 0.8^(1/9)·σ·n^(−1/9), and the best h is (4/3)^(1/5)·σ·n^(−1/5).
    So g·h² has the factor 0.8^(1/9)·(4/3)^(2/5) = 1.094480, and the power −1/9 − 2/5 = −23/45.

    References
    ----------
    Jones, Marron and Park (1991), as stated in Chiu (1991), equation (4.3).
    """
    g = JMP_PILOT * s.scale() ** 3 * s.n ** (-23 / 45) / h**2
    return variance(s, h) + squared_bias(s.all, h, g)


def bootstrap(s: Spectrum, h: Floats) -> Floats:
    """The smoothed bootstrap: the exact MISE if the pilot estimate were the true density.

    Notes
    -----
    Nothing is resampled. h is the deepest local minimum of ::

        R(K)/(nh) + all[B(h, g)] − all[φ_{√(2h²+2g²)}]/n,  g = (0.4/n)^(1/7) · σ̂
        B(h, g) = φ_{√(2h²+2g²)} − 2φ_{√(h²+2g²)} + φ_{√2·g}

    Cao's pilot is g = (R(K″)/(n·R(f‴)))^(1/7). The Gaussian kernel has R(K″) = 3/(8√π), and the standard
    normal density has R(f‴) = 15/(16√π). Their ratio is 0.4.

    References
    ----------
    Cao (1993), as stated in Heidenreich, Schindler and Sperlich (2013), equation (14).
    """
    g = (BOOTSTRAP_PILOT / s.n) ** (1 / 7) * s.scale()
    return np.asarray(variance(s, h) + squared_bias(s.all, h, g) - s.all(ROOT_2 * np.hypot(h, g)) / s.n)


def taylor(s: Spectrum, h: Floats) -> Floats:
    """Taylor's bootstrap, in which the estimate is its own pilot.

    Notes
    -----
    h is the first local minimum of ::

        R(K)/(nh) + off[φ_{2h} − 2φ_{√3·h} + φ_{√2·h}]

    The second term is off[B(h, g)] at g = h, so there is no constant to choose.

    References
    ----------
    Taylor (1989).
    """
    return variance(s, h) + squared_bias(s.off, h, h)
