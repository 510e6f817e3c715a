"""The contours of two variables over their points, with each variable's own curve along an edge."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from ..._base.arrays import Curve, Floats
from ..._base.wording import percent
from ..._engine.numerics.scales import Scale
from ...bivariate.pairs import SMALL_SAMPLE, Pair
from ...bivariate.recommended.api import Estimate2D, fit_of
from ...bivariate.recommended.by_group import Joint
from ...bivariate.recommended.fit import Fit
from ...bivariate.recommended.regions import Region, holds
from ...bivariate.surface import Surface, subsample_rows
from ...groups.names import distinct_names
from ..chart import Chart, Mark, Span, build_chart
from ..data_axis import DataAxis
from ..look import GROUP_COLOURS, RECOMMENDED, SHAPES, Style
from ..roles import Role
from ..shapes import join_lines, join_rings, thinned

Axes = tuple[DataAxis, DataAxis]
Windows = tuple[Span, Span]
# These are judgements of appearance.
_MOST_POINTS = 3000  # in the scatter plot; a larger sample is subsampled
_MANY_DOTS = 500  # more are drawn smaller and fainter
_FEW_POINTS = 100  # so few are all drawn, since they are as easy to read as the contours
_MARGINAL_HEIGHT = 0.14  # of a marginal density, as a share of the other axis
_ROOM = 0.03  # around the last contour, as a share of the axis
_CONTOUR_LINES = [("solid", 3.0), ("solid", 1.8), ("dashed", 1.8), ("dotted", 1.8), ("dashdot", 1.4)]
_DARKEST, _LIGHTEST = 0.8, 0.16  # the opacities of the innermost region and the outermost
_GROUP_OPACITY = 0.22
_BASELINE = Style("grey", width=0.8)
_MARGINAL = Style("sky", width=1.8)


def contours_chart(surface: Surface, h: Pair, shares: Sequence[float]) -> Chart:
    """A kernel estimate's contours, as lines over the points."""
    pairs = surface.pairs
    axes = DataAxis(pairs.margins[0]), DataAxis(pairs.margins[1])
    rows = subsample_rows(pairs, _MOST_POINTS)
    x, y = (axis.to_screen(values[rows]) for axis, values in zip(axes, pairs.values, strict=True))
    is_all = isinstance(rows, slice)
    label = "points" if is_all else f"{_MOST_POINTS:,} of the points"
    marks = [Mark(x, y, _dots("grey", len(x)), label, in_legend=not is_all, kind="points")]
    for share, (dash, width) in zip(shares, cycle(_CONTOUR_LINES)):
        x, y = join_lines(surface.contour(share))
        label = f"{100 * share:g}%" + (" of the data" if share == shares[0] else "")
        style = RECOMMENDED._replace(dash=dash, width=width)
        marks.append(Mark(axes[0].to_screen(x), axes[1].to_screen(y), style, label))
    windows = axes[0].window(h[0]), axes[1].window(h[1])
    for side, nodes in enumerate((surface.x, surface.y)):
        curve = axes[side].to_screen(nodes), surface.marginal_density(side)
        marks += _marginal_marks(side, [(curve, _MARGINAL)], windows)
    return _framed(axes, windows, marks)


def regions_chart(
    fit: Fit, shares: Sequence[float], axis: str | tuple[Scale, Scale] = "auto", all_points: bool = False
) -> Chart:
    """The recommended estimate's regions as shades, with the points that lie outside the last."""
    scales = axis if isinstance(axis, tuple) else fit.scales_for(axis)
    axes = _axes_of(fit, scales)
    regions = [fit.regions(scales).region(share) for share in shares]
    outlines = [_on_screen(region, axes) for region in regions]
    opacities = np.geomspace(_DARKEST, _LIGHTEST, len(shares)) if len(shares) > 1 else [2 * _LIGHTEST]
    whole = " of the other pairs" if fit.is_set_aside.any() else " of the data"
    marks = []
    for index, (share, opacity) in enumerate(zip(shares, opacities, strict=True)):
        holes = [line[::-1] for line in outlines[index - 1]] if index else []
        label = f"{100 * share:g}%" + ("" if index else whole)
        style = Style(RECOMMENDED.colour, alpha=round(float(opacity), 2))
        marks.append(Mark(*join_rings([*outlines[index], *holes]), style, label, kind="shapes"))
    all_points = all_points or len(fit.cloud.x) < _FEW_POINTS
    points, is_all = _points(fit, axes, None if all_points else regions[-1])
    label = ("" if is_all else "some ") + ("points" if all_points else "points outside")
    marks.append(_scatter(points, _dots("ink" if len(points) <= _MANY_DOTS else "grey", len(points)), label))
    on_lines = _on_point_masses(fit, axes, _MOST_POINTS)
    label = f"{percent(float(fit.cloud.masses[fit.is_set_aside].sum()))} on a point mass"
    marks.append(_scatter(on_lines, _dots("vermilion", len(on_lines)), label))
    windows = _windows(axes, outlines[-1])
    for side in (0, 1):
        marks += _marginal_marks(side, [(_margin_curve(fit, axes, side), _MARGINAL)], windows)
    return _framed(axes, windows, marks)


