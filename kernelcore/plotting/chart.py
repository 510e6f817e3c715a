"""A figure as plain numbers: what is drawn, and on which axes. It knows nothing of Bokeh or Matplotlib."""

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
    "curves", "points", "bands", "bars", "rectangles", "uprights", "levels", "boxes", "shapes", "texts"
]


class Mark(NamedTuple):
    """One thing on a chart. What ``x`` and ``y`` hold depends on its ``kind``.

    ========== ===================================================================
    curves     The corners of a line. A NaN breaks it.
    points     Their places.
    bands      Rising places, and the upper edge. The lower edge is ``base``.
    bars       A histogram's edges, and its heights.
    rectangles A row for each: (left, right) in ``x``, and (bottom, top) in ``y``.
    uprights   One ``x``, for a line from the bottom of the frame to the top.
    levels     One ``y``, for a line across the frame.
    boxes      The values for a box plot in ``x``. Its row is named by its label.
    shapes     The corners of a filled outline.
    texts      The places of the middles of ``texts``.
    ========== ===================================================================

    ``label`` shows on hover, and in the legend if ``listed``. Away from the app's controls and captions,
    a label such as "your h" says too little, so a figure that is taken away has ``full_label`` instead.

    Marks that name a ``panel`` are drawn there. Without ``has_height``, ``y`` is only for show.
    ``roles`` say what the mark shows; see `Role`.
    """

    x: Any
    y: Any
    style: Style
    label: str = ""
    listed: bool = True
    kind: Kind = "curves"
    base: Any = 0.0
    full_label: str = ""
    panel: str = ""
    has_height: bool = True
    texts: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Ruler:
    """An axis, and the ``span`` of it that is in view.

    Places on it are plain numbers unless one of the other fields says otherwise. With ``dates`` they count
    milliseconds from 1970. With a curved ``scale`` they are on that scale, and the ticks undo it. With
    ``rows``, the places 0, −1, −2, … have these names. ``whole`` allows only whole numbers as ticks.
    Two charts can be laid over each other only if their axes have the same ``unit``.

    An axis around a ``circle`` has ticks at its ``named`` places, and with a ``fold`` they are times. Two
    ``hidden`` axes are not drawn, and make a square frame.
    """

    label: str = ""
    span: Span = (1.0, 2.0)
    log: bool = False
    dates: bool = False
    scale: Scale = LINEAR
    rows: tuple[str, ...] = ()
    whole: bool = False
    unit: str = ""
    circle: Circle | None = None
    named: tuple[tuple[float, str], ...] = ()
    fold: str = ""
    hidden: bool = False

    @classmethod
    def of_rows(cls, names: Iterable[str]) -> "Ruler":
        """A vertical axis with a row for each name, the first on top."""
        rows = tuple(names)
        return cls(span=(0.4 - len(rows), 0.6), rows=rows)

    def typed(self, places: Any) -> np.ndarray:
        """Places as a plotting library takes them: dates if they are dates, and otherwise floats."""
        numbers = np.asarray(places, dtype=float)
        if not self.dates:
            return numbers
        microseconds = np.rint(1000 * np.nan_to_num(numbers)).astype(np.int64).astype("datetime64[us]")
        return np.where(np.isnan(numbers), np.datetime64("NaT", "us"), microseconds)

    def values(self, places: Any) -> np.ndarray:
        """What the ticks would read at these places."""
        return self.typed(self.scale.inverse(np.asarray(places, dtype=float)))


@dataclass(frozen=True)
class Chart:
    """Marks on two axes, the first at the back. ``name`` is that of its files.

    A polar view keeps the ``unbent`` chart that it was made from, whose numbers are the ones that count.
    """

    name: str
    x: Ruler
    y: Ruler
    marks: tuple[Mark, ...]
    title: str = ""
    unbent: "Chart | None" = None

    @property
    def panel_names(self) -> list[str]:
        """Those of its panels, if it is in several."""
        return list(dict.fromkeys(mark.panel for mark in self.marks if mark.panel))

    @property
    def panel_columns(self) -> int:
        """How many panels go in a row."""
        count = len(self.panel_names)
        return max(count, 1) if count <= 3 else 2 if count == 4 else 3 if count <= 9 else 4

    def panels(self) -> list["Chart"]:
        """Each panel as a chart of its own, titled with its name. Only the outer ones have axis labels."""
        names, columns, charts = self.panel_names, self.panel_columns, []
        for index, name in enumerate(names):
            marks = tuple(mark._replace(panel="") for mark in self.marks if mark.panel == name)
            is_lowest, is_first = index + columns >= len(names), index % columns == 0
            charts.append(
                replace(self, marks=marks).worded(name, None if is_lowest else "", None if is_first else "")
            )
        return charts

    def worded(
        self, title: str | None = None, xlabel: str | None = None, ylabel: str | None = None
    ) -> "Chart":
        """With any of these texts in place of its own."""
        return replace(
            self,
            title=self.title if title is None else title,
            x=self.x if xlabel is None else replace(self.x, label=xlabel),
            y=self.y if ylabel is None else replace(self.y, label=ylabel),
        )


def chart_of(name: str, x: Ruler, y: Ruler, marks: Iterable[Mark]) -> Chart:
    """The chart of these marks, under their full labels.

    Places on the log scale become the values themselves on a log axis, which every library can draw.
    """
    kept = [mark._replace(label=mark.full_label or mark.label) for mark in marks if np.size(mark.x)]
    if x.scale.name == "log":
        kept = [mark._replace(x=x.values(mark.x)) for mark in kept]
    if y.scale.name == "log":
        kept = [mark._replace(y=y.values(mark.y)) for mark in kept]
    return Chart(name, _as_log_axis(x), _as_log_axis(y), tuple(kept))


def _as_log_axis(ruler: Ruler) -> Ruler:
    if ruler.scale.name != "log":
        return ruler
    start, end = ruler.values(ruler.span).tolist()
    return Ruler(ruler.label, (start, end), log=True, unit=ruler.unit)


def log_span(arrays: Iterable[Any]) -> Span:
    """A range for a log axis that holds all the positive numbers in these arrays."""
    values = np.hstack([np.empty(0), *arrays])
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return 0.1, 1.0
    return float(values.min() / 1.2), float(values.max() * 1.2)


def padded(values: Floats, share: float = 0.08) -> Span:
    """The range of the finite values, widened on each side by this share of itself."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    margin = share * (high - low) or 1.0
    return float(low - margin), float(high + margin)
