"""Histograms."""

from functools import partial

import param

from kernelcore.for_app import BIN_RULES, NoAnswer, counted, number
from kernelcore.model.bins import DEFAULT_SHIFTS, BinChoices
from kernelcore.model.dataset import Dataset
from kernelcore.plotting.data_axis import DataAxis
from kernelcore.plotting.figures.histogram import RuleBarsPlot, ShiftedPlot, YourBarsPlot

from ...state.session import Session
from .base import Exhibit, Shown


class _Histogram(Exhibit[Shown]):
    """Bins the sample in the background, and then calls `_draw`."""

    _choices: BinChoices | None = None

    @param.depends("session.dataset")
    def _bin_sample(self) -> None:
        self._choices = None
        dataset = self.session.dataset
        work = self.session.worker.shared("bins", dataset, partial(BinChoices, dataset.sample))
        self.session.worker.run(f"stage {self.plot.name}", work, partial(self._frame, dataset))

    def _frame(self, dataset: Dataset, choices: BinChoices) -> None:
        self._choices = choices
        axis = DataAxis.of(dataset)
        _, heights = choices.histogram(choices.best)
        self.plot.show_data(axis, axis.window(choices.best / 2.5), 1.25 * heights.max())
        self._draw(choices)

    @param.depends("session.binwidth", "session.shift", "session.m")
    def _redraw(self) -> None:
        if self._choices is not None:
            self._draw(self._choices)

    def _draw(self, choices: BinChoices) -> None:
        raise NotImplementedError


class Bins(_Histogram[YourBarsPlot]):
    title = "The histogram"

    def build(self) -> YourBarsPlot:
        return YourBarsPlot("bins")

    def _draw(self, choices: BinChoices) -> None:
        width = choices.usable(self.session.binwidth)
        self.plot.show_width(choices, width, self.session.shift)
        self.say(f"{choices.sample.n:,} values in bins of width {number(width)}.")


class Shifted(_Histogram[ShiftedPlot]):
    title = "The average of shifted histograms"

    def build(self) -> ShiftedPlot:
        return ShiftedPlot("shifted")

    def _draw(self, choices: BinChoices) -> None:
        width, m = choices.usable(self.session.binwidth), self.session.m or DEFAULT_SHIFTS
        self.plot.show_average(choices, width, self.session.shift, m)
        self.say(f"{counted(m, 'histogram')}, with bins of width {number(width)}.")


class ByRule(_Histogram[RuleBarsPlot]):
    def __init__(self, rule: str, session: Session) -> None:
        self._rule, self.title = rule, f"{BIN_RULES[rule].label}'s rule"
        super().__init__(session)

    def build(self) -> RuleBarsPlot:
        return RuleBarsPlot(self._rule)

    def _draw(self, choices: BinChoices) -> None:
        width = choices.drawn[self._rule]
        if isinstance(width, NoAnswer):
            self.refuse(width.reason)
        else:
            self.plot.show_rule(choices, width)
            self.say(f"For {choices.sample.n:,} values.")
