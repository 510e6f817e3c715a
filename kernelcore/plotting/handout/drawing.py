"""A plot as inline SVG that stretches to any box. Its text is HTML, so that it keeps its size."""

from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..._base.arrays import Curve, Floats
from ..chart import Mark, Ruler, Span
from ..markup import element, path_data
from ..plot import Plot
from ..roles import Role
from ..shapes import MOST_VERTICES, nan_separated, simplified_indices, thinned
from ..ticks import Ticks, date_ticks, listed_ticks

SIDE = 1000  # of the frame, in the SVG's units
_FAR = 100 * SIDE  # what lies further out is brought this near, to keep the numbers short
_UNSEEN = 0.5  # in the SVG's units: a line may stray by this much, which is under a pixel
_NO_HEIGHT = 0.0005  # of a curve's peak: under half a pixel
_DASHES = {"solid": "none", "dashed": "6 6", "dotted": "2 4", "dashdot": "6 4 2 4"}  # as in Bokeh


def marks_of(plot: Plot) -> list[Mark]:
    """The plot's marks as the app has them on screen, from back to front."""
    return [mark._replace(kind=each.kind) for each in plot.layers for mark in each.marks if np.size(mark.x)]


def is_moving(mark: Mark) -> bool:
    """Whether this is its plot's one mark that follows h."""
    return bool({Role.ESTIMATE_AT_H, Role.H_IN_USE, Role.FILTER}.intersection(mark.roles))


def moving_mark(plot: Plot) -> Mark:
    """That mark, as it is now."""
    return next(filter(is_moving, marks_of(plot)))


class Frame:
    """Two rulers, which stay as they are when a plot's own ranges change."""

    def __init__(self, x: Ruler, y: Ruler) -> None:
        self.x, self.y = x, y

    def curve(self, x: Floats, y: Floats) -> Curve:
        """A density from one side of the frame to the other, in the SVG's units, with heights above zero."""
        x, y = _place(self.x, x), y / (self.y.span[1] - self.y.span[0]) * SIDE
        first, last = max(x[0], 0.0), min(x[-1], SIDE)
        inside, (start, end) = (x > first) & (x < last), np.interp([first, last], x, y)
        x, y = np.r_[first, x[inside], last], np.r_[start, y[inside], end]
        return (x, y) if self.x.circle else continued(x, y, (0, SIDE))

    def outline(self, mark: Mark) -> str:
        """The ``d`` of a mark's path."""
        if mark.kind == "uprights":
            return f"M{_place(self.x, mark.x):.1f},0V{SIDE}"
        if mark.kind == "levels":
            return f"M0,{SIDE - _place(self.y, mark.y):.1f}H{SIDE}"
        x, y = _place(self.x, mark.x), SIDE - _place(self.y, mark.y)
        if mark.kind == "rectangles":
            x, y = nan_separated(x[:, [0, 1, 1, 0]]), nan_separated(y[:, [0, 0, 1, 1]])
        elif mark.kind == "bands":  # a histogram, which is cut at the frame so that no outlier's bar is held
            beyond = np.maximum(np.cumsum(x >= SIDE), np.cumsum(x[::-1] <= 0)[::-1])
            x, y = np.clip(x[beyond < 2], 0, SIDE), y[beyond < 2]
            x, y = np.r_[x[0], x, x[-1]], np.r_[self.zero, y, self.zero]
        elif len(x) > 2 and np.isfinite(x + y).all():
            x, y = thinned(x, np.clip(y, -_FAR, _FAR), (0, SIDE), MOST_VERTICES)
            inside = slice(max(np.searchsorted(x, 0) - 1, 0), np.searchsorted(x, SIDE, "right") + 1)
            x, y = x[inside], y[inside]
            kept = simplified_indices(x, y, _UNSEEN)
            x, y = x[kept], y[kept]
        return path_data(np.clip(x, -_FAR, _FAR), np.clip(y, -_FAR, _FAR))

    @property
    def zero(self) -> float:
        """Where the height 0 is, from the top."""
        return float(SIDE - _place(self.y, 0.0))

    def figure(
        self, name: str, caption: Element, marks: list[Mark], heights: Sequence[Ruler] = ()
    ) -> Element:
        """The whole figure. With ``heights``, it has those vertical axes for the script to choose from."""
        paths = [
            self._path(mark) for mark in sorted(marks, key=is_moving) if mark.kind not in ("dots", "points")
        ]
        stretched = element(
            "svg", element("g", *paths), viewBox=f"0 0 {SIDE} {SIDE}", preserveAspectRatio="none"
        )
        dots, points = (
            [circle for mark in marks if mark.kind == kind for circle in self._circles(mark)]
            for kind in ("dots", "points")
        )
        ticks, label = _ticks_and_label(self.x)
        about = f"{self.y.label} against {label}"
        drawing = element("svg", *dots, stretched, *points, role="img", aria_label=about)
        sides = [_axis("up", "bottom", ruler, listed_ticks(ruler)) for ruler in heights or [self.y]]
        for side, ruler in zip(sides, heights, strict=False):
            if ruler.span != self.y.span:
                side.attrib["class"] += " unused"
        return element(
            "figure",
            caption,
            element("div.legend", *_legend(marks)),
            element("div.name.up", self.y.label, aria_hidden="true"),
            element("div.sides", *sides),
            element("div.frame", drawing),
            _axis("across", "left", self.x, ticks),
            element("div.name.across", label, aria_hidden="true"),
            id=name,
        )

    def _path(self, mark: Mark) -> Element:
        tag = "path.moving" if is_moving(mark) else "path"
        return element(tag, d=self.outline(mark), data_role=" ".join(mark.roles), **_paint(mark))

    def _circles(self, mark: Mark) -> Iterator[Element]:
        """Circles are placed by percentages, outside the stretched part, so that they stay round."""
        x, y = np.atleast_1d(_place(self.x, mark.x), SIDE - _place(self.y, mark.y))
        tag = "circle.dot" if mark.kind == "dots" else "circle"
        size = f"--size:{mark.diameter / (self.y.span[1] - self.y.span[0]):.3f}"
        sized = {"style": size} if mark.kind == "dots" else {}
        for across, down in zip(x, y, strict=True):
            if 0 <= across <= SIDE and 0 <= down <= SIDE:
                place = {"cx": f"{across / SIDE:.2%}", "cy": f"{down / SIDE:.2%}"}
                yield element(tag, r=mark.style.width / 2, **place, **sized, **_paint(mark))


