"""A chart of circular data, bent around its circle.

Places run clockwise from the top, as on a compass or a clock. A radius is the square root of a height, so
that the area of any sector is in proportion to its share of the data.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.numerics.circle import Circle
from ..chart import Chart, Kind, Mark, Ruler
from ..look import Style
from ..plot import CurrentResults, Plot
from ..shapes import joined_lines, steps
from .estimate import EstimatePlot

# Radii, with the top of the frame at 1.
_RUG, _NAMES, _EDGE = 1.05, 1.17, 1.42
_HALF_A_LETTER = 0.025
_LONGEST_PIECE = 1 / 180  # of a turn, that is drawn straight
_RULER = Ruler(span=(-_EDGE, _EDGE), hidden=True)
_GRID = Style("grey", width=0.7, alpha=0.45)


def polar_chart(chart: Chart) -> Chart:
    """The same marks on a dial."""
    if chart.x.circle is None:
        raise DataError("A polar view is for circular data; give the sample a period.")
    if chart.y.rows or chart.panel_names:
        raise DataError("A polar view has one dial, so groups in it must be overlaid.")
    dial = _Dial(chart.x.circle, chart.y.span[1])
    marks = (*dial.face(chart.x.named), *map(dial.bent, chart.marks))
    # Two dials can be laid over each other only if a radius means the same on both.
    y = replace(_RULER, unit=f"a dial with its rim at {chart.y.span[1]:.3g}")
    return Chart(f"{chart.name}-polar", _RULER, y, marks, chart.title or chart.x.label, unbent=chart)


class _Dial:
    """A circle whose rim stands for the height ``top``."""

    def __init__(self, circle: Circle, top: float) -> None:
        self._circle, self._top = circle, top

    def face(self, named: tuple[tuple[float, str], ...]) -> Iterator[Mark]:
        """The rim, with a spoke and a label at each named place."""
        places, labels = zip(*(each for each in named if each[0] < self._circle.high), strict=True)
        rim = self._line(np.array(self._circle), np.full(2, self._top))
        tips = np.column_stack(self._at(np.array(places), 1.0))
        yield Mark(*joined_lines([np.column_stack(rim), *([(0, 0), tip] for tip in tips)]), _GRID)
        x, y = tips.T
        sideways = _NAMES + _HALF_A_LETTER * (np.array([len(label) for label in labels]) - 2)
        yield Mark(sideways * x, _NAMES * y, Style("grey"), kind="texts", texts=labels)

    def bent(self, mark: Mark) -> Mark:
        """A mark as it lies on the dial. Whatever was filled becomes a shape."""
        x, y = np.asarray(mark.x, dtype=float), np.asarray(mark.y, dtype=float)
        kind: Kind = "shapes"
        if mark.kind == "points":
            return self._placed(mark, "points", *self._at(x, np.where(y < 0, _RUG, self._radius(y))))
        if mark.kind == "curves" and np.nanmax(y) <= 0:  # a rug goes outside the rim
            return self._placed(mark, "curves", *self._at(x, np.where(y < 0, _RUG, 1.0)))
        if mark.kind == "curves":
            kind = "curves"
        elif mark.kind == "bars":
            x, y = steps(x, y)
        elif mark.kind == "rectangles":
            x, y = x[:, [0, 0, 1, 1]].ravel(), y[:, [0, 1, 1, 0]].ravel()
        else:  # a band: out along its upper edge, and back along the lower
            x, y = np.r_[x, x[::-1]], np.r_[y, np.broadcast_to(mark.base, len(x))[::-1]]
        return self._placed(mark, kind, *self._line(x, y))

    @staticmethod
    def _placed(mark: Mark, kind: Kind, x: Floats, y: Floats) -> Mark:
        return mark._replace(x=x, y=y, kind=kind, base=0.0)

    def _line(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """A line in pieces short enough to follow the circle. Those at the centre need no more."""
        pieces = np.ceil(np.abs(np.diff(x)) / (_LONGEST_PIECE * self._circle.period))
        corners = np.append(0, np.cumsum(np.where(y[1:] + y[:-1] > 0, np.maximum(pieces, 1), 1)))
        finer = np.arange(corners[-1] + 1)
        return self._at(np.interp(finer, corners, x), self._radius(np.interp(finer, corners, y)))

    def _radius(self, heights: Floats) -> Floats:
        return np.sqrt(np.clip(heights / self._top, 0, 1))

    def _at(self, places: Floats, radius: Floats | float) -> tuple[Floats, Floats]:
        angle = places * (math.tau / self._circle.period)
        return radius * np.sin(angle), radius * np.cos(angle)


class PolarPlot(Plot):
    """The polar view of an `EstimatePlot` of its own, ``flat``, which no zoom cuts short."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__("polar", _RULER, _RULER)
        self.flat = EstimatePlot(results)
        self._layers = {
            kind: self.layer(kind, f"polar-{kind}", hover=False) for kind in ("shapes", "curves", "texts")
        }

    def redraw(self) -> None:
        """Show what ``flat`` now does. The legend is left to the plot beside this one."""
        marks = self.chart().marks
        for kind, layer in self._layers.items():
            layer.show(mark._replace(listed=False) for mark in marks if mark.kind == kind)

    def chart(self) -> Chart:
        if self.flat.rulers["x"].circle is None:
            return Chart(self.name, _RULER, _RULER, ())
        return replace(polar_chart(self.flat.chart()), name=self.name)
