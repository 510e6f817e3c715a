"""Bin-width rules, and the one table that lists them.

The notation is that of `kernelcore.selectors`. In addition b is the bin width, and v_k the count in
bin k. For large n, a histogram's mean integrated squared error is 1/(nb) + b²R(f′)/12.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.arguments import one_of, whole_number
from ..._base.arrays import Floats
from ..._base.errors import NoSelectionError
from ..._engine.numerics.kernels import gaussian_derivative_at_zero
from ..._engine.spectrum.spectrum import Spectrum
from ...selectors.plug_in import normal_reference, staged_psi


def sturges(s: Spectrum) -> float:
    """Sturges's rule, which fixes the number of bins.

    Notes
    -----
    ::

        b = range/(1 + log₂ n)

    1 + log₂ n is the number of bins if the counts were a row of binomial coefficients, which sum to a power
    of 2. The width shrinks far more slowly than the best one, which is proportional to n^(−1/3).

    References
    ----------
    Sturges (1926), as stated in Wand (1997).
    """
    return s.support.span / s.unit / (1 + math.log2(s.n))


def fd(s: Spectrum) -> float:
    """Freedman and Diaconis's rule.

    Notes
    -----
    ::

        b = 2 · IQR · n^(−1/3)

    The factor 2 is the authors' choice. For a normal density it gives 2.70·σ·n^(−1/3), which is 77% of the
    best width.

    References
    ----------
    Freedman and Diaconis (1981).
    """
    if s.iqr == 0:
        raise NoSelectionError("No answer: ties make the interquartile range zero.")
    return float(2 * s.iqr * s.n ** (-1 / 3))


def optimal_width(s: Spectrum, psi2: float) -> float:
    """(6/(n·R(f′)))^(1/3), the width with the least asymptotic error, where R(f′) = −ψ₂."""
    if s.support.period and not psi2 < 0:  # on a circle a density can be flat, and then any width will do
        return math.inf
    if not psi2 < 0:
        raise NoSelectionError("No answer: the estimate of the density's roughness R(f′) is not positive.")
    return float((6 / (-s.n * psi2)) ** (1 / 3))


def wand(s: Spectrum, stages: int = 2) -> float:
    """Wand's plug-in rule, which is KernSmooth's ``dpih``.

    Notes
    -----
    ::

        b   = (6/(−n·ψ₂))^(1/3)
        ψ_r = ψ̂_r(g),  g = (−2φ^(r)(0)/(n·ψ_{r+2}))^(1/(r+3)),  for r = 2·stages, …, 4, 2

    −ψ₂ is R(f′), and the 6 comes from minimising the asymptotic error 1/(nb) + b²R(f′)/12. The first stage
    takes its ψ_{r+2} from a normal density with standard deviation σ̂. Point masses are left out.

    References
    ----------
    Wand (1997).
    """
    stages = whole_number(stages, "The number of stages", 0, 5)
    return optimal_width(s, staged_psi(s, 2, stages))


def wand_one_stage(s: Spectrum) -> float:
    """Wand's plug-in rule in one stage.

    Notes
    -----
    ::

        b = (6/(−n·ψ̂₂(g)))^(1/3),  g = (−2φ″(0)/(n·ψ₄))^(1/5)

    ψ₄ is that of a normal density with standard deviation σ̂. Point masses are left out.

    References
    ----------
    Wand (1997).
    """
    return wand(s, stages=1)


def scott(s: Spectrum) -> float:
    """The best bin width for a normal density.

    Notes
    -----
    ::

        b = 3.49 · σ̂ · n^(−1/3)

    A normal density has R(f′) = 1/(4√π·σ³). Putting that into b = (6/(n·R(f′)))^(1/3) gives the factor
    (24√π)^(1/3) = 3.49. This is Wand's rule with no stages.

    References
    ----------
    Scott (1979).
    """
    return wand(s, stages=0)


def wand_fourth_order(s: Spectrum) -> float:
    """Wand's plug-in rule in two stages, with a fourth-order kernel.

    Notes
    -----
    ::

        b   = (6/(−n·ψ₂))^(1/3),  L = φ − φ″/2
        ψ_r = all[L_g^(r)],  g = (−24·L^(r)(0)/(μ₄(L)·n·ψ_{r+4}))^(1/(r+5)),  for r = 6 and then 2

    L has a second moment of 0 and a fourth moment μ₄(L) = −3, so smoothing biases ψ_r by
    μ₄(L)·g⁴·ψ_{r+4}/4!, where 4! = 24. Each g makes the terms with i = j cancel that bias. ψ₁₀ is that of a
    normal density with standard deviation σ̂. Point masses are left out.

    References
    ----------
    Wand (1997).
    """
    fourth_moment = -3
    psi = normal_reference(s, 10)
    for r in (6, 2):
        at_zero = gaussian_derivative_at_zero(r) - gaussian_derivative_at_zero(r + 2) / 2
        g = (-24 * at_zero / (fourth_moment * s.n * psi)) ** (1 / (r + 5))
        psi = float(s.all(g, r) - g**2 / 2 * s.all(g, r + 2))
    return optimal_width(s, psi)


def _squared_differences(numbers: Floats, masses: Floats, lag: int) -> float:
    """Σ (m_{k+lag} − m_k)² over all bins, the empty ones too, given the masses m of the occupied bins."""
    partner = np.minimum(np.searchsorted(numbers, numbers + lag), len(numbers) - 1)
    paired = numbers[partner] - numbers == lag
    return float(2 * masses @ masses - 2 * masses[paired] @ masses[partner[paired]])


def ucv(numbers: Floats, masses: Floats, n: float) -> float:
    """Unbiased cross-validation for the histogram.

    Notes
    -----
    b is the deepest local minimum of ::

        2/(nb) − Σ v_k²/(n²b)

    This is R(f̂) less twice the mean leave-one-out height at the data. The function gives it times b.

    References
    ----------
    Scott and Terrell (1987), equation (1.2).
    """
    return float(2 / n - masses @ masses)


def bcv(numbers: Floats, masses: Floats, n: float) -> float:
    """Biased cross-validation for the histogram.

    Notes
    -----
    b is the deepest local minimum of ::

        5/(6nb) + Σ (v_{k+1} − v_k)²/(12n²b)

    This is the asymptotic error 1/(nb) + b²R(f′)/12, with f′ estimated from neighbouring bins. Noise adds 2n
    to the sum of squares, and removing that leaves 1 − 2/12 = 5/6. The function gives the criterion times b.

    References
    ----------
    Scott and Terrell (1987), equation (1.3).
    """
    return 5 / (6 * n) + _squared_differences(numbers, masses, 1) / 12


def bcv_central(numbers: Floats, masses: Floats, n: float) -> float:
    """Biased cross-validation for the histogram, with central differences.

    Notes
    -----
    b is the deepest local minimum of ::

        23/(24nb) + Σ (v_{k+1} − v_{k−1})²/(48n²b)

    The differences span two bins, so the 12 of "bcv" becomes 12·2² = 48. Removing their noise leaves
    1 − 2/48 = 23/24. The function gives the criterion times b.

    References
    ----------
    Scott and Terrell (1987), equation (8.2).
    """
    return 23 / (24 * n) + _squared_differences(numbers, masses, 2) / 48


@dataclass(frozen=True)
class BinRule:
    """One line of the table of bin-width rules.

    ``function`` takes the sample's `Spectrum` and gives the width in standard units. If ``is_criterion``,
    it instead takes the indices and masses of the occupied bins, and n, and gives the criterion times
    the width.
    """

    name: str
    label: str
    summary: str
    function: Callable[..., float]
    is_criterion: bool = False
    options: tuple[str, ...] = ()
    # A point mass is infinitely rough, so a rule that measures roughness must leave it out.
    ignores_point_masses: bool = False
    circular: bool = False  # whether it has a form for circular data


_CRITERION: dict[str, Any] = {"is_criterion": True, "options": ("origin",), "circular": True}
_PLUG_IN: dict[str, Any] = {"ignores_point_masses": True, "circular": True}
_TABLE = (
    BinRule("wand", "Wand", "Roughness estimated in two stages.", wand, options=("stages",), **_PLUG_IN),
    BinRule("wand-1", "Wand, one stage", "Roughness estimated in one stage.", wand_one_stage, **_PLUG_IN),
    BinRule(
        "wand-fourth-order",
        "Wand, fourth order",
        "Two stages with a sharper kernel.",
        wand_fourth_order,
        **_PLUG_IN,
    ),
    BinRule("scott", "Scott", "3.49·min(s, IQR/1.349)·n^(−1/3), best for a normal.", scott),
    BinRule("fd", "Freedman–Diaconis", "2·IQR·n^(−1/3).", fd),
    BinRule("sturges", "Sturges", "range/(1 + log₂n); far too wide in large samples.", sturges),
    BinRule("ucv", "UCV", "Unbiased for the error, and very noisy.", ucv, **_CRITERION),
    BinRule("bcv", "BCV", "From the steps between neighbouring bins.", bcv, **_CRITERION),
    BinRule("bcv-central", "BCV, central", "Steadier still, and more biased.", bcv_central, **_CRITERION),
)
BIN_RULES = {rule.name: rule for rule in _TABLE}


def rule_named(name: str) -> BinRule:
    """The rule of this name, or a `DataError` that lists the names."""
    return BIN_RULES[one_of(name, BIN_RULES, "bin-width rule")]
