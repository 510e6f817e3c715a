"""Everything about one sample's histograms that does not depend on the user's width."""

from collections.abc import Callable
from typing import TypeVar

from .._base.arrays import Floats
from .._base.errors import NoAnswer, NoSelectionError
from .._engine.prepared import PreparedSample
from ..estimates.histograms import (
    BIN_RULES,
    bins,
    choose_binwidth,
    default_origin,
    whole_steps,
)
from ..estimates.histograms.rules import candidate_widths, deepest_dip, oversmoothed_width, width_criterion
from ..estimates.histograms.shifted import MOST_SHIFTS, FineBins

Answer = TypeVar("Answer")


def _attempt(choose: Callable[[str], Answer], name: str) -> Answer | NoAnswer:
    try:
        return choose(name)
    except NoSelectionError as error:
        return NoAnswer.of(error)


class BinChoices:
    """What every rule chooses on one sample.

    Attributes
    ----------
    widths, criteria
        The widths that cross-validation tries, and each criterion's values at them for bins from ``origin``.
    exact, drawn
        Each rule's own width, and that width in whole steps of any rounding.
    best
        The width against which others are judged: Wand's or, failing that, the oversmoothed one.
    fine, shifts
        The narrow bins of the averaged shifted histogram, and the m that BCV and UCV choose for it.
    """

    def __init__(self, sample: PreparedSample, origin: float | None = None) -> None:
        self.sample = sample
        self.widths = candidate_widths(sample)
        self.criteria = {
            name: width_criterion(sample, name, self.widths, origin)
            for name, rule in BIN_RULES.items()
            if rule.is_criterion
        }
        self.exact = {name: _attempt(self._exact_width, name) for name in BIN_RULES}
        self.drawn = {
            name: width if isinstance(width, NoAnswer) else whole_steps(sample, width)
            for name, width in self.exact.items()
        }
        wand = self.drawn["wand"]
        self.best = whole_steps(sample, oversmoothed_width(sample)) if isinstance(wand, NoAnswer) else wand
        self.fine = FineBins(sample)
        self.shifts = {name: _attempt(self.fine.choose, name) for name in ("bcv", "ucv")}

    def _exact_width(self, rule: str) -> float:
        if rule in self.criteria:
            return deepest_dip(self.sample, rule, self.widths, self.criteria[rule]).value
        return choose_binwidth(self.sample, rule).value

    @property
    def usual_shifts(self) -> int:
        """BCV's m, or UCV's, or else one that is about as smooth as the best histogram."""
        for m in self.shifts.values():
            if not isinstance(m, NoAnswer):
                return m
        m = round(1.5 * self.best / self.fine.step)
        return min(max(m, 1), MOST_SHIFTS)

    def histogram(self, width: float, shift: float = 0.0) -> tuple[Floats, Floats]:
        """The edges and heights. ``shift`` moves the edges right by that share of a bin."""
        return bins(self.sample, width, default_origin(self.sample) + shift * width)
