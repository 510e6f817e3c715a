"""Two variables: their contours, the criterion as a map, and the periodogram."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from ..._base.arrays import Floats
from ..._base.wording import number, shortened
from ...bivariate import criteria
from ...bivariate.grid import Spectrum2D
from ...bivariate.pairs import Pair, Pairs, bandwidth_range
from ...bivariate.search import Scan
from ...bivariate.selectors import METHODS, choose_pair, noise_floor, signal_region
from ...bivariate.surface import Surface, some_rows
from ..chart import Chart, Mark, Ruler, Span, chart_of
from ..data_axis import DataAxis
from ..look import RECOMMENDED, Style, style_of
from ..shapes import joined_lines, log_edges, runs_as_rectangles

MOST_POINTS = 3000
_MARGIN = 0.14  # of each axis, for the other variable's own density
_LINES = [("solid", 3.0), ("solid", 1.8), ("dashed", 1.8), ("dotted", 1.8), ("dashdot", 1.4)]
_MAP_REACH = 4.0  # the criterion is mapped this many times above and below its choice
_PIXELS = 110
# By how much the estimated error exceeds that at the choice, and the opacity of each step.
_EXCESS = {0.02: 0.85, 0.1: 0.6, 0.3: 0.36, 1.0: 0.16}
_VARIANCE_SHARE = 2 / 3  # of the error at the best bandwidths


def contours_chart(surface: Surface, h: Pair, shares: Sequence[float]) -> Chart:
    """The contours over the points, with each variable's own density along the top and the right."""
    pairs = surface.pairs
    across, up = (DataAxis(margin) for margin in pairs.margins)
    rows = some_rows(pairs, MOST_POINTS)
    x, y = across.places(pairs.values[0][rows]), up.places(pairs.values[1][rows])
    is_all = isinstance(rows, slice)
    dots = Style("grey", "circle", 5 if len(x) <= 500 else 3, 0.55 if len(x) <= 500 else 0.35)
    marks = [Mark(x, y, dots, "points" if is_all else f"{MOST_POINTS:,} of the points", not is_all, "points")]
    for share, (dash, width) in zip(shares, cycle(_LINES)):
        x, y = joined_lines(surface.contour(share))
        label = f"{100 * share:g}%" + (" of the data" if share == shares[0] else "")
        marks.append(
            Mark(across.places(x), up.places(y), RECOMMENDED._replace(dash=dash, width=width), label)
        )

    windows = across.window(h[0]), up.window(h[1])
    style = Style("sky", width=1.8)
    along, out = _margin(across.places(surface.x), surface.margin(0), *windows)
    marks.append(Mark(along, out, style))
    along, out = _margin(up.places(surface.y), surface.margin(1), *reversed(windows))
    marks.append(Mark(out, along, style))
    x_ruler, y_ruler = (
        axis.with_count_off_screen(
            replace(axis.ruler, span=(start, end + 1.1 * _MARGIN * (end - start))), (start, end)
        )
        for axis, (start, end) in zip((across, up), windows, strict=True)
    )
    return chart_of("contours", x_ruler, y_ruler, marks)


def _margin(places: Floats, heights: Floats, own: Span, other: Span) -> tuple[Floats, Floats]:
    """A closed outline that stands on the end of the ``other`` axis's window."""
    x = np.r_[own[0], places[(places > own[0]) & (places < own[1])], own[1]]
    y = np.interp(x, places, heights, 0, 0)
    out = other[1] + _MARGIN * (other[1] - other[0]) * y / max(y.max(), 1e-300)
    return np.r_[own[0], x, own[1], own[0]], np.r_[other[1], out, other[1], other[1]]


