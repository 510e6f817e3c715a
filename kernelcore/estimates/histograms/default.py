"""The histogram that is drawn when no rule or width is named."""

import math
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..._engine.prepared.sample import PreparedSample
from ..._engine.recording.ties import plain_ties
from ..._engine.spectrum.circular import CircularSpectrum
from ..._engine.spectrum.spectrum import Spectrum
from ..._engine.support.classes import class_masses, usual_width
from ..._engine.support.support import Support
from ...selectors.auto import auto_cutoff
from ...selectors.chiu import signal_moment
from ...selectors.selection import Selection
from .binning import bins_aligned_to_rounding, whole_steps
from .rules import optimal_width, wand
from .search import choose_binwidth, rule_width

AUTO = "auto"
# Both are judgements.
_WIDE_GAP = 2  # times `Support.local_scale`, which is about the spread of one cluster
_TOO_WIDE = 1.5  # Wand's width is replaced if it is this many times the periodogram's


def default_binwidth(sample: PreparedSample) -> Selection:
    """Wand's width, except for classes, discrete or heaped data, and samples that mislead that rule."""
    if sample.class_edges is not None:
        masses = class_masses(sample.support, sample.class_edges)
        return Selection(usual_width(sample.class_edges, masses), AUTO, sample.notes)
    if sample.is_discrete and sample.resolution:
        return Selection(sample.resolution, AUTO, sample.notes)
    rest = sample.conversion_undone
    s = _spectrum_without_piles(sample) if _has_piles(sample) else rest.spectrum
    if s is sample.continuous_part.spectrum:
        usual = choose_binwidth(sample, "wand")
    else:
        usual = Selection(rule_width(sample, s, wand), AUTO, sample.notes)
    # Wand's first stage takes the density for one normal density as wide as the whole sample.
    if s.cycle or sample.circle or _has_distant_clusters(rest.support):
        width = _width_from_periodogram(s)
        if whole_steps(sample, usual.value) > _TOO_WIDE * whole_steps(sample, width):
            message = (
                f"Wand's rule gives {usual.value:.3g}, too wide for detail that is so much finer than the "
                "data's spread. This width takes the roughness from the periodogram instead."
            )
            return Selection(width, AUTO, (*usual.notes, Note("finer-than-wand", message)))
    return usual


def _has_piles(sample: PreparedSample) -> bool:
    """Whether bars of Wand's width would show how the values were recorded."""
    whole = sample.in_data_units
    ties = whole.continuous_part.ties
    return not whole.is_discrete and bool(ties.explains_piles or len(ties.piles))


def _spectrum_without_piles(sample: PreparedSample) -> Spectrum:
    """That of the values as the recommended estimate sees them, with their noise."""
    whole = sample.in_data_units
    recorded = whole.recorded
    support = recorded.support
    # Between n and the number of independent values: the bars may show some of what the curve leaves out.
    size = max(round((recorded.noise * support.floor) ** -0.5), 2)
    support = replace(support, points=sample.scale.forward(support.points), squares=None, floor=1 / size)
    ties = replace(
        plain_ties(support),
        noise_floor=max(recorded.noise, 1 / size),
        grain=sample.spectrum.resolution * sample.spectrum.unit,
    )
    return CircularSpectrum(support, ties) if sample.circle else Spectrum(support, ties, sample.bounds)


def _has_distant_clusters(support: Support) -> bool:
    """Whether most of the range of the middle 60% of the data lies in wide, empty gaps."""
    low, high, wide = support.value_at(0.2), support.value_at(0.8), _WIDE_GAP * support.local_scale
    if high - low < 2 * wide:
        return False
    first, last = np.searchsorted(support.points, [low, high])
    gaps = np.diff(support.points[first : last + 1])
    # In a long tail wide gaps come one after another. One between clusters has narrow ones on both sides.
    is_wide = gaps > wide
    wide_nearby = np.convolve(np.pad(is_wide, 2), np.ones(5), "valid")
    return bool(gaps[is_wide & (wide_nearby == 1)].sum() > (high - low) / 2)


def _width_from_periodogram(s: Spectrum) -> float:
    """The optimal width, with R(f′) from the periodogram up to auto's cut-off, or ∞ if R(f′) ≤ 0."""
    roughness = signal_moment(s, 2, auto_cutoff(s))
    if not roughness > 0:
        return math.inf
    return optimal_width(s, -roughness) * s.unit


def default_bins(
    sample: PreparedSample, width: float, spread: bool = True, origin: float | None = None
) -> tuple[Floats, Floats]:
    """The edges and heights: a table's classes, or bins of about this width, heaped values ``spread``."""
    if sample.class_edges is None:
        edges, heights = bins_aligned_to_rounding(sample, width, origin)
        is_spread = spread and _has_piles(sample) and sample.in_data_units.continuous_part.ties.explains_piles
        return edges, _spread_shares(sample, edges) / np.diff(edges) if is_spread else heights
    edges = np.unique(np.clip(sample.class_edges, *sample.bounds))
    return edges, class_masses(sample.support, edges) / np.diff(edges)


def _spread_shares(sample: PreparedSample, edges: Floats) -> Floats:
    """Each bin's share of the values once they are spread, with that of any point mass in it."""
    cells, period = sample.in_data_units.recorded.cells, sample.support.period
    assert cells is not None
    below = cells.mass_below(sample.scale.inverse(edges), period)
    shares = np.diff(below if period else np.r_[0, below[1:-1], 1])
    if sample.continuous_part is sample:
        return shares
    at, masses = (np.array(list(each)) for each in (sample.point_masses, sample.point_masses.values()))
    at = edges[0] + (at - edges[0]) % period if period else at
    in_bins = np.bincount(np.searchsorted(edges[1:-1], at, "right"), masses / sample.known_share, len(shares))
    return np.asarray(shares * (1 - in_bins.sum()) + in_bins)
