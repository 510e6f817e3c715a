"""The polar view of a chart of circular data.

Angles run clockwise from the top, as on a compass or a clock. The radius is the square root of the density,
so that the area of any sector is proportional to its share of the data.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.numerics.circle import Circle
from ...estimates.picture import Picture
from ..chart import Chart, Kind, Mark, Ruler
from ..look import Style
from ..plot import CurrentResults, Plot
from ..shapes import join_lines, steps
from .estimate import EstimatePlot

# The rim has radius 1, and stands for the top of the Cartesian chart.
_RUG_RADIUS, _LABEL_RADIUS, _FRAME_RADIUS = 1.05, 1.17, 1.42
_DOT, _DEEPEST_STACK = 0.075, 0.55  # dots are stacked inwards from the rim, and keep clear of the centre
_HALF_LETTER_WIDTH = 0.025
_LONGEST_SEGMENT = 1 / 180  # of a turn: arcs are drawn as chords of up to 2°
_RULER = Ruler(span=(-_FRAME_RADIUS, _FRAME_RADIUS), hidden=True)
_GRID = Style("grey", width=0.7, alpha=0.45)


def polar_chart(chart: Chart) -> Chart:
    """The same marks in polar coordinates."""
    if chart.x.circle is None:
        raise DataError("A polar view is for circular data; give the sample a period.")
    if chart.y.rows or chart.panel_names:
        raise DataError("A polar view has only one circle, so the layout of the groups must be overlaid.")
    axes = _PolarAxes(chart.x.circle, chart.y.span[1])
    marks = (*axes.grid(chart.x.named_ticks), *map(axes.transform, chart.marks))
    # Two polar views can be overlaid only if a radius means the same on both.
    y = replace(_RULER, unit=f"a polar view with its rim at {chart.y.span[1]:.3g}")
    return Chart(f"{chart.name}-polar", _RULER, y, marks, chart.title or chart.x.label, cartesian=chart)


class _PolarAxes:
    """Polar coordinates in which the rim stands for the height ``top``."""

    def __init__(self, circle: Circle, top: float) -> None:
        self._circle, self._top = circle, top

    def grid(self, ticks: tuple[tuple[float, str], ...]) -> Iterator[Mark]:
        """The rim, with a spoke and a label at each tick."""
        positions, labels = zip(*(each for each in ticks if each[0] < self._circle.high), strict=True)
        rim = self._polyline(np.array(self._circle), np.full(2, self._top))
        tips = np.column_stack(self._cartesian(np.array(positions), 1.0))
        yield Mark(*join_lines([np.column_stack(rim), *([(0, 0), tip] for tip in tips)]), _GRID)
        x, y = tips.T
        sideways = _LABEL_RADIUS + _HALF_LETTER_WIDTH * (np.array([len(label) for label in labels]) - 2)
        yield Mark(sideways * x, _LABEL_RADIUS * y, Style("grey"), kind="texts", texts=labels)

    def transform(self, mark: Mark) -> Mark:
        """A mark in polar coordinates. Bars, rectangles and bands become filled shapes."""
        x, y = np.asarray(mark.x, dtype=float), np.asarray(mark.y, dtype=float)
        kind: Kind = "shapes"
        if mark.kind == "points":
            x, y = self._cartesian(x, np.where(y < 0, _RUG_RADIUS, self._radius(y)))
            return mark._replace(x=x, y=y)
        if mark.kind == "dots":
            diameter = min(_DOT, _DEEPEST_STACK * mark.diameter / y.max())
            x, y = self._cartesian(x, 1 - y * diameter / mark.diameter)
            return mark._replace(x=x, y=y, diameter=diameter)
        if mark.kind == "curves" and np.nanmax(y) <= 0:  # a rug goes outside the rim
            x, y = self._cartesian(x, np.where(y < 0, _RUG_RADIUS, 1.0))
            return mark._replace(x=x, y=y)
        if mark.kind == "curves":
            kind = "curves"
        elif mark.kind == "bars":
            x, y = steps(x, y)
        elif mark.kind == "rectangles":
            x, y = x[:, [0, 0, 1, 1]].ravel(), y[:, [0, 1, 1, 0]].ravel()
        else:  # a band: out along its upper edge, and back along the lower
            x, y = np.r_[x, x[::-1]], np.r_[y, np.broadcast_to(mark.base, len(x))[::-1]]
        x, y = self._polyline(x, y)
        return mark._replace(x=x, y=y, kind=kind, base=0.0)

    def _polyline(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """A line in polar coordinates, subdivided to follow the circle except where its radius is zero."""
        segments = np.ceil(np.abs(np.diff(x)) / (_LONGEST_SEGMENT * self._circle.period))
        vertices = np.append(0, np.cumsum(np.where(y[1:] + y[:-1] > 0, np.maximum(segments, 1), 1)))
        finer = np.arange(vertices[-1] + 1)
        return self._cartesian(np.interp(finer, vertices, x), self._radius(np.interp(finer, vertices, y)))

    def _radius(self, heights: Floats) -> Floats:
        return np.sqrt(np.clip(heights / self._top, 0, 1))

    def _cartesian(self, positions: Floats, radius: Floats | float) -> tuple[Floats, Floats]:
        angle = positions * (math.tau / self._circle.period)
        return radius * np.sin(angle), radius * np.cos(angle)


class PolarPlot(Plot):
    """The polar view of ``flat``, a separate `EstimatePlot` that is never zoomed."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__("polar", _RULER, _RULER)
        self.flat = EstimatePlot(results)
        self._layers = {
            kind: self.layer(kind, f"polar-{kind}", hover=False)
            for kind in ("shapes", "dots", "curves", "texts")
        }

    def show_band(self, picture: Picture | None) -> None:
        """Draw the confidence band of this picture, or none."""
        self.flat.banded = picture
        if self.flat.results().sample.circle:
            self.flat.show_data()
            self.redraw()

    def redraw(self) -> None:
        """Draw the present marks of ``flat``. There is no legend, since the plot beside this one has it."""
        marks = self.chart().marks
        for kind, layer in self._layers.items():
            layer.show(mark._replace(in_legend=False) for mark in marks if mark.kind == kind)

    def chart(self) -> Chart:
        if self.flat.rulers["x"].circle is None:
            return Chart(self.name, _RULER, _RULER, ())
        return replace(polar_chart(self.flat.chart()), name=self.name)
