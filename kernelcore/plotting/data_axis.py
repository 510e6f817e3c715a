"""From the units in which a sample is smoothed to those of the axis on screen."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._base.arrays import Curve, Floats
from .._base.wording import counted, shortened
from .._engine.inputs.columns import SECONDS_IN
from .._engine.inputs.periods import period_in_words
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.prepared.sample import PreparedSample
from ..model.recipe import Dataset
from ..simulation.truth import Truth
from .chart import Ruler, Span
from .dials import named_places

_RIM = 0.01  # of a circle, shown beyond each end so that a mark there is whole
_WITHIN = {"day": "time of day", "week": "time of week", "year": "time of year"}


@dataclass(frozen=True)
class DataAxis:
    """The axis of a plot of the data. With ``original_units``, it undoes the scale of the smoothing."""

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
    def _stretch(self) -> float:
        """Screen units to one of the data's. A date axis counts milliseconds."""
        axis = self.sample.in_data_units.axis
        if axis.kind == "datetime" and axis.time_unit and self._shown_scale.is_linear:
            return 1000 * SECONDS_IN[axis.time_unit]
        return 1.0

    @property
    def _shown_scale(self) -> Scale:
        return LINEAR if self.original_units else self.sample.scale

    def places(self, x: Floats) -> Floats:
        """Where these smoothed values are on screen."""
        return (self.sample.scale.inverse(x) if self._undoes_scale else x) * self._stretch

    def heights(self, x: Floats, y: Floats) -> Floats:
        """How high a density on the scale of the smoothing is on screen, at each of ``x``."""
        scale = self.sample.scale
        return y * scale.slope(scale.inverse(x)) if self._undoes_scale else y

    def curve(self, x: Floats, y: Floats) -> Curve:
        """Both of the above, without any places too large to draw."""
        if self._undoes_scale:
            x, y = self.sample.scale.curve_in_data_units(x, y)
        return x * self._stretch, y

    def from_data_units(self, x: Floats, y: Floats) -> Curve:
        """A density in the data's own units, on screen."""
        x, y = self._shown_scale.curve_on_scale(x, y)
        return x * self._stretch, y

    def density_at(self, places: Floats, pdf: Callable[[Floats], Floats]) -> Floats:
        """How high a density in the data's own units is at these places on screen."""
        values = self._shown_scale.inverse(places / self._stretch)
        return pdf(values) / self._shown_scale.slope(values)

    def bars(self, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """A histogram on screen. Each bar keeps its area."""
        if self.sample.circle:
            return self.sample.circle.bars(edges, heights)
        if self._undoes_scale:
            heights = heights * np.diff(edges) / np.diff(self.sample.scale.inverse(edges))
        return self.places(edges), heights

    def smoothed(self, view: Span) -> Span:
        """A view on screen, back in the units of the smoothing."""
        if not self._undoes_scale:
            return view[0] / self._stretch, view[1] / self._stretch
        sample = self.sample
        ends = sample.scale.forward(np.array(view) / self._stretch)
        # A view can reach beyond the scale's domain, as below 0 for logarithms.
        far_below = sample.support.points[0] - 10 * sample.support.span
        low, high = np.where(np.isfinite(ends), ends, far_below)
        return float(low), float(high)

    def window(self, h: float, everything: bool = False) -> Span:
        """The bulk of the data or else ``everything``, with room for the tails of an estimate at ``h``."""
        sample, truth = self.sample, self.truth
        if sample.circle:
            rim = _RIM * sample.circle.period
            return sample.circle.low - rim, sample.circle.high + rim
        if truth and not everything:
            low, high = truth.window
            return low - 0.12 * (high - low), high + 0.12 * (high - low)
        if everything:
            low, high = self.places(np.array(sample.support.ends))
        elif self._undoes_scale:
            low, high = np.array(self.sample.in_data_units.shape.bulk) * self._stretch
        else:
            low, high = self.places(np.array(sample.shape.bulk))
        span = high - low
        margin = 0.04 * span
        if not self._undoes_scale:
            margin = max(margin, 2.5 * h * self._stretch)
        with np.errstate(over="ignore"):  # an open side may overflow, to the infinity that it stands for
            lower, upper = self.places(np.array(sample.bounds))
        return float(max(low - margin, lower - 0.02 * span)), float(min(high + margin, upper + 0.02 * span))

    def off_screen(self, window: Span) -> int:
        """The number of values outside a window."""
        support = self.sample.shown
        below_start, below_end = support.mass_below(np.array(self.smoothed(window)))
        return round((1 - (below_end - below_start)) * support.n)

    def with_count_off_screen(self, ruler: Ruler, window: Span) -> Ruler:
        """The ruler, saying how many values lie outside the window. On paper, no caption says so."""
        hidden = self.off_screen(window)
        remark = f" ({counted(hidden, 'value')} beyond the axis)" if hidden else ""
        return replace(ruler, label=ruler.label + remark)

    @property
    def height_ruler(self) -> Ruler:
        """What a height is. Areas are shares of the data on any axis, so a curved scale changes heights."""
        scale = self._shown_scale
        if not scale.is_linear:
            return Ruler(f"density on the {scale.name} scale", unit=f"per unit of {scale.formula()}")
        per = (self.sample.in_data_units.axis.time_unit or "").removesuffix("s")
        return Ruler(f"density (per {per})", unit=f"per {per}") if per else Ruler("density")

    @property
    def ruler(self) -> Ruler:
        """The horizontal axis, with its name and with ticks in the data's own terms."""
        name, axis, scale = shortened(self._name), self.sample.in_data_units.axis, self._shown_scale
        if axis.circle:
            fold = axis.fold.name if axis.fold else ""
            remark = _WITHIN.get(fold, axis.time_unit)
            label, unit = f"{name} ({remark})" if remark else name, period_in_words(axis)
            return Ruler(label, unit=unit, circle=axis.circle, named=named_places(axis), fold=fold)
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
        """The unit of a bandwidth or a bin width, to follow its name on an axis."""
        sample = self.sample
        if not sample.scale.is_linear:
            return f" (in {sample.scale.name} units)"
        return f" ({sample.axis.time_unit})" if sample.axis.time_unit else ""

    @property
    def frequency_label(self) -> str:
        """The name of an axis of frequencies, with their unit."""
        sample = self.sample
        if not sample.scale.is_linear:
            unit = f"{sample.scale.name} unit"
        elif sample.axis.time_unit:
            unit = sample.axis.time_unit.removesuffix("s")
        else:
            unit = f"unit of {shortened(self._name, 30)}"
        return f"frequency λ (radians per {unit})"
