"""The best single bandwidth: the stabilized criterion, with a cut-off that looks past the first dip."""

import math
from contextlib import suppress

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.recording.ties import pile_spacing
from .._engine.spectrum.search import minima_between
from .._engine.spectrum.spectrum import Spectrum
from .chiu import truncated_criterion
from .plug_in import sj

# These two were chosen by simulation on Marron and Wand's densities.
Z_LEVELS = (1.6, 2.2, 2.8)  # standard deviations by which a later cut-off must win; three soften a close call
SJ_WEIGHT = 0.8  # in log h, of Sheather–Jones where it is the smaller
LEAST_H_IN_STEPS = (
    0.7  # the least h, in rounding steps; the ripple is then 2·exp(−2π²·0.7²) = 0.01% of the density
)
# The other values are judgements.
_CLOSE_CALL = 0.03  # standard deviations from a z level, within which binning could change the choice
_LOOK_AHEAD = 3  # times the cut-off, for the range of frequencies searched
_PAST_CYCLE = 1.5  # times a cycle's frequency, likewise
_TIED_FLOOR = 2  # times 1/n; from this noise floor on, ties mislead Sheather–Jones


def least_bandwidth(s: Spectrum) -> float:
    """The h below which an estimate shows how the values were recorded, and not their density."""
    # A few piles far apart call for no more smoothing than any other noise of their size.
    oversmoothed = s.typical_h * (s.n * noise_floor(s)) ** 0.2
    for_piles = min(pile_spacing(s.support, s.ties) / s.unit / 2, oversmoothed)
    conversion = s.ties.conversion
    for_comb = conversion.least_bandwidth(s.scale() * s.unit) / s.unit if conversion else 0.0
    return float(max(LEAST_H_IN_STEPS * s.resolution, for_piles, for_comb))


def noise_floor(s: Spectrum) -> float:
    """The periodogram's noise level: 1/n, raised by ties as if each tied value were one heavy observation."""
    on_bounds = 0.0
    if not s.resolution:
        for end in (0, -1):
            # A value on a bound is tied with its own mirror image.
            if s.support.points[end] == s.bounds[end]:
                on_bounds += s.support.all_masses[end] ** 2
    return float(s.ties.noise_floor + on_bounds)


def auto_cutoff(s: Spectrum) -> float:
    """The cut-off for the middle z level, which plots and notes show."""
    return auto_cutoffs(s)[1]


def follows_a_cycle(s: Spectrum) -> bool:
    """Whether the cut-off lies beyond the peak of a fast cycle."""
    return s.cycle is not None and auto_cutoff(s) > 2 * math.pi / s.cycle


def auto_cutoffs(s: Spectrum) -> list[float]:
    """A cut-off for each of the `Z_LEVELS`. The search goes well past the middle one, and past any cycle."""
    floor = noise_floor(s)
    limit = s.bands.limit
    past_cycle = _PAST_CYCLE * 2 * math.pi / s.cycle if s.cycle else 0.0
    top = min(max(s.bands.first_top, past_cycle), limit)
    while True:
        frequency, area = s.bands.areas(top)
        cutoffs, is_close_call = cross_validated_cutoffs(frequency, area, floor, s.is_reflected)
        if is_close_call:
            s.support.require_sorted()
        if top >= limit or cutoffs[1] < top / _LOOK_AHEAD:
            return cutoffs
        top = min(4 * top, limit)


