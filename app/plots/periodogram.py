"""The periodogram with its noise floor, its cut-offs, and the kernel's filter."""

import numpy as np

from .base import CurrentResults, Plot
from .layers import Mark, between, thinned
from .look import GUIDE, TRUTH, YOURS, Look, Style, style_of

_TINY = 1e-30  # a log axis has no zero


class PeriodogramPlot(Plot):
    """The sample's power at each frequency, shaded beyond Λ."""

    def __init__(self, look: Look, results: CurrentResults, height: int = 245) -> None:
        super().__init__(look, "periodogram", ("frequency λ", "|φ̃(λ)|²"), height, log="y", columns=5)
        self.results = results
        self._noise = self.layer("areas")
        self._levels = self.layer("levels")
        self._cutoffs = self.layer("uprights", "cutoffs")
        self._filter = self.layer("curves", "filter", moving=True)
        self._power = self.layer("curves", "power")

    def show_data(self, keep_zoom: bool = False) -> None:
        """Draw everything."""
        results = self.results()
        of_cutoff, truth = results.of_cutoff, results.dataset.truth
        spectrum = of_cutoff.periodogram
        floor = spectrum.noise_floor
        top = float(spectrum.frequency[-1])
        self.frame(keep_zoom, x=(0, top), y=(floor / 30, 2))

        curves = []
        if truth:
            frequency = np.linspace(0, top, 600)
            curves.append(Mark(frequency, np.maximum(truth.power(frequency), _TINY), TRUTH, "true"))
        frequency, power = thinned(spectrum.frequency, np.maximum(spectrum.power, _TINY), (0, top), 1500)
        curves.append(Mark(frequency, power, Style("blue", width=1.4), "sample"))
        self._power.show(curves)
        threshold = Mark(0, of_cutoff.c * floor, Style("purple", "dotted", 1.3), "c/n")
        self._levels.show([Mark(0, floor, GUIDE, "1/n"), threshold])

        cutoffs, shading = [], []
        if of_cutoff.in_use:
            cutoffs.append(Mark(of_cutoff.in_use, 0, style_of("stabilized"), "Λ"))
            beyond = between(np.array([of_cutoff.in_use, 10 * top]), _TINY, 1e3)
            shading.append(Mark(*beyond, Style("purple", alpha=0.1)))
        if of_cutoff.differs_from_auto:
            cutoffs.append(Mark(spectrum.auto_cutoff, 0, style_of("auto"), "auto's Λ"))
        self._cutoffs.show(cutoffs)
        self._noise.show(shading)
        self.show_h()

    def show_h(self) -> None:
        """Draw the share of each frequency's power that the user's bandwidth lets through."""
        results = self.results()
        frequency = np.linspace(*self._home["x"], 250)
        passed = results.kernel.transform(results.h * frequency) ** 2
        self._filter.show([Mark(frequency, np.maximum(passed, _TINY), YOURS._replace(width=2), "W²(hλ)")])
