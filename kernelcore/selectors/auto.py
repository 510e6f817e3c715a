"""Our own selector: the stabilized criterion, with a cut-off that looks past the first dip."""

import math
from contextlib import suppress

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.binning import UNBOUNDED
from .._engine.kernels import GAUSSIAN
from .._engine.search import minima_between
from .._engine.spectrum import Spectrum
from .chiu import truncated_criterion
from .plug_in import sj

# Standard deviations by which a later cut-off must win. Averaging over three softens a close call.
EVIDENCE = (1.6, 2.2, 2.8)
SJ_PULL = 0.8  # how far, in log h, an answer above Sheather–Jones is drawn down to it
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
    # A few piles far apart call for no more smoothing than any other noise of their size.
    oversmoothed = s.typical_h * (s.n * noise_floor(s)) ** 0.2
    return float(max(STEP_SHARE * s.resolution, min(pile_spacing(s) / 2, oversmoothed)))


def noise_floor(s: Spectrum) -> float:
    """Ties raise the periodogram's floor as if each tied value were one heavy observation."""
    points, masses = s.support.points, s.support.all_masses
    # A value on a bound is tied with its own mirror image.
    on_bounds = sum(masses[end] ** 2 for end in (0, -1) if points[end] == s.bounds[end] and not s.resolution)
    return float(s.ties.floor + on_bounds)


def auto_cutoff(s: Spectrum) -> float:
    """The middle one of the three cut-offs, which is the one to show."""
    return auto_cutoffs(s)[1]


def auto_cutoffs(s: Spectrum) -> list[float]:
    """The first minimum of C(Λ) = ∫₀^Λ (2/n − P) that no later Λ beats by more than chance allows."""
    floor, limit = noise_floor(s), s.bands.limit
    top = min(s.bands.first_top, limit)
    while True:
        cutoffs = _first_unbeaten(*s.bands.up_to(top), floor, s.bounds != UNBOUNDED)
        if top >= limit or cutoffs[1] < top / 3:
            return cutoffs
        top = min(4 * top, limit)


def _first_unbeaten(frequency: Floats, power: Floats, floor: float, reflected: bool) -> list[float]:
    area = np.append(0.0, np.cumsum(np.diff(frequency) * (power[1:] + power[:-1]) / 2))
    risk = 2 * floor * frequency - area
    found: dict[float, float] = {}
    lowest = math.inf
    for k in np.flatnonzero((risk[1:-1] < risk[:-2]) & (risk[1:-1] <= risk[2:])) + 1:
        if risk[k] > lowest:
            continue
        lowest = risk[k]
        # Noise makes C a random walk, of variance 2πR(f)/n² per unit of λ; reflection doubles that.
        rate = 2 * max(area[k] - floor * frequency[k], floor) * (2 if reflected else 1)
        chance = floor * np.sqrt(rate * (frequency[k + 1 :] - frequency[k]))
        best_gain = np.max((risk[k] - risk[k + 1 :]) / chance)
        found = {z: float(frequency[k]) for z in EVIDENCE if best_gain <= z} | found
        if len(found) == len(EVIDENCE):
            break
    last = float(frequency[-1] if risk[-1] < 0 else frequency[np.argmin(risk[1:]) + 1])
    return [found.get(z, last) for z in EVIDENCE]


def _stabilized_at(s: Spectrum, cutoff: float) -> float:
    frequency, signal = s.bands.signal(cutoff)
    ceiling = s.search_range[1] / 2
    minima = minima_between(
        lambda h: truncated_criterion(s, h, GAUSSIAN, frequency, signal),
        min(0.05 / cutoff, ceiling / 8),
        ceiling,
        per_octave=3,
    )
    return min(minima, key=lambda minimum: minimum.value).h if minima else ceiling


def auto(s: Spectrum) -> float:
    cutoffs = auto_cutoffs(s)
    h = math.prod(_stabilized_at(s, cutoff) ** (cutoffs.count(cutoff) / 3) for cutoff in set(cutoffs))
    # Sheather–Jones takes ties for structure, so it has no say where they are many.
    if not len(s.ties.piles) and s.n * noise_floor(s) < 2:
        with suppress(NoSelectionError):
            h *= min(sj(s) / h, 1) ** SJ_PULL
    return float(max(h, least_bandwidth(s)))
