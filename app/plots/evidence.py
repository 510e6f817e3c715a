"""The pictures behind a diagnosis."""

from itertools import pairwise

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore._engine.search import log_grid
from kernelcore.diagnosis.noise import noise_share, roughness_spectrum, variability_band
from kernelcore.diagnosis.sizer import FALLING, FLAT, RISING, SPARSE
from kernelcore.model.per_sample import BumpCounts

from .base import CurrentResults, Plot, Span
from .criteria import BandwidthPlot
from .estimate import DensityPlot
from .layers import Mark, between, thinned
from .look import YOURS, Look, Style

_STATES = {
    RISING: ("rising", Style("blue", alpha=0.9)),
    FALLING: ("falling", Style("vermilion", alpha=0.9)),
    FLAT: ("could be either", Style("purple", alpha=0.2)),
    SPARSE: ("too few data", Style("grey", alpha=0.45)),
}
_PIXELS = 500
_MOST_CHANCE_BUMPS = 300


class BumpsPlot(DensityPlot):
    """The user's estimate in its variability band, with each bump marked as supported or not."""

    _headroom = 1.35

    def __init__(self, look: Look, results: CurrentResults, height: int = 240) -> None:
        super().__init__(look, results, "bumps", height)
        self._tops = self.layer("points", "tops", moving=True)

    def _add_layers(self) -> None:
        self._band = self.layer("areas")

    def show_h(self) -> None:
        super().show_h()
        self._show_band()
        self._show_tops()

    def _show_band(self) -> None:
        results = self.results()
        x, low, high = variability_band(results.sample.continuous_part, results.h, results.kernel)
        x_low, low = thinned(*self.data_axis.curve(x, low), self.view())
        x_high, high = thinned(*self.data_axis.curve(x, high), self.view())
        # Out along the lower edge, and back along the upper.
        outline = np.r_[x_low, x_high[::-1]], np.r_[low, high[::-1]]
        self._band.show([Mark(*outline, Style("sky", alpha=0.35), "variability band")])

    def _show_tops(self) -> None:
        results = self.results()
        x, y = results.of_h.curve
        tops, is_supported = results.of_sample.evidence.bumps(results.h, x, y)
        chance = tops[~is_supported]
        tallest_first = chance[np.argsort(-y[chance])]

        def dots(which: np.ndarray, style: Style, label: str) -> Mark:
            return Mark(*self.data_axis.curve(x[which], y[which]), style, label)

        triangle = Style("vermilion", "inverted_triangle", 9)
        self._tops.show(
            [
                dots(tallest_first[:_MOST_CHANCE_BUMPS], triangle, "could be chance"),
                dots(tops[is_supported], Style("green", "circle", 12), "supported"),
            ]
        )


class SizerPlot(Plot):
    """Where the estimate rises and falls, at each bandwidth. It shares the axis of the density ``above``."""

    def __init__(self, look: Look, above: DensityPlot, height: int = 225) -> None:
        super().__init__(look, "sizer", ("x", "bandwidth h"), height, log="y")
        self.results = above.results
        self._above = above
        self.share_x(above)
        self._map = self.layer("areas", "sizer-map")
        self._yours = self.layer("curves", "sizer-yours", moving=True)

    def show_data(self) -> None:
        """Frame the map afresh, and draw it."""
        self._above.data_axis.label(self)
        self.redraw()
        edges = self._row_edges()
        self.frame(y=(edges[0], edges[-1]))

    def redraw(self) -> None:
        """Draw the part in view, as a rectangle for each run of pixels in the same state."""
        rows, row_edges = self.results().of_sample.evidence.rows, self._row_edges()
        pixel_edges = np.linspace(*self.view(), _PIXELS + 1)
        pixel_centres = np.linspace(*self._above.data_axis.smoothed(self.view()), 2 * _PIXELS + 1)[1::2]
        xs: dict[int, list[float]] = {state: [] for state in _STATES}
        ys: dict[int, list[float]] = {state: [] for state in _STATES}
        for row, low, high in zip(rows, row_edges[:-1], row_edges[1:], strict=True):
            states = row.at(pixel_centres)
            breaks = np.r_[0, np.flatnonzero(np.diff(states)) + 1, _PIXELS]
            for first, after_last in pairwise(breaks):
                left, right = pixel_edges[first], pixel_edges[after_last]
                # A NaN parts each rectangle from the one before.
                xs[states[first]] += [np.nan, left, right, right, left]
                ys[states[first]] += [np.nan, low, low, high, high]
        self._map.show(
            Mark(xs[state][1:], ys[state][1:], style, label)
            for state, (label, style) in _STATES.items()
            if xs[state]
        )
        self.show_h()

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        h = self.results().h
        self._yours.show([Mark(self.view(), [h, h], YOURS, "your h")])

    def _row_edges(self) -> Floats:
        """The bandwidths at which one row of the map gives way to the next."""
        results = self.results()
        h = np.array([row.h for row in results.of_sample.evidence.rows]) * results.kernel.from_gaussian
        half_step = np.sqrt(h[1] / h[0])
        return np.r_[h / half_step, h[-1] * half_step]