def continued(x: Floats, y: Floats, span: Span) -> Curve:
    """A density that goes on along the axis to both ends of a span, as where it stops gives a value away."""
    # It drops straight down only from a height, as on a bound: such a corner survives simplification.
    drops = y[[0, -1]] > _NO_HEIGHT * y.max()
    before = [span[0], x[0]][: 1 + drops[0]] if x[0] > span[0] else []
    after = [span[1], x[-1]][: 1 + drops[1]][::-1] if x[-1] < span[1] else []
    return np.r_[before, x, after], np.pad(y, (len(before), len(after)))


def _place(ruler: Ruler, positions: Any) -> Floats:
    """Positions on an axis, from 0 at its start to `SIDE` at its end."""
    values, (start, end) = np.asarray(positions, dtype=float), ruler.span
    if ruler.log:
        values, start, end = np.log(values), np.log(start), np.log(end)
    return np.asarray(SIDE * ((values - start) / (end - start)))


def _paint(mark: Mark) -> dict[str, object]:
    style, colour = mark.style, f"var(--kc-{mark.style.colour})"
    if mark.kind not in ("curves", "uprights", "levels"):
        return {"fill": colour, "opacity": style.alpha}
    line = {"stroke": colour, "stroke_width": style.width, "stroke_dasharray": _DASHES[style.dash]}
    return {"fill": "none", "opacity": style.alpha, **line}


def _legend(marks: list[Mark]) -> Iterator[Element]:
    for label, mark in {mark.label: mark for mark in marks if mark.label and mark.in_legend}.items():
        if mark.kind == "dots":
            key = element("circle", cx=11, cy=5, r=4, **_paint(mark))
        else:
            key = element("path", d="M0,0h22v10H0" if mark.kind == "bands" else "M0,5h22", **_paint(mark))
        yield element("span", element("svg", key, aria_hidden="true"), element("span", label))


def _ticks_and_label(ruler: Ruler) -> tuple[Ticks, str]:
    """On an axis of dates, the label gains the part of the date that the ticks leave out."""
    if not ruler.dates:
        return listed_ticks(ruler), ruler.label
    from matplotlib import dates

    ticks = [(1000 * dates.num2date(at).timestamp(), *text.partition("\n")) for at, text in date_ticks(ruler)]
    rest = ticks[-1][3] if ticks else ""
    return [tick[:2] for tick in ticks], f"{ruler.label}, to {rest}" if rest else ruler.label


def _axis(direction: str, side: str, ruler: Ruler, ticks: Ticks) -> Element:
    """The longest label is repeated unseen, to give the axis its room."""
    labels = [element("span", text, style=f"{side}:{_place(ruler, at) / SIDE:.6%}") for at, text in ticks]
    longest = max((text for _, text in ticks), key=len, default="")
    return element(f"div.ticks.{direction}", *labels, aria_hidden="true", data_longest=longest)