def joint_chart(joint: Joint, all_points: bool = False, scales: tuple[Scale, Scale] | None = None) -> Chart:
    """The whole sample's regions, or else each group's in its own colour. A small group is only points."""
    whole, groups = fit_of(joint.whole), joint.groups
    scales = scales or whole.scales_for("auto")
    if not groups:
        return regions_chart(whole, joint.shares, scales, all_points)
    axes = _axes_of(whole, scales)
    regions_of, most = joint.regions_on(scales), _MOST_POINTS // len(groups)
    labels = distinct_names(list(groups), 40)
    fills: list[Mark] = []
    marks: list[Mark] = []
    outermost: list[Floats] = []
    curves: tuple[list[tuple[Curve, Style]], ...] = [], []
    for index, (name, group) in enumerate(groups.items()):
        colour, label = GROUP_COLOURS[index], labels[index]
        if isinstance(group, Estimate2D):
            fit, regions, line = fit_of(group), regions_of[name], Style(colour, width=2.2)
            core, whole_range = (_on_screen(region, axes) for region in regions)
            inner, outer = (f"{label}, {100 * region.share:g}%" for region in regions)
            fills.append(Mark(*join_rings(core), Style(colour, alpha=_GROUP_OPACITY), inner, False, "shapes"))
            marks.append(Mark(*join_lines(whole_range), Style(colour, "dashed", 1.1), outer, False))
            marks.append(Mark(*join_lines(core), line, label))
            outermost += whole_range
            points, _ = _points(
                fit, axes, None if all_points or group.n < SMALL_SAMPLE else regions[-1], most
            )
            points = np.vstack([points, _on_point_masses(fit, axes, most)])
            for side in (0, 1):
                curves[side].append((_margin_curve(fit, axes, side), line._replace(width=1.4)))
        else:
            points = _to_screen(_some(group, most), axes)
        dots, is_listed = Style(colour, SHAPES[index % len(SHAPES)], 5, 0.8), name not in regions_of
        marks.append(_scatter(points, dots, label if is_listed else f"{label}, points", is_listed))
    if outermost:  # lines of no length, as keys in the legend
        x, y = outermost[0][[0, 0]].T
        marks.append(Mark(x, y, Style("grey", width=2.2), f"{joint.shares[0]:.0%} of a group"))
        marks.append(Mark(x, y, Style("grey", "dashed", 1.1), f"{joint.shares[1]:.0%} of it"))
    windows = _windows(axes, outermost)
    marginals = [mark for side in (0, 1) for mark in _marginal_marks(side, curves[side], windows)]
    return _framed(axes, windows, [*fills, *marks, *marginals])


def _scatter(points: Floats, style: Style, label: str, in_legend: bool = True) -> Mark:
    return Mark(points[:, 0], points[:, 1], style, label, in_legend, kind="points")


def _dots(colour: str, count: int) -> Style:
    return Style(colour, "circle", 5, 0.55) if count <= _MANY_DOTS else Style(colour, "circle", 3, 0.35)


def _axes_of(fit: Fit, scales: tuple[Scale, Scale]) -> Axes:
    first, second = (DataAxis(m.sample.on_scale(s)) for m, s in zip(fit.margins, scales, strict=True))
    return first, second


