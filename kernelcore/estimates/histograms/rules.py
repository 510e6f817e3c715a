"""Bin-width rules, and the one table that lists them.

The notation is that of `kernelcore.selectors`. In addition b is the bin width, and v_k the count in
bin k. For large n, a histogram's mean integrated squared error is 1/(nb) + b²R(f′)/12.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError, NoSelectionError
from ..._base.notes import Note
from ..._engine.inputs import one_of, require_known_options, whole_number
from ..._engine.kernels import gaussian_derivative_at_zero
from ..._engine.prepared import PreparedSample
from ..._engine.search import log_grid
from ..._engine.spectrum import Spectrum
from ...selectors.plug_in import normal_reference, staged_psi
from ...selectors.selection import NO_CIRCULAR_FORM, Selection, checked_width, guarded
from .binning import default_origin, occupied_bins
from .sectors import FEWEST_SECTORS, fitting_widths, sector_count

OVERSMOOTHED_WIDTH = 3.729  # see `oversmoothed_width`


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
    it instead takes the numbers and masses of the occupied bins, and n, and gives the criterion times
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


def oversmoothed_width(sample: PreparedSample) -> float:
    """3.729·s·n^(−1/3): no density calls for wider bins (Terrell 1990).

    Of all densities with variance 1 the biweight has the least R(f′), 15/(49√7), which gives the factor.
    """
    s = sample.spectrum
    return float(OVERSMOOTHED_WIDTH * s.unit * s.n ** (-1 / 3))


def candidate_widths(sample: PreparedSample) -> Floats:
    """The widths at which a criterion is compared. On rounded data they are whole numbers of steps."""
    widest = oversmoothed_width(sample)
    if sample.circle:
        greatest = max(1.25 * widest, 3 * (sample.resolution or 0))
        return fitting_widths(sample.circle, widest / 40, greatest, sample.resolution)
    widths = log_grid(widest / 40, 1.25 * widest, per_octave=24)
    step = sample.resolution
    if not step or widest / step > 1e9:
        return widths
    steps = np.maximum(np.rint(widths / step), 1)
    most_steps = max(math.ceil(widths[-1] / step), 3)  # a dip needs a wider candidate beside it
    return np.unique(np.append(steps, most_steps)) * step


def width_criterion(sample: PreparedSample, name: str, widths: Floats, origin: float | None = None) -> Floats:
    """A cross-validation rule's criterion at each width, for bins with an edge at ``origin``."""
    rule = rule_named(name)
    if not rule.is_criterion:
        raise DataError(f"The rule {name!r} minimises no criterion.")
    if origin is None:
        origin = default_origin(sample)
    values = []
    for width in widths:
        numbers, masses = occupied_bins(sample, width, origin)
        if sample.circle:
            value = _around(rule, numbers, masses, sample.effective_n, sector_count(sample.circle, width))
        else:
            value = rule.function(numbers, masses, sample.effective_n)
        values.append(value / width)
    return np.array(values)


def _around(rule: BinRule, numbers: Floats, masses: Floats, n: float, count: int) -> float:
    """A criterion on a circle of ``count`` bins. Its sum is what a second turn adds to the first."""
    twice = rule.function(np.append(numbers, numbers + count), np.tile(masses, 2), n)
    without_the_sum = rule.function(numbers, 0 * masses, n)
    return twice - rule.function(numbers, masses, n) + without_the_sum


def interior_dips(values: Floats, first_counts: bool) -> np.ndarray:
    """Indices of the local minima. The first value counts only where nothing finer exists."""
    padded = np.r_[np.inf if first_counts else -np.inf, values, -np.inf]
    return np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))


def is_prebinned(sample: PreparedSample) -> bool:
    """Whether the rounding is so coarse that one step is a fair bin, and not a sign of chasing ties."""
    return (sample.resolution or 0) >= oversmoothed_width(sample) / 10


def choose_binwidth(sample: PreparedSample, name: str, /, **options: Any) -> Selection:
    """Select a bin width, issuing no warning. Every width that is reported or drawn comes from here."""
    rule = rule_named(name)
    require_known_options(options, rule.options, f"The rule {name!r}")
    if sample.circle and not rule.circular:
        raise NoSelectionError(f"{NO_CIRCULAR_FORM} Use 'wand'.")
    if rule.is_criterion:
        widths = candidate_widths(sample)
        return deepest_dip(sample, name, widths, width_criterion(sample, name, widths, **options))
    part = sample.continuous_part if rule.ignores_point_masses else sample
    s = part.spectrum
    notes = (*sample.notes, *(note for note in part.notes if note not in sample.notes))
    widest = sample.circle.period / FEWEST_SECTORS if sample.circle else math.inf
    with guarded():
        return Selection(checked_width(min(rule.function(s, **options) * s.unit, widest)), name, notes)


def deepest_dip(sample: PreparedSample, name: str, widths: Floats, values: Floats) -> Selection:
    """The lowest local minimum of a rule's criterion, given its ``values`` at the candidate ``widths``."""
    dips = interior_dips(values, first_counts=is_prebinned(sample))
    if not len(dips):
        raise NoSelectionError("No minimum: the criterion has no dip up to the oversmoothed width.")
    deepest = dips[np.argmin(values[dips])]
    notes = sample.notes
    if values[0] < values[deepest] and sample.support.has_many_ties:
        message = "Tied values pull this criterion down at small widths; prefer Wand's rule."
        notes = (*notes, Note("ties", message, doubt=True))
    return Selection(float(widths[deepest]), name, notes, minima=tuple(widths[dips].tolist()))
