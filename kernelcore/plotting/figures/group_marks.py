"""Each group's `Picture` as marks on the groups' common axis, before they are laid out."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...estimates.picture import Picture
from ...groups.comparison import Comparison
from ...groups.names import distinct_names
from ...groups.split import Group
from ..chart import Mark, Ruler, Span
from ..data_axis import DataAxis
from ..look import Style
from ..shapes import MOST_VERTICES, nan_separated, tallest, thinned
from .density import band_mark

_EQUALITY_BAND = Style("grey", alpha=0.22)
# All are judgements of appearance.
_LONGEST_NAME = 28  # letters that a legend has room for
_MOST_POINTS = 200  # distinct values drawn for a group that cannot be smoothed
_MOST_MASSES_NAMED = 2
_HEADROOM = 1.05
_MOST_BAND_HEADROOM = 1.6  # times the curve's peak; a small group's band would otherwise flatten every curve
# A pole counts up to twice the height that this share of a curve passes.
_POLE_SHARE, _POLE_HEADROOM = 0.15, 2
_UNSEEN_TAIL = 0.005  # the share of a recommended curve that may lie beyond each end of the axis
_MARGIN = 0.02  # of the axis, beyond the curves
_CUT_OFF_HEIGHT = 0.01  # of the peak; a curve that ends higher than this was cut off at a bound
_BARS_WIDTH = 0.8  # of the least gap between two values, for all the bars at one value together
_THINNEST_BAR = 0.007  # of the axis
_SPIKES_APART = 0.007  # of the axis, between two groups' spikes at one value
_LEAST_SPIKE = 0.05  # of the frame's height


class GroupMarks(NamedTuple):
    """One group's marks, with heights from 0. Its ``shape`` is a curve or bars; without one it has points.

    ``peak`` is the shape's height, and ``top`` that of a frame for it and its band. The heights of the
    ``spikes`` are shares. ``median`` is its place and the curve's height there, if it is to be marked.
    """

    label: str
    shape: Mark | None = None
    band: Mark | None = None
    spikes: Mark | None = None
    points: Mark | None = None
    peak: float = 0.0
    top: float = 0.0
    median: tuple[float, float] | None = None

    @property
    def has_wide_band(self) -> bool:
        """Whether the band reaches the top of the frame that it is allowed."""
        return self.band is not None and self.top >= _MOST_BAND_HEADROOM * self.peak

    def spikes_to(self, top: float) -> Mark | None:
        """The spikes, each as high as its share of the frame, since a mass has no height as a density."""
        return self.spikes and self.spikes._replace(y=top * self.spikes.y)


def ruler_of(comparison: Comparison, axis: DataAxis) -> Ruler:
    """An axis over the bulk of each group, however far apart they lie."""
    if comparison.are_all_discrete:
        values = axis.to_screen(comparison.whole.wrapped_support.points)
        margin = max(0.6 * np.diff(values).min(), _MARGIN * np.ptp(values))
        window = values[0] - margin, values[-1] + margin
        circle = comparison.whole.circle
        ruler = axis.ruler_for(_hull([window, circle]) if circle else window)
        are_small_counts = np.all(values % 1 == 0) and np.abs(values).max() < 1e4
        return replace(ruler, integer_ticks=bool(are_small_counts) and not ruler.dates)
    pictures = comparison.pictures.values()
    ends = [_window_of(picture, axis) for picture in pictures if not picture.is_discrete]
    if not comparison.is_recommended or not ends or comparison.whole.circle:
        return axis.ruler_for(_hull([axis.window(0), *ends]))
    # What has no curve is in view too, unless it is an outlier among all the values.
    places = [group.on_scale for group in comparison.groups if group not in comparison.pictures]
    places = [np.clip(each, *comparison.whole.shape.bulk) for each in places]
    places += [np.array(list(picture.point_masses)) for picture in pictures]
    start, end = _hull([*ends, *((each, each) for each in axis.to_screen(np.concatenate(places)).tolist())])
    return axis.ruler_for((start - _MARGIN * (end - start), end + _MARGIN * (end - start)))


def _hull(spans: list[Span]) -> Span:
    return min(start for start, _ in spans), max(end for _, end in spans)


def _window_of(picture: Picture, axis: DataAxis) -> Span:
    """A group's bulk, with its curve's tails as far as they can be seen."""
    own_axis = DataAxis(picture.sample, axis.original_units)
    if picture.h or picture.sample.circle:
        return own_axis.window(picture.h or 0)
    areas = np.append(0, np.cumsum(np.diff(picture.x) * (picture.y[1:] + picture.y[:-1])))
    tails = axis.to_screen(np.interp([_UNSEEN_TAIL, 1 - _UNSEEN_TAIL], areas / areas[-1], picture.x))
    bulk = np.array((picture.sample.in_data_units if axis.original_units else picture.sample).shape.bulk)
    low, high = axis.to_screen(picture.scale.forward(bulk) if axis.original_units else bulk)
    reach = (high - low) / 4
    return float(np.clip(tails[0], low - reach, low)), float(np.clip(tails[1], high, high + reach))


def marks_of_groups(
    comparison: Comparison,
    styles: dict[Group, Style],
    axis: DataAxis,
    window: Span,
    band: str | None,
    by_size: bool,
    is_dodged: bool,
) -> list[GroupMarks]:
    """The marks of the groups that have ``styles``. If ``is_dodged``, bars and spikes stand side by side."""
    marks, names = [], distinct_names([group.name for group in styles], _LONGEST_NAME)
    for index, (group, style) in enumerate(styles.items()):
        picture, name = comparison.pictures.get(group), names[index]
        area = comparison.share_of(group) if by_size else 1.0
        slots = len(styles) if is_dodged else 1
        slot = index - (slots - 1) / 2 if is_dodged else 0
        if picture is None:
            x = axis.to_screen(np.unique(group.on_scale)[:_MOST_POINTS])
            marks.append(GroupMarks(name, points=Mark(x, 0 * x, style.dot(8), name, kind="points")))
            continue
        x = axis.to_screen(np.array(list(picture.point_masses)))
        shares = area * np.array(list(picture.point_masses.values()))
        if comparison.are_all_discrete:
            gap = np.diff(axis.to_screen(comparison.whole.support.points)).min()
            width = max(_BARS_WIDTH * gap / slots, _THINNEST_BAR * (window[1] - window[0]))
            sides = x[:, None] + width * (slot + np.array([-0.5, 0.5]))
            bars = Mark(sides, np.outer(shares, [0, 1]), style._replace(alpha=0.8), name, kind="rectangles")
            marks.append(GroupMarks(name, bars, peak=shares.max(), top=_HEADROOM * shares.max()))
            continue
        drawn = GroupMarks(_with_point_masses(name, picture, comparison))
        if not picture.is_discrete:
            drawn = _with_curve(drawn, comparison, group, style, axis, window, band, area)
        if shares.any():
            x = x[shares > 0] + slot * _SPIKES_APART * (window[1] - window[0])
            heights = np.outer(np.maximum(shares[shares > 0], _LEAST_SPIKE), [0, 1])
            label = drawn.label if picture.is_discrete else ""  # the curve has the legend's entry
            thick = style._replace(dash="solid", width=4.5)
            spikes = Mark(nan_separated(np.outer(x, [1, 1])), nan_separated(heights), thick, label)
            drawn = drawn._replace(spikes=spikes._replace(has_height=False))
        marks.append(drawn)
    return marks


def _with_curve(
    marks: GroupMarks,
    comparison: Comparison,
    group: Group,
    style: Style,
    axis: DataAxis,
    window: Span,
    kind_of_band: str | None,
    area: float,
) -> GroupMarks:
    picture, thin = comparison.pictures[group], partial(thinned, view=window, most=MOST_VERTICES)
    x, y = thin(*axis.curve(picture.x, area * picture.y))
    peak = tallest(x, y, window)
    if kind_of_band == "equal":
        band, shading, meaning = comparison.reference_bands.get(group), _EQUALITY_BAND, "if all were equal"
    else:
        band, shading = picture.band if kind_of_band else None, style._replace(alpha=0.2)
        meaning = "95% band" if comparison.is_recommended else "±1.96 s.e."
    top = peak
    if band is not None:
        mark = band_mark(band.times(area), axis, thin)
        label, top = f"{marks.label}, {meaning}", max(peak, tallest(mark.x, mark.y, window))
        marks = marks._replace(band=mark._replace(style=shading, label=label, full_label="", in_legend=False))
    if comparison.is_recommended:
        peak = min(peak, _POLE_HEADROOM * _height_passed_by(_POLE_SHARE, x, y))
        top = min(top, _MOST_BAND_HEADROOM * peak)
        if not picture.sample.circle:
            median = float(axis.to_screen(picture.scale.forward(np.array(group.median))))
            marks = marks._replace(median=(median, float(np.interp(median, x, y, 0, 0))))
            drops = [int(end > _CUT_OFF_HEIGHT * peak) for end in y[[0, -1]]]  # to the axis, at a bound
            x, y = np.pad(x, drops, "edge"), np.pad(y, drops)
    return marks._replace(shape=Mark(x, y, style, marks.label), peak=peak, top=_HEADROOM * top)


def _height_passed_by(share: float, x: Floats, y: Floats) -> float:
    """The greatest height above which the curve has this share of its area."""
    heights = (y[1:] + y[:-1]) / 2
    order = np.argsort(-heights)
    areas = np.cumsum((heights * np.diff(x))[order])
    return float(heights[order[np.searchsorted(areas, share * areas[-1])]])


def _with_point_masses(name: str, picture: Picture, comparison: Comparison) -> str:
    """A group's legend entry: its name, and its point masses."""
    masses = picture.point_masses
    if not masses:
        return name
    if len(masses) > _MOST_MASSES_NAMED:
        words = f"{sum(masses.values()):.0%} at {len(masses):,} values"
    else:
        words = ", ".join(f"{share:.0%} at {comparison.whole.written(at)}" for at, share in masses.items())
    return f"{name} ({'' if picture.is_discrete else 'and '}{words})"
