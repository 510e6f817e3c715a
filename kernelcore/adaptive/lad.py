"""Least absolute deviations, by the Frisch–Newton interior-point method (Portnoy and Koenker 1997).

A general linear-programming solver is far slower on many rows. Here an iteration is one weighted
least-squares fit, and a few dozen suffice.
"""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError

_MOST_ITERATIONS = 200


def lad_fit(basis: Floats, y: Floats, start: Floats, scale: float) -> Floats:
    """The coefficients that minimise Σ|y − basis·b|. Where many do, one from the middle of them.

    The dual maximises yᵀa subject to basisᵀ(a − ½) = 0 and 0 ≤ a ≤ 1. Each residual is split as
    ``above − below``, and the products below·a and above·(1 − a) are driven to zero together.
    ``start`` is a robust fit, and ``scale`` the size of its residuals.
    """
    residuals = (y - basis @ start) / scale
    # Only the sign of a far residual matters, and a gross one would swamp the rest.
    residuals = np.clip(residuals, -1e6, 1e6)
    above = np.maximum(residuals, 0) + 1
    below = np.maximum(-residuals, 0) + 1
    low = np.full(y.size, 0.5)  # a
    high = np.full(y.size, 0.5)  # 1 − a
    shift = np.zeros(basis.shape[1])
    for _ in range(_MOST_ITERATIONS):
        gap = (below @ low + above @ high) / (2 * y.size)
        if gap < 1e-10:
            return start + scale * shift
        # One Newton step towards the point where every product is a tenth of the present mean.
        target = 0.1 * gap
        weights = 1 / (below / low + above / high)
        pull = above - below + target / low - target / high
        weighted = basis.T * weights
        move, *_ = np.linalg.lstsq(weighted @ basis, weighted @ pull, rcond=1e-15)
        dual_move = weights * (pull - basis @ move)
        below_move = (target - below * dual_move) / low - below
        above_move = (target + above * dual_move) / high - above

        dual_length = min(_longest_step(low, dual_move), _longest_step(high, -dual_move))
        length = min(_longest_step(below, below_move), _longest_step(above, above_move))
        low += dual_length * dual_move
        high -= dual_length * dual_move
        below += length * below_move
        above += length * above_move
        shift += length * move
    raise DataError("Least absolute deviations did not converge on these data.")


def _longest_step(values: Floats, move: Floats) -> float:
    """The share of ``move``, at most all, that keeps ``values`` safely positive."""
    return 1 / max(1.0, float(np.max(-move / values)) / 0.95)
