"""The periodogram with its noise floor, its cut-offs, and the kernel's filter."""

import numpy as np

from ..._base.results import source_of
from ..._base.wording import number
from ...estimates.periodogram import Periodogram, distinct_auto_cutoff
from ...simulation.truth import Truth
from ..chart import Chart, Mark, Ruler
from ..data_axis import DataAxis
from ..look import GUIDE, TRUTH, USER_STYLE, Style, style_of
from ..plot import CurrentResults, Plot
from ..roles import Role
from ..shapes import thinned

_TINY = 1e-30  # stands for zero on a log axis
_BELOW_FLOOR = 30  # the axis goes down to 1/(30n); noise is exponential, so about 3% of it falls lower
_RAISED = Style("vermilion", "dashed", 2)
_MOST_DOTS = 100  # harmonics of circular data that are marked one by one


class PowerPlot(Plot):
    """The periodogram: the sample's power at each frequency, shaded beyond the cut-off Λ."""

    legend_columns = 5

    def __init__(self) -> None:
        super().__init__("periodogram", Ruler("frequency λ"), Ruler("|φ̃(λ)|²", log=True))
        self._noise = self.layer("rectangles")
        self._levels = self.layer("levels")
        self._cutoffs = self.layer("uprights", "cutoffs")
        self._filter = self.layer("curves", "filter", moving=True)
        self._power = self.layer("curves", "power")
        self._harmonics = self.layer("points")

    def show_power(self, spectrum: Periodogram, truth: Truth | None = None, keep_zoom: bool = False) -> None:
        """Set the ranges and draw the periodogram, over the true power if it is known."""
        floor, top = spectrum.noise_floor, float(spectrum.frequency[-1])
        self.frame(keep_zoom, x=(0, top), y=(floor / _BELOW_FLOOR, 2))
        curves = []
        if truth:
            frequency = np.linspace(0, top, 600)
            power = np.maximum(truth.power(frequency), _TINY)
            curves.append(Mark(frequency, power, TRUTH, "true", roles=(Role.TRUE_POWER,)))
        frequency, power = thinned(spectrum.frequency, np.maximum(spectrum.power, _TINY), (0, top), 1500)
        curves.append(Mark(frequency, power, Style("blue", width=1.4), "sample", roles=(Role.SAMPLE_POWER,)))
        if spectrum.raised_floor is not None:
            raised = np.interp(frequency, spectrum.frequency, spectrum.raised_floor)
            full_label = f"noise floor, with {source_of(spectrum).dependence.cause}"
            roles = (Role.NOISE_FLOOR,)
            curves.append(
                Mark(frequency, raised, _RAISED, "raised floor", full_label=full_label, roles=roles)
            )
        self._power.show(curves)
        # Circular data have power only at the harmonics.
        is_dotted = source_of(spectrum).circle and len(frequency) <= _MOST_DOTS
        lifted = np.maximum(power, floor / _BELOW_FLOOR)
        dots = Mark(frequency, lifted, Style("blue").dot(5), "harmonic", in_legend=False)
        self._harmonics.show([dots] if is_dotted else [])
        dotted = Style("purple", "dotted", 1.3)
        full_label = f"{spectrum.c:g}/n"
        threshold = Mark(0, spectrum.c * floor, dotted, "c/n", full_label=full_label, roles=(Role.THRESHOLD,))
        self._levels.show([Mark(0, floor, GUIDE, "1/n", roles=(Role.NOISE_FLOOR,)), threshold])

    def show_cutoffs(self, cutoff: float | None, auto_cutoff: float | None) -> None:
        """Draw Λ with shading beyond it, and the cut-off of the "auto" selector. Either may be None."""
        lines, shading = [], []
        if cutoff:
            label, roles = f"Λ = {number(cutoff)}", (Role.CUTOFF,)
            lines.append(Mark(cutoff, 0, style_of("stabilized"), "Λ", full_label=label, roles=roles))
            sides, ends = np.array([[cutoff, 10 * self.home_span()[1]]]), np.array([[_TINY, 1e3]])
            shading.append(
                Mark(sides, ends, Style("purple", alpha=0.1), "noise", in_legend=False, roles=roles)
            )
        if auto_cutoff:
            label, roles = f"auto's Λ = {number(auto_cutoff)}", (Role.AUTO_CUTOFF,)
            lines.append(Mark(auto_cutoff, 0, style_of("auto"), "auto's Λ", full_label=label, roles=roles))
        self._cutoffs.show(lines)
        self._noise.show(shading)


class PeriodogramPlot(PowerPlot):
    """The periodogram with the kernel's filter: the share of each frequency's power that h lets through."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__()
        self.results = results

    def show_data(self, keep_zoom: bool = False) -> None:
        """Draw everything."""
        of_cutoff = self.results().of_cutoff
        spectrum = of_cutoff.periodogram
        self.show_power(spectrum, self.results().dataset.truth, keep_zoom)
        self.show_cutoffs(of_cutoff.in_use, distinct_auto_cutoff(spectrum))
        self.show_h()

    def show_h(self) -> None:
        """Draw the filter."""
        results = self.results()
        frequency = np.linspace(*self.home_span(), 250)
        gain = np.maximum(results.kernel.transform(results.h * frequency) ** 2, _TINY)
        label, style = f"W²(hλ), h = {number(results.h)}", USER_STYLE._replace(width=2)
        self._filter.show([Mark(frequency, gain, style, "W²(hλ)", full_label=label, roles=(Role.FILTER,))])

    def chart(self) -> Chart:
        return super().chart().with_labels(xlabel=DataAxis.of(self.results().dataset).frequency_label)
