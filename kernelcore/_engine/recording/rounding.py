"""Find the step to which values were rounded, from the gaps between them."""

import math

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from ..support.unrolling import cut_at_odd_gap

TIED = 1.5  # a value with at least this count is repeated
_FEWEST_DISTINCT, _FEWEST_IF_TIED = 5, 10  # values, or else observations, that it takes to show a step
_MOST_OF_THE_DATA = 0.9  # the share that must be on a lattice, if a few values are off it
_MOST_DIVISOR = 10  # the smallest gap may be up to this many steps
# A gap of over 10⁴ smallest gaps is too imprecise to check, and 80% of the gaps must be checkable.
_LONGEST_CHECKABLE, _LEAST_CHECKABLE = 1e4, 0.8
_SHORT_GAP = 20  # smallest gaps; an error in the step adds up too little over these to miscount them
# A gap may miss a multiple by 0.02 steps, or by less if few gaps would all fit more often than about 10⁻⁶.
_TOLERANCE, _FALSE_FIT = 0.02, 1e-6
# A blurred lattice needs 9 gaps, all under 100 smallest gaps, and all its values in a band of 0.2 steps.
_FEWEST_BLURRED_GAPS, _LONGEST_BLURRED_GAP, _MOST_BLUR = 9, 100, 0.2
_FLOAT_STEP, _NEGLIGIBLE_STEP = 4, 1e-6  # in units in the last place, and in standard deviations


def exact_step(support: Support) -> float | None:
    """The step of a lattice that holds every value, if there are enough values to show one."""
    is_tied = support.has_ties and support.masses is not None
    is_enough = len(support.points) >= _FEWEST_DISTINCT or (is_tied and support.n >= _FEWEST_IF_TIED)
    return lattice_step(cut_at_odd_gap(support)) if is_enough else None


def step_of_most(points: Floats, masses: Floats, counts: Floats) -> float | None:
    """The step of nearly all the data, when a few values (imputed means, say) are off the lattice."""
    heaviest = np.argsort(-masses, kind="stable")
    most = heaviest[: np.searchsorted(np.cumsum(masses[heaviest]), _MOST_OF_THE_DATA) + 1]
    is_enough = len(most) >= _FEWEST_DISTINCT and counts[most].min() >= TIED
    return lattice_step(points[np.sort(most)]) if is_enough else None


def blurred_step(points: Floats) -> float | None:
    """The step of a lattice that was rounded again more finely, as whole inches are in centimetres."""
    gaps = np.diff(points)
    if len(gaps) < _FEWEST_BLURRED_GAPS or not gaps.max() < _LONGEST_BLURRED_GAP * gaps.min():
        return None
    rough_step = gaps[gaps < 1.5 * gaps.min()].mean()  # the gaps that are nearer one step than two
    multiples = np.r_[0, np.cumsum(np.rint(gaps / rough_step))]
    step = (points[-1] - points[0]) / multiples[-1]
    misfit = (points - points[0]) / step - multiples
    return float(step) if np.ptp(misfit) < _MOST_BLUR else None


def step_with_float_rounding(support: Support, step: float | None) -> float:
    """The rounding step, or 0. Far from zero it is that of the floats themselves, if that is coarser."""
    coarser = max(step or 0.0, _FLOAT_STEP * math.ulp(support.value_at(0.5)))
    return coarser if step or coarser > _NEGLIGIBLE_STEP * support.std else 0.0


def lattice_step(points: Floats) -> float | None:
    """The largest step of which every gap is a whole multiple."""
    # A few gaps from the middle rule out most large samples, without a pass over them all.
    middle = len(points) // 2
    if len(points) > 1000 and _common_divisor(np.diff(points[middle - 64 : middle + 64])) is None:
        return None
    return _common_divisor(np.diff(points))


def _common_divisor(gaps: Floats) -> float | None:
    """The smallest gap divided by the first of 1, 2, 3 … that makes every gap a whole multiple."""
    smallest = gaps.min()
    if smallest <= 0:
        return None
    checkable = gaps[gaps < _LONGEST_CHECKABLE * smallest] / smallest
    if len(checkable) < _LEAST_CHECKABLE * len(gaps):
        return None
    tolerance = min(_TOLERANCE, _FALSE_FIT ** (1 / max(len(checkable) - 1, 1)))
    short = checkable[checkable < _SHORT_GAP]
    divisors = np.arange(1, _MOST_DIVISOR + 1)
    in_steps = divisors[:, None] * short[:64]  # a few gaps rule out most divisors cheaply
    misfit = np.abs(in_steps - np.rint(in_steps)).max(axis=1)
    for divisor in divisors[misfit < tolerance]:
        # Estimate the step from the short gaps, and with that count the steps in the long ones.
        step = short.sum() / np.rint(short * divisor).sum()
        multiples = np.rint(checkable / step)
        step = checkable.sum() / multiples.sum()
        if np.abs(checkable / step - multiples).max() < tolerance:
            return float(step * smallest)
    return None
