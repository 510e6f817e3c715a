"""A density estimate over the histogram or the dots of its data and a rug, whichever estimator made it."""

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
from ..look import BAND, BARS, CONFIDENCE_BAND, TRUTH, USER_STYLE, Style, style_of
from ..plot import Plot, stepped_top
from ..roles import Role
from ..shapes import MOST_VERTICES, nan_separated, steps, tallest
from .dots import dots_mark
from .tails import TAIL_KINDS, tail_marks

_MOST_RUG_TICKS = 300
_TRUTH_HEADROOM = 1.35  # times a known density's peak; a judgement of how far most estimates overshoot it
_BARS_HEADROOM = 1.2  # times the tallest bar or the curve's peak; a judgement
_SPARE_HEADROOM = 0.15  # of the peak, with no bars; a judgement, so that a slightly smaller h still fits
_BAND_MARGIN = 1.03  # the frame's height over that of a band which it holds
_MOST_BAND_HEADROOM = 2.2  # times the curve's peak; a judgement: a taller frame would flatten the curve
_RUG_HEIGHT = 0.05  # of the plot's height
_CUT_OFF_HEIGHT = 0.01  # of the peak; a curve that ends higher than this was cut off at a bound


class Subject(NamedTuple):
    """What a `DensityPlot` draws: the ``picture``, over the histogram or the dots in ``of_sample``.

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


def confidence_mark(band: Band, axis: DataAxis, thin: Callable[..., Curve] | None = None) -> Mark:
    """The mark for the recommended estimate's band, which allows for bias too."""
    mark = band_mark(band, axis, thin)
    return mark._replace(style=CONFIDENCE_BAND, label="95% band", full_label="pointwise 95% band")


class DensityPlot(Plot):
    """A curve over the histogram and the rug, with point masses as spikes. Discrete data are bars.

    A small sample has dots in place of the histogram. The recommended estimate is drawn in its confidence
    band only if it is ``banded``, since the band costs as much as the fit.
    """

    _headroom = 1.03  # the least height of the frame, as a multiple of the curve's

    def __init__(self, name: str, subject: Callable[[], Subject]) -> None:
        super().__init__(name, Ruler(), Ruler())
        self.subject = subject
        self.data_axis = DataAxis.of(subject().of_sample.dataset)
        self._bars = self.layer("bands")
        self._band = self.layer("bands", f"{name}-band")
        self._dots = self.layer("dots", f"{name}-dots")
        self._rug_and_spikes = self.layer("curves", hover=False)
        self._shares = self.layer("rectangles")
        self._tails = [self.layer(kind, f"{name}-tails-{kind}", hover=False) for kind in TAIL_KINDS]
        self._add_layers()
        self._curve = self.layer("curves", f"{name}-yours", moving=True)
        self._histogram = (np.zeros(2), np.zeros(2))
        self._least_top = self._top = 1.0
        self.banded: Picture | None = None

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
        self._rug_and_spikes.show([self._rug(), *self._spikes()])
        self._show_bars()
        self._show_dots()
        self._show_confidence()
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
            self._show_dots()

    def chart(self) -> Chart:
        chart, named = super().chart(), self.data_axis.ruler_for(self.view())
        return replace(chart, x=replace(chart.x, label=named.label, column=named.column))

    def _show_bars(self) -> None:
        bars = Mark(
            *self.thinned(*self._histogram, MOST_VERTICES), BARS, "histogram", roles=(Role.HISTOGRAM,)
        )
        self._bars.show([bars] if self.subject().of_sample.dots is None else [])

    def _show_dots(self) -> None:
        """The dots are sized to the view, so they are stacked anew whenever it changes."""
        values = self.subject().of_sample.dots
        if values is None:
            self._dots.show([])
        else:
            self._dots.show([dots_mark(self.data_axis.to_screen(values), self.view(), self.view("y"))])

    def _confidence_band(self) -> Band | None:
        """The band of ``banded``, unless that is an earlier sample's picture."""
        _, picture, reference = self.subject()
        return self.banded.band if self.banded and self.banded in (picture, reference) else None

    def _show_confidence(self) -> None:
        band = self._confidence_band()
        self._band.show([confidence_mark(band, self.data_axis, self.thinned)] if band else [])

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
        """The top of a vertical range that holds this picture, any histogram and any confidence band."""
        x, y = self.data_axis.curve(reference.x, reference.y)
        # A density with a pole at a bound would flatten the rest, so it counts up to twice the tallest bar.
        capped = np.minimum(y, 2 * self._histogram[1].max())
        curve_peak = tallest(x, capped, window)
        if self.subject().of_sample.dots is None:
            peak, headroom = max(curve_peak, tallest(*self._histogram, window)), _BARS_HEADROOM
        else:
            peak, headroom = curve_peak, self._headroom + _SPARE_HEADROOM
        # With a known density the frame stays still from one sample to the next.
        truth = self.data_axis.truth
        truth_top = _TRUTH_HEADROOM * truth.density.pdf(np.linspace(*window, 2000)).max() if truth else 0
        top = float(truth_top if truth_top >= peak else headroom * peak)
        if band := self._confidence_band():
            needed = _BAND_MARGIN * tallest(*self.data_axis.curve(band.x, band.high), window)
            top = max(top, min(needed, _MOST_BAND_HEADROOM * curve_peak))
        return top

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
