"""Choose a sample's bin width: apply a rule, or search a criterion over candidate widths."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._base.arguments import require_known_options
from ..._base.arrays import Floats
from ..._base.errors import DataError, NoSelectionError
from ..._base.notes import Note
from ..._engine.prepared.sample import PreparedSample
from ..._engine.spectrum.search import log_grid
from ..._engine.spectrum.spectrum import Spectrum
from ...selectors.selection import NO_CIRCULAR_FORM, Selection, checked_width, overflow_as_no_answer
from .binning import MOST_STEPS, default_origin, occupied_bins
from .rules import BinRule, rule_named
from .sectors import FEWEST_SECTORS, fitting_widths, sector_count

_OVERSMOOTHED_FACTOR = 3.729  # see `oversmoothed_width`
# The candidates run from 1/40 of the oversmoothed width to a little over it, 3% apart. These are judgements.
_BELOW, _ABOVE, _PER_OCTAVE = 40, 1.25, 24
_LEAST_TOP = 3  # rounding steps; a minimum at two steps needs a wider candidate beside it
_PREBINNED = 10  # a judgement: data with at most this many steps to the oversmoothed width count as binned


def oversmoothed_width(sample: PreparedSample) -> float:
    """3.729·s·n^(−1/3): no density calls for wider bins (Terrell 1990).

    Of all densities with variance 1 the biweight has the least R(f′), 15/(49√7), which gives the factor.
    """
    s = sample.spectrum
    return float(_OVERSMOOTHED_FACTOR * s.unit * s.n ** (-1 / 3))


def candidate_widths(sample: PreparedSample) -> Floats:
    """The widths at which a criterion is compared. On rounded data they are whole numbers of steps."""
    oversmoothed, step = oversmoothed_width(sample), sample.resolution
    least, greatest = oversmoothed / _BELOW, _ABOVE * oversmoothed
    if sample.circle:
        return fitting_widths(
            sample.circle, least, max(greatest, _LEAST_TOP * (step or 0)), step, _PER_OCTAVE
        )
    widths = log_grid(least, greatest, per_octave=_PER_OCTAVE)
    if not step or oversmoothed / step > MOST_STEPS:
        return widths
    steps = np.maximum(np.rint(widths / step), 1)
    most_steps = max(math.ceil(widths[-1] / step), _LEAST_TOP)
    return np.unique(np.append(steps, most_steps)) * step


def width_criterion(sample: PreparedSample, name: str, widths: Floats, origin: float | None = None) -> Floats:
    """A cross-validation rule's criterion at each width, for bins with an edge at ``origin``."""
    rule = rule_named(name)
    if not rule.is_criterion:
        raise DataError(f"The rule {name!r} minimises no criterion.")
    sample.require_exact_values()
    if origin is None:
        origin = default_origin(sample)
    values = []
    for width in widths:
        numbers, masses = occupied_bins(sample, width, origin)
        if sample.circle:
            value = _on_circle(rule, numbers, masses, sample.effective_n, sector_count(sample.circle, width))
        else:
            value = rule.function(numbers, masses, sample.effective_n)
        values.append(value / width)
    return np.array(values)


def _on_circle(rule: BinRule, numbers: Floats, masses: Floats, n: float, count: int) -> float:
    """A criterion on a circle of ``count`` bins. The sum over two turns, less one, has no end effects."""
    twice = rule.function(np.append(numbers, numbers + count), np.tile(masses, 2), n)
    without_the_sum = rule.function(numbers, 0 * masses, n)
    return twice - rule.function(numbers, masses, n) + without_the_sum


def local_minima(values: Floats, allow_first: bool) -> np.ndarray:
    """The indices of the interior local minima, and of the first value too if it may be a minimum."""
    padded = np.r_[np.inf if allow_first else -np.inf, values, -np.inf]
    return np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))


def is_prebinned(sample: PreparedSample) -> bool:
    """Whether the rounding is so coarse that a minimum at one step is real, and not caused by the ties."""
    return (sample.resolution or 0) >= oversmoothed_width(sample) / _PREBINNED


def choose_binwidth(sample: PreparedSample, name: str, /, **options: Any) -> Selection:
    """Select a bin width, issuing no warning. Every width that is reported or drawn comes from here."""
    rule = rule_named(name)
    require_known_options(options, rule.options, f"The rule {name!r}")
    if sample.circle and not rule.circular:
        raise NoSelectionError(f"{NO_CIRCULAR_FORM} Use 'wand'.")
    if rule.is_criterion:
        widths = candidate_widths(sample)
        return deepest_minimum(sample, name, widths, width_criterion(sample, name, widths, **options))
    part = sample.continuous_part if rule.ignores_point_masses else sample
    notes = (*sample.notes, *(note for note in part.notes if note not in sample.notes))
    return Selection(rule_width(sample, part.spectrum, partial(rule.function, **options)), name, notes)


def rule_width(sample: PreparedSample, s: Spectrum, rule: Callable[[Spectrum], float]) -> float:
    """What a rule gives on this spectrum, in the sample's units. A circle has at least a few sectors."""
    widest = sample.circle.period / FEWEST_SECTORS if sample.circle else math.inf
    with overflow_as_no_answer():
        return checked_width(min(rule(s) * s.unit, widest))


def deepest_minimum(sample: PreparedSample, name: str, widths: Floats, values: Floats) -> Selection:
    """The lowest local minimum of a rule's criterion, given its ``values`` at the candidate ``widths``."""
    minima = local_minima(values, allow_first=is_prebinned(sample))
    if not len(minima):
        raise NoSelectionError("No minimum: the criterion has no dip up to the oversmoothed width.")
    deepest = minima[np.argmin(values[minima])]
    notes = sample.notes
    if values[0] < values[deepest] and sample.support.has_many_ties:
        message = "Tied values pull this criterion down at small widths; prefer Wand's rule."
        notes = (*notes, Note("ties", message, doubt=True))
    return Selection(float(widths[deepest]), name, notes, minima=tuple(widths[minima].tolist()))
