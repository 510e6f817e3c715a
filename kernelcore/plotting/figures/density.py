"""A density estimate over the histogram and a rug of its data, whichever estimator made it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Curve, Floats
from ..._base.wording import number
from ...estimates.band import Band
from ...estimates.picture import RECOMMENDED, Picture
from ...model.per_sample import SampleResults
from ...selectors import SELECTORS
from .. import look
from ..chart import Chart, Mark, Ruler, Span
from ..data_axis import DataAxis
from ..look import BAND, BARS, TRUTH, USER_STYLE, Style, style_of
from ..plot import Plot, stepped_top
from ..roles import Role
from ..shapes import MOST_VERTICES, nan_separated, steps, tallest
from .tails import TAIL_KINDS, tail_marks

_MOST_RUG_TICKS = 300
_TRUTH_HEADROOM = 1.35  # times a known density's peak; a judgement of how far most estimates overshoot it
_RUG_HEIGHT = 0.05  # of the plot's height
_CUT_OFF_HEIGHT = 0.01  # of the peak; a curve that ends higher than this was cut off at a bound


class Subject(NamedTuple):
    """What a `DensityPlot` draws: the ``picture``, over the histogram in ``of_sample``.

    The ``reference`` sets the axes' ranges, so that they stay still while ``picture`` follows a slider.
    """

    of_sample: SampleResults
    picture: Picture
    reference: Picture


def curve_mark(picture: Picture, curve: Curve) -> Mark:
    """The mark for a picture's ``curve``, given in screen coordinates, in its method's label and colour."""
    method, width = picture.method, f"h = {number(picture.h or 0)}"
    if method == RECOMMENDED:
        label, full_label = "recommended", "recommended estimate"
        return Mark(*curve, look.RECOMMENDED, label, full_label=full_label, roles=(Role.RECOMMENDED,))
    if method:
        label = SELECTORS[method].label
        return Mark(*curve, style_of(method), label, full_label=f"{label}, {width}", roles=(method,))
    return Mark(*curve, USER_STYLE, "your h", full_label=width, roles=(Role.ESTIMATE_AT_H,))


def truth_mark(x: Floats, y: Floats) -> Mark:
    """The curve of a known density."""
    return Mark(x, y, TRUTH, "true f", full_label="true density", roles=(Role.TRUE_DENSITY,))


def band_mark(band: Band, axis: DataAxis, thin: Callable[..., Curve] | None = None) -> Mark:
    """The mark for a variability band. ``thin`` reduces a curve to fewer points."""
    x, high = axis.curve(band.x, band.high)
    if thin:
        x, high = thin(x, high)
    low = np.interp(x, *axis.curve(band.x, band.low))
    full_label = "±1.96 standard errors"
    return Mark(x, high, BAND, "band", kind="bands", base=low, full_label=full_label, roles=(Role.BAND,))


class DensityPlot(Plot):
    """A curve over the histogram and the rug, with point masses as spikes. Discrete data are bars."""

    _headroom = 1.03  # the least height of the frame, as a multiple of the curve's

    def __init__(self, name: str, subject: Callable[[], Subject]) -> None:
        super().__init__(name, Ruler(), Ruler())
        self.subject = subject
        self.data_axis = DataAxis.of(subject().of_sample.dataset)
        self._bars = self.layer("bands")
        self._rug_and_spikes = self.layer("curves", hover=False)
        self._shares = self.layer("rectangles")
        self._tails = [self.layer(kind, f"{name}-tails-{kind}", hover=False) for kind in TAIL_KINDS]
        self._add_layers()
        self._curve = self.layer("curves", f"{name}-yours", moving=True)
        self._histogram = (np.zeros(2), np.zeros(2))
        self._least_top = self._top = 1.0

    def _add_layers(self) -> None:
        """A subclass adds its own layers here, so that they lie under the picture's curve."""

    def show_data(
        self, original_units: bool = False, everything: bool = False, keep_zoom: bool = False
    ) -> None:
        """Reset the axes for a new sample, and draw it. With ``everything``, outliers are in view too."""
        of_sample, picture, reference = self.subject()
        axis = self.data_axis = DataAxis.of(of_sample.dataset, original_units)
        if picture.is_discrete:
            self._show_shares(picture, keep_zoom)
            return
        self._shares.show([])
        self.set_ruler("x", axis.ruler)
        self.set_ruler("y", axis.height_ruler)
        edges, heights = of_sample.bars
        self._histogram = steps(*axis.bars(edges, heights * picture.sample.continuous_share))
        window = axis.window(of_sample.best_h, everything)
        self._least_top = self._top = self._initial_top(reference, window)
        self.frame(keep_zoom, x=window, y=(-_RUG_HEIGHT * self._top, self._top))
        self._show_tails()
        self.redraw()

    def redraw(self) -> None:
        """Draw the part in view. Long curves are thinned to the view, so call this after a zoom."""
        if self.subject().picture.is_discrete:
            return
        outline = self.thinned(*self._histogram, MOST_VERTICES)
        self._bars.show([Mark(*outline, BARS, "histogram", roles=(Role.HISTOGRAM,))])
        self._rug_and_spikes.show([self._rug(), *self._spikes()])
        self.show_h()

    def show_h(self) -> None:
        """Draw the picture's curve, which may follow the user's bandwidth."""
        _, picture, reference = self.subject()
        if picture.is_discrete:
            return
        mark = self._mark_of(picture)
        self._curve.show([mark])
        needed = 0 if picture is reference else self._headroom * tallest(mark.x, mark.y, self.home_span())
        top = stepped_top(self._least_top, needed)
        if top != self._top:
            self._top = top
            self.frame(keep_zoom=True, y=(-_RUG_HEIGHT * top, top))

    def chart(self) -> Chart:
        chart = super().chart()
        return replace(chart, x=replace(chart.x, label=self.data_axis.ruler_for(self.view()).label))

    def _mark_of(self, picture: Picture) -> Mark:
        """A picture's curve. A line drops to the axis where it ends on a bound, but not at a tail."""
        x, y = self.data_axis.curve(picture.x, picture.y)
        if len(y) and not picture.sample.circle:
            ends, tails = {"below": y[0], "above": y[-1]}, picture.sample.tails
            first, last = (int(ends[side] > _CUT_OFF_HEIGHT * y.max() and side not in tails) for side in ends)
            if first or last:
                x, y = np.pad(x, (first, last), "edge"), np.pad(y, (first, last))
        return curve_mark(picture, self.thinned(x, y))

    def _initial_top(self, reference: Picture, window: Span) -> float:
        """The top of a vertical range that holds the histogram and this picture."""
        x, y = self.data_axis.curve(reference.x, reference.y)
        # A density with a pole at a bound would flatten the rest, so it counts up to twice the tallest bar.
        capped = np.minimum(y, 2 * self._histogram[1].max())
        peak = max(tallest(*self._histogram, window), tallest(x, capped, window))
        # With a known density the frame stays still from one sample to the next.
        truth = self.data_axis.truth
        truth_top = _TRUTH_HEADROOM * truth.density.pdf(np.linspace(*window, 2000)).max() if truth else 0
        return float(truth_top if truth_top >= peak else 1.2 * peak)

    def _show_shares(self, picture: Picture, keep_zoom: bool) -> None:
        """Draw each value's share as a bar, and nothing else."""
        ruler, circle = self.data_axis.ruler, picture.sample.circle
        is_small_count = all(value.is_integer() and abs(value) < 1e4 for value in picture.point_masses)
        self.set_ruler("x", replace(ruler, integer_ticks=is_small_count and not ruler.dates))
        self.set_ruler("y", Ruler("share"))
        self.clear()
        positions = self.data_axis.to_screen(np.array(list(picture.point_masses)))
        shares = list(picture.point_masses.values())
        span = positions[-1] - positions[0]
        gaps = np.diff(positions, append=positions[0] + (circle.period if circle else np.inf))
        # Bars never touch, unless they would be too thin to see.
        half_width = max(0.35 * gaps.min(), span / 400)
        sides = np.column_stack([positions - half_width, positions + half_width])
        ends = np.column_stack([np.zeros(len(shares)), shares])
        self._shares.show([Mark(sides, ends, look.RECOMMENDED._replace(alpha=0.8), "share", in_legend=False)])
        margin = 2 * half_width + 0.02 * span
        start, end = positions[0] - margin, positions[-1] + margin
        if circle:
            start, end = min(start, circle.low), max(end, circle.high)
        self.frame(keep_zoom, x=self.data_axis.with_tails((start, end), True), y=(0, 1.1 * max(shares)))
        self._show_tails()

    def _show_tails(self) -> None:
        marks = tail_marks(self.data_axis, self.home_span(), self.home_span("y")[1])
        for layer in self._tails:
            layer.show(mark for mark in marks if mark.kind == layer.kind)

    def _rug(self) -> Mark:
        """A tick for each value in view, or for evenly spaced ranks if they are many."""
        sample = self.data_axis.sample
        # A frequency table has no individual values; its points are only stand-ins, so it gets no rug.
        points = sample.wrapped_support.points if sample.class_edges is None else np.empty(0)
        first, last = np.searchsorted(points, self.data_axis.to_smoothing_scale(self.view()))
        ranks = np.unique(np.linspace(first, max(last - 1, first), _MOST_RUG_TICKS).astype(int))
        positions = self.data_axis.to_screen(points[ranks[ranks < len(points)]])
        x = nan_separated(np.column_stack([positions, positions]))
        y = nan_separated(np.tile([-self._least_top, 0], (len(positions), 1)))
        return Mark(x, y, Style("grey", width=1, alpha=0.7), roles=(Role.RUG,))

    def _spikes(self) -> list[Mark]:
        """A spike for each point mass."""
        picture, spikes = self.subject().picture, []
        for value, mass in picture.point_masses.items():
            x = self.data_axis.to_screen(np.array([value, value]))
            # A mass has no height as a density, but the spikes can be in proportion to each other.
            height = self._least_top * max(0.95 * mass / max(picture.point_masses.values()), 0.05)
            label = f"{mass:.0%} at {picture.sample.written(value)}"
            spikes.append(Mark(x, [0, height], Style("orange", width=5), label, has_height=False))
        return spikes