class _RangePlot(BandwidthPlot):
    """Shades the bandwidths that the data support."""

    def __init__(
        self, look: Look, results: CurrentResults, name: str, label: str, height: int, log: str
    ) -> None:
        super().__init__(look, results, name, label, height, log)
        self._range = self.layer("areas")
        self._curves = self.layer("curves", f"{name}-curves")

    def _show(self, curves: list[Mark], heights: Span) -> None:
        of_sample = self.results().of_sample
        supported = between(np.array(of_sample.evidence.range), *heights)
        self._range.show([Mark(*supported, Style("green", alpha=0.15), "reasonable h")])
        self._curves.show(curves)
        self.frame(x=of_sample.h_range, y=heights)
        self.show_h()


class BumpCountPlot(_RangePlot):
    """The number of bumps against h."""

    def __init__(self, look: Look, results: CurrentResults, height: int = 220) -> None:
        super().__init__(look, results, "bump-count", "bumps", height, "xy")

    def show_data(self, counts: BumpCounts) -> None:
        """Draw these counts, which are slow enough to be worked out in the background."""
        curves = [
            Mark(counts.h, counts.shown, Style("vermilion", "dashed"), "shown"),
            Mark(counts.h, counts.supported, Style("green"), "supported"),
        ]
        self._show(curves, (0.8, max(1.3 * counts.shown.max(), 5)))


class NoisePlot(_RangePlot):
    """Noise's share of the estimate's roughness, against h."""

    def __init__(self, look: Look, results: CurrentResults, height: int = 220) -> None:
        super().__init__(look, results, "noise", "noise, % of R(f̂″)", height, "x")

    def show_data(self) -> None:
        """Draw everything."""
        results = self.results()
        h = log_grid(*results.of_sample.h_range, 12)
        share = noise_share(results.sample.continuous_part, h / results.kernel.from_gaussian)
        self._show([Mark(h, 100 * np.minimum(share, 1), Style("blue"), "noise share")], (0, 105))


class RoughnessPlot(Plot):
    """The estimate's roughness by frequency, over the part that noise would give."""

    def __init__(self, look: Look, results: CurrentResults, height: int = 220) -> None:
        super().__init__(look, "roughness", ("frequency λ", "λ⁴W²|φ̃|², relative"), height)
        self.results = results
        self._noise = self.layer("areas")
        self._curves = self.layer("curves", "roughness-curves")

    def show_h(self) -> None:
        """Draw everything, since all of it follows the user's bandwidth."""
        results = self.results()
        h = results.h / results.kernel.from_gaussian
        # Whole octaves, so that a drag mostly stays within one frame and one transform.
        top = _next_power_of_two(3.2 / h)
        spectrum = results.of_sample.wide_periodogram(top)
        total, noise = roughness_spectrum(spectrum.frequency, spectrum.power, spectrum.noise_floor, h)
        x, y = thinned(spectrum.frequency, noise, (0, top), 300)
        self._noise.show([Mark(*between(x, 0, y), Style("vermilion", alpha=0.35), "expected from noise")])
        x, y = thinned(spectrum.frequency, total, (0, top))
        self._curves.show([Mark(x, y, Style("blue"), "your estimate")])
        self.frame(keep_zoom=True, x=(0, top), y=(0, _next_power_of_two(1.05 * max(total.max(), 1))))


def _next_power_of_two(value: float) -> float:
    return float(2 ** np.ceil(np.log2(value)))
