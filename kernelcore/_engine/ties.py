"""Why values repeat: rounding to a step, a point mass, or piles on favourite numbers."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats, Ints
from .support import Support

_NONE = np.empty(0, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Ties:
    """``point_masses`` and ``piles`` index the support's points.

    ``floor`` is the level about which the periodogram settles at high frequencies: 1/n, unless values
    repeat more than rounding explains. ``repeats`` says that nearly all of them do.
    """

    step: float | None
    point_masses: Ints
    piles: Ints
    pile_excess: Floats  # each pile's mass above its neighbours'
    floor: float
    repeats: bool = False


def find_ties(support: Support) -> Ties:
    points, masses = support.points, support.masses
    tied = len(points) < support.n and masses is not None
    step = _lattice_step(points) if len(points) >= 5 or (tied and support.n >= 10) else None
    if masses is None or not tied:
        return Ties(step, _NONE, _NONE, np.empty(0), support.floor)
    # How many observations a point holds; under weights, how many its mass is worth.
    worth = masses**2 / np.maximum(support.squares, 1e-300) if support.squares is not None else None
    count = masses * support.n if worth is None else worth
    padded = np.r_[0.0, masses, 0.0]
    nearest = np.maximum(padded[:-2], padded[2:])
    alone = _stand_alone(masses, nearest, count, rounded=step is not None)
    step = step or _step_of_most(points, masses, count) or _blurred_step(points)
    if step:
        after, before, second = (_mass_at(support, lag * step, step) for lag in (1, -1, 2))
        beside = np.maximum(before, after)
        # A short run of ties between two unused steps is no pile if the nearest values are as common.
        surprise = np.maximum(_surprise(masses, nearest, count), _surprise(masses, beside, count) - 1.1)
        piled = (masses > 1.3 * beside) & (surprise > 3)
        # Σ(Δ²m)²/6 over the lattice, to which a smooth density adds next to nothing.
        floor = float(np.sum(masses * (3 * masses - 4 * after + second)) / 3)
    else:
        beside, piled, floor = np.zeros(len(masses)), count >= 2.5, support.coincidence
    piles = np.flatnonzero(piled & ~alone)
    if len(piles) < 3 or masses[piles].sum() < 0.05:
        piles = _NONE
    floor = max(floor, support.floor)
    repeats = _beyond_rounding(support, floor) and bool(masses[count < 1.5].sum() < 0.1)
    return Ties(step, np.flatnonzero(alone), piles, (masses - beside)[piles], floor, repeats)


def _stand_alone(masses: Floats, beside: Floats, count: Floats, rounded: bool) -> np.ndarray:
    """Which values are point masses: far above their neighbours, and not one pile among many."""
    large = ((masses >= 0.05) & (count >= 4.5)) | ((masses >= 0.01) & (count >= 9.5))
    towering = large & (masses >= 5 * beside) & (_surprise(masses, beside, count) > (3 if rounded else 1.5))
    excess = masses - beside
    fourth = np.partition(excess, -4)[-4] if len(excess) >= 4 else 0.0
    return np.asarray(towering & ((masses >= 0.25) | (excess > 4 * fourth)))


def _surprise(masses: Floats, beside: Floats, count: Floats) -> Floats:
    """By how many standard errors a count exceeds its neighbour's."""
    return np.asarray(np.sqrt(2 * count) * (1 - np.sqrt(np.minimum(beside / masses, 1))))


def _mass_at(support: Support, offset: float, step: float) -> Floats:
    """The mass at ``offset`` from each point, on the lattice."""
    points = support.points
    index = np.minimum(np.searchsorted(points, points + (offset - step / 4)), len(points) - 1)
    return np.where(np.abs(points[index] - points - offset) < step / 4, support.all_masses[index], 0.0)


def _beyond_rounding(support: Support, floor: float) -> bool:
    """Whether ties that rounding does not explain are many, and spread over many values."""
    excess, coincidence = floor / support.floor - 1, support.coincidence
    chance = 2 * math.sqrt(max(coincidence - floor, 0.0))  # the excess's standard error under rounding alone
    return excess > max(0.5, 4 * chance, 12 * support.floor) and 0.3 * coincidence < floor < 0.05


def _blurred_step(points: Floats) -> float | None:
    """The step of a lattice that was rounded again more finely, as whole inches are in centimetres."""
    gaps = np.diff(points)
    if len(gaps) < 9 or not gaps.max() < 100 * gaps.min():
        return None
    multiples = np.r_[0, np.cumsum(np.rint(gaps / gaps[gaps < 1.5 * gaps.min()].mean()))]
    step = (points[-1] - points[0]) / multiples[-1]
    return float(step) if np.ptp((points - points[0]) / step - multiples) < 0.2 else None


def _step_of_most(points: Floats, masses: Floats, count: Floats) -> float | None:
    """The step of nearly all the data, when a few values (imputed means, say) are off the lattice."""
    heaviest = np.argsort(-masses, kind="stable")
    most = heaviest[: np.searchsorted(np.cumsum(masses[heaviest]), 0.9) + 1]
    return _lattice_step(points[np.sort(most)]) if len(most) >= 5 and count[most].min() >= 1.5 else None


def _lattice_step(points: Floats) -> float | None:
    """The largest step of which every gap is a whole multiple."""
    middle = len(points) // 2
    if len(points) > 1000 and _common_divisor(np.diff(points[middle - 64 : middle + 64])) is None:
        return None
    return _common_divisor(np.diff(points))


def _common_divisor(gaps: Floats) -> float | None:
    smallest = gaps.min()
    if smallest <= 0:
        return None
    # A gap of very many steps cannot be checked, and says nothing either way.
    checkable = gaps[gaps < 1e4 * smallest] / smallest
    if len(checkable) < 0.8 * len(gaps):
        return None
    # With few gaps, only a near-perfect fit is more than chance.
    tolerance = min(0.02, 1e-6 ** (1 / max(len(checkable) - 1, 1)))
    short = checkable[checkable < 20]
    misfit = np.arange(1, 11)[:, None] * short[:64]
    for divisor in np.flatnonzero(np.abs(misfit - np.rint(misfit)).max(axis=1) < tolerance) + 1:
        step = short.sum() / np.rint(short * divisor).sum()
        multiples = np.rint(checkable / step)
        step = checkable.sum() / multiples.sum()
        if np.abs(checkable / step - multiples).max() < tolerance:
            return float(step * smallest)
    return None
