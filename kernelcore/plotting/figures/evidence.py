"""How the count of bumps and the share of noise change with the bandwidth."""

import numpy as np

from ..._base.wording import number
from ..._engine.spectrum.search import log_grid
from ...diagnosis.mode_tree import ModeTree
from ...diagnosis.modes.grades import CHANCE
from ...diagnosis.noise import noise_share, roughness_spectrum
from ..chart import Mark, Ruler, Span
from ..look import Style
from ..plot import CurrentResults, Plot
from ..shapes import thinned
from .criteria import BandwidthPlot


class _RangePlot(BandwidthPlot):
    """A plot against h that shades the range of reasonable bandwidths."""

    def __init__(self, results: CurrentResults, name: str, y: Ruler) -> None:
        super().__init__(results, name, y)
        self._range = self.layer("rectangles")
        self._curves = self.layer("curves", f"{name}-curves")

    def _show(self, curves: list[Mark], heights: Span) -> None:
        of_sample = self.results().of_sample
        sides, ends = np.array([of_sample.evidence.range]), np.array([heights])
        self._range.show([Mark(sides, ends, Style("green", alpha=0.15), "reasonable h")])
        self._curves.show(curves)
        self.frame(x=of_sample.h_range, y=heights)
        self.show_h()


class BumpCountPlot(_RangePlot):
    """The number of bumps against h."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "bump-count", Ruler("bumps", log=True))

    def show_tree(self, tree: ModeTree) -> None:
        """Draw the counts in this mode tree, which the app computes in the background."""
        h = [level.h for level in tree.levels]
        shown = [level.bumps for level in tree.levels]
        likely = [np.count_nonzero(level.grades != CHANCE) for level in tree.levels]
        curves = [Mark(h, shown, Style("vermilion", "dashed"), "shown")]
        if not self.results().of_sample.evidence.grading.is_discrete:
            curves.append(Mark(h, likely, Style("green"), "supported or likely"))
        self._show(curves, (0.8, max(1.3 * max(shown), 5)))


class NoisePlot(_RangePlot):
    """The share of the estimate's roughness R(f̂″) that is due to noise, against h."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "noise", Ruler("noise, % of R(f̂″)"))

    def show_data(self) -> None:
        """Draw everything."""
        results = self.results()
        h = log_grid(*results.of_sample.h_range, 12)
        share = noise_share(results.sample.continuous_part, h / results.kernel.from_gaussian)
        self._show([Mark(h, 100 * np.minimum(share, 1), Style("blue"), "noise share")], (0, 105))


class RoughnessPlot(Plot):
    """The estimate's roughness by frequency, over the part that noise alone would give."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__("roughness", Ruler("frequency λ"), Ruler("λ⁴W²|φ̃|², relative"))
        self.results = results
        self._noise = self.layer("bands")
        self._curves = self.layer("curves", "roughness-curves")

    def show_h(self) -> None:
        """Draw everything, since all of it follows the user's bandwidth."""
        results = self.results()
        h = results.h / results.kernel.from_gaussian
        # The noise term peaks at hλ = √2 and is under 1% of that at 3.2. Rounding up to a power of two
        # lets most moves of the slider reuse the same axis and the same periodogram.
        top = _next_power_of_two(3.2 / h)
        spectrum = results.of_sample.wide_periodogram(top)
        total, noise = roughness_spectrum(spectrum.frequency, spectrum.power, spectrum.noise_floor, h)
        x, y = thinned(spectrum.frequency, noise, (0, top), 300)
        self._noise.show([Mark(x, y, Style("vermilion", alpha=0.35), "expected from noise")])
        x, y = thinned(spectrum.frequency, total, (0, top))
        self._curves.show([Mark(x, y, Style("blue"), "your estimate", full_label=f"h = {number(results.h)}")])
        self.frame(keep_zoom=True, x=(0, top), y=(0, _next_power_of_two(1.05 * max(total.max(), 1))))


def _next_power_of_two(value: float) -> float:
    return float(2 ** np.ceil(np.log2(value)))
