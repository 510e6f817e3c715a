"""Everything that follows from one choice of data, kernel, cut-off, bandwidth and selectors."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._base.caching import cached_property
from .._engine.numerics.kernels import kernel_named
from ..diagnosis import Diagnosis
from ..diagnosis.assessment import Assessment
from ..diagnosis.graded_bumps import GradedBumps
from ..diagnosis.verdict import diagnosis_of
from ..estimates.picture import Picture
from ..selectors import SELECTORS, comparison_table, selector_named
from ..selectors.chiu import DEFAULT_C
from .dataset import Dataset
from .per_cutoff import CutoffResults
from .per_sample import SampleResults
from .per_selector import SelectorResults

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_SELECTORS = ("auto", "ucv", "bcv", "stabilized")


class BandwidthResults(Assessment):
    """The estimate at one bandwidth, and the verdict on it."""

    @cached_property
    def diagnosis(self) -> Diagnosis:
        """The full diagnosis. The first one of a sample runs a resampling, too slow for a slider."""
        return diagnosis_of(self)


class Results:
    """A snapshot whose settings never change, so that any thread may work on it.

    Each result is computed when it is first read. `changed` gives a new snapshot, which shares
    every result that the change leaves as it was.

    Parameters
    ----------
    dataset, kernel, c, cutoff, methods
        As for `Explorer`.
    h
        The user's bandwidth, or None for the best single one.
    earlier
        A snapshot whose results are shared where they still hold.
    options
        Options other than c and the cut-off, such as ``parts``, for the selectors that take them.

    Attributes
    ----------
    of_sample, of_cutoff, of_h
        The results, grouped by what they depend on. `of_selector` gives the rest.
    """

    def __init__(
        self,
        dataset: Dataset,
        kernel: str = "gaussian",
        h: float | None = None,
        c: float = DEFAULT_C,
        cutoff: float | None = None,
        methods: Iterable[str] = DEFAULT_SELECTORS,
        earlier: "Results | None" = None,
        options: dict[str, float] | None = None,
    ) -> None:
        self._options = options or {}
        self.dataset = dataset
        self.sample = dataset.sample
        self.kernel = kernel_named(kernel)
        self.methods = tuple(methods)
        if earlier is not None and earlier.dataset is not dataset:
            earlier = None

        self.of_sample: SampleResults
        self._selectors: dict[str, SelectorResults]
        if earlier is not None and earlier.kernel is self.kernel:
            self.of_sample = earlier.of_sample
            self._selectors = earlier.selectors_so_far()
        else:
            self.of_sample = SampleResults(dataset, self.kernel)
            self._selectors = {}

        self.of_cutoff: CutoffResults
        if earlier is not None and (earlier.of_cutoff.c, earlier.of_cutoff.by_hand) == (c, cutoff):
            self.of_cutoff = earlier.of_cutoff
        else:
            self.of_cutoff = CutoffResults(self.sample, self.of_sample.top_frequency, c, cutoff)

        self.h = self.of_sample.best_h if h is None else h
        self.of_h: BandwidthResults
        if earlier is not None and earlier.of_sample is self.of_sample and earlier.h == self.h:
            self.of_h = earlier.of_h
        else:
            self.of_h = BandwidthResults(self.of_sample.evidence, self.h)

    def changed(self, **changes: Any) -> "Results":
        """A snapshot with these of the constructor's arguments changed."""
        settings: dict[str, Any] = {
            "dataset": self.dataset,
            "kernel": self.kernel.name,
            "h": self.h,
            "c": self.of_cutoff.c,
            "cutoff": self.of_cutoff.by_hand,
            "methods": self.methods,
            "options": self._options,
            "earlier": self,
        }
        return Results(**settings | changes)

    def of_selector(self, name: str) -> SelectorResults:
        """The results of the selector with this name or alias. An unknown name raises `DataError`."""
        selector = selector_named(name)
        if selector.uses_cutoff:
            options = self.of_cutoff.options
        else:
            options = {key: value for key, value in self._options.items() if key in selector.options}
        known = self._selectors.get(selector.name)
        if known is None or known.options != options:
            known = SelectorResults(self.of_sample, selector, options)
            self._selectors[selector.name] = known
        return known

    def selectors_so_far(self) -> dict[str, SelectorResults]:
        """The results of the selectors that have been asked for, by name."""
        return dict(self._selectors)

    @property
    def shown(self) -> list[SelectorResults]:
        """The results of the selectors named in ``methods``."""
        return [self.of_selector(name) for name in self.methods]

    @property
    def picture(self) -> Picture:
        """The estimate that a page leads with: the recommended one if it is on, or else the curve at h."""
        return self.of_sample.recommended or self.of_h.picture

    @property
    def of_picture(self) -> SampleResults:
        """The results for that estimate's sample. Only the recommended one's has any censored values."""
        return self.of_sample.as_recorded if self.dataset.recommendation else self.of_sample

    @property
    def bumps(self) -> GradedBumps:
        """The bumps of that estimate."""
        return self.of_sample.recommended_bumps or self.of_h.bumps

    @property
    def pictures(self) -> list[Picture]:
        """Every curve to compare: the leading one, the one at h, and each shown selector's."""
        plain = [self.of_h.picture, *(each.picture for each in self.shown)]
        every = dict.fromkeys([self.picture, *([] if self.dataset.blocks_plain_tools else plain)])
        return [picture for picture in every if picture and not picture.is_discrete]

    @property
    def best_picture(self) -> Picture:
        """The best curve that does not depend on h, to set a plot's frame by."""
        recommended, of_auto = self.of_sample.recommended, self.of_selector("auto").picture
        assert of_auto is not None
        return of_auto if recommended is None or recommended.is_discrete else recommended

    def table(self) -> "pd.DataFrame":
        """Every selector's answer, as `kernelcore.compare` gives them."""
        return comparison_table(self.sample, {name: self.of_selector(name).answer for name in SELECTORS})

    def work_ahead(self) -> None:
        """Compute what the first screen needs, so that drawing it is quick."""
        _ = self.of_picture.bars, self.of_picture.best_h, self.dataset.suggested_status
        if self.dataset.blocks_plain_tools:
            _ = self.of_sample.notes_on_modes, self.bumps.rows
        for results in self.shown:
            _ = results.picture, results.criterion
        _ = self.of_cutoff.periodogram, self.of_sample.bars
        if self.dataset.recommendation:
            _ = self.dataset.recommendation.automatic_scale, self.of_sample.as_read.misfit
            _ = self.of_sample.plain_curve_hides_a_mode
        _ = Assessment(self.of_sample.evidence, self.of_sample.best_h).judgement
        # The SiZer map, which would otherwise be computed while drawing.
        _ = self.of_sample.evidence.sizer_rows
