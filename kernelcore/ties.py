"""Why values repeat: rounding to a step, a point mass, or piles on favourite numbers."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints
from .support import Support

_NONE = np.empty(0, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Ties:
    """``point_masses`` and ``piles`` index the support's points."""

    step: float | None
    point_masses: Ints
    piles: Ints
    pile_excess: Floats  # each pile's mass above its neighbours'


def find_ties(support: Support) -> Ties:
    points, masses = support.points, support.masses
    tied = len(points) < support.n and masses is not None
    step = _lattice_step(points) if len(points) >= 5 or (tied and support.n >= 10) else None
    if masses is None or not tied:
        return Ties(step, _NONE, _NONE, np.empty(0))
    # How many observations a point holds; under weights, how many its mass is worth.
    worth = masses**2 / np.maximum(support.squares, 1e-300) if support.squares is not None else None
    count = masses * support.n if worth is None else worth
    padded = np.r_[0.0, masses, 0.0]
    beside = np.maximum(padded[:-2], padded[2:])
    surprise = np.sqrt(2 * count) * (1 - np.sqrt(np.minimum(beside / masses, 1)))  # in standard errors
    towering = (masses >= 0.05) & (masses >= 5 * beside) & (count >= 4.5) & (surprise > (3 if step else 1.5))
    if step is None:
        step = _step_of_most(points, masses, count)
    piled = (masses > 1.3 * beside) & (surprise > 3) if step else count >= 2.5
    if towering.sum() > 3:  # so many are a pattern of heaping, not exceptions
        towering &= masses >= 0.25
    piles = np.flatnonzero(piled & ~towering)
    if len(piles) < 3 or masses[piles].sum() < 0.05:
        piles = _NONE
    excess = (masses - beside)[piles] if step else masses[piles]
    return Ties(step, np.flatnonzero(towering), piles, excess)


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
