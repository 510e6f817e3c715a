"""Least absolute deviations, by the Frisch–Newton interior-point method (Portnoy and Koenker 1997).

A general linear-programming solver is far slower on many rows. Here an iteration is one weighted
least-squares fit, and a few dozen suffice.
"""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError

# Numerical settings, chosen by judgement. They affect the speed, and not the minimum that is found.
_MAX_ITERATIONS, _GAP_TOLERANCE = 200, 1e-10
_GAP_REDUCTION = 0.1  # each Newton step aims at this share of the present duality gap
_STEP_TO_BOUNDARY = 0.95  # a step goes at most this share of the way to a constraint
_MAX_RESIDUAL = 1e6  # in units of ``scale``: only a far residual's sign matters, and it could swamp the rest


def lad_fit(basis: Floats, y: Floats, start: Floats, scale: float) -> Floats:
    """The coefficients that minimise Σ|y − basis·b|. If the minimiser is not unique, an interior one.

    The dual maximises yᵀa subject to basisᵀ(a − ½) = 0 and 0 ≤ a ≤ 1. Each residual is split as
    ``above − below``, and the products below·a and above·(1 − a) are driven to zero together.
    ``start`` is a robust fit, and ``scale`` the size of its residuals.
    """
    residuals = np.clip((y - basis @ start) / scale, -_MAX_RESIDUAL, _MAX_RESIDUAL)
    above = np.maximum(residuals, 0) + 1
    below = np.maximum(-residuals, 0) + 1
    dual, slack = np.full((2, y.size), 0.5)  # a and 1 − a
    shift = np.zeros(basis.shape[1])
    for _ in range(_MAX_ITERATIONS):
        gap = (below @ dual + above @ slack) / (2 * y.size)
        if gap < _GAP_TOLERANCE:
            return start + scale * shift
        target = _GAP_REDUCTION * gap
        weights = 1 / (below / dual + above / slack)
        right_side = above - below + target / dual - target / slack
        weighted = basis.T * weights
        move, *_ = np.linalg.lstsq(weighted @ basis, weighted @ right_side, rcond=1e-15)
        dual_move = weights * (right_side - basis @ move)
        below_move = (target - below * dual_move) / dual - below
        above_move = (target + above * dual_move) / slack - above

        dual_length = min(_longest_step(dual, dual_move), _longest_step(slack, -dual_move))
        primal_length = min(_longest_step(below, below_move), _longest_step(above, above_move))
        dual += dual_length * dual_move
        slack -= dual_length * dual_move
        below += primal_length * below_move
        above += primal_length * above_move
        shift += primal_length * move
    raise DataError("Least absolute deviations did not converge on these data.")


def _longest_step(values: Floats, move: Floats) -> float:
    """The largest step length up to 1 that keeps ``values`` + length × ``move`` safely positive."""
    return 1 / max(1.0, float(np.max(-move / values)) / _STEP_TO_BOUNDARY)
