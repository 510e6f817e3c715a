"""Density estimates over the histogram and a rug."""

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore._base.errors import NoSelectionError
from kernelcore.estimates.histograms import bins, drawable_width
from kernelcore.model import Explorer
from kernelcore.selectors import SELECTORS

from .base import Plot
from .layers import Mark, steps, thinned
from .look import TRUTH, YOURS, Look, Style, style_of
from .scale import DataScale

MOST_KERNELS = 150
_MOST_TICKS = 300
_RUG = 0.05  # of the plot's height


class DensityPlot(Plot):
    """The user's curve over the histogram, the rug and any point masses."""

    _headroom = 1.03

    def __init__(self, look: Look, explorer: Explorer, name: str, height: int) -> None:
        super().__init__(look, name, ("x", "density"), height)
        self.explorer, self.scale = explorer, DataScale(explorer._dataset())
        self._bars, self._data = self.layer("areas"), self.layer("curves", hover=False)
        self._add_layers()
        self._yours = self.layer("curves", f"{name}-yours", moving=True)
        self._histogram: tuple[Floats, Floats] = np.zeros(2), np.zeros(2)
        self._top = self._least_top = 1.0

    def _add_layers(self) -> None:
        """For a subclass's layers, which lie under the user's curve."""

    def show_data(self, unlog: bool = False, everything: bool = False, keep_zoom: bool = False) -> None:
        explorer = self.explorer
        self.scale = DataScale(explorer._dataset(), unlog)
        part, h = explorer._sample.continuous_part, explorer._evidence().recommended
        try:
            width = drawable_width(explorer._sample, "wand")[0]
        except NoSelectionError:
            width = 2 * h
        self._histogram = steps(*self.scale.bars(*bins(part, width)))
        self.scale.label(self)
        window, truth = self.scale.window(h, everything), explorer._dataset().truth
        recommended = explorer._estimate_by("auto")
        assert recommended is not None
        tallest = max(_tallest(*self._histogram, window), _tallest(*self.scale.curve(*recommended), window))
        # With a known density the frame stays still from one sample to the next.
        steady = 1.35 * truth.density.pdf(np.linspace(*window, 2000)).max() if truth else 0
        self._top = self._least_top = steady if steady >= tallest else 1.2 * tallest
        self.frame(keep_zoom, x=window, y=(-_RUG * self._top, self._top))
        self.redraw()

    def redraw(self) -> None:
        """Long curves are thinned to what the view can show, so a zoom draws them again."""
        self._bars.show([Mark(*thinned(*self._histogram, self.view(), 3000), Style("faint"))])
        self._show_points()
        self.show_h()

    def show_h(self) -> None:
        x, y = thinned(*self.scale.curve(*self.explorer.estimate()), self.view())
        self._yours.show([Mark(x, y, YOURS, "your h")])
        # The frame grows in steps, since each change of range costs the browser a new layout.
        excess = np.log(max(self._headroom * _tallest(x, y, self._home["x"]) / self._least_top, 1))
        top = self._least_top * 1.4 ** np.ceil(excess / np.log(1.4))
        if top != self._top:
            self._top = top
            self.frame(keep_zoom=True, y=(-_RUG * top, top))

    def _show_points(self) -> None:
        sample = self.explorer._sample
        points = sample.support.points
        first, last = np.searchsorted(points, self.scale.smoothed(self.view()))
        chosen = np.unique(np.linspace(first, max(last - 1, first), _MOST_TICKS).astype(int))
        x = self.scale.places(points[chosen[chosen < len(points)]])
        rug = np.column_stack([x, x, np.full(len(x), np.nan)]).ravel()
        marks = [Mark(rug, np.tile([-self._least_top, 0, np.nan], len(x)), Style("grey", width=1, alpha=0.7))]
        if self.scale.share < 1:
            for value, mass in sample.point_masses.items():
                place = self.scale.places(np.array([value, value]))
                marks.append(
                    Mark(place, [0, 0.95 * self._least_top], Style("orange", width=5), f"{mass:.0%} mass")
                )
        self._data.show(marks)


class EstimatePlot(DensityPlot):
    """Adds each shown selector's estimate, the true density, and the single kernels."""

    def __init__(self, look: Look, explorer: Explorer, height: int = 285) -> None:
        self.single_kernels = False
        super().__init__(look, explorer, "estimates", height)

    def _add_layers(self) -> None:
        self._kernels, self._others = (
            self.layer("curves", "kernels", hover=False),
            self.layer("curves", "others"),
        )

    def redraw(self) -> None:
        self.show_methods()
        super().redraw()

    def show_methods(self) -> None:
        explorer, view, marks = self.explorer, self.view(), []
        truth = explorer._dataset().truth
        if truth:
            x = np.linspace(*view, 1200)
            marks.append(Mark(x, truth.density.pdf(x), TRUTH, "true f"))
        for name in explorer.methods:
            estimate = explorer._estimate_by(name)
            if estimate is not None:
                x, y = thinned(*self.scale.curve(*estimate), view)
                marks.append(Mark(x, y, style_of(name), SELECTORS[name].label))
        self._others.show(marks)

    def show_h(self) -> None:
        super().show_h()
        self._kernels.show([self._kernel_curves()] if self.single_kernels else [])

    def _kernel_curves(self) -> Mark:
        sample, kernel, h = self.explorer._sample.continuous_part, self.explorer._kernel, self.explorer.h
        support = sample.support
        chosen = np.unique(np.linspace(0, len(support.points) - 1, MOST_KERNELS).astype(int))
        centres, masses = support.points[chosen, None], support.all_masses[chosen, None]
        x = np.clip(centres + h * min(kernel.reach * 1.02, 3.5) * np.linspace(-1, 1, 31), *sample.bounds)
        images = [centres, *(2 * bound - centres for bound in sample.bounds if np.isfinite(bound))]
        y = masses * sum(kernel((x - image) / h) for image in images) / h
        x, y = (np.pad(a, ((0, 0), (0, 1)), constant_values=np.nan).ravel() for a in (x, y))
        shown = self.scale.places(x)
        jacobian = shown if self.scale.unlog and not sample.scale.is_linear else 1
        return Mark(shown, y * self.scale.share / jacobian, Style("ink", width=0.8, alpha=0.55))


def _tallest(x: Floats, y: Floats, window: tuple[float, float]) -> float:
    inside = (x >= window[0]) & (x <= window[1])
    return float(np.max(y[inside], initial=0)) or float(y.max())
