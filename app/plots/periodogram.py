"""The periodogram with its noise floor, its cut-offs, and the kernel's filter."""

import numpy as np

from kernelcore.model import Explorer

from .base import Plot
from .layers import Mark, between, thinned
from .look import GUIDE, TRUTH, YOURS, Look, Style, style_of

_TINY = 1e-30  # a log axis has no zero


def cutoff_in_use(explorer: Explorer) -> float | None:
    return explorer.cutoff or explorer.periodogram().cutoff


def cutoffs_differ(explorer: Explorer) -> bool:
    """Whether auto looks clearly further than Chiu's first crossing, past the same dip's far side."""
    spectrum = explorer.periodogram()
    return spectrum.cutoff is None or not 0.75 < spectrum.auto_cutoff / spectrum.cutoff < 1.33


class PeriodogramPlot(Plot):
    def __init__(self, look: Look, explorer: Explorer, height: int = 245) -> None:
        super().__init__(look, "periodogram", ("frequency λ", "|φ̃(λ)|²"), height, log="y", columns=5)
        self.explorer = explorer
        self._replaced, self._levels = self.layer("areas"), self.layer("levels")
        self._cutoffs, self._filter = (
            self.layer("uprights", "cutoffs"),
            self.layer("curves", "filter", moving=True),
        )
        self._power = self.layer("curves", "power")

    def show_data(self, keep_zoom: bool = False) -> None:
        explorer = self.explorer
        spectrum, truth = explorer.periodogram(), explorer._dataset().truth
        frequency, floor, cutoff = spectrum.frequency, spectrum.noise_floor, cutoff_in_use(explorer)
        top = float(frequency[-1])
        self.frame(keep_zoom, x=(0, top), y=(floor / 30, 2))
        x, y = thinned(frequency, np.maximum(spectrum.power, _TINY), (0, top), 1500)
        curves = [Mark(x, y, Style("blue", width=1.4), "sample")]
        if truth:
            x = np.linspace(0, top, 600)
            curves.insert(0, Mark(x, np.maximum(truth.power(x), _TINY), TRUTH, "true"))
        self._power.show(curves)
        threshold = Style("purple", "dotted", 1.3)
        self._levels.show([Mark(0, floor, GUIDE, "1/n"), Mark(0, explorer.c * floor, threshold, "c/n")])
        cutoffs = [Mark(cutoff, 0, style_of("stabilized"), "Λ")] if cutoff else []
        if cutoffs_differ(explorer):
            cutoffs.append(Mark(spectrum.auto_cutoff, 0, style_of("auto"), "auto's Λ"))
        self._cutoffs.show(cutoffs)
        beyond = between(np.array([cutoff or 0, 10 * top]), _TINY, 1e3)
        self._replaced.show([Mark(*beyond, Style("purple", alpha=0.1))] if cutoff else [])
        self.show_h()

    def show_h(self) -> None:
        frequency = np.linspace(0, self._home["x"][1], 250)
        passed = self.explorer._kernel.transform(self.explorer.h * frequency) ** 2
        self._filter.show([Mark(frequency, np.maximum(passed, _TINY), YOURS._replace(width=2), "W²(hλ)")])
