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
from ..chart import Chart, Mark, Ruler, Span, build_chart
from ..data_axis import DataAxis
from ..look import GROUP_COLOURS, GUIDE, Style
from ..shapes import MOST_VERTICES, tallest, thinned
from .density import band_mark

LAYOUTS = {"overlaid": "Overlaid", "ridgelines": "Ridgelines", "panels": "Panels"}
BANDS = {"variability": "Each curve's noise", "equal": "Equal densities", None: "None"}
_EQUALITY_BAND = Style("grey", alpha=0.22)
_BAND_REMARKS = {"variability": " (shaded: ±1.96 s.e.)", "equal": " (grey: if all were equal)", None: ""}
_RIDGE_HEIGHT = 1.3  # the tallest curve's height, in rows
_LONGEST_NAME = 28  # letters; a judgement of what a legend has room for
_MOST_POINTS = 200  # distinct values drawn for a group that cannot be smoothed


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


class _GroupMarks(NamedTuple):
    """One group's marks, with heights from 0. A group has either a curve or points."""

    label: str
    band: Mark | None
    curve: Mark | None
    points: Mark | None


def style_of_group(index: int) -> Style:
    """A group's colour. Once the palette is used up, the colours repeat with dashes."""
    repeat, colour = divmod(index, len(GROUP_COLOURS))
    return Style(GROUP_COLOURS[colour], "dashed" if repeat else "solid", 2.4)


def groups_chart(comparison: Comparison, view: GroupsView) -> Chart:
    """The chart of the groups' densities. A group that is too small to smooth is drawn as points."""
    axis = DataAxis(comparison.whole, view.original_units)
    window = _window(comparison, view, axis)
    groups = [_group_marks(comparison, view, axis, window, i) for i in range(len(comparison.groups))]
    peaks = [
        tallest(mark.x, mark.y, window) for group in groups for mark in (group.curve, group.band) if mark
    ]
    top = 1.05 * max(peaks, default=1.0)
    x = axis.ruler_for(window)
    label = axis.height_ruler.label + (" × share" if view.area == "size" else "") + _BAND_REMARKS[view.band]
    rows = Ruler.of_rows(group.label for group in groups)
    if not peaks:  # all are points, which need no heights
        return build_chart(
            "groups", x, replace(rows, label=shortened(comparison.by)), _ridgelines(groups, top)
        )
    if view.layout == "ridgelines":
        y = replace(rows, label=label, span=(0.8 - len(groups), _RIDGE_HEIGHT))
        return build_chart("groups", x, y, _ridgelines(groups, top))
    if view.layout == "panels":
        return build_chart("groups", x, Ruler(label, (0, top)), _panels(comparison, view, axis, groups, top))
    with_points = [group.points for group in groups if group.points]
    bands = [group.band for group in groups if group.band]
    spacing = top * min(0.04, 0.15 / max(len(with_points), 1))
    marks = [
        *(bands[:1] if view.band == "equal" and view.area == "equal" and len(bands) == 2 else bands),
        *(group.curve for group in groups if group.curve),
        *(mark._replace(y=mark.y - spacing * row) for row, mark in enumerate(with_points, 1)),
    ]
    bottom = -spacing * (len(with_points) + 0.7) if with_points else 0
    return build_chart("groups", x, Ruler(label, (bottom, top)), marks)


def _window(comparison: Comparison, view: GroupsView, axis: DataAxis) -> Span:
    """A range that covers the bulk of the pooled data and of each smoothed group, however far apart."""
    ends = [axis.window(0)]
    for group, evidence in comparison.evidence.items():
        group_axis = DataAxis(evidence.sample, view.original_units)
        ends.append(group_axis.window(comparison.h_of(group, view.is_own_h) or 0))
    return min(start for start, _ in ends), max(end for _, end in ends)


def _group_marks(
    comparison: Comparison, view: GroupsView, axis: DataAxis, window: Span, index: int
) -> _GroupMarks:
    group, style = comparison.groups[index], style_of_group(index)
    label, picture = _label(comparison, index), comparison.picture_of(group, view.is_own_h)
    if picture is None:
        positions = axis.to_screen(np.unique(group.on_scale)[:_MOST_POINTS])
        points = Mark(positions, np.zeros(len(positions)), style.dot(8), label, kind="points")
        return _GroupMarks(label, None, None, points)
    area = comparison.share_of(group) if view.area == "size" else 1
    thin = partial(thinned, view=window, most=MOST_VERTICES)
    line = Mark(*thin(*axis.curve(picture.x, area * picture.y)), style, label)
    if view.band == "equal":
        band, style, meaning = comparison.reference_bands.get(group), _EQUALITY_BAND, "if all were equal"
    else:
        band, style, meaning = picture.band if view.band else None, style._replace(alpha=0.2), "±1.96 s.e."
    if band is None:
        return _GroupMarks(label, None, line, None)
    shading = band_mark(band.times(area), axis, thin)
    shading = shading._replace(style=style, label=f"{label}, {meaning}", full_label="", in_legend=False)
    return _GroupMarks(label, shading, line, None)


def _label(comparison: Comparison, index: int) -> str:
    """A group's legend entry: its name, and its point masses."""
    group = comparison.groups[index]
    name = _short_names([each.name for each in comparison.groups])[index]
    masses = [
        f"{share:.0%} at {comparison.whole.written(value)}"
        for value, share in group.point_mass_shares.items()
    ]
    return f"{name} (and {', '.join(masses)})" if masses and group.sample is not None else name


def _short_names(names: list[str]) -> list[str]:
    """Long names lose their ends. Those that are then alike lose their middles instead, or get a number."""
    starts = [shortened(name, _LONGEST_NAME) for name in names]
    both_ends = list(map(_without_middle, names))
    short = [
        start if starts.count(start) == 1 else ends for start, ends in zip(starts, both_ends, strict=True)
    ]
    return [name if short.count(name) == 1 else f"{starts[i]} ({i + 1})" for i, name in enumerate(short)]


def _without_middle(name: str) -> str:
    name, half = shortened(name, len(name)), _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def _ridgelines(groups: list[_GroupMarks], top: float) -> list[Mark]:
    marks = []
    for row, group in enumerate(groups):
        parts = [group.band, group.curve, group.points]
        if group.curve:
            faint = group.curve.style._replace(alpha=0.15)
            parts.insert(0, group.curve._replace(kind="bands", label="", style=faint))
        for mark in filter(None, parts):
            y, base = (_RIDGE_HEIGHT * heights / top - row for heights in (mark.y, mark.base))
            marks.append(mark._replace(y=y, base=base, in_legend=False))
    return marks


def _panels(
    comparison: Comparison, view: GroupsView, axis: DataAxis, groups: list[_GroupMarks], top: float
) -> list[Mark]:
    """The marks for a panel per group. With equal areas, each also has the pooled data's curve."""
    pooled = None
    if comparison.shared_h is not None and view.area == "equal":
        picture = kernel_picture(comparison.whole, comparison.shared_h, comparison.kernel)
        x, y = axis.curve(picture.x, picture.y)
        pooled = Mark(*thinned(x, y, (x[0], x[-1]), MOST_VERTICES), GUIDE, "all together")
    marks = []
    for group in groups:
        points = group.points and group.points._replace(y=group.points.y + 0.05 * top)
        parts = filter(None, (group.band, pooled, group.curve, points))
        marks += [mark._replace(panel=group.label, in_legend=False) for mark in parts]
    return marks
