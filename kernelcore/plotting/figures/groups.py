"""Groups' densities on one scale: overlaid, as ridgelines, or in panels."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base.arguments import one_of
from ..._base.errors import DataError
from ..._base.wording import shortened
from ...estimates.picture import kernel_picture
from ...groups.comparison import Comparison
from ..chart import Chart, Mark, Ruler, Span, chart_of
from ..data_axis import DataAxis
from ..look import GROUP_COLOURS, GUIDE, Style
from ..shapes import tallest, thinned
from .density import band_mark

LAYOUTS = {"overlaid": "Overlaid", "ridgelines": "Ridgelines", "panels": "Panels"}
BANDS = {"variability": "Each curve's noise", "equal": "Equal densities", None: "None"}
_EQUAL = Style("grey", alpha=0.22)
_RIDGE = 1.3  # the tallest curve's height, in rows
_MOST_POINTS = 200  # of a group that is shown as points; a large one can be, if its values are all the same
_MOST_CORNERS = 3000


@dataclass(frozen=True)
class GroupsView:
    """How groups are drawn. The fields are the options of `Groups.plot`, and `by_group`'s choice of h."""

    layout: str = "overlaid"
    band: str | None = "variability"
    area: str = "equal"
    original_units: bool = True
    is_own_h: bool = False

    def __post_init__(self) -> None:
        one_of(self.layout, LAYOUTS, "layout")
        one_of(self.area, ("equal", "size"), "area")
        if self.band is not None:
            one_of(self.band, ("variability", "equal"), "band")
        if self.band == "equal" and self.is_own_h:
            raise DataError("The band of equal densities needs one bandwidth for all the groups.")


class _Drawn(NamedTuple):
    """One group's marks, with heights from 0. A group has either a curve or points."""

    label: str
    band: Mark | None
    curve: Mark | None
    points: Mark | None


def style_of_group(index: int) -> Style:
    """Dashes tell apart those beyond the palette's colours."""
    return Style(
        GROUP_COLOURS[index % len(GROUP_COLOURS)], "solid" if index < len(GROUP_COLOURS) else "dashed", 2.4
    )


def groups_chart(comparison: Comparison, view: GroupsView) -> Chart:
    """The groups, with any that is too small to smooth as points."""
    axis = DataAxis(comparison.whole, view.original_units)
    window = _window(comparison, view, axis)
    groups = [_drawn(comparison, view, axis, window, index) for index in range(len(comparison.groups))]
    peaks = [
        tallest(mark.x, mark.y, window) for group in groups for mark in (group.curve, group.band) if mark
    ]
    top = 1.05 * max(peaks, default=1.0)
    x = axis.with_count_off_screen(replace(axis.ruler, span=window), window)
    shading = {"variability": " (shaded: ±1.96 s.e.)", "equal": " (grey: if all were equal)", None: ""}[
        view.band
    ]
    label = axis.height_ruler.label + (" × share" if view.area == "size" else "")
    rows = Ruler.of_rows(group.label for group in groups)
    if not peaks:  # all are points, which need no heights
        return chart_of("groups", x, replace(rows, label=shortened(comparison.by)), _ridgelines(groups, top))
    if view.layout == "ridgelines":
        y = replace(rows, label=f"{label}{shading}", span=(0.8 - len(groups), _RIDGE))
        return chart_of("groups", x, y, _ridgelines(groups, top))
    if view.layout == "panels":
        return chart_of(
            "groups", x, Ruler(label + shading, (0, top)), _panels(comparison, view, axis, groups, top)
        )
    with_points = [group.points for group in groups if group.points]
    bands = [group.band for group in groups if group.band]
    spacing = top * min(0.04, 0.15 / max(len(with_points), 1))
    marks = [
        *(bands[:1] if view.band == "equal" and view.area == "equal" and len(bands) == 2 else bands),
        *(group.curve for group in groups if group.curve),
        *(mark._replace(y=mark.y - spacing * row) for row, mark in enumerate(with_points, 1)),
    ]
    bottom = -spacing * (len(with_points) + 0.7) if with_points else 0
    return chart_of("groups", x, Ruler(label + shading, (bottom, top)), marks)


def _window(comparison: Comparison, view: GroupsView, axis: DataAxis) -> Span:
    """The bulk of each smoothed group, however far from the others it lies, and that of the whole."""
    ends = [axis.window(0)]
    for group, evidence in comparison.evidence.items():
        own = DataAxis(evidence.sample, view.original_units)
        ends.append(own.window(comparison.h_of(group, view.is_own_h) or 0))
    return min(start for start, _ in ends), max(end for _, end in ends)


def _drawn(comparison: Comparison, view: GroupsView, axis: DataAxis, window: Span, index: int) -> _Drawn:
    group, style = comparison.groups[index], style_of_group(index)
    label, picture = _label(comparison, index), comparison.picture_of(group, view.is_own_h)
    if picture is None:
        places = axis.places(np.unique(group.on_scale)[:_MOST_POINTS])
        points = Mark(places, np.zeros(len(places)), style.dot(8), label, kind="points")
        return _Drawn(label, None, None, points)
    area = comparison.share_of(group) if view.area == "size" else 1
    thin = partial(thinned, view=window, most=_MOST_CORNERS)
    line = Mark(*thin(*axis.curve(picture.x, area * picture.y)), style, label)
    if view.band == "equal":
        band, style, meaning = comparison.reference.get(group), _EQUAL, "if all were equal"
    else:
        band, style, meaning = picture.band if view.band else None, style._replace(alpha=0.2), "±1.96 s.e."
    if band is None:
        return _Drawn(label, None, line, None)
    shading = band_mark(band.times(area), axis, thin)
    shading = shading._replace(style=style, label=f"{label}, {meaning}", full_label="", listed=False)
    return _Drawn(label, shading, line, None)


def _label(comparison: Comparison, index: int) -> str:
    """A group's name, made distinct if it was cut to another's, with its share at point masses."""
    group, names = comparison.groups[index], [shortened(group.name, 28) for group in comparison.groups]
    name = names[index] if names.count(names[index]) == 1 else f"{names[index]} ({index + 1})"
    masses = [f"{share:.0%} at {comparison.whole.written(place)}" for place, share in group.set_aside.items()]
    return f"{name} (and {', '.join(masses)})" if masses and group.sample is not None else name


def _ridgelines(groups: list[_Drawn], top: float) -> list[Mark]:
    marks = []
    for row, group in enumerate(groups):
        parts = [group.band, group.curve, group.points]
        if group.curve:
            parts.insert(
                0, group.curve._replace(kind="bands", label="", style=group.curve.style._replace(alpha=0.15))
            )
        for mark in filter(None, parts):
            y, base = (_RIDGE * heights / top - row for heights in (mark.y, mark.base))
            marks.append(mark._replace(y=y, base=base, listed=False))
    return marks


def _panels(
    comparison: Comparison, view: GroupsView, axis: DataAxis, groups: list[_Drawn], top: float
) -> list[Mark]:
    """With equal areas, each panel also has the curve of all the groups together, to compare with."""
    together = None
    if comparison.shared_h is not None and view.area == "equal":
        picture = kernel_picture(comparison.whole, comparison.shared_h, comparison.kernel)
        x, y = axis.curve(picture.x, picture.y)
        together = Mark(*thinned(x, y, (x[0], x[-1]), _MOST_CORNERS), GUIDE, "all together")
    marks = []
    for group in groups:
        points = group.points and group.points._replace(y=group.points.y + 0.05 * top)
        parts = filter(None, (group.band, together, group.curve, points))
        marks += [mark._replace(panel=group.label, listed=False) for mark in parts]
    return marks
