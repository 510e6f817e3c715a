"""Charts that HoloViews draws. That is slow, so it is done in a thread."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import panel as pn
from bokeh import models as bm

from kernelcore.plotting.chart import Chart, Ruler
from kernelcore.plotting.look import Look

from ..components import Content
from ..components.nodes import el, notice
from ..runtime.worker import Worker
from .pane import PlotPane, height_for, on_click, page_styles, vertical_label

_FULL_WIDTH = {"sizing_mode": "stretch_width", "margin": 0}


class RenderedChart:
    """A slot on the page that shows one chart at a time.

    ``on_pick`` gets the mark's label and the index of a clicked point. ``on_tap`` gets any click's x and y.
    """

    def __init__(self, name: str, worker: Worker, look: Look, height: int) -> None:
        self.name = name
        self.look = look
        self.on_pick: Callable[[str, int], object] | None = None
        self.on_tap: Callable[[float, float], object] | None = None
        self._worker = worker
        self._height = height
        self._chart: Chart | None = None
        self._figure: Any = None  # the Bokeh figure of the first panel, once it is drawn
        # The slot keeps its height while it is empty, so that the page does not jump.
        self.layout = pn.Row(**_FULL_WIDTH, min_height=height, styles={"flex-wrap": "wrap"})

    def chart(self) -> Chart | None:
        """The chart on screen, with any zoom, or the one being drawn."""
        chart, figure = self._chart, self._figure
        if chart is None or figure is None:
            return chart
        return replace(chart, x=_as_zoomed(chart.x, figure.x_range), y=_as_zoomed(chart.y, figure.y_range))

    def show(self, chart: Chart | None, height: int | None = None) -> None:
        """Replace the chart. None empties the slot."""
        self._chart, self._figure = chart, None
        self._height = height or self._height
        work = partial(_figures_of, chart, self.look, self._height)
        self.layout.min_height = self._height
        if chart is not None and not self.layout.objects:
            self.layout.objects = [Content(el("p.muted.drawing", "Drawing…"))]
        self._worker.run(f"chart {self.name}", work, self._show_figures, self._show_error, rebuilds=True)

    def restyle(self, look: Look) -> None:
        """Apply a theme, or the sizes for a projector or a phone."""
        self.look = look
        if self._chart is not None:
            self.show(self._chart)

    def _show_error(self, reason: str) -> None:
        self.layout.objects = [Content(notice("error", reason))]

    def _show_figures(self, figures: list[Any]) -> None:
        self._figure = next(iter(figures), None)
        for figure in figures:
            if self.on_pick is not None:
                self._allow_picking(figure)
            if self.on_tap is not None:
                on_click(figure, self.on_tap)
        columns = 1 if self._chart is None or self.look.narrow else self._chart.panel_columns
        share = {"flex": f"0 0 {100 / columns}%", "min-width": "0"}
        self.layout.objects = [pn.Column(PlotPane(figure), **_FULL_WIDTH, styles=share) for figure in figures]

    def _allow_picking(self, figure: Any) -> None:
        """Bokeh finds the point under a click, and reports it as a selection."""
        dots = [renderer for renderer in figure.renderers if isinstance(renderer.glyph, bm.Scatter)]
        figure.add_tools(bm.TapTool(renderers=dots, visible=False))
        for renderer in dots:
            renderer.update(selection_glyph=None, nonselection_glyph=None)
            renderer.glyph.hit_dilation = 2
            renderer.data_source.selected.on_change("indices", partial(self._picked, renderer))

    def _picked(self, renderer: Any, attr: str, old: list[int], new: list[int]) -> None:
        if new and self.on_pick is not None:
            renderer.data_source.selected.indices = []  # so that the same point can be picked again
            self.on_pick(renderer.name, new[-1])


def _as_zoomed(ruler: Ruler, axis_range: Any) -> Ruler:
    """The ruler with the range on screen. An axis of dates or names has no numeric range until zoomed."""
    ends = axis_range.start, axis_range.end
    if (
        isinstance(axis_range, bm.Range1d)
        and all(isinstance(end, Real) for end in ends)
        and ends[0] < ends[1]
    ):
        return replace(ruler, span=(float(ends[0]), float(ends[1])))
    return ruler


def _figures_of(chart: Chart | None, look: Look, height: int) -> list[Any]:
    """A figure for each of the chart's panels, or else one. Panels zoom together."""
    if chart is None:
        return []
    from kernelcore.plotting.rendering.elements import bokeh_figure  # not needed for the first screen

    if len(chart.panel_names) > chart.panel_columns:  # rows of panels have no room for a remark in brackets
        chart = chart.with_labels(ylabel=chart.y.label.partition(" (")[0].partition(" on the ")[0])
    chart = chart.with_labels(ylabel=vertical_label(chart.y.label, height, look))
    figures = [bokeh_figure(panel, look, height_for(height, look)) for panel in chart.panels() or [chart]]
    first, *others = figures
    first.update(name=chart.name)
    for figure in figures:
        figure.styles = page_styles(height)
        figure.toolbar.autohide = bool(others)
    for figure in others:
        figure.update(x_range=first.x_range, y_range=first.y_range)
    return figures
