"""Results that depend only on the sample and the kernel."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .._engine.kernels import Kernel
from .._engine.search import log_grid
from ..diagnosis import Evidence
from ..estimates.curves import curve
from ..estimates.histograms import drawable_width
from ..estimates.periodogram import Periodogram, periodogram_of
from .caching import kept
from .per_cutoff import USUAL_C
from .recipe import Dataset
from .true_errors import TrueErrors

Curve = tuple[Floats, Floats]  # places and heights


class BumpCounts(NamedTuple):
    """For each bandwidth ``h``, the bumps that it shows and how many of those the data support."""

    h: Floats
    shown: Floats
    supported: Floats


class SampleResults:
    """One dataset smoothed with one kernel, whatever the bandwidth."""

    def __init__(self, dataset: Dataset, kernel: Kernel) -> None:
        self.dataset = dataset
        self.sample = dataset.sample
        self.kernel = kernel
        self._wide_periodograms: dict[float, Periodogram] = {}

    @kept
    def evidence(self) -> Evidence:
        """All that a verdict on any h needs."""
        return Evidence(self.sample, self.kernel)

    @property
    def recommended(self) -> float:
        """The bandwidth that "auto" chooses."""
        return self.evidence.recommended

    @kept
    def true_errors(self) -> TrueErrors | None:
        """The exact errors, if the density is known."""
        if self.dataset.truth is None:
            return None
        return TrueErrors(self.dataset.truth, self.sample, self.kernel)

    @kept
    def h_range(self) -> tuple[float, float]:
        """The bandwidths worth showing. With a known density they stay put from sample to sample."""
        centre = self.true_errors.best["mise"].h if self.true_errors else self.recommended
        return centre / 12, centre * 8

    @kept
    def top_frequency(self) -> float:
        """The highest frequency worth showing: a Gaussian of the best h passes nothing beyond 3.5/h."""
        if self.dataset.truth is not None:
            return 3.5 / self.dataset.truth.mise_optimum(self.sample.n).h
        gaussian_h = self.recommended / self.kernel.from_gaussian
        usual = periodogram_of(self.sample, USUAL_C, None)
        return max(3.5 / gaussian_h, 0.4 * float(usual.frequency[-1]))

    @kept
    def bar_width(self) -> float:
        """The width of the bars drawn behind an estimate: Wand's, if that rule has an answer."""
        try:
            width, _ = drawable_width(self.sample, "wand")
        except NoSelectionError:
            return 2 * self.recommended
        return float(width)

    @kept
    def bump_counts(self) -> BumpCounts:
        """How the number of bumps changes across `h_range`."""
        bandwidths = log_grid(*self.h_range, 6)
        shown, supported = [], []
        for h in bandwidths:
            _, is_supported = self.evidence.bumps(h, *self.curve(h))
            shown.append(len(is_supported))
            supported.append(is_supported.sum())
        return BumpCounts(bandwidths, np.array(shown), np.array(supported))

    def curve(self, h: float) -> Curve:
        """The estimate of the values other than point masses, with area 1."""
        return curve(self.sample.continuous_part, h, self.kernel)

    def wide_periodogram(self, top: float) -> Periodogram:
        """The periodogram of the values other than point masses, up to the frequency ``top``."""
        if top not in self._wide_periodograms:
            self._wide_periodograms[top] = periodogram_of(self.sample.continuous_part, USUAL_C, top)
        return self._wide_periodograms[top]
