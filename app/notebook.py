"""The slider, the verdict and the three main plots, for a Jupyter notebook."""

from typing import Any

import panel as pn

from kernelcore.model import Explorer

from .components import Content, Slider
from .panels.layout import MODEL, column, flow
from .panels.selector_tables import verdict_line
from .plots.criteria import CriteriaPlot
from .plots.estimate import EstimatePlot
from .plots.look import Look
from .plots.periodogram import PeriodogramPlot


def view(explorer: Explorer) -> Any:
    look = Look()
    plots = EstimatePlot(look, explorer), CriteriaPlot(look, explorer), PeriodogramPlot(look, explorer, 272)
    panes = [pn.pane.Bokeh(plot.figure, sizing_mode="stretch_width") for plot in plots]
    verdict = Content()
    slider = Slider(
        lambda h: explorer.param.update(h=h) if h > 0 else None, label="Bandwidth h", log=True, inline=True
    )

    def follow(*events: Any) -> None:
        only_h = {event.name for event in events} == {"h"}
        for plot in plots:
            plot.show_h() if only_h else plot.show_data()
        start, end = explorer._h_range()
        slider.param.update(start=start, end=end, value=explorer.h)
        verdict.show(verdict_line(explorer.diagnosis()))
        pn.io.push_notebook(*panes)

    follow()
    explorer.param.watch(follow, MODEL)
    return column(slider, verdict, panes[0], flow(*(column(pane, basis=300) for pane in panes[1:])))
