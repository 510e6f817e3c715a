"""From the units in which a sample is smoothed to those of the axis on screen."""

from dataclasses import dataclass

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore._engine.inputs import SECONDS_IN
from kernelcore._engine.scales import LOG
from kernelcore.model.recipe import Dataset

from .base import Plot, Span


@dataclass(frozen=True)
class DataScale:
    """``unlog`` shows an estimate made on the log scale in the data's own units."""

    dataset: Dataset
    unlog: bool = False

    @property
    def _undoes_log(self) -> bool:
        return self.unlog and not self.dataset.sample.scale.is_linear

    @property
    def _stretch(self) -> float:
        """Date axes count milliseconds."""
        axis = self.dataset.sample.axis
        return 1000 * SECONDS_IN[axis.time_unit] if axis.kind == "datetime" and axis.time_unit else 1.0

    @property
    def share(self) -> float:
        """The mass that is left for the curve once point masses are drawn as spikes."""
        sample = self.dataset.sample
        return 1.0 if sample.continuous_part is sample else 1 - sum(sample.point_masses.values())

    def places(self, x: Floats) -> Floats:
        return np.exp(np.minimum(x, 700)) if self._undoes_log else x * self._stretch

    def curve(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (
            LOG.curve_in_data_units(x, y * self.share)
            if self._undoes_log
            else (self.places(x), y * self.share)
        )

    def bars(self, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
        shown = self.places(edges)
        return shown, heights * self.share * (np.diff(edges) / np.diff(shown) if self._undoes_log else 1)

    def smoothed(self, view: Span) -> Span:
        """A view on screen, back in the units of the smoothing."""
        low, high = np.log(np.maximum(view, 1e-300)) if self._undoes_log else np.divide(view, self._stretch)
        return float(low), float(high)

    def window(self, h: float, everything: bool = False) -> Span:
        """The bulk of the data, with room for the estimate's tails."""
        sample, truth = self.dataset.sample, self.dataset.truth
        if truth and not everything:
            low, high = truth.window
            return low - 0.12 * (high - low), high + 0.12 * (high - low)
        shape = (self.dataset.plain if self._undoes_log else sample).shape
        low, high = self.places(sample.support.points[[0, -1]]) if everything else shape.bulk
        low, high = (low, high) if everything else (low * self._stretch, high * self._stretch)
        margin = max(0.04 * (high - low), 0 if self._undoes_log else 2.5 * h * self._stretch)
        limits = self.places(np.array(sample.bounds)) + np.array([-0.02, 0.02]) * (high - low)
        return float(max(low - margin, limits[0])), float(min(high + margin, limits[1]))

    def off_screen(self, window: Span) -> int:
        support = self.dataset.sample.support
        below, within = support.mass_below(np.array(self.smoothed(window)))
        return round((1 - (within - below)) * support.n)

    def label(self, plot: Plot) -> None:
        sample, name = self.dataset.sample, self.dataset.name
        name, axis = name if len(name) <= 60 else f"{name[:59]}…", self.dataset.plain.axis
        if axis.kind == "duration":
            name = f"{name} ({axis.time_unit})"
        elif axis.origin:
            name = f"{name} − {axis.origin}"
        plot.label_x(
            f"ln({name})" if not (sample.scale.is_linear or self.unlog) else name, axis.kind == "datetime"
        )
