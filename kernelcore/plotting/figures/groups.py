"""Groups' densities on one scale: overlaid, as ridgelines, or in panels."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.arguments import one_of
from ..._base.errors import DataError
from ..._base.wording import shortened
from ...estimates.picture import kernel_picture
from ...groups.comparison import Comparison
from ...groups.split import FEW_GROUPS
from ..chart import Chart, Mark, Ruler, build_chart
from ..data_axis import DataAxis
from ..look import GROUP_COLOURS, GUIDE, Style
from ..shapes import MOST_VERTICES, nan_separated, thinned
from ..titles import wrapped
from .group_marks import GroupMarks, marks_of_groups, ruler_of

LAYOUTS = {"overlaid": "Overlaid", "ridgelines": "Ridgelines", "panels": "Panels"}
BANDS = {"variability": "Each curve's own", "equal": "Equal densities", None: "None"}
_BAND_REMARKS = {"variability": " (shaded: ±1.96 s.e.)", "equal": " (grey: if all were equal)", None: ""}
# All are judgements of appearance.
_RIDGE_HEIGHT = 1.3  # the tallest curve's height, in rows
_ROW_HEIGHT = 0.85  # of what must stay within its row: bars and spikes
_OWN_HEIGHT = 0.7  # of curves that are each scaled to their row, which leaves room for the band
_WIDEST_LABEL = 19  # ems, which hold a name but not also its point masses
_MOST_BARS = 45  # side by side on one axis
_MOST_OVERLAID = 4  # recommended estimates, whose bands and varying widths tangle sooner than one h's curves
_FLATTENED = 5  # beside a curve this many times as tall, another's shape cannot be read
_BASELINE = Style("grey", width=0.7, alpha=0.6)
_MEDIAN = Style("ink", width=1.4)


@dataclass(frozen=True)
class GroupsView:
    """How groups are drawn: the options of `Groups.plot`, and their order. No ``layout`` means the best."""

    layout: str | None = None
    band: str | None = "variability"
    area: str = "equal"
    original_units: bool = True
    by_median: bool = False

    def __post_init__(self) -> None:
        if self.layout is not None:
            one_of(self.layout, LAYOUTS, "layout")
        one_of(self.area, ("equal", "size"), "area")
        if self.band is not None:
            one_of(self.band, ("variability", "equal"), "band")


def style_of_group(index: int, count: int) -> Style:
    """The style of one of ``count`` groups. Colours repeat with dashes, and very many share one."""
    if count > FEW_GROUPS:
        return Style(GROUP_COLOURS[0], width=1.6)
    repeat, colour = divmod(index, len(GROUP_COLOURS))
    return Style(GROUP_COLOURS[colour], "dashed" if repeat else "solid", 2.4)


def groups_chart(comparison: Comparison, view: GroupsView) -> Chart:
    """The chart of the groups' densities. A group that is too small to smooth is drawn as points."""
    if view.band == "equal" and (comparison.is_own_h or comparison.is_recommended):
        raise DataError("The band of equal densities needs one bandwidth for all the groups.")
    shown, title = comparison.in_order(view.by_median), ""
    if view.layout == "overlaid" and len(shown) > FEW_GROUPS:
        largest = sorted(shown, key=lambda group: -group.rows.n)[:FEW_GROUPS]
        title = f"The {FEW_GROUPS} largest of the {len(shown)} groups"
        shown = [group for group in shown if group in largest]
    axis = DataAxis(comparison.whole, view.original_units)
    x = ruler_of(comparison, axis)
    styles = {group: style_of_group(index, len(shown)) for index, group in enumerate(shown)}
    layout = view.layout or ("ridgelines" if _is_crowded(comparison) else "overlaid")

    def marks_for(layout: str) -> list[GroupMarks]:
        by_size, is_dodged = view.area == "size", layout == "overlaid"
        return marks_of_groups(comparison, styles, axis, x.span, view.band, by_size, is_dodged)

    groups = marks_for(layout)
    peaks = [group.peak for group in groups if group.peak]
    if not peaks:  # all are points or spikes, which need no heights
        y = replace(_rows(groups), label=shortened(comparison.by))
        return build_chart("groups", x, y, _ridgelines(groups, [1.0] * len(groups), y.span[1]))
    # Areas by size are there to be compared, and so are the heights of bars and of curves with one h.
    has_curves = comparison.is_recommended and not comparison.are_all_discrete
    are_unlike = has_curves and view.area == "equal" and max(peaks) > _FLATTENED * min(peaks)
    are_swamped = has_curves and len(groups) > 2 and sum(g.has_wide_band for g in groups) > len(groups) / 2
    if (are_unlike or are_swamped) and view.layout is None and layout == "overlaid":
        layout, groups = "ridgelines", marks_for("ridgelines")
    remark = _BAND_REMARKS[view.band] if any(group.band for group in groups) else ""
    heights = "share" if comparison.are_all_discrete else axis.height_ruler.label
    if has_curves and remark:  # the other axis names the scale, and this one has no room for both
        heights, remark = heights.partition(" on the ")[0], " (shaded: 95% band)"
    heights += " × share" if view.area == "size" else ""
    top = max(group.top for group in groups)
    if layout == "ridgelines":
        y, marks = _in_rows(comparison, groups, x, heights, remark, are_unlike)
        return build_chart("groups", x, y, marks)
    if layout == "panels":
        pooled = _pooled_curve(comparison, axis) if view.area == "equal" else None
        return build_chart("groups", x, Ruler(heights + remark, (0, top)), _panels(groups, pooled, top))
    marks, bottom = _overlaid(groups, top, has_one_band=view.band == "equal" and view.area == "equal")
    return build_chart("groups", x, Ruler(heights + remark, (bottom, top)), marks).with_labels(title)