def _to_screen(points: Floats, axes: Axes) -> Floats:
    """Rows (x, y) in the data's units, as screen positions."""
    return np.column_stack(
        [axis.to_screen(axis.sample.scale.forward(v)) for axis, v in zip(axes, points.T, strict=True)]
    )


def _on_screen(region: Region, axes: Axes) -> list[Floats]:
    return [_to_screen(line, axes) for line in region]


def _some(points: Floats, most: int) -> Floats:
    return points if len(points) <= most else np.random.default_rng(0).choice(points, most, replace=False)


def _points(fit: Fit, axes: Axes, hidden: Region | None, most: int = _MOST_POINTS) -> tuple[Floats, bool]:
    """The pairs that are outside the ``hidden`` region, and whether that is all of them."""
    points = np.column_stack(fit.cloud[:2])[~fit.is_set_aside]
    # Only a small share lies outside, so more can be looked at than can be drawn.
    candidates = _some(points, most if hidden is None else round(most / max(1 - hidden.share, 0.1)))
    is_all = len(candidates) == len(points) and fit.cloud.is_whole
    if hidden is not None:
        candidates = candidates[~holds(hidden, *candidates.T)]
    return _to_screen(candidates, axes), is_all


def _on_point_masses(fit: Fit, axes: Axes, most: int) -> Floats:
    return _to_screen(_some(np.column_stack(fit.cloud[:2])[fit.is_set_aside], most), axes)


def _margin_curve(fit: Fit, axes: Axes, side: int) -> Curve:
    return axes[side].from_data_units(*fit.edge_curve(side))


def _windows(axes: Axes, outlines: list[Floats]) -> Windows:
    """The bulk of each variable, widened to hold these lines."""
    windows = []
    for axis, positions in zip(axes, np.vstack([np.empty((0, 2)), *outlines]).T, strict=True):
        start, end = axis.window(0.0)
        room = 0.0 if axis.sample.circle else _ROOM * (end - start)
        windows.append(
            (float(np.min(positions - room, initial=start)), float(np.max(positions + room, initial=end)))
        )
    return windows[0], windows[1]


def _marginal_marks(side: int, curves: list[tuple[Curve, Style]], windows: Windows) -> list[Mark]:
    """The outlines of densities along the top (side 0) or the right, on one scale of height."""
    (start, end), (other_start, base) = windows[side], windows[1 - side]
    in_view = []
    for (positions, heights), style in curves:
        positions, heights = thinned(positions, heights, (start, end), most=400)
        keep = (positions > start) & (positions < end)
        # The curve drops straight to zero where it ends in view, as at a bound.
        ends = np.clip(positions[[0, -1]], start, end) if len(positions) else np.array([start, end])
        x = np.r_[ends[0], positions[keep], ends[1]]
        width = end - start  # in very small units the slopes would overflow
        y = np.interp(x / width, positions / width, heights) if len(positions) else 0 * x
        in_view.append((x, y, style))
    tallest = max((y.max() for _, y, _ in in_view), default=0) or 1.0
    marks = []
    for x, y, style in [(np.array([start, end]), np.zeros(2), _BASELINE), *in_view]:
        along = np.r_[x[0], x, x[-1]]
        out = base + _MARGINAL_HEIGHT * (base - other_start) * np.r_[0, y, 0] / tallest
        mark = Mark(out, along, style) if side else Mark(along, out, style)
        marks.append(mark._replace(roles=(Role.RIGHT_EDGE if side else Role.TOP_EDGE,)))
    return marks


def _framed(axes: Axes, windows: Windows, marks: list[Mark]) -> Chart:
    """The chart, with room for the marginal densities beyond the end of each axis's ticks."""
    x_ruler, y_ruler = (
        replace(
            axis.ruler_for((start, end)),
            span=(start, end + 1.1 * _MARGINAL_HEIGHT * (end - start)),
            ticks_end=end,
        )
        for axis, (start, end) in zip(axes, windows, strict=True)
    )
    return build_chart("contours", x_ruler, y_ruler, [_within(mark, windows) for mark in marks])


def _within(mark: Mark, windows: Windows) -> Mark:
    """The mark without any points that would fall among the marginal densities."""
    if mark.kind != "points":
        return mark
    keep = (mark.x <= windows[0][1]) & (mark.y <= windows[1][1])
    return mark._replace(x=mark.x[keep], y=mark.y[keep])
