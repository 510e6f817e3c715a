"""Results that depend only on the sample and the kernel."""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import NoSelectionError
from .._base.notes import Note
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import log_grid
from ..diagnosis import Evidence
from ..diagnosis.graded_bumps import GradedBumps
from ..diagnosis.mode_tree import ModeTree, mode_tree
from ..diagnosis.modes.api import notes_on_modes
from ..diagnosis.modes.grading import Grading
from ..estimates.histograms import AUTO, default_bins, drawable_width
from ..estimates.periodogram import Periodogram, periodogram_of
from ..estimates.picture import Picture, kernel_picture, recommended_picture
from ..sample import prepare
from ..selectors.chiu import DEFAULT_C
from .dataset import Dataset
from .true_errors import TrueErrors

_PASSBAND = 3.5  # beyond λ = 3.5/h, a Gaussian kernel passes under 1/400 of a wave
_MOST_DOTS = 100  # a judgement: up to here a histogram has only a few bars, and dots can still be counted
_FEWEST_HARMONICS = 12  # in a plot of a circular sample's periodogram


class _EvidenceOnExactValues(Evidence):
    """The evidence on h from the exact values, with the modes that are found by counting the censored too."""

    def __init__(self, sample: PreparedSample, kernel: Kernel, as_recorded: "SampleResults") -> None:
        super().__init__(sample, kernel)
        self._as_recorded = as_recorded

    @cached_property
    def grading(self) -> Grading:
        return self._as_recorded.evidence.grading


