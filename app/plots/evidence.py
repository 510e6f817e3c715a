"""The pictures behind a diagnosis."""

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore._engine.search import log_grid
from kernelcore.diagnosis.noise import noise_share, roughness_spectrum, variability_band
from kernelcore.diagnosis.sizer import FALLING, FLAT, RISING, SPARSE
from kernelcore.model import Explorer

from .base import Plot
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


class BumpsPlot(DensityPlot):
    """The user's estimate in its variability band, with each bump marked as supported or not."""

    _headroom = 1.35

    def __init__(self, look: Look, explorer: Explorer, height: int = 240) -> None:
        super().__init__(look, explorer, "bumps", height)
        self._tops = self.layer("points", "tops", moving=True)

    def _add_layers(self) -> None:
        self._band = self.layer("areas")

    def show_h(self) -> None:
        super().show_h()
        explorer, evidence, view = self.explorer, self.explorer._evidence(), self.view()
        x, low, high = variability_band(evidence.smooth_part, explorer.h, explorer._kernel)
        (x_low, low), (x_high, high) = (thinned(*self.scale.curve(x, y), view) for y in (low, high))
        outline = np.r_[x_low, x_high[::-1]], np.r_[low, high[::-1]]
        self._band.show([Mark(*outline, Style("sky", alpha=0.35), "variability band")])
        x, y = explorer.estimate()
        tops, real = evidence.bumps(explorer.h, x, y)
        chance = tops[~real][np.argsort(-y[tops[~real]])[:300]]
        self._tops.show(
            [
                Mark(
                    *self.scale.curve(x[chance], y[chance]),
                    Style("vermilion", "inverted_triangle", 9),
                    "could be chance",
                ),
                Mark(
                    *self.scale.curve(x[tops[real]], y[tops[real]]), Style("green", "circle", 12), "supported"
                ),
            ]
        )


class SizerPlot(Plot):
    """It shares the horizontal axis of the density ``above`` it."""

    def __init__(self, look: Look, above: DensityPlot, height: int = 225) -> None:
        super().__init__(look, "sizer", ("x", "bandwidth h"), height, log="y")
        self.explorer, self._above = above.explorer, above
        self.share_x(above)
        self._map, self._yours = (
            self.layer("areas", "sizer-map"),
            self.layer("curves", "sizer-yours", moving=True),
        )

    def show_data(self) -> None:
        self._above.scale.label(self)
        self.redraw()
        edges = self._edges()
        self.frame(y=(edges[0], edges[-1]))

    def redraw(self) -> None:
        scale, edges = self._above.scale, self._edges()
        x = np.linspace(*self.view(), _PIXELS + 1)
        centres = np.linspace(*scale.smoothed(self.view()), 2 * _PIXELS + 1)[1::2]
        outlines: dict[int, list[tuple[list[float], list[float]]]] = {state: [] for state in _STATES}
        for row, low, high in zip(self.explorer._evidence().rows, edges[:-1], edges[1:], strict=True):
            states = row.at(centres)
            breaks = np.r_[0, np.flatnonzero(np.diff(states)) + 1, _PIXELS]
            for state, left, right in zip(states[breaks[:-1]], x[breaks[:-1]], x[breaks[1:]], strict=True):
                outlines[state].append(([left, right, right, left, np.nan], [low, low, high, high, np.nan]))
        self._map.show(
            Mark(*_joined(outlines[state]), style, label)
            for state, (label, style) in _STATES.items()
            if outlines[state]
        )
        self.show_h()

    def show_h(self) -> None:
        self._yours.show([Mark(self.view(), [self.explorer.h] * 2, YOURS, "your h")])

    def _edges(self) -> Floats:
        evidence = self.explorer._evidence()
        h = np.array([row.h for row in evidence.rows]) * evidence.kernel.from_gaussian
        half_step = np.sqrt(h[1] / h[0])
        return np.r_[h / half_step, h[-1] * half_step]


def _joined(rectangles: list[tuple[list[float], list[float]]]) -> tuple[Floats, Floats]:
    x, y = np.hstack(rectangles)[:, :-1]
    return x, y


class _RangePlot(BandwidthPlot):
    """Shades the bandwidths that the data support."""

    def __init__(self, look: Look, explorer: Explorer, name: str, label: str, height: int, log: str) -> None:
        super().__init__(look, explorer, name, label, height, log)
        self._range, self._curves = self.layer("areas"), self.layer("curves", f"{name}-curves")

    def _show(self, curves: list[Mark], heights: tuple[float, float]) -> None:
        supported = between(np.array(self.explorer._evidence().range), *heights)
        self._range.show([Mark(*supported, Style("green", alpha=0.15), "reasonable h")])
        self._curves.show(curves)
        self.frame(x=self.explorer._h_range(), y=heights)
        self.show_h()


class BumpCountPlot(_RangePlot):
    def __init__(self, look: Look, explorer: Explorer, height: int = 220) -> None:
        super().__init__(look, explorer, "bump-count", "bumps", height, "xy")

    def show_data(self, counts: tuple[Floats, Floats, Floats]) -> None:
        h, shown, real = counts
        curves = [
            Mark(h, shown, Style("vermilion", "dashed"), "shown"),
            Mark(h, real, Style("green"), "supported"),
        ]
        self._show(curves, (0.8, max(1.3 * shown.max(), 5)))


class NoisePlot(_RangePlot):
    def __init__(self, look: Look, explorer: Explorer, height: int = 220) -> None:
        super().__init__(look, explorer, "noise", "noise, % of R(f̂″)", height, "x")

    def show_data(self) -> None:
        evidence, h = self.explorer._evidence(), log_grid(*self.explorer._h_range(), 12)
        share = 100 * np.minimum(noise_share(evidence.smooth_part, h / evidence.kernel.from_gaussian), 1)
        self._show([Mark(h, share, Style("blue"), "noise share")], (0, 105))


class RoughnessPlot(Plot):
    def __init__(self, look: Look, explorer: Explorer, height: int = 220) -> None:
        super().__init__(look, "roughness", ("frequency λ", "λ⁴W²|φ̃|², relative"), height)
        self.explorer = explorer
        self._noise, self._curves = self.layer("areas"), self.layer("curves", "roughness-curves")

    def show_h(self) -> None:
        evidence = self.explorer._evidence()
        h = self.explorer.h / evidence.kernel.from_gaussian
        # Whole octaves, so that a drag mostly stays within one frame and one transform.
        top = float(2 ** np.ceil(np.log2(3.2 / h)))
        spectrum = self.explorer._wide_periodogram(top)
        total, noise = roughness_spectrum(spectrum.frequency, spectrum.power, spectrum.noise_floor, h)
        x, y = thinned(spectrum.frequency, noise, (0, top), 300)
        self._noise.show([Mark(*between(x, 0, y), Style("vermilion", alpha=0.35), "expected from noise")])
        self._curves.show(
            [Mark(*thinned(spectrum.frequency, total, (0, top)), Style("blue"), "your estimate")]
        )
        self.frame(
            keep_zoom=True, x=(0, top), y=(0, float(2 ** np.ceil(np.log2(1.05 * max(total.max(), 1)))))
        )
