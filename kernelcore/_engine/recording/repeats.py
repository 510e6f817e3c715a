"""Which ties count as one observation.

Ties that come from rounding are independent observations. Any others, such as piles or duplicated rows, would
pass for sharp peaks. They form a *cluster*, which cross-validation leaves out as a whole.
"""

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .lattice import COARSER, PILE_RATIO, mass_at_offset

_PILE_Z = 2.0  # standard errors by which a pile exceeds its neighbours' mean; about 2% do so by chance
# A local step needs a mean count of 3, and gaps whose ratios are all under 1.75 among three neighbouring
# pairs, which happens by chance once in thirty.
_FEWEST_TIES, _EVEN_RATIO = 3, 1.75


def one_observation(support: Support) -> Floats:
    """The mass of one observation at each distinct value."""
    if support.squares is None:
        return np.broadcast_to(support.floor, len(support.points))
    return support.squares / support.all_masses


def cluster_masses_and_steps(support: Support, step: float) -> tuple[Floats, Floats]:
    """For each distinct value: the mass that counts as one observation, and the rounding step there."""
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
        is_tied = np.convolve(neighbours, np.ones(3) / 3, "valid") >= _FEWEST_TIES * single
        is_local = is_tied & (unevenness < np.log(_EVEN_RATIO)) & (spacing > COARSER * step)
        steps = np.where(is_local, spacing, step)
        before, after = np.where(is_local, neighbours[:-2], before), np.where(is_local, neighbours[2:], after)
        # Uneven steps ripple the density, and that ripple is noise too.
        least = np.where(is_local, np.maximum(masses * unevenness**2 / 2, least), least)
    expected = (before + after) / 2
    expected[0], expected[-1] = after[0], before[-1]
    standard_error = np.sqrt(1.5 * expected * single)  # of a Poisson count less the mean of two others
    is_pile = masses > np.maximum(PILE_RATIO * expected, expected + _PILE_Z * standard_error)
    return np.where(is_pile, np.maximum(masses - expected, least), least), steps


def _local_spacing(points: Floats) -> tuple[Floats, Floats]:
    """The mean of the gaps beside each value, and the largest log ratio of adjacent gaps nearby."""
    gaps = np.pad(np.diff(points), 1, "edge")
    ratios = np.pad(np.abs(np.diff(np.log(gaps))), 1, "edge")
    return gaps[:-1] / 2 + gaps[1:] / 2, np.maximum(np.maximum(ratios[:-2], ratios[2:]), ratios[1:-1])
