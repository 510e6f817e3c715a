"""The evidence for the bandwidths of two variables: a map of the criterion, and the periodogram."""

import numpy as np

from ..._base.arrays import Floats
from ..._base.wording import number, shortened
from ...bivariate import criteria
from ...bivariate.grid import Spectrum2D
from ...bivariate.pairs import Pair, Pairs, bandwidth_range
from ...bivariate.search import Scan
from ...bivariate.selectors import METHODS, noise_floor, select_bandwidths_2d, signal_region
from ..chart import LOG_MARGIN, Chart, Mark, Ruler, build_chart
from ..data_axis import DataAxis
from ..look import Style, style_of
from ..shapes import join_lines, log_edges, runs_as_rectangles

_MAP_FACTOR = 4.0  # the map of the criterion runs from h/4 to 4h
_PIXELS = 110  # along each side of the periodogram
# The opacity of each shade, by the relative excess of the error, and by the power as a multiple of 1/n.
_EXCESS_OPACITY = {0.02: 0.85, 0.1: 0.6, 0.3: 0.36, 1.0: 0.16}
_POWER_OPACITY = {2: 0.18, 10: 0.45, 50: 0.85}
_VARIANCE_SHARE = 2 / 3  # of the AMISE at its minimum: 4/(d + 4) in d dimensions


def criterion_chart(pairs: Pairs, method: str | None, h: Pair, c: float) -> Chart:
    """A map of a selector's criterion around its choice, with the bandwidths ``h`` that are in use.

    The normal rule and bandwidths set by hand have no criterion, so they are shown on that of "auto".
    """
    selector = method if method in ("ucv", "bcv", "stabilized") else "auto"
    best, grid, criterion = select_bandwidths_2d(pairs, selector, c)
    low, high = bandwidth_range(grid)
    low = np.minimum(np.maximum(low, best / _MAP_FACTOR), best / LOG_MARGIN)
    high = np.maximum(np.minimum(high, best * _MAP_FACTOR), best * LOG_MARGIN)
    scan = Scan.of(criterion, low, high, per_octave=24)
    least_error = criteria.variance(pairs.n, best[:1], best[1:]).item() / _VARIANCE_SHARE
    excess = (scan.values - criterion(best[:1], best[1:]).item()) / least_error
    classes = np.searchsorted([-min(_EXCESS_OPACITY), *_EXCESS_OPACITY], excess)
    edges = [log_edges(scan[axis] * pairs.units[axis]) for axis in (0, 1)]
    shades = [("below the choice", Style("orange", alpha=0.35))]
    shades += [(f"+{limit:.0%}", Style("sky", alpha=alpha)) for limit, alpha in _EXCESS_OPACITY.items()]
    marks = [
        Mark(*runs_as_rectangles(edges[0], edges[1], classes == index), style, label, kind="rectangles")
        for index, (label, style) in enumerate(shades)
    ]
    chosen = best * pairs.units
    marks.append(Mark(chosen[:1], chosen[1:], style_of(selector).dot(11), METHODS[selector], kind="points"))
    if not np.allclose(chosen, h, rtol=1e-6, atol=0):
        label = f"h = ({number(h[0])}, {number(h[1])})"
        marks.append(Mark([h[0]], [h[1]], Style("ink", "diamond", 14), label, kind="points"))
    rulers = []
    for margin, ends, width in zip(pairs.margins, edges, h, strict=True):
        label = f"h for {shortened(margin.name or '', 24)}{DataAxis(margin).width_unit}"
        span = min(ends[0], width / LOG_MARGIN), max(ends[-1], width * LOG_MARGIN)
        rulers.append(Ruler(label, span, log=True))
    return build_chart("criterion-map", rulers[0], rulers[1], marks)


def periodogram_chart(pairs: Pairs, method: str | None, c: float) -> Chart:
    """The power at each pair of frequencies, and the edge of the region that counts as signal."""
    import contourpy

    part = pairs if method == "stabilized" else pairs.continuous_part
    best, grid, _ = select_bandwidths_2d(part, "stabilized" if method == "stabilized" else "auto", c)
    if method == "stabilized":
        (spectrum, region), label = criteria.central_region(grid, c / part.n), f"cut-off at {c:g}/n"
    else:
        spectrum, label = grid.spectrum, "auto's cut-off"
        region = signal_region(spectrum, noise_floor(spectrum, part.n))
    top_frequency = 3 / best  # there the Gaussian kernel passes exp(−9) of the power
    x, y, power = _whole_plane(grid.spectrum, top_frequency, part.units)

    edges = [np.linspace(axis[0], axis[-1], _PIXELS + 1) for axis in (x, y)]
    nearest = [np.rint(np.linspace(0, len(axis) - 1, 2 * _PIXELS + 1)[1::2]).astype(int) for axis in (x, y)]
    classes = np.searchsorted(list(_POWER_OPACITY), part.n * power[np.ix_(*nearest)])
    marks = []
    for index, (level, alpha) in enumerate(_POWER_OPACITY.items(), 1):
        cells = runs_as_rectangles(edges[0], edges[1], classes == index)
        marks.append(Mark(*cells, Style("blue", alpha=alpha), f"over {level}/n", kind="rectangles"))
    x, y, region = _whole_plane(spectrum._replace(power=region.astype(float)), top_frequency, part.units)
    outline = contourpy.contour_generator(x, y, region.T, line_type="Separate").lines(0.5)
    marks.append(Mark(*join_lines(outline), Style("vermilion", width=1.6), label))
    x_ruler, y_ruler = (
        Ruler(f"λ for {shortened(margin.name or '', 24)}", (ends[0], ends[-1]))
        for margin, ends in zip(pairs.margins, edges, strict=True)
    )
    return build_chart("periodogram-2d", x_ruler, y_ruler, marks)


def _whole_plane(half: Spectrum2D, top_frequency: Floats, units: Floats) -> Spectrum2D:
    """Extend a half-plane spectrum by its symmetry P(−λ) = P(λ), and undo the standardisation."""
    rows, columns = np.abs(half.first) <= top_frequency[0], half.second <= top_frequency[1]
    second, power = half.second[columns], half.power[np.ix_(rows, columns)]
    whole = np.hstack([power[::-1, :0:-1], power])
    return Spectrum2D(half.first[rows] / units[0], np.r_[-second[:0:-1], second] / units[1], whole)
