"""A figure as plain numbers: its marks and its axes, independent of Bokeh and Matplotlib."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.circle import Circle
from .._engine.numerics.scales import LINEAR, Scale
from .look import Style

Span = tuple[float, float]
Kind = Literal[
    "curves",
    "points",
    "dots",
    "bands",
    "bars",
    "rectangles",
    "uprights",
    "levels",
    "boxes",
    "shapes",
    "texts",
]
LOG_MARGIN = 1.1  # the factor by which a log axis extends past a mark that must be in view


class Mark(NamedTuple):
    """One series on a chart. What ``x`` and ``y`` hold depends on its ``kind``.

    ========== ===================================================================
    curves     The vertices of a line. A NaN breaks it.
    points     The coordinates of markers.
    dots       The centres of circles, whose ``diameter`` is in the units of ``y``.
    bands      Increasing positions, and the upper edge. The lower is ``base``.
    bars       A histogram's edges, and its heights.
    rectangles A row for each: (left, right) in ``x``, and (bottom, top) in ``y``.
    uprights   One ``x``, for a vertical line across the whole plot.
    levels     One ``y``, for a horizontal line across the whole plot.
    boxes      The values for a box plot in ``x``. Its label names its row.
    shapes     The vertices of a filled polygon.
    texts      The coordinates of the centres of ``texts``.
    ========== ===================================================================

    ``label`` shows on hover, and in the legend if ``in_legend``. A label such as "your h" makes sense only
    beside the app's controls, so a `Chart` uses ``full_label`` instead. That also names the series in a CSV.

    ``panel`` names the subplot that the mark is in, if there are several. ``has_height`` is False where
    ``y`` has no meaning, as for the spike of a point mass. ``roles`` say what the mark shows; see `Role`.
    """

    x: Any
    y: Any
    style: Style
    label: str = ""
    in_legend: bool = True
    kind: Kind = "curves"
    base: Any = 0.0
    full_label: str = ""
    panel: str = ""
    has_height: bool = True
    texts: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    diameter: float = 0.0


@dataclass(frozen=True)
class Ruler:
    """An axis of a chart, and the ``span`` of it that is in view.

    With ``dates``, positions count milliseconds from 1970. With a nonlinear ``scale``, they are transformed
    values, and the ticks show the original ones. ``rows`` are the names of the positions 0, −1, −2, ….
    Two charts can be overlaid only if their axes have the same ``unit``.

    An axis around a ``circle`` has ``named_ticks``. They are times if ``fold`` is "day", "week" or "year".
    Two ``hidden`` axes are not drawn, and make a square frame for a polar view. No tick lies past any
    ``ticks_end``, since what is drawn there is not on this axis. ``column`` is the data's name, if any.
    """

    label: str = ""
    span: Span = (1.0, 2.0)
    log: bool = False
    dates: bool = False
    scale: Scale = LINEAR
    rows: tuple[str, ...] = ()
    integer_ticks: bool = False
    unit: str = ""
    circle: Circle | None = None
    named_ticks: tuple[tuple[float, str], ...] = ()
    fold: str = ""
    hidden: bool = False
    ticks_end: float | None = None
    column: str = ""

    @classmethod
    def of_rows(cls, names: Iterable[str]) -> "Ruler":
        """A vertical axis with a row for each name, the first on top."""
        rows = tuple(names)
        return cls(span=(0.4 - len(rows), 0.6), rows=rows)

    @property
    def ticked_span(self) -> Span:
        """The part of the span that has ticks."""
        start, end = self.span
        return (
            (start, self.ticks_end)
            if self.ticks_end is not None and start < self.ticks_end < end
            else self.span
        )

    def plottable(self, positions: Any) -> np.ndarray:
        """Positions as a plotting library takes them: datetime64 on a date axis, and otherwise floats."""
        numbers = np.asarray(positions, dtype=float)
        if not self.dates:
            return numbers
        microseconds = np.rint(1000 * np.nan_to_num(numbers)).astype(np.int64).astype("datetime64[us]")
        return np.where(np.isnan(numbers), np.datetime64("NaT", "us"), microseconds)

    def values(self, positions: Any) -> np.ndarray:
        """The values, in the data's own units, that these positions stand for."""
        return self.plottable(self.scale.inverse(np.asarray(positions, dtype=float)))


