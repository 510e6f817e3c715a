"""Bin-width rules, and the one table that lists them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError, NoSelectionError
from ..._base.notes import Note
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
    if stages not in range(6):
        raise DataError(f"The number of stages must be a whole number from 0 to 5, not {stages!r}.")
    return optimal_width(s, staged_psi(s, 2, int(stages)))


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


_CRITERION: dict[str, Any] = {"is_criterion": True, "options": ("origin",)}
_TABLE = (
    BinRule("wand", "Wand", "Roughness estimated in two stages.", wand, options=("stages",)),
    BinRule("wand-1", "Wand, one stage", "Roughness estimated in one stage.", lambda s: wand(s, 1)),
    BinRule(
        "wand-fourth-order", "Wand, fourth order", "Two stages with a sharper kernel.", wand_fourth_order
    ),
    BinRule("scott", "Scott", "3.49·min(s, IQR/1.349)·n^(−1/3), best for a normal.", lambda s: wand(s, 0)),
    BinRule("fd", "Freedman–Diaconis", "2·IQR·n^(−1/3).", fd),
    BinRule("sturges", "Sturges", "range/(1 + log₂n); far too wide in large samples.", sturges),
    BinRule("ucv", "UCV", "Unbiased for the error, and very noisy.", ucv, **_CRITERION),
    BinRule("bcv", "BCV", "From the steps between neighbouring bins.", bcv, **_CRITERION),
    BinRule("bcv-central", "BCV, central", "Steadier still, and more biased.", bcv_central, **_CRITERION),
)
BIN_RULES = {rule.name: rule for rule in _TABLE}


def rule_named(name: str) -> BinRule:
    if name not in BIN_RULES:
        raise DataError(f"Unknown bin-width rule {name!r}; choose from {', '.join(BIN_RULES)}.")
    return BIN_RULES[name]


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


def choose_binwidth(sample: PreparedSample, name: str, **options: Any) -> Selection:
    rule, s = rule_named(name), sample.spectrum
    unknown = sorted(set(options) - set(rule.options))
    if unknown:
        raise TypeError(f"The rule {name!r} has no option {unknown[0]!r}.")
    notes = list(sample.notes)
    if rule.is_criterion:
        widths = candidate_widths(sample)
        values = width_criterion(sample, name, widths, **options)
        dips = interior_dips(values, is_prebinned(sample))
        if not len(dips):
            raise NoSelectionError("No minimum: the criterion has no dip up to the oversmoothed width.")
        width = float(widths[dips[np.argmin(values[dips])]])
        if values[0] < values[dips].min() and s.tie_mass > 0:
            message = "Tied values pull this criterion down at small widths; prefer Wand's rule."
            notes.append(Note("ties", message, doubt=True))
        return Selection(width, name, tuple(notes), minima=tuple(widths[dips].tolist()))
    with guarded():
        return Selection(checked_width(rule.function(s, **options) * s.unit), name, tuple(notes))