def criterion_chart(pairs: Pairs, method: str | None, h: Pair, c: float) -> Chart:
    """A selector's criterion about its choice, and the bandwidths ``h`` that are in use.

    The normal rule and given bandwidths have no criterion, and are set against that of "auto".
    """
    mapped = method if method in ("ucv", "bcv", "stabilized") else "auto"
    best, grid, criterion = choose_pair(pairs, mapped, c)
    low, high = bandwidth_range(grid)
    low, high = (
        np.minimum(np.maximum(low, best / _MAP_REACH), best / 1.1),
        np.maximum(np.minimum(high, best * _MAP_REACH), best * 1.1),
    )
    scan = Scan.of(criterion, low, high, per_octave=24)
    unit = criteria.variance(pairs.n, best[:1], best[1:]).item() / _VARIANCE_SHARE
    excess = (scan.values - criterion(best[:1], best[1:]).item()) / unit
    classes = np.searchsorted([-0.02, *_EXCESS], excess)
    edges = [log_edges(scan[axis] * pairs.units[axis]) for axis in (0, 1)]
    looks = [("below the choice", Style("orange", alpha=0.35))]
    looks += [(f"+{limit:.0%}", Style("sky", alpha=alpha)) for limit, alpha in _EXCESS.items()]
    marks = [
        Mark(*runs_as_rectangles(edges[0], edges[1], classes == index), style, label, kind="rectangles")
        for index, (label, style) in enumerate(looks)
    ]
    chosen = best * pairs.units
    marks.append(Mark(chosen[:1], chosen[1:], style_of(mapped).dot(11), METHODS[mapped], kind="points"))
    if not np.allclose(chosen, h, rtol=1e-6, atol=0):
        label = f"h = ({number(h[0])}, {number(h[1])})"
        marks.append(Mark([h[0]], [h[1]], Style("ink", "diamond", 14), label, kind="points"))
    rulers = []
    for margin, ends, width in zip(pairs.margins, edges, h, strict=True):
        label = f"h for {shortened(margin.name or '', 24)}{DataAxis(margin).width_unit}"
        rulers.append(Ruler(label, (min(ends[0], width / 1.1), max(ends[-1], width * 1.1)), log=True))
    return chart_of("criterion-map", rulers[0], rulers[1], marks)


def periodogram_chart(pairs: Pairs, method: str | None, c: float) -> Chart:
    """The power at each pair of frequencies, and the edge of the region that counts as signal."""
    import contourpy

    part = pairs if method == "stabilized" else pairs.continuous_part
    best, grid, _ = choose_pair(part, "stabilized" if method == "stabilized" else "auto", c)
    if method == "stabilized":
        (traced, region), label = criteria.central_region(grid, c / part.n), f"cut-off at {c:g}/n"
    else:
        traced, label = grid.spectrum, "auto's cut-off"
        region = signal_region(traced, noise_floor(traced, part.n))
    reach = 3 / best  # a kernel passes nothing beyond this
    x, y, power = _whole_plane(grid.spectrum, reach, part.units)

    edges = [np.linspace(axis[0], axis[-1], _PIXELS + 1) for axis in (x, y)]
    nearest = [np.rint(np.linspace(0, len(axis) - 1, 2 * _PIXELS + 1)[1::2]).astype(int) for axis in (x, y)]
    levels = {2: 0.18, 10: 0.45, 50: 0.85}
    classes = np.searchsorted(list(levels), part.n * power[np.ix_(*nearest)])
    marks = [
        Mark(
            *runs_as_rectangles(edges[0], edges[1], classes == index),
            Style("blue", alpha=alpha),
            f"over {level}/n",
            kind="rectangles",
        )
        for index, (level, alpha) in enumerate(levels.items(), 1)
    ]
    x, y, region = _whole_plane(traced._replace(power=region.astype(float)), reach, part.units)
    outline = contourpy.contour_generator(x, y, region.T, line_type="Separate").lines(0.5)
    marks.append(Mark(*joined_lines(outline), Style("vermilion", width=1.6), label))
    x_ruler, y_ruler = (
        Ruler(f"λ for {shortened(margin.name or '', 24)}", (ends[0], ends[-1]))
        for margin, ends in zip(pairs.margins, edges, strict=True)
    )
    return chart_of("periodogram-2d", x_ruler, y_ruler, marks)


def _whole_plane(half: Spectrum2D, reach: Floats, units: Floats) -> Spectrum2D:
    """Within ``reach``, and in the units of the scales. The lower half is the upper half, turned round."""
    rows, columns = np.abs(half.first) <= reach[0], half.second <= reach[1]
    second, power = half.second[columns], half.power[np.ix_(rows, columns)]
    whole = np.hstack([power[::-1, :0:-1], power])
    return Spectrum2D(half.first[rows] / units[0], np.r_[-second[:0:-1], second] / units[1], whole)
