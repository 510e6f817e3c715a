"""Histograms."""

from functools import partial

import param

from kernelcore.for_app import BIN_RULES, NoAnswer, counted, number
from kernelcore.model.bins import USUAL_SHIFTS, BinChoices
from kernelcore.model.recipe import Dataset
from kernelcore.plotting.data_axis import DataAxis
from kernelcore.plotting.figures.histogram import RuleBarsPlot, ShiftedPlot, YourBarsPlot

from ...state.session import Session
from .base import Exhibit


class _Histogram(Exhibit):
    """A subclass draws its bars once the sample has been binned, which is done in the background."""

    def __init__(self, session: Session, plot: YourBarsPlot | ShiftedPlot | RuleBarsPlot) -> None:
        super().__init__(session)
        self._plot = plot
        self._choices: BinChoices | None = None
        self.mount(plot)

    @param.depends("session.dataset")
    def _bin_sample(self) -> None:
        self._choices = None
        dataset = self.session.dataset
        work = self.session.worker.shared("bins", dataset, partial(BinChoices, dataset.sample))
        self.session.worker.run(f"stage {self._plot.name}", work, partial(self._frame, dataset))

    def _frame(self, dataset: Dataset, choices: BinChoices) -> None:
        self._choices = choices
        axis = DataAxis.of(dataset)
        _, heights = choices.histogram(choices.best)
        self._plot.show_data(axis, axis.window(choices.best / 2.5), 1.25 * heights.max())
        self._draw(choices)

    @param.depends("session.binwidth", "session.shift", "session.m")
    def _redraw(self) -> None:
        if self._choices is not None:
            self._draw(self._choices)

    def _draw(self, choices: BinChoices) -> None:
        raise NotImplementedError


class Bins(_Histogram):
    title = "The histogram"

    def __init__(self, session: Session) -> None:
        self._bars = YourBarsPlot("bins")
        super().__init__(session, self._bars)

    def _draw(self, choices: BinChoices) -> None:
        width = choices.usable(self.session.binwidth)
        self._bars.show_width(choices, width, self.session.shift)
        self.say(f"{choices.sample.n:,} values in bins of width {number(width)}.")


class Shifted(_Histogram):
    title = "The average of shifted histograms"

    def __init__(self, session: Session) -> None:
        self._bars = ShiftedPlot("shifted")
        super().__init__(session, self._bars)

    def _draw(self, choices: BinChoices) -> None:
        width, m = choices.usable(self.session.binwidth), self.session.m or USUAL_SHIFTS
        self._bars.show_average(choices, width, self.session.shift, m)
        self.say(f"{counted(m, 'histogram')}, with bins of width {number(width)}.")


class _Rule(_Histogram):
    rule: str

    def __init__(self, session: Session) -> None:
        self.title = f"{BIN_RULES[self.rule].label}'s rule"
        self._bars = RuleBarsPlot(self.rule)
        super().__init__(session, self._bars)

    def _draw(self, choices: BinChoices) -> None:
        width = choices.drawn[self.rule]
        if isinstance(width, NoAnswer):
            self._bars.clear()
            self.say(width.reason)
        else:
            self._bars.show_rule(choices, width)
            self.say(f"For {choices.sample.n:,} values.")


class Sturges(_Rule):
    rule = "sturges"


class Scott(_Rule):
    rule = "scott"


class Wand(_Rule):
    rule = "wand"
