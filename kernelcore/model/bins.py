"""Everything about one sample's histograms that does not depend on the user's width."""

from collections.abc import Callable
from typing import TypeVar

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.prepared import PreparedSample
from ..estimates.histograms import (
    BIN_RULES,
    bins,
    choose_binwidth,
    default_origin,
    drawable_width,
    whole_steps,
)
from ..estimates.histograms.rules import candidate_widths, oversmoothed_width, width_criterion
from ..estimates.histograms.shifted import MOST_SHIFTS, FineBins

Answer = TypeVar("Answer")


def _or_reason(choose: Callable[[str], Answer], name: str) -> Answer | str:
    try:
        return choose(name)
    except NoSelectionError as reason:
        return str(reason)


class BinChoices:
    """Where a rule has no answer, its reason stands in place of the number.

    ``exact`` has each rule's own width, and ``drawn`` that width in whole steps of any rounding.
    """

    def __init__(self, sample: PreparedSample) -> None:
        self.sample = sample
        self.exact = {
            name: _or_reason(lambda r: choose_binwidth(sample, r).value, name) for name in BIN_RULES
        }
        self.drawn = {
            name: width if isinstance(width, str) else whole_steps(sample, width)
            for name, width in self.exact.items()
        }
        wand = self.drawn["wand"] = _or_reason(lambda rule: drawable_width(sample, rule)[0], "wand")
        self.best = whole_steps(sample, oversmoothed_width(sample)) if isinstance(wand, str) else wand
        self.widths = candidate_widths(sample)
        self.criteria = {
            name: width_criterion(sample, name, self.widths)
            for name, rule in BIN_RULES.items()
            if rule.is_criterion
        }
        self.fine = FineBins(sample)
        self.shifts = {name: _or_reason(self.fine.choose, name) for name in ("bcv", "ucv")}

    @property
    def usual_shifts(self) -> int:
        """BCV's m, or UCV's, or else one that is about as smooth as the best histogram."""
        chosen = (m for m in self.shifts.values() if isinstance(m, int))
        return next(chosen, min(max(round(1.5 * self.best / self.fine.step), 1), MOST_SHIFTS))

    def histogram(self, width: float, shift: float = 0.0) -> tuple[Floats, Floats]:
        """``shift`` moves the edges right by that share of a bin."""
        return bins(self.sample, width, self.origin(width, shift))

    def origin(self, width: float, shift: float) -> float:
        return default_origin(self.sample) + shift * width