def cross_validated_cutoffs(
    frequency: Floats, area: Floats, floor: float, reflected: bool
) -> tuple[list[float], bool]:
    """For each z, the first minimum of C(Λ) = ∫₀^Λ (2/n − P) that no later Λ beats by z standard errors.

    Also gives whether any choice was so close that a different grid might have changed it.
    """
    risk = 2 * floor * frequency - area
    found: dict[float, float] = {}
    is_close_call = False
    lowest, deepest = math.inf, int(np.argmin(risk))
    local_minima = np.flatnonzero((risk[1:-1] < risk[:-2]) & (risk[1:-1] <= risk[2:])) + 1
    for k in local_minima:
        if risk[k] > lowest:
            continue
        lowest = risk[k]
        # Noise makes C a random walk, of variance 2πR(f)/n² per unit of λ; reflection doubles that.
        rate = 2 * max(area[k] - floor * frequency[k], floor) * (2 if reflected else 1)
        if k < deepest:
            gain = (risk[k] - risk[deepest]) / (floor * math.sqrt(rate * (frequency[deepest] - frequency[k])))
            if gain > max(Z_LEVELS) + _CLOSE_CALL:
                continue  # there is no need to try every later Λ
        noise_sd = floor * np.sqrt(rate * (frequency[k + 1 :] - frequency[k]))
        best_gain = np.max((risk[k] - risk[k + 1 :]) / noise_sd)
        for z in set(Z_LEVELS) - set(found):
            is_close_call |= bool(abs(best_gain - z) < _CLOSE_CALL)
            if best_gain <= z:
                found[z] = float(frequency[k])
        if len(found) == len(Z_LEVELS):
            break
    # Where every minimum is beaten, keep all the frequencies, unless that is worse than keeping none.
    last = float(frequency[-1] if risk[-1] < 0 else frequency[np.argmin(risk[1:]) + 1])
    return [found.get(z, last) for z in Z_LEVELS], is_close_call


def is_flat(s: Spectrum) -> bool:
    """Whether a circular sample has no harmonic that stands out from the noise."""
    return bool(s.support.period) and len(s.bands.signal(auto_cutoff(s))[0]) == 1


def _stabilized_bandwidth(s: Spectrum, cutoff: float) -> float:
    """The h that minimises the stabilized criterion with this cut-off."""
    frequency, signal = s.bands.signal(cutoff)
    ceiling = s.flat_h if s.support.period else s.search_range[1] / 2
    minima = minima_between(
        lambda h: truncated_criterion(s, h, GAUSSIAN, frequency, signal),
        min(0.05 / cutoff, ceiling / 8),
        ceiling,
        per_octave=3,
    )
    return min(minima, key=lambda minimum: minimum.value).h if minima else ceiling


def auto(s: Spectrum) -> float:
    """The best single bandwidth: Chiu's stabilized criterion, with a cut-off that looks past the first dip.

    Notes
    -----
    Point masses are left out first, and other ties raise the noise level 1/n. Then::

        C(Λ) = ∫₀^Λ (2/n − P(λ)) dλ
        Λ_z  = the first local minimum of C that no later Λ undercuts by z·√(2π·R̂·(Λ − Λ_z))/n
        h    = the geometric mean of "stabilized" with the cut-off Λ_z, for z = 1.6, 2.2 and 2.8
        h    = h^0.2 · h_sj^0.8,  if h is above h_sj and ties are few

    C estimates the error, up to a constant, of keeping the frequencies below Λ. Noise makes it a random
    walk, and the square root is that walk's standard deviation, with R̂ = π⁻¹ ∫₀^Λ_z (P − 1/n) dλ.
    The values of z and the weight 0.8 are not derived. They were chosen by simulation on Marron and
    Wand's densities.

    On a circle the integrals are sums over the harmonics, and Sheather–Jones is not used. If no harmonic
    is kept, h is half the period, which leaves the curve flat.

    Last, h is kept wide enough to smooth over heaping, and at or above 0.7 rounding steps. There the ripple
    left by rounding is 2·exp(−2π²·0.7²), or 0.01% of the density.

    References
    ----------
    The method is this project's own. It builds on Chiu (1991), and on Chiu (1992) for choosing the
    cut-off by cross-validation.
    """
    if is_flat(s):
        return s.flat_h
    cutoffs = auto_cutoffs(s)
    h = 1.0
    for cutoff in set(cutoffs):  # often all three are the same, and one search is enough
        h *= _stabilized_bandwidth(s, cutoff) ** (cutoffs.count(cutoff) / len(cutoffs))
    # Sheather–Jones mistakes ties for structure, so it is not used where they are many.
    if not s.support.period and not len(s.ties.piles) and s.n * noise_floor(s) < _TIED_FLOOR:
        with suppress(NoSelectionError):
            h *= min(sj(s) / h, 1) ** SJ_WEIGHT
    return float(max(h, least_bandwidth(s)))
