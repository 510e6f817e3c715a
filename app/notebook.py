"""The slider, the verdict and the three main plots, for a Jupyter notebook."""

from collections.abc import Callable
from typing import Any

import panel as pn

from kernelcore.model import Explorer
from kernelcore.model.results import Results

from .components import Content, Slider
from .panels.layout import column, flow
from .panels.verdicts import verdict_on_h
from .plots.criteria import CriteriaPlot
from .plots.estimate import EstimatePlot
from .plots.look import Look
from .plots.periodogram import PeriodogramPlot


def view(explorer: Explorer, results: Callable[[], Results]) -> Any:
    """A layout that follows the explorer. ``results`` gives its results as they are now."""
    look = Look()
    plots = EstimatePlot(look, results), CriteriaPlot(look, results), PeriodogramPlot(look, results, 272)
    panes = [pn.pane.Bokeh(plot.figure, sizing_mode="stretch_width") for plot in plots]
    verdict = Content()

    def move(h: float) -> None:
        if h > 0:
            explorer.h = h

    slider = Slider(move, label=explorer.param.h.label, log=True, inline=True)

    def follow(*events: Any) -> None:
        only_h = [event.name for event in events] == ["h"]
        for plot in plots:
            if only_h:
                plot.show_h()
            else:
                plot.show_data()
        start, end = results().of_sample.h_range
        slider.param.update(start=start, end=end, value=explorer.h)
        verdict.show(verdict_on_h(results()))
        pn.io.push_notebook(*panes)

    follow()
    explorer.param.watch(follow, list(explorer.param))
    estimates, criteria, periodogram = panes
    below = flow(column(criteria, basis=300), column(periodogram, basis=300))
    return column(slider, verdict, estimates, below)
