"""A confidence band against the truth: for one sample, and for many."""

import numpy as np

from ..._base.arrays import Floats
from ...model.coverage import SAMPLES, Coverage, Design, SampleBand
from ..chart import Mark, Ruler
from ..look import BAND, BARS, RECOMMENDED, TRUTH, Style
from ..plot import Plot
from ..roles import Role
from ..shapes import nan_separated, runs_as_rectangles
from .density import truth_mark

_TRUTH = TRUTH._replace(alpha=0.9)  # it is seen through a band here
_PLACE = Style("ink", "dashed", 1.4)
# Shape and weight tell a hit from a miss, as well as colour does.
_HOLDS, _HOLDS_DOT = Style("blue", width=1.3, alpha=0.8), Style("blue", "circle", 4)
_MISSES, _MISSES_DOT = Style("vermilion", width=2.4), Style("vermilion", "diamond", 10)
# The frames depend on the truth alone, so that bands can be compared from one sample or step to the next.
# These are multiples of its highest peak, and hold nearly every band for 150 people.
_TOP, _STRIP = 2.0, 0.08  # the strips at the bottom and the top hold the rug and the misses
_MOST_RUG_TICKS = 2000  # more would only make a solid bar


def _marked_place(design: Design) -> Mark:
    return Mark(design.x[design.mark], 0, _PLACE, "marked place", roles=(Role.PLACE,))


def _runs(design: Design, misses: np.ndarray, levels: Floats) -> tuple[Floats, Floats]:
    """A rectangle for each stretch that a band misses. Each row of ``misses`` lies between two ``levels``."""
    step = design.x[1] - design.x[0]
    return runs_as_rectangles(np.r_[design.x, design.x[-1] + step] - step / 2, levels, misses.T)


class BandPlot(Plot):
    """One sample's curve and band over the truth. The stretches where the band misses are marked."""

    def __init__(self) -> None:
        super().__init__("confidence", Ruler("x"), Ruler("density"))
        self._misses = self.layer("rectangles")
        self._band = self.layer("bands", "confidence-band")
        self._rug = self.layer("curves", hover=False)
        self._place = self.layer("uprights")
        self._curves = self.layer("curves")

    def show_band(self, design: Design, band: SampleBand) -> None:
        """Draw one sample."""
        x, peak = design.x, design.truth.max()
        bottom, top = -_STRIP * peak, _TOP * peak
        shade = _runs(design, band.misses[None], np.array([0, top]))
        strip = _runs(design, band.misses[None], np.array([top - _STRIP * peak, top]))
        misses = [
            Mark(*shade, _MISSES._replace(alpha=0.09), roles=(Role.MISS,)),
            Mark(*strip, _MISSES, "band misses here", roles=(Role.MISS,)),
        ]
        self._misses.show(misses if band.misses.any() else [])
        self._band.show([Mark(x, band.high, BAND, "95% band", base=band.low, roles=(Role.BAND,))])
        ticks = band.values[:_MOST_RUG_TICKS]  # the rows are in random order
        rug = nan_separated(np.column_stack([ticks, ticks])), np.tile([bottom, 0, np.nan], len(ticks))
        self._rug.show([Mark(*rug, Style("grey", width=0.7, alpha=0.7), roles=(Role.RUG,))])
        self._place.show([_marked_place(design)])
        curve = Mark(x, band.curve, RECOMMENDED._replace(width=2.4), "estimate", roles=(Role.RECOMMENDED,))
        self._curves.show([truth_mark(x, design.truth)._replace(style=_TRUTH), curve])
        self.frame(x=(x[0], x[-1]), y=(bottom, top))


class HitsPlot(Plot):
    """Each sample's interval at the marked place, against the true height there."""

    def __init__(self) -> None:
        super().__init__("hits", Ruler("sample", (-1, SAMPLES + 2)), Ruler("density"))
        self._current = self.layer("rectangles")
        self._truth = self.layer("curves")
        self._intervals = self.layer("curves", "hits-intervals", hover=False)
        self._dots = self.layer("points", "hits-dots")

    def show_coverage(self, design: Design, coverage: Coverage, replication: int) -> None:
        """Draw all the samples. This ``replication`` is picked out, and stays if the rest are hidden."""
        true = design.truth[design.mark]
        span = 0, _TOP * true
        numbers = np.arange(1.0, SAMPLES + 1)
        is_current = numbers == replication + 1
        intervals, dots = [], []
        for holds, line, dot, label in (
            (True, _HOLDS, _HOLDS_DOT, "holds the truth"),
            (False, _MISSES, _MISSES_DOT, "misses"),
        ):
            for group, role in ((~is_current, Role.HITS), (is_current, Role.BAND)):
                which = group & (coverage.holds_at_mark == holds)
                if which.any():
                    x = nan_separated(np.column_stack([numbers, numbers])[which])
                    y = nan_separated(np.column_stack([coverage.low, coverage.high])[which])
                    intervals.append(Mark(x, y, line, label, roles=(role,)))
                    heights = coverage.curve[which]
                    dots.append(Mark(numbers[which], heights, dot, label, in_legend=False, roles=(role,)))
        self._intervals.show(intervals)
        self._dots.show(dots)
        beside = numbers[is_current, None] + [-0.6, 0.6]
        self._current.show([Mark(beside, [span], BARS, "this sample")] if is_current.any() else [])
        self._truth.show([truth_mark(np.array(self.home_span()), np.full(2, true))._replace(style=_TRUTH)])
        self.frame(y=span)


class MissesPlot(Plot):
    """A row for each sample, with the stretches where its band misses. Those with none are stacked first."""

    def __init__(self) -> None:
        super().__init__("misses", Ruler("x"), Ruler("samples", (0, SAMPLES)))
        self._rows = self.layer("curves", hover=False)
        self._stretches = self.layer("rectangles", "misses-stretches")
        self._place = self.layer("uprights")

    def show_coverage(self, design: Design, coverage: Coverage) -> None:
        """Draw all the samples. If they are hidden, a faint line stands for each."""
        span, whole = (design.x[0], design.x[-1]), coverage.whole_hits
        lines = np.tile([*span, np.nan], SAMPLES), np.repeat(np.arange(SAMPLES) + 0.5, 3)
        self._rows.show([Mark(*lines, Style("grey", width=0.5, alpha=0.2))])
        sides, ends = _runs(
            design, coverage.misses[coverage.misses.any(axis=1)], np.arange(whole, SAMPLES + 1.0)
        )
        marks = [
            Mark([span], [(0, whole)], BAND, "holds the truth everywhere", roles=(Role.HITS,)),
            Mark(sides, ends, _MISSES, "band misses here", roles=(Role.HITS,)),
        ]
        self._stretches.show(mark for mark in marks if len(mark.x))
        self._place.show([_marked_place(design)])
        self.frame(x=span)