def _in_rows(
    comparison: Comparison, groups: list[GroupMarks], x: Ruler, heights: str, remark: str, are_unlike: bool
) -> tuple[Ruler, list[Mark]]:
    """The vertical axis and the marks of ridgelines. If they ``are_unlike``, each is scaled to its row."""
    peaks, top = [group.peak for group in groups if group.peak], max(group.top for group in groups)
    has_curves = comparison.is_recommended and not comparison.are_all_discrete
    tops, rise = [max(peaks) if has_curves else top] * len(groups), _RIDGE_HEIGHT
    if has_curves:  # the typical band stays in its row, and every band keeps clear of a row of points
        bands = [group.top for group in groups if group.peak]
        fits = max(bands) / _ROW_HEIGHT if len(bands) < len(groups) else float(np.median(bands))
        rise = min(rise, max(peaks) / fits)
    if are_unlike:
        tops, rise, heights = [group.peak or 1.0 for group in groups], _OWN_HEIGHT, "density ÷ its peak"
    elif comparison.are_all_discrete:
        rise, remark = _ROW_HEIGHT, f" (tallest bar: {max(peaks):.0%})"
    marks = _ridgelines(groups, tops, rise)
    if comparison.are_all_discrete:
        marks.insert(0, _baselines(x, len(groups)))
    highest = max(rise * group.top / tops[row] - row for row, group in enumerate(groups))
    span = (0.8 - len(groups), max(highest, _ROW_HEIGHT) if has_curves else rise)
    return replace(_rows(groups), label=heights + remark, span=span), marks


def _rows(groups: list[GroupMarks]) -> Ruler:
    """An axis with a row for each group. If there is room, a long label takes two lines."""
    has_room = len(groups) <= FEW_GROUPS
    return Ruler.of_rows(wrapped(group.label, _WIDEST_LABEL) if has_room else group.label for group in groups)


def _is_crowded(comparison: Comparison) -> bool:
    """Whether there are too many curves or bars for one pair of axes."""
    count = len(comparison.groups)
    if comparison.are_all_discrete and count * len(comparison.whole.support.points) > _MOST_BARS:
        return True
    return count > (_MOST_OVERLAID if comparison.is_recommended else FEW_GROUPS)


def _overlaid(groups: list[GroupMarks], top: float, has_one_band: bool) -> tuple[list[Mark], float]:
    """The marks, and the bottom of the frame. Each group of points has a line of its own under the axis."""
    with_points = [group.points for group in groups if group.points]
    bands = [group.band for group in groups if group.band]
    spacing = top * min(0.04, 0.15 / max(len(with_points), 1))
    marks = [
        *(bands[:1] if has_one_band and len(bands) == 2 else bands),
        *filter(None, (mark for group in groups for mark in (group.shape, group.spikes_to(top)))),
        *(mark._replace(y=mark.y - spacing * row) for row, mark in enumerate(with_points, 1)),
    ]
    return marks, -spacing * (len(with_points) + 0.7) if with_points else 0


def _ridgelines(groups: list[GroupMarks], tops: list[float], rise: float) -> list[Mark]:
    """Each group on its row, with the height ``top`` drawn ``rise`` rows above it."""
    marks, medians = [], []
    for row, (group, top) in enumerate(zip(groups, tops, strict=True)):
        parts = [group.band, group.shape, group.spikes_to(top * min(_ROW_HEIGHT / rise, 1)), group.points]
        if group.shape and group.shape.kind == "curves":
            faint = group.shape.style._replace(alpha=0.07 if group.band else 0.15)
            parts.insert(0, group.shape._replace(kind="bands", label="", style=faint))
        ceiling = max(group.top, top)  # which only a pole at a bound, or a very wide band, passes
        for mark in filter(None, parts):
            y, base = (rise * np.minimum(heights, ceiling) / top - row for heights in (mark.y, mark.base))
            style = mark.style if mark.kind == "points" else mark.style._replace(dash="solid")
            marks.append(mark._replace(y=y, base=base, style=style, in_legend=False))
        if group.median is not None:
            medians.append((group.median[0], -row, rise * min(group.median[1], ceiling) / top - row))
    if medians:
        lines = np.array(medians)
        marks.append(Mark(nan_separated(lines[:, [0, 0]]), nan_separated(lines[:, 1:]), _MEDIAN, "median"))
    return marks


def _baselines(x: Ruler, count: int) -> Mark:
    """A line under each row of bars, which leads the eye to its name."""
    levels = np.outer(-np.arange(count, dtype=float), np.ones(2))
    return Mark(nan_separated(np.tile(x.span, (count, 1))), nan_separated(levels), _BASELINE)


def _pooled_curve(comparison: Comparison, axis: DataAxis) -> Mark | None:
    """The curve of all the groups together, if they have a bandwidth in common to draw it with."""
    if comparison.shared_h is None:
        return None
    picture = kernel_picture(comparison.whole, comparison.shared_h, comparison.kernel)
    x, y = axis.curve(picture.x, picture.y)
    return Mark(*thinned(x, y, (x[0], x[-1]), MOST_VERTICES), GUIDE, "all together")


def _panels(groups: list[GroupMarks], pooled: Mark | None, top: float) -> list[Mark]:
    marks = []
    for group in groups:
        points = group.points and group.points._replace(y=group.points.y + 0.05 * top)
        parts = filter(None, (group.band, pooled, group.shape, group.spikes_to(top), points))
        marks += [mark._replace(panel=group.label, in_legend=False) for mark in parts]
    return marks
