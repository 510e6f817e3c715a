"""A column's recommended estimate over its histogram, as a small `Chart`.

The full figure searches the sample for ties again on its scale, and chooses a bandwidth and a bin width
there. That takes as long as the fit, and a thumbnail is too small to show the difference.
"""

from dataclasses import replace

import numpy as np

from .._base.arrays import Floats
from .._base.wording import percent
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.prepared.features import find_shape
from .._engine.prepared.sample import PreparedSample
from ..diagnosis.modes.grades import CHANCE
from ..diagnosis.modes.grading import Grading
from ..estimates.recommended import Estimate, fitted_of
from ..plotting.chart import Chart, Mark, Ruler, Span
from ..plotting.data_axis import DataAxis
from ..plotting.figures.tails import tail_marks
from ..plotting.look import BARS, GRADE_MARKERS, RECOMMENDED, Style
from ..plotting.shapes import simplified_indices, tallest, thinned

# Judgements of appearance.
_MARGIN, _MOST_MARGIN = 0.03, 0.2  # beyond the bulk of the data, as shares of its range
_UNSEEN = 0.02  # of the peak: the window reaches to where the curve is this low
_BARS = (6, 40)  # the fewest and the most
_HEADROOM = 1.1
_TOLERANCE = 0.004  # of the frame's height, which is about a third of a pixel
_CURVE, _SPIKE = RECOMMENDED._replace(width=1.8), Style("orange", width=3.5)


def scale_to_draw(sample: PreparedSample, estimate: Estimate) -> Scale:
    """The scale of the smoothing if a linear axis would crowd the data, as in the app."""
    fitted = fitted_of(estimate)
    return fitted.scale if fitted and sample.on_scale(fitted.scale).needs_scaled_axis else LINEAR


def thumbnail(sample: PreparedSample, estimate: Estimate, grading: Grading, scale: Scale) -> Chart:
    """The chart, whose positions are on the ``scale`` even if that is the log scale."""
    axis = DataAxis(sample.on_scale(scale))
    marks, window, top = _shares(axis, estimate) if estimate.discrete else _curve(axis, estimate, grading)
    marks += [mark for mark in tail_marks(axis, window, top) if mark.kind == "rectangles"]
    marks = [mark._replace(in_legend=False) for mark in marks]
    is_whole = estimate.discrete and all(value.is_integer() for value in estimate.point_masses)
    x = replace(axis.ruler_for(window), integer_ticks=is_whole and not axis.ruler.dates)
    y = Ruler("share") if estimate.discrete else axis.height_ruler
    return Chart("overview", x, replace(y, span=(0, top)), tuple(marks))


def _shares(axis: DataAxis, estimate: Estimate) -> tuple[list[Mark], Span, float]:
    """A bar for each value of discrete data, with the window and the height of the frame."""
    x, shares = axis.to_screen(np.array(list(estimate.point_masses))), list(estimate.point_masses.values())
    half_width = max(0.35 * np.diff(x).min(), np.ptp(x) / 200)
    sides, ends = np.c_[x - half_width, x + half_width], np.c_[np.zeros(len(x)), shares]
    window = axis.with_tails((x[0] - 2 * half_width, x[-1] + 2 * half_width), everything=True)
    bars = Mark(sides, ends, RECOMMENDED._replace(alpha=0.8), "share", kind="rectangles")
    return [bars], window, _HEADROOM * max(shares)


