"""Everything about one sample's histograms that does not depend on the user's width."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoAnswer, NoSelectionError
from .._engine.prepared.sample import PreparedSample
from ..estimates.histograms import (
    AUTO,
    BIN_RULES,
    bins,
    choose_binwidth,
    default_bins,
    default_origin,
    drawable_width,
)
from ..estimates.histograms.binning import rounded_width
from ..estimates.histograms.search import (
    candidate_widths,
    deepest_minimum,
    oversmoothed_width,
    width_criterion,
)
from ..estimates.histograms.shifted import FineBins

Answer = TypeVar("Answer")
DEFAULT_SHIFTS = 10
_FURTHEST = 1000  # a width further than this factor from the best one cannot be drawn sensibly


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
        Each rule's width as its formula gives it, and as it is drawn: a whole number of rounding steps.
    best
        The width against which others are judged: the default or, failing that, the oversmoothed one.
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
            name: width if isinstance(width, NoAnswer) else rounded_width(sample, width)
            for name, width in self.exact.items()
        }
        try:
            self.best, _ = drawable_width(sample, AUTO)
        except NoSelectionError:
            self.best = rounded_width(sample, oversmoothed_width(sample))
        self.fine = FineBins(sample)
        self.shifts = {name: _attempt(self.fine.choose, name) for name in ("bcv", "ucv")}

    def _exact_width(self, rule: str) -> float:
        if rule in self.criteria:
            return deepest_minimum(self.sample, rule, self.widths, self.criteria[rule]).value
        return choose_binwidth(self.sample, rule).value

    @property
    def width_limits(self) -> tuple[float, float]:
        """The least and the greatest width that can be drawn."""
        return self.best / _FURTHEST, self.best * _FURTHEST

    def usable(self, width: float | None) -> float:
        """The nearest width within `width_limits`. None stands for the best."""
        low, high = self.width_limits
        return min(max(width or self.best, low), high)

    def are_classes(self, width: float, shift: float) -> bool:
        """Whether `histogram` gives a table's own classes."""
        return self.sample.class_edges is not None and (width, shift) == (self.best, 0)

    def histogram(self, width: float, shift: float = 0.0) -> tuple[Floats, Floats]:
        """The edges and heights. ``shift`` moves the edges right by that share of a bin.

        The best width with no shift gives the default histogram, whose edges follow the recording.
        Heaped values are counted as they were recorded, as they are at every other width.
        """
        if (width, shift) == (self.best, 0):
            return default_bins(self.sample, width, spread=False)
        return self._even_bins(width, shift)

    def _even_bins(self, width: float, shift: float) -> tuple[Floats, Floats]:
        return bins(self.sample, width, default_origin(self.sample) + shift * width)

    def averaged(self, width: float, shift: float, m: int) -> tuple[Floats, Floats]:
        """The edges and heights of the mean of m histograms of one width, each 1/m of a bin from the last."""
        histograms = [self._even_bins(width, shift + index / m) for index in range(m)]
        if self.sample.circle:
            histograms = [self.sample.circle.bars(*each) for each in histograms]
        edges = np.unique(np.concatenate([its_edges for its_edges, _ in histograms]))
        total = np.zeros(len(edges) - 1)
        for its_edges, heights in histograms:
            total += np.pad(heights, 1)[np.searchsorted(its_edges, edges[:-1], "right")]
        return edges, total / m
