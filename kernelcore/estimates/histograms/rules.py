"""Bin-width rules, and the one table that lists them."""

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
from ...selectors.selection import Selection, checked_width, guarded
from .binning import default_origin, occupied_bins


def sturges(s: Spectrum) -> float:
    return s.support.span / s.unit / (1 + math.log2(s.n))


def fd(s: Spectrum) -> float:
    if s.iqr == 0:
        raise NoSelectionError("No answer: ties make the interquartile range zero.")
    return float(2 * s.iqr * s.n ** (-1 / 3))


def optimal_width(s: Spectrum, psi2: float) -> float:
    """(6/(n·R(f′)))^(1/3), where R(f′) = −ψ₂."""
    if not psi2 < 0:
        raise NoSelectionError("No answer: the estimate of the density's roughness R(f′) is not positive.")
    return float((6 / (-s.n * psi2)) ** (1 / 3))


def wand(s: Spectrum, stages: int = 2) -> float:
    stages = whole_number(stages, "The number of stages", 0, 5)
    return optimal_width(s, staged_psi(s, 2, stages))


def wand_one_stage(s: Spectrum) -> float:
    return wand(s, stages=1)


def scott(s: Spectrum) -> float:
    return wand(s, stages=0)


def wand_fourth_order(s: Spectrum) -> float:
    """Two stages with the kernel L = φ − φ″/2, whose fourth moment is −3."""
    psi = normal_reference(s, 10)
    for r in (6, 2):
        at_zero = gaussian_derivative_at_zero(r) - gaussian_derivative_at_zero(r + 2) / 2
        g = (-24 * at_zero / (-3 * s.n * psi)) ** (1 / (r + 5))
        psi = float(s.all(g, r) - g**2 / 2 * s.all(g, r + 2))
    return optimal_width(s, psi)


def _squared_differences(numbers: Floats, masses: Floats, lag: int) -> float:
    """Σ (m_{k+lag} − m_k)² over all bins, the empty ones included."""
    partner = np.minimum(np.searchsorted(numbers, numbers + lag), len(numbers) - 1)
    paired = numbers[partner] - numbers == lag
    return float(2 * masses @ masses - 2 * masses[paired] @ masses[partner[paired]])


def ucv(numbers: Floats, masses: Floats, n: float) -> float:
    """Scott and Terrell (1.2), times the width."""
    return float(2 / n - masses @ masses)


def bcv(numbers: Floats, masses: Floats, n: float) -> float:
    """Scott and Terrell (1.3), times the width."""
    return 5 / (6 * n) + _squared_differences(numbers, masses, 1) / 12


def bcv_central(numbers: Floats, masses: Floats, n: float) -> float:
    """Scott and Terrell (8.2), times the width."""
    return 23 / (24 * n) + _squared_differences(numbers, masses, 2) / 48


@dataclass(frozen=True)
class BinRule:
    """``function`` gives the width in standard units, or else is a criterion of the bins' masses."""

    name: str
    label: str
    summary: str
    function: Callable[..., float]
    is_criterion: bool = False
    options: tuple[str, ...] = ()
    # A point mass is infinitely rough, so a rule that measures roughness must leave it out.
    ignores_point_masses: bool = False


_CRITERION: dict[str, Any] = {"is_criterion": True, "options": ("origin",)}
_PLUG_IN: dict[str, Any] = {"ignores_point_masses": True}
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
    """3.729·s·n^(−1/3): no density calls for wider bins (Terrell 1990)."""
    s = sample.spectrum
    return float(3.729 * s.unit * s.n ** (-1 / 3))


def candidate_widths(sample: PreparedSample) -> Floats:
    widest, step = oversmoothed_width(sample), sample.resolution
    widths = log_grid(widest / 40, 1.25 * widest, 24)
    if not step or widest / step > 1e9:
        return widths
    return (
        np.unique(np.r_[np.maximum(np.rint(widths / step), 1), max(math.ceil(widths[-1] / step), 3)]) * step
    )


def width_criterion(sample: PreparedSample, name: str, widths: Floats, origin: float | None = None) -> Floats:
    rule, n = rule_named(name), sample.effective_n
    if not rule.is_criterion:
        raise DataError(f"The rule {name!r} minimises no criterion.")
    origin = default_origin(sample) if origin is None else origin
    return np.array([rule.function(*occupied_bins(sample, width, origin), n) / width for width in widths])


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
    if rule.is_criterion:
        return _deepest_dip(sample, name, **options)
    part = sample.continuous_part if rule.ignores_point_masses else sample
    s = part.spectrum
    notes = (*sample.notes, *(note for note in part.notes if note not in sample.notes))
    with guarded():
        return Selection(checked_width(rule.function(s, **options) * s.unit), name, notes)


def _deepest_dip(sample: PreparedSample, name: str, origin: float | None = None) -> Selection:
    """The lowest local minimum of a rule's criterion, among the candidate widths."""
    widths = candidate_widths(sample)
    values = width_criterion(sample, name, widths, origin)
    dips = interior_dips(values, first_counts=is_prebinned(sample))
    if not len(dips):
        raise NoSelectionError("No minimum: the criterion has no dip up to the oversmoothed width.")
    deepest = dips[np.argmin(values[dips])]
    notes = sample.notes
    if values[0] < values[deepest] and sample.support.has_many_ties:
        message = "Tied values pull this criterion down at small widths; prefer Wand's rule."
        notes = (*notes, Note("ties", message, doubt=True))
    return Selection(float(widths[deepest]), name, notes, minima=tuple(widths[dips].tolist()))