def _curve(axis: DataAxis, estimate: Estimate, grading: Grading) -> tuple[list[Mark], Span, float]:
    """The histogram, the point masses, the curve and its modes, with the window and the frame's height."""
    sample, scale = axis.sample.in_data_units, axis.sample.scale
    x, y = scale.curve_on_scale(estimate.x, estimate.y)
    spikes = scale.forward(np.array(list(estimate.point_masses)))
    graded = [bump for bump in grading.bumps if bump.grade != CHANCE and grading.likely > 1]
    modes = scale.forward(np.array([bump.place for bump in graded]))
    low, high = _bulk(sample, scale, modes)
    edges, heights = _histogram(sample, scale, low, high)
    # A pole at a bound would flatten the rest, so the curve counts up to twice the tallest bar.
    peak = min(tallest(x, y, (low, high)), 2 * heights.max())
    top = _HEADROOM * max(peak, min(heights.max(), 2 * peak))
    seen, room = x[y >= _UNSEEN * peak], _MOST_MARGIN * (high - low)
    ends = [*np.clip(seen[[0, -1]], low - room, high + room), *edges[[0, -1]]]
    ends += scale.forward(np.array(list(sample.point_masses))).tolist()  # but no spike of a lone outlier
    margin = _MARGIN * np.ptp(ends)
    start, end = axis.to_screen(np.array([min(ends) - margin, max(ends) + margin])).tolist()
    window = axis.with_tails((start, end))

    marks = [Mark(axis.to_screen(edges), heights, BARS._replace(alpha=0.35), "histogram", kind="bars")]
    for place, (value, share) in zip(axis.to_screen(spikes), estimate.point_masses.items(), strict=True):
        height = top * max(0.95 * share / max(estimate.point_masses.values()), 0.05)
        label = f"{percent(share)} at {sample.axis.format(value)}"
        marks.append(Mark(np.full(2, place), np.array([0, height]), _SPIKE, label, has_height=False))
    marks.append(Mark(*_outline(axis, x, y, window, top), _CURVE, "recommended estimate"))
    for place, bump in zip(modes[:, None], graded, strict=True):
        height = np.minimum(np.interp(place, x, y), top / _HEADROOM)
        style = GRADE_MARKERS[bump.grade]
        style = style._replace(width=0.55 * style.width)
        marks.append(Mark(axis.to_screen(place), height, style, f"{bump.grade} mode", kind="points"))
    return marks, window, top


def _bulk(sample: PreparedSample, scale: Scale, modes: Floats) -> Span:
    """The range on the scale that holds the modes, and all of the curve's values but any outliers."""
    rest = sample.continuous_part
    if scale.is_linear:
        ends = [*rest.shape.bulk, *modes]
    else:
        ends = [*find_shape(rest.on_scale(scale).support).bulk, *modes]
    return float(min(ends)), float(max(ends))


def _histogram(sample: PreparedSample, scale: Scale, low: float, high: float) -> tuple[Floats, Floats]:
    """Rice's 2∛n bars, or a table's own classes. An edge falls halfway between two rounded values."""
    rest = sample.continuous_part
    support, step = rest.wrapped_support, rest.ties.binning_step
    count = int(np.clip(2 * rest.effective_n ** (1 / 3), *_BARS))
    edges = scale.inverse(np.linspace(low, high + 1e-9 * (high - low), count + 1))
    edges[0] = min(edges[0], support.points[np.searchsorted(scale.forward(support.points), low)])
    if sample.class_edges is not None:
        edges = sample.class_edges
    elif step and not sample.circle:
        origin = support.value_at(0.5) - step / 2
        steps = (edges - origin) / step
        if scale.is_linear:  # equal widths, or the bars would show a pattern of their own
            steps = np.floor(steps[0]) + np.ceil(steps[1] - steps[0]) * np.arange(count + 2)
            steps = steps[: np.searchsorted(origin + step * steps, high, "right") + 1]
        edges = origin + step * np.unique(np.r_[np.floor(steps[0]), np.rint(steps[1:-1]), np.ceil(steps[-1])])
        edges[-1] = min(edges[-1], support.ends[1] + step / 2)
        if scale.is_linear and len(edges) > 2 and edges[-1] - edges[-2] < (edges[1] - edges[0]) / 2:
            edges = np.delete(edges, -2)  # a sliver's height would be all noise
    if scale.name == "log":
        edges = np.r_[edges[0] if edges[0] > 0 else support.points[0] / 2, edges[1:]]
    shares, edges = np.diff(support.mass_below(edges)), scale.forward(edges)
    return edges, sample.continuous_share * shares / np.diff(edges)


def _outline(axis: DataAxis, x: Floats, y: Floats, window: Span, top: float) -> tuple[Floats, Floats]:
    """The curve in few points. It drops to the axis at each end, except on a circle or at a censored tail."""
    x, y = thinned(axis.to_screen(x), y, window)
    if not axis.sample.circle:
        ends = tuple(int(side not in axis.sample.tails) for side in ("below", "above"))
        x, y = np.pad(x, ends, "edge"), np.pad(y, ends)
    keep = simplified_indices(x, y, _TOLERANCE * top)
    return x[keep], y[keep]
