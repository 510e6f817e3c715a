"""What repeated values are worth as evidence.

Ties that come from rounding are independent observations. Any others, such as piles on round numbers or
duplicated rows, would pass for sharp peaks, so they are left out together.
"""

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .lattice import mass_at_offset

_PILE_RATIO = 1.3  # a count this many times its neighbours' is more than a smooth density gives
_PILE_ERRORS = 2.0  # and it must exceed them by this many standard errors
_EVEN_RATIO = 1.75  # three neighbouring pairs of gaps all this alike happen by chance once in thirty
_FEWEST_TIES = 3


def one_observation(support: Support) -> Floats:
    """The mass of one observation at each distinct value."""
    if support.squares is None:
        return np.broadcast_to(support.floor, len(support.points))
    return support.squares / support.all_masses


def own_masses_and_steps(support: Support, step: float) -> tuple[Floats, Floats]:
    """For each distinct value: the mass to leave out with it, and the step to which it is rounded."""
    masses = support.all_masses
    steps: Floats = np.broadcast_to(step, len(masses))
    single = one_observation(support)
    if support.masses is None or not support.has_ties:
        return single, steps
    before, after = (mass_at_offset(support, side * step, step) for side in (-1, 1))
    least = single
    if len(masses) > 4:
        # Converted units, logarithms of counts and significant digits have a step only locally.
        spacing, unevenness = _local_spacing(support.points)
        neighbours = np.pad(masses, 1, "reflect")
        tied = np.convolve(neighbours, np.ones(3) / 3, "valid") >= _FEWEST_TIES * single
        local = tied & (unevenness < np.log(_EVEN_RATIO)) & (spacing > 1.5 * step)
        steps = np.where(local, spacing, step)
        before, after = np.where(local, neighbours[:-2], before), np.where(local, neighbours[2:], after)
        # Uneven steps ripple the density, and that ripple is noise too.
        least = np.where(local, np.maximum(masses * unevenness**2 / 2, least), least)
    beside = (before + after) / 2
    beside[0], beside[-1] = after[0], before[-1]
    standard_error = np.sqrt(1.5 * beside * single)
    piled = masses > np.maximum(_PILE_RATIO * beside, beside + _PILE_ERRORS * standard_error)
    return np.where(piled, np.maximum(masses - beside, least), least), steps


def _local_spacing(points: Floats) -> tuple[Floats, Floats]:
    """The mean of the gaps beside each value, and the largest log ratio of adjacent gaps nearby."""
    gaps = np.pad(np.diff(points), 1, "edge")
    ratios = np.pad(np.abs(np.diff(np.log(gaps))), 1, "edge")
    return gaps[:-1] / 2 + gaps[1:] / 2, np.maximum(np.maximum(ratios[:-2], ratios[2:]), ratios[1:-1])
