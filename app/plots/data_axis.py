"""From the units in which a sample is smoothed to those of the axis on screen."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore._engine.inputs import SECONDS_IN
from kernelcore._engine.scales import LINEAR
from kernelcore.model.per_sample import Curve
from kernelcore.model.recipe import Dataset

from .base import Plot, Span

_LONGEST_NAME = 60


@dataclass(frozen=True)
class DataAxis:
    """The axis of a plot of the data. With ``original_units``, it undoes the scale of the smoothing."""

    dataset: Dataset
    original_units: bool = False

    @property
    def _undoes_scale(self) -> bool:
        return self.original_units and not self.dataset.sample.scale.is_linear

    @property
    def _stretch(self) -> float:
        """Screen units to one of the sample's. Bokeh's date axes count milliseconds."""
        axis = self.dataset.sample.axis
        if axis.kind == "datetime" and axis.time_unit:
            return 1000 * SECONDS_IN[axis.time_unit]
        return 1.0

    def places(self, x: Floats) -> Floats:
        """Where these smoothed values are on screen."""
        if self._undoes_scale:
            return self.dataset.sample.scale.inverse(x)
        return x * self._stretch

    def heights(self, x: Floats, y: Floats) -> Floats:
        """How high a density of the values other than point masses is on screen, at each of ``x``."""
        shown = y * self.dataset.continuous_share
        if self._undoes_scale:
            return shown * self.dataset.sample.scale.slope(self.places(x))
        return shown

    def curve(self, x: Floats, y: Floats) -> Curve:
        """Both of the above, without any places too large to draw."""
        shown = y * self.dataset.continuous_share
        if self._undoes_scale:
            return self.dataset.sample.scale.curve_in_data_units(x, shown)
        return self.places(x), shown

    def density_at(self, places: Floats, pdf: Callable[[Floats], Floats]) -> Floats:
        """How high a density in the data's own units is at these places on screen."""
        scale = self.dataset.sample.scale
        if self.original_units or scale.is_linear:
            return pdf(places)
        values = scale.inverse(places)
        return pdf(values) / scale.slope(values)

    def bars(self, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """A histogram on screen. Each bar keeps its area."""
        shown_edges = self.places(edges)
        shown_heights = heights * self.dataset.continuous_share
        if self._undoes_scale:
            shown_heights = shown_heights * np.diff(edges) / np.diff(shown_edges)
        return shown_edges, shown_heights

    def smoothed(self, view: Span) -> Span:
        """A view on screen, back in the units of the smoothing."""
        if not self._undoes_scale:
            return view[0] / self._stretch, view[1] / self._stretch
        sample = self.dataset.sample
        ends = sample.scale.forward(np.array(view))
        # A view can reach beyond the scale's domain, as below 0 for logarithms.
        far_below = sample.support.points[0] - 10 * sample.support.span
        low, high = np.where(np.isfinite(ends), ends, far_below)
        return float(low), float(high)

    def window(self, h: float, everything: bool = False) -> Span:
        """The bulk of the data or else ``everything``, with room for the tails of an estimate at ``h``."""
        sample, truth = self.dataset.sample, self.dataset.truth
        if truth and not everything:
            low, high = truth.window
            return low - 0.12 * (high - low), high + 0.12 * (high - low)
        if everything:
            low, high = self.places(sample.support.points[[0, -1]])
        elif self._undoes_scale:
            low, high = self.dataset.plain.shape.bulk
        else:
            low, high = self.places(np.array(sample.shape.bulk))
        span = high - low
        margin = 0.04 * span
        if not self._undoes_scale:
            margin = max(margin, 2.5 * h * self._stretch)
        lower, upper = self.places(np.array(sample.bounds))
        return float(max(low - margin, lower - 0.02 * span)), float(min(high + margin, upper + 0.02 * span))

    def off_screen(self, window: Span) -> int:
        """The number of values outside a window."""
        support = self.dataset.sample.support
        below_start, below_end = support.mass_below(np.array(self.smoothed(window)))
        return round((1 - (below_end - below_start)) * support.n)

    @property
    def height_label(self) -> str:
        """What a height is. Areas are shares of the data on any axis, so a curved scale changes heights."""
        scale = self.dataset.sample.scale
        return "density" if self.original_units or scale.is_linear else f"density on the {scale.name} scale"

    def label(self, plot: Plot) -> None:
        """Name a plot's horizontal axis, and give it ticks in the data's own terms."""
        name, axis = self.dataset.name, self.dataset.plain.axis
        if len(name) > _LONGEST_NAME:
            name = name[: _LONGEST_NAME - 1] + "…"
        if axis.kind == "duration":
            name = f"{name} ({axis.time_unit})"
        elif axis.origin:
            name = f"{name} − {axis.origin}"
        scale = LINEAR if self.original_units else self.dataset.sample.scale
        if not scale.is_linear:
            name = f"{name}, {scale.name} scale"
        plot.label_x(name, dates=axis.kind == "datetime" and scale.is_linear, scale=scale)