class SampleResults:
    """One dataset smoothed with one kernel, whatever the bandwidth."""

    def __init__(self, dataset: Dataset, kernel: Kernel) -> None:
        self.dataset = dataset
        self.sample = dataset.sample
        self.kernel = kernel
        self._wide_periodograms: dict[float, Periodogram] = {}

    @classmethod
    def for_drawing(cls, sample: PreparedSample) -> "SampleResults":
        """For the bars and the modes of any sample. If it is censored, its bandwidths mean nothing."""
        return cls(Dataset(sample.in_data_units, sample, sample.name or "Sample"), GAUSSIAN)

    @property
    def as_recorded(self) -> "SampleResults":
        """These results or, if the dataset counts censored values, those `for_drawing` with them."""
        return self._with_censored or self

    @cached_property
    def _with_censored(self) -> "SampleResults | None":
        censored = self.dataset.censored
        if censored is None:
            return None
        return self.for_drawing(prepare(censored, self.dataset.bounds).on_scale(self.sample.scale))

    @cached_property
    def evidence(self) -> Evidence:
        """What a verdict on any bandwidth needs."""
        if self.dataset.censored:
            return _EvidenceOnExactValues(self.sample, self.kernel, self.as_recorded)
        return Evidence(self.sample, self.kernel)

    @property
    def best_h(self) -> float:
        """The best single bandwidth, which "auto" chooses unless the rows are dependent."""
        return self.evidence.best_h

    @cached_property
    def true_errors(self) -> TrueErrors | None:
        """The exact errors, if the density is known."""
        if self.dataset.truth is None:
            return None
        return TrueErrors(self.dataset.truth, self.sample, self.kernel)

    @cached_property
    def h_range(self) -> tuple[float, float]:
        """The slider's range. With a known density it is the same for every sample."""
        centre = self.true_errors.best["mise"].h if self.true_errors else self.best_h
        turn = self.sample.circle.period if self.sample.circle else np.inf
        return centre / 12, min(centre * 8, max(turn, 2 * centre))

    @cached_property
    def top_frequency(self) -> float:
        """The highest frequency to plot, beyond which the best h passes almost nothing."""
        if self.dataset.truth is not None:
            return _PASSBAND / self.dataset.truth.mise_optimum(self.sample.n).h
        gaussian_h = self.best_h / self.kernel.from_gaussian
        usual = periodogram_of(self.sample, DEFAULT_C, None)
        harmonics = _FEWEST_HARMONICS * math.tau / self.sample.circle.period if self.sample.circle else 0
        return max(_PASSBAND / gaussian_h, 0.4 * float(usual.frequency[-1]), harmonics)

    @cached_property
    def bar_width(self) -> float:
        """The width of the bars drawn behind an estimate: the default, if there is one."""
        try:
            width, _ = drawable_width(self.sample, AUTO)
        except NoSelectionError:
            return 2 * self.best_h
        return float(width)

    @cached_property
    def bars(self) -> tuple[Floats, Floats]:
        """The edges and heights of those bars, point masses aside."""
        return self.bars_from(None)

    def bars_from(self, origin: float | None) -> tuple[Floats, Floats]:
        """`bars`, with an edge at ``origin`` in place of the default one."""
        edges, heights = default_bins(self.sample.continuous_part, self.bar_width, origin=origin)
        if self.sample.class_edges is not None or self.sample.circle:
            return edges, heights
        below = np.append(0, np.cumsum(heights * np.diff(edges)))
        # A bound can cut an end bin down to a sliver, whose height would be all noise.
        keep = np.ones(len(edges), dtype=bool)
        if len(edges) > 3:
            keep[[1, -2]] = np.diff(edges)[[0, -1]] > self.bar_width / 4
        return edges[keep], np.diff(below[keep]) / np.diff(edges[keep])

    @cached_property
    def dots(self) -> Floats | None:
        """Each observation of a small sample, point masses aside, to be drawn in place of the bars.

        It is None if a dot cannot be one observation at its value: with weights, censoring or classes.
        """
        sample = self.sample
        is_weighted = sample.support.squares is not None
        if sample.n > _MOST_DOTS or is_weighted or sample.censoring or sample.class_edges is not None:
            return None
        support = sample.continuous_part.wrapped_support
        return np.repeat(support.points, np.rint(support.all_masses * support.n).astype(np.intp))

    @cached_property
    def recommended(self) -> Picture | None:
        """The recommended estimate, if the dataset asks for it."""
        recommendation = self.dataset.recommendation
        return (
            recommended_picture(recommendation.estimate, self.as_recorded.sample) if recommendation else None
        )

    @cached_property
    def recommended_bumps(self) -> GradedBumps | None:
        """Its bumps, on the scale on which the modes were tested."""
        recommendation, grading = self.dataset.recommendation, self.evidence.grading
        if recommendation is None:
            return None
        picture = self.recommended
        if picture is None or picture.scale != grading.scale:
            picture = recommended_picture(recommendation.estimate, grading.sample.on_scale(grading.scale))
        return GradedBumps(picture, grading)

    @cached_property
    def as_read(self) -> Evidence:
        """The evidence on a Gaussian curve with no scale or bounds, which is what other tools draw."""
        if self.sample is self.dataset.plain and self.kernel is GAUSSIAN:
            return self.evidence
        return Evidence(self.dataset.plain)

    @cached_property
    def plain_curve_hides_a_mode(self) -> bool:
        """Whether the best curve of the values as read lacks a supported or likely mode."""
        best = kernel_picture(self.dataset.plain, self.as_read.best_h, GAUSSIAN)
        return bool(GradedBumps(best, self.evidence.grading).hidden_modes)

    @cached_property
    def mode_tree(self) -> ModeTree:
        """The bumps at each bandwidth across `h_range`, up to the one at which a circular curve is flat."""
        s, (least, greatest) = self.sample.spectrum, self.h_range
        return mode_tree(self.evidence, log_grid(least, min(greatest, s.flat_h * s.unit), 8))

    @cached_property
    def notes_on_modes(self) -> tuple[Note, ...]:
        """What a reader of the table of modes should also know."""
        return notes_on_modes(self.evidence.grading)

    def wide_periodogram(self, top: float) -> Periodogram:
        """The periodogram of the values other than point masses, up to the frequency ``top``."""
        if top not in self._wide_periodograms:
            self._wide_periodograms[top] = periodogram_of(self.sample.continuous_part, DEFAULT_C, top)
        return self._wide_periodograms[top]
