"""Convert positions and densities from the scale of the smoothing to the axes on screen."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._base.arrays import Curve, Floats
from .._base.wording import counted, shortened
from .._engine.inputs.columns import SECONDS_IN
from .._engine.inputs.periods import period_in_words
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.prepared.sample import PreparedSample
from ..model.dataset import Dataset
from ..simulation.truth import Truth
from .chart import Ruler, Span
from .circular_ticks import circular_ticks

# Margins around the data in view, as shares of their range. All are judgements of appearance.
_MARGIN = 0.04
_TRUTH_MARGIN = 0.12  # beyond a known density's window, which some of a sample will overstep
_BOUND_MARGIN = 0.02  # beyond a bound, so that the curve's drop to zero shows
_CIRCLE_MARGIN = 0.01  # beyond each end of a period, so that a mark there is not cut in half
_TAIL_ROOM = 0.18  # for a censored tail's block, which holds a few short lines of text
_LARGE_TAIL = 0.01  # a censored tail with this share of the data is in view however far away it is
TAIL_BANDWIDTHS = 2.5  # room for a curve's tails: a Gaussian kernel is at 4% of its peak there
_FOLD_LABELS = {"day": "time of day", "week": "time of week", "year": "time of year"}


@dataclass(frozen=True)
class DataAxis:
    """The axes of a density plot. With ``original_units``, a log or asinh transformation is undone."""

    sample: PreparedSample
    original_units: bool = False
    truth: Truth | None = None  # a known density fixes the window, whatever the sample

    @classmethod
    def of(cls, dataset: Dataset, original_units: bool = False) -> "DataAxis":
        """The axis of a dataset's sample."""
        return cls(dataset.sample, original_units, dataset.truth)

    @property
    def _name(self) -> str:
        return self.sample.name or "x"

    @property
    def _undoes_scale(self) -> bool:
        return self.original_units and not self.sample.scale.is_linear

    @property
    def _screen_factor(self) -> float:
        """Screen units per data unit. It is 1 except on a date axis, which counts milliseconds."""
        axis = self.sample.in_data_units.axis
        if axis.kind == "datetime" and axis.time_unit and self._shown_scale.is_linear:
            return 1000 * SECONDS_IN[axis.time_unit]
        return 1.0

    @property
    def _shown_scale(self) -> Scale:
        return LINEAR if self.original_units else self.sample.scale

    def to_screen(self, x: Floats) -> Floats:
        """The screen positions of values on the scale of the smoothing."""
        return (self.sample.scale.inverse(x) if self._undoes_scale else x) * self._screen_factor

    def heights(self, x: Floats, y: Floats) -> Floats:
        """The screen heights of the density ``y`` at ``x``, both on the scale of the smoothing."""
        scale = self.sample.scale
        return y * scale.slope(scale.inverse(x)) if self._undoes_scale else y

    def curve(self, x: Floats, y: Floats) -> Curve:
        """A density on the scale of the smoothing, in screen coordinates, less any points that overflow."""
        if self._undoes_scale:
            x, y = self.sample.scale.curve_in_data_units(x, y)
        return x * self._screen_factor, y

    def from_data_units(self, x: Floats, y: Floats) -> Curve:
        """A density in the data's own units, in screen coordinates."""
        x, y = self._shown_scale.curve_on_scale(x, y)
        return x * self._screen_factor, y

    def density_at(self, positions: Floats, pdf: Callable[[Floats], Floats]) -> Floats:
        """The screen heights, at these screen positions, of a ``pdf`` in the data's own units."""
        values = self._shown_scale.inverse(positions / self._screen_factor)
        return pdf(values) / self._shown_scale.slope(values)

    def bars(self, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """A histogram's edges and heights in screen coordinates. Each bar keeps its area."""
        if self.sample.circle:
            return self.sample.circle.bars(edges, heights)
        if self._undoes_scale:
            heights = heights * np.diff(edges) / np.diff(self.sample.scale.inverse(edges))
        return self.to_screen(edges), heights

    def to_smoothing_scale(self, view: Span) -> Span:
        """A range of screen positions, converted to the scale of the smoothing."""
        if not self._undoes_scale:
            return view[0] / self._screen_factor, view[1] / self._screen_factor
        sample = self.sample
        ends = sample.scale.forward(np.array(view) / self._screen_factor)
        # A view can reach beyond the scale's domain, as below 0 for logarithms: go far below the data.
        far_below = sample.support.points[0] - 10 * sample.support.span
        low, high = np.where(np.isfinite(ends), ends, far_below)
        return float(low), float(high)

    def window(self, h: float, everything: bool = False) -> Span:
        """The range to show: the data's bulk, or ``everything``, and the tails of an estimate at ``h``."""
        sample, truth = self.sample, self.truth
        if sample.circle:
            margin = _CIRCLE_MARGIN * sample.circle.period
            return sample.circle.low - margin, sample.circle.high + margin
        if truth and not everything:
            low, high = truth.window
            return low - _TRUTH_MARGIN * (high - low), high + _TRUTH_MARGIN * (high - low)
        if everything:
            low, high = self.to_screen(np.array(sample.support.ends))
        elif self._undoes_scale:
            low, high = np.array(self.sample.in_data_units.shape.bulk) * self._screen_factor
        else:
            low, high = self.to_screen(np.array(sample.shape.bulk))
        margin, overhang = _MARGIN * (high - low), _BOUND_MARGIN * (high - low)
        if not self._undoes_scale:
            margin = max(margin, TAIL_BANDWIDTHS * h * self._screen_factor)
        with np.errstate(over="ignore"):  # an open bound may overflow to infinity, which is right
            lower, upper = self.to_screen(np.array(sample.bounds))
        start, end = float(max(low - margin, lower - overhang)), float(min(high + margin, upper + overhang))
        return self.with_tails((start, end), everything)

    def with_tails(self, window: Span, everything: bool = False) -> Span:
        """The window, with room for each censored tail. A small one far away counts as outliers do."""
        (start, end), limits = window, {}
        for side, tail in self.sample.tails.items():
            limit = float(self.to_screen(np.array(tail.limit)))
            is_far = max(start - limit, limit - end) > end - start
            if everything or not is_far or tail.share >= _LARGE_TAIL:
                limits[side] = limit
        start, end = limits.get("below", start), limits.get("above", end)
        room = _TAIL_ROOM * (end - start)
        return start - room * ("below" in limits), end + room * ("above" in limits)

    def count_outside(self, window: Span) -> int:
        """The number of values outside a window."""
        support = self.sample.wrapped_support
        start, end = self.to_smoothing_scale(window)
        below_start, below_end = support.mass_below(np.array([start, end]))
        share = (1 - (below_end - below_start)) * self.sample.known_share
        share += sum(tail.share for tail in self.sample.tails.values() if not start < tail.limit < end)
        return round(share * (self.sample.censoring or support).n)

    def ruler_for(self, window: Span) -> Ruler:
        """The horizontal axis over this window. Its label counts any values outside, for print."""
        ruler, outside = self.ruler, self.count_outside(window)
        remark = f" ({counted(outside, 'value')} beyond the axis)" if outside else ""
        return replace(
            ruler, label=ruler.label + remark, span=window, column=shortened(self.sample.name or "", 40)
        )

    @property
    def height_ruler(self) -> Ruler:
        """The vertical axis. Areas are shares of the data, so heights depend on the horizontal scale."""
        scale = self._shown_scale
        if not scale.is_linear:
            return Ruler(f"density on the {scale.name} scale", unit=f"per unit of {scale.formula()}")
        unit = (self.sample.in_data_units.axis.time_unit or "").removesuffix("s")
        return Ruler(f"density (per {unit})", unit=f"per {unit}") if unit else Ruler("density")

    @property
    def ruler(self) -> Ruler:
        """The horizontal axis, labelled with the column's name and with ticks in the data's own units."""
        name, axis, scale = shortened(self._name), self.sample.in_data_units.axis, self._shown_scale
        if axis.circle:
            fold = axis.fold.name if axis.fold else ""
            remark = _FOLD_LABELS.get(fold, axis.time_unit)
            label, unit = f"{name} ({remark})" if remark else name, period_in_words(axis)
            return Ruler(label, unit=unit, circle=axis.circle, named_ticks=circular_ticks(axis), fold=fold)
        if axis.kind == "duration":
            name = f"{name} ({axis.time_unit})"
        elif axis.origin:
            name = f"{name} − {axis.origin}"
        elif axis.kind == "datetime" and not scale.is_linear:
            name = f"{name} ({axis.time_unit} from 1970)"
        if self.sample.in_data_units.given.has_zone:
            name = f"{name} (UTC)"
        if not scale.is_linear:
            name = f"{name}, {scale.name} scale"
        unit = f"{scale.formula()} − {axis.origin}" if axis.origin else scale.formula()
        if axis.time_unit:
            unit = "dates" if axis.kind == "datetime" and scale.is_linear else f"{unit} in {axis.time_unit}"
        return Ruler(name, dates=unit == "dates", scale=scale, unit="" if unit == "x" else unit)

    @property
    def width_unit(self) -> str:
        """The unit of a bandwidth or a bin width, as a suffix for an axis label."""
        sample = self.sample
        if not sample.scale.is_linear:
            return f" (in {sample.scale.name} units)"
        return f" ({sample.axis.time_unit})" if sample.axis.time_unit else ""

    @property
    def frequency_label(self) -> str:
        """The label of a frequency axis, with its unit."""
        sample = self.sample
        if not sample.scale.is_linear:
            unit = f"{sample.scale.name} unit"
        elif sample.axis.time_unit:
            unit = sample.axis.time_unit.removesuffix("s")
        else:
            unit = f"unit of {shortened(self._name, 30)}"
        return f"frequency λ (radians per {unit})"
