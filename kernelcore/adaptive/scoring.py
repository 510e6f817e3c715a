"""From residuals in the data's units to their estimated score and information."""

from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.errors import DataError
from .checks import refuse_heavy_ties
from .placement import KnotLayout
from .selection import KnotSearch
from .spline import Score, Spline, fit_spline, optimism
from .starts import robust_scale

# Standardised residuals are rounded to this grain. Ties then survive the rounding error of a shift or a
# change of units, and the discrete choices that follow see the very same numbers.
_GRAIN = 2.0**-26
# Eight evenly spaced places across a cell of width 1, measured from its middle.
_ACROSS_CELL = (np.arange(8) - 3.5) / 8


@dataclass(frozen=True, eq=False)
class ScoreFit:
    """A fitted score. ``information`` is the paper's Î, and ``fair_information`` has its bias removed.

    If there are more knots than cross-validation picks, ``chosen_k`` is its pick, and ``inflation`` is
    the factor by which the extra knots raise the information.
    """

    score: Score
    k: int
    information: float
    fair_information: float
    search: KnotSearch
    chosen_k: int
    inflation: float

    def pulls(self, residuals: Floats, resolution: float) -> Floats:
        """Each residual's term φ̂(e)/Î in a location's step.

        A rounded value stands for its whole cell, so there the score is averaged over the cell. Otherwise
        the places of its bends among the few possible values would bias the step.
        """
        if resolution == 0:
            return self.score(residuals) / self.information
        averaged = sum(self.score(residuals + offset) for offset in resolution * _ACROSS_CELL)
        fall = self.score(residuals - resolution / 2) - self.score(residuals + resolution / 2)
        # Î is the mean fall of the score. The floor keeps a jagged score from taking a wild step.
        information = max(float(fall.mean()) / resolution, self.information / 2)
        return np.asarray(averaged) / (_ACROSS_CELL.size * information)


def fit_score(residuals: Floats, *, odd: bool, k: int | None, placement: str, resolution: float) -> ScoreFit:
    """Estimate f′/f from centred residuals, with ``k`` interior knots or else as many as §6 selects."""
    scale = robust_scale(residuals)
    standard = np.round(residuals / scale / _GRAIN) * _GRAIN
    refuse_heavy_ties(standard, "residuals")
    # Turning the longer tail to the right makes the fit to −y the mirror image of the fit to y.
    mirrored = not odd and np.tanh(standard).sum() < 0
    if odd:
        standard = np.abs(standard)
    elif mirrored:
        standard = -standard
    values = np.sort(standard)

    layout = KnotLayout(values, odd, placement, resolution / scale)
    search = KnotSearch(layout)
    chosen = search.picks().chosen
    if k is None:
        k = chosen
    elif layout.limit(k) < k:
        raise DataError(f"These residuals have room for at most {layout.limit(k)} interior knots, not {k}.")
    spline = fit_spline(values, layout.enlarged(k), odd)

    positions = spline.knots * scale
    heights = spline.heights / scale
    if odd:
        positions, heights = _with_negative_half(positions), _with_negative_half(heights)
    elif mirrored:
        positions, heights = -positions[::-1], -heights[::-1]
    fair = _fair_information(values, spline, odd)
    inflation = 1.0
    if k > chosen:
        inflation = fair / _fair_information(values, fit_spline(values, layout.enlarged(chosen), odd), odd)
    score = Score(frozen(positions), frozen(heights))
    return ScoreFit(score, k, spline.information / scale**2, fair / scale**2, search, chosen, inflation)


def _fair_information(values: Floats, spline: Spline, odd: bool) -> float:
    # Dividing agrees with subtracting the optimism to first order, and cannot reach zero.
    return spline.information / (1 + optimism(values, spline, odd) / spline.information)


def _with_negative_half(half: Floats) -> Floats:
    """From 0, a, b to −b, −a, 0, a, b."""
    return np.concatenate([-np.flip(half[1:]), half])
