"""Estimate the score and the Fisher information from residuals in the data's units."""

from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.errors import DataError
from .._base.notes import Note
from .checks import overfit_notes, refuse_heavy_ties
from .placement import KnotLayout
from .robust import robust_scale
from .selection import KnotSearch
from .spline import Score, Spline, fit_spline, optimism

# Standardised residuals are rounded to this step, about half of a float's digits. Equal residuals then stay
# equal after a shift or a change of units, and so the same knots are chosen.
_PRECISION = 2.0**-26
_ROUNDING_OFFSETS = (np.arange(8) - 3.5) / 8  # the midpoint rule on a rounding interval of width 1


@dataclass(frozen=True, eq=False)
class ScoreFit:
    """A fitted score. ``information`` is Jin's Î, and ``corrected_information`` has its bias removed."""

    score: Score
    k: int
    information: float
    corrected_information: float
    search: KnotSearch
    notes: list[Note]

    def location_step_terms(self, residuals: Floats, resolution: float) -> Floats:
        """Each residual's term φ̂(e)/Î in a location's step.

        A rounded value stands for its whole rounding interval, so the score is averaged over that interval.
        Otherwise the knots' positions among the few possible values would bias the step.
        """
        if resolution == 0:
            return self.score(residuals) / self.information
        averaged = sum(self.score(residuals + offset) for offset in resolution * _ROUNDING_OFFSETS)
        decrease = self.score(residuals - resolution / 2) - self.score(residuals + resolution / 2)
        # Î is the mean of −φ̂′. The floor of Î/2, a judgement, keeps a jagged score from taking a wild step.
        information = max(float(decrease.mean()) / resolution, self.information / 2)
        return np.asarray(averaged) / (_ROUNDING_OFFSETS.size * information)


def fit_score(residuals: Floats, *, odd: bool, k: int | None, placement: str, resolution: float) -> ScoreFit:
    """Estimate f′/f from centred residuals, with ``k`` interior knots or else as many as §6 selects."""
    scale = robust_scale(residuals)
    standard = np.round(residuals / scale / _PRECISION) * _PRECISION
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
    chosen = search.select().chosen
    if k is None:
        k = chosen
    elif layout.capped(k) < k:
        raise DataError(f"These residuals have room for at most {layout.capped(k)} interior knots, not {k}.")
    spline = fit_spline(values, layout.enlarged(k), odd)

    positions = spline.knots * scale
    heights = spline.heights / scale
    if odd:
        positions, heights = _with_negative_half(positions), _with_negative_half(heights)
    elif mirrored:
        positions, heights = -positions[::-1], -heights[::-1]
    corrected = _corrected_information(values, spline, odd)
    notes = []
    if k > chosen:
        automatic = _corrected_information(values, fit_spline(values, layout.enlarged(chosen), odd), odd)
        notes = overfit_notes(k, chosen, corrected / automatic)
    score = Score(frozen(positions), frozen(heights))
    return ScoreFit(score, k, spline.information / scale**2, corrected / scale**2, search, notes)


def _corrected_information(values: Floats, spline: Spline, odd: bool) -> float:
    # Dividing agrees with subtracting the optimism to first order, and cannot reach zero.
    return spline.information / (1 + optimism(values, spline, odd) / spline.information)


def _with_negative_half(half: Floats) -> Floats:
    """Extend [0, a, b] to [−b, −a, 0, a, b]."""
    return np.concatenate([-np.flip(half[1:]), half])
