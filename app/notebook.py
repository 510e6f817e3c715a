"""The slider, the verdict and the three main plots, for a Jupyter notebook."""

from collections.abc import Callable
from typing import Any

import panel as pn

from kernelcore.model import Explorer
from kernelcore.model.results import Results
from kernelcore.plotting.figures.criteria import CriteriaPlot
from kernelcore.plotting.figures.estimate import EstimatePlot
from kernelcore.plotting.figures.periodogram import PeriodogramPlot
from kernelcore.plotting.look import Look

from .components import Content, Slider
from .panels.layout import column, flow
from .panels.verdicts import verdict_on_h
from .plots.live import LivePlot


def view(explorer: Explorer, results: Callable[[], Results]) -> Any:
    """A layout that redraws whenever the explorer changes. ``results`` returns its current results."""
    plots = EstimatePlot(results), CriteriaPlot(results), PeriodogramPlot(results)
    panes = [LivePlot(plot, Look(), 280).layout for plot in plots]
    verdict = Content()

    def set_h(h: float) -> None:
        if h > 0:
            explorer.h = h

    slider = Slider(set_h, label=explorer.param.h.label, log=True, inline=True)

    def redraw(*events: Any) -> None:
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

    redraw()
    explorer.param.watch(redraw, list(explorer.param))
    estimates, criteria, periodogram = panes
    below = flow(column(criteria, basis=300), column(periodogram, basis=300))
    return column(slider, verdict, estimates, below)