@dataclass(frozen=True)
class Chart:
    """Marks on two axes, drawn in order from back to front. ``name`` is the stem of exported files' names.

    A polar view keeps the Cartesian chart that it was made from as ``cartesian``, to export those numbers.
    """

    name: str
    x: Ruler
    y: Ruler
    marks: tuple[Mark, ...]
    title: str = ""
    cartesian: "Chart | None" = None

    @property
    def panel_names(self) -> list[str]:
        """The names of the chart's panels. It is empty for a single plot."""
        return list(dict.fromkeys(mark.panel for mark in self.marks if mark.panel))

    @property
    def panel_columns(self) -> int:
        """How many panels go in a row: up to three in one row, and more in a grid of up to five."""
        count = len(self.panel_names)
        return (
            max(count, 1) if count <= 3 else 2 if count == 4 else 3 if count <= 9 else 4 if count <= 24 else 5
        )

    @property
    def panel_rows(self) -> int:
        """How many rows of panels there are. It is 0 for a single plot."""
        return -(-len(self.panel_names) // self.panel_columns)

    def panels(self) -> list["Chart"]:
        """Each panel as a chart of its own, titled with its name. Only the outer ones have axis labels."""
        names, columns, charts = self.panel_names, self.panel_columns, []
        for index, name in enumerate(names):
            marks = tuple(mark._replace(panel="") for mark in self.marks if mark.panel == name)
            is_lowest, is_first = index + columns >= len(names), index % columns == 0
            charts.append(
                replace(self, marks=marks).with_labels(
                    name, None if is_lowest else "", None if is_first else ""
                )
            )
        return charts

    def with_labels(
        self, title: str | None = None, xlabel: str | None = None, ylabel: str | None = None
    ) -> "Chart":
        """A copy with this title and these axis labels. None keeps the present text."""
        return replace(
            self,
            title=self.title if title is None else title,
            x=self.x if xlabel is None else replace(self.x, label=xlabel),
            y=self.y if ylabel is None else replace(self.y, label=ylabel),
        )


def build_chart(name: str, x: Ruler, y: Ruler, marks: Iterable[Mark]) -> Chart:
    """A chart of the marks that are not empty, under their full labels.

    Log-transformed positions become the original values on a log axis, which every library can draw.
    """
    drawn = [mark._replace(label=mark.full_label or mark.label) for mark in marks if np.size(mark.x)]
    if x.scale.name == "log":
        drawn = [mark._replace(x=x.values(mark.x)) for mark in drawn]
    if y.scale.name == "log":
        drawn = [mark._replace(y=y.values(mark.y)) for mark in drawn]
    return Chart(name, _as_log_axis(x), _as_log_axis(y), tuple(drawn))


def _as_log_axis(ruler: Ruler) -> Ruler:
    if ruler.scale.name != "log":
        return ruler
    start, end = ruler.values(ruler.span).tolist()
    ticks_end = None if ruler.ticks_end is None else float(ruler.values(ruler.ticks_end))
    return Ruler(
        ruler.label, (start, end), log=True, unit=ruler.unit, ticks_end=ticks_end, column=ruler.column
    )


def log_span(arrays: Iterable[Any]) -> Span:
    """A range for a log axis that holds all the positive numbers in these arrays."""
    values = np.hstack([np.empty(0), *arrays])
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return 0.1, 1.0
    return float(values.min() / 1.2), float(values.max() * 1.2)


def padded_span(values: Floats, share: float = 0.08) -> Span:
    """The range of the finite values, widened on each side by this share of its length."""
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 1.0)
    margin = share * (high - low) or 1.0
    return float(low - margin), float(high + margin)
