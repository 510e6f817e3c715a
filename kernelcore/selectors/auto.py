"""Our own selector: the stabilized criterion, with a cut-off that looks past the first dip."""

import math

import numpy as np

from ..arrays import Floats
from ..binning import UNBOUNDED
from ..kernels import GAUSSIAN
from ..notes import NoSelectionError
from ..search import minima_between
from ..spectrum import Spectrum
from .chiu import truncated_criterion
from .plug_in import sj

EVIDENCE = 2.3  # standard deviations by which a later cut-off must win
SJ_CAP = 1.05
STEP_SHARE = 0.7  # of the rounding step; the lattice's ripple is then 0.01% of the density


def pile_spacing(s: Spectrum) -> float:
    """The typical distance between the piles that hold most of the heaping."""
    ties = s.ties
    if not len(ties.piles):
        return 0.0
    tallest = np.argsort(-ties.pile_excess, kind="stable")
    energy = np.cumsum(ties.pile_excess[tallest] ** 2)
    main = ties.piles[tallest[: max(3, int(np.searchsorted(energy, 0.8 * energy[-1])) + 1)]]
    return float(np.median(np.diff(s.support.points[np.sort(main)]))) / s.unit


def least_bandwidth(s: Spectrum) -> float:
    """Below this, an estimate shows how the values were recorded."""
    return max(STEP_SHARE * s.resolution, min(pile_spacing(s) / 2, s.typical_h))


def noise_floor(s: Spectrum) -> float:
    """Piles raise the periodogram's floor as if each were one heavy observation."""
    return 1 / s.n + float(np.sum(s.ties.pile_excess**2))


def auto_cutoff(s: Spectrum) -> float:
    """The first minimum of C(Λ) = ∫₀^Λ (2/n − P) that no later Λ beats by more than chance allows."""
    floor, limit = noise_floor(s), s.bands.limit
    top = min(s.bands.first_top, limit)
    while True:
        cutoff = _first_unbeaten(*s.bands.up_to(top), floor, s.bounds != UNBOUNDED)
        if top >= limit or cutoff < top / 3:
            return cutoff
        top = min(4 * top, limit)


def _first_unbeaten(frequency: Floats, power: Floats, floor: float, reflected: bool) -> float:
    area = np.append(0.0, np.cumsum(np.diff(frequency) * (power[1:] + power[:-1]) / 2))
    risk = 2 * floor * frequency - area
    lowest_later = np.minimum.accumulate(risk[::-1])[::-1]
    start = 0
    for k in np.flatnonzero((risk[1:-1] < risk[:-2]) & (risk[1:-1] <= risk[2:])) + 1:
        if k < start or risk[k] > risk[start]:
            continue
        start = k
        # Noise makes C a random walk, of variance 2πR(f)/n² per unit of λ; reflection doubles that.
        rate = 2 * max(area[k] - floor * frequency[k], 0.0) * (2 if reflected else 1)
        margin = EVIDENCE * floor * np.sqrt(rate * (frequency[k:] - frequency[k]))
        if np.all(lowest_later[k:] >= risk[k] - margin):
            return float(frequency[k])
    return float(frequency[-1] if risk[-1] < 0 else frequency[np.argmin(risk[1:]) + 1])


def auto(s: Spectrum) -> float:
    cutoff = auto_cutoff(s)
    frequency, signal = s.bands.signal(cutoff)
    ceiling = s.search_range[1] / 2
    minima = minima_between(
        lambda h: truncated_criterion(s, h, GAUSSIAN, frequency, signal),
        min(0.02 / cutoff, ceiling / 8), ceiling, per_octave=3,
    )
    h = min(minima, key=lambda minimum: minimum.value).h if minima else ceiling
    if not len(s.ties.piles):
        try:
            h = min(h, SJ_CAP * sj(s))
        except NoSelectionError:
            pass
    return max(h, least_bandwidth(s))
