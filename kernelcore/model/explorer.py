"""One sample under study: what the user has set, and what follows from it."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import param

from .._base.arrays import Floats
from .._base.errors import NoAnswer, NoSelectionError
from .._base.resources import app_module
from .._engine.kernels import KERNELS, Kernel
from .._engine.prepared import PreparedSample
from .._engine.search import log_grid
from ..diagnosis import Diagnosis, Evidence
from ..estimates.curves import curve
from ..estimates.periodogram import Periodogram, periodogram_of
from ..selectors import SELECTORS, Method, Selection, attempt, comparison_table
from .caching import derived
from .recipe import Dataset, Recipe, dataset_of
from .true_errors import TrueErrors

if TYPE_CHECKING:
    import pandas as pd

FIRST_SHOWN = ("auto", "ucv", "bcv", "stabilized")


class Criterion(NamedTuple):
    """A criterion less its value at the selected h, in units of the recommended estimate's variance."""

    h: Floats
    excess: Floats
    minima: Floats
    minima_excess: Floats


class Explorer(param.Parameterized):
    """Set a parameter, and only the results that depend on it are worked out again.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> explorer = Explorer(load_example("old_faithful_107"))
    >>> explorer.h = 0.05
    >>> explorer.diagnosis().verdict
    'undersmoothed'
    """

    data = param.Parameter(doc="A Sample, or anything that can become one.")
    kernel = param.Selector(default="gaussian", objects=list(KERNELS))
    h = param.Number(1.0, bounds=(0, math.inf), inclusive_bounds=(False, False), doc="The user's bandwidth.")
    c = param.Number(3.0, bounds=(0, 100), inclusive_bounds=(False, True), doc="Λ is where P falls to c/n.")
    cutoff = param.Number(None, bounds=(0, math.inf), inclusive_bounds=(False, False), doc="Λ set by hand.")
    methods = param.ListSelector(default=list(FIRST_SHOWN), objects=list(SELECTORS), doc="Selectors shown.")

    def __init__(self, data: Any = None, **parameters: Any) -> None:
        self._results: dict[str, Any] = {}
        super().__init__(data=Recipe() if data is None else data, **parameters)
        if "h" not in parameters:
            self.h = self._evidence().recommended

    def selection(self, method: str) -> Selection | str:
        """A selector's answer, or the reason why it has none."""
        answer = self._answer(method)
        return answer.reason if isinstance(answer, NoAnswer) else answer

    def _answer(self, method: str) -> Selection | NoAnswer:
        return self._cut_selection(method) if SELECTORS[method].options else self._plain_selection(method)

    def table(self) -> "pd.DataFrame":
        """Every selector's answer, as `kernelcore.compare` gives them."""
        return comparison_table(self._sample, {name: self._answer(name) for name in SELECTORS})

    @derived("data", "kernel", "h")
    def estimate(self) -> tuple[Floats, Floats]:
        """The places and heights of the curve at h, point masses aside."""
        return curve(self._sample.continuous_part, self.h, self._kernel)

    @derived("data", "kernel", "h")
    def diagnosis(self) -> Diagnosis:
        return self._evidence().judge(self.h, self.estimate())

    @derived("data", "c", "cutoff")
    def periodogram(self) -> Periodogram:
        """It reaches far enough to show a Λ set by hand."""
        return periodogram_of(self._sample, self.c, max(self._top_frequency(), 1.2 * (self.cutoff or 0)))

    def plots(self) -> Any:
        """The slider, the verdict and the Explore tab's plots, as a Panel layout for a notebook."""
        return app_module("notebook").view(self)

    @property
    def _kernel(self) -> Kernel:
        return KERNELS[self.kernel]

    @property
    def _sample(self) -> PreparedSample:
        return self._dataset().sample

    def _dataset(self) -> Dataset:
        # Arrays have no plain equality, so this one result is kept by identity.
        given, dataset = self._results.get("dataset", (None, None))
        if given is not self.data:
            dataset = dataset_of(self.data)
            self._results["dataset"] = self.data, dataset
        return dataset

    def _state(self, name: str) -> Any:
        return self._dataset() if name == "data" else getattr(self, name)

    @derived("data", "kernel")
    def _evidence(self) -> Evidence:
        return Evidence(self._sample, self._kernel)

    @derived("data", "kernel")
    def _plain_selection(self, method: str) -> Selection | NoAnswer:
        return attempt(self._sample, method, self._kernel)

    @derived("data", "kernel", "c", "cutoff")
    def _cut_selection(self, method: str) -> Selection | NoAnswer:
        return attempt(self._sample, method, self._kernel, **self._cut_options)

    @property
    def _cut_options(self) -> dict[str, float]:
        return {"c": self.c} if self.cutoff is None else {"cutoff": self.cutoff}

    def _estimate_by(self, method: str) -> tuple[Floats, Floats] | None:
        return self._cut_estimate(method) if SELECTORS[method].options else self._plain_estimate(method)

    @derived("data", "kernel")
    def _plain_estimate(self, method: str) -> tuple[Floats, Floats] | None:
        return self._draw(method)

    @derived("data", "kernel", "c", "cutoff")
    def _cut_estimate(self, method: str) -> tuple[Floats, Floats] | None:
        return self._draw(method)

    def _draw(self, method: str) -> tuple[Floats, Floats] | None:
        answer = self.selection(method)
        part = self._sample.continuous_part
        return None if isinstance(answer, str) else curve(part, answer.value, self._kernel)

    @derived("data", "kernel")
    def _errors(self) -> TrueErrors | None:
        truth = self._dataset().truth
        return None if truth is None else TrueErrors(truth, self._sample, self._kernel)

    @derived("data", "kernel")
    def _h_range(self) -> tuple[float, float]:
        """The bandwidths worth showing. With a known density they stay put from sample to sample."""
        errors = self._errors()
        centre = errors.best["mise"].h if errors else self._evidence().recommended
        return centre / 12, centre * 8

    @derived("data")
    def _top_frequency(self) -> float:
        errors = self._errors()
        if errors:
            return 3.5 / errors.truth.mise_optimum(self._sample.n).h
        first = periodogram_of(self._sample, 3.0, None)
        return max(3.5 * self._kernel.from_gaussian / self._evidence().recommended, 0.4 * first.frequency[-1])

    def _criterion(self, method: str) -> Criterion | None:
        return self._cut_criterion(method) if SELECTORS[method].options else self._plain_criterion(method)

    @derived("data", "kernel")
    def _plain_criterion(self, method: str) -> Criterion | None:
        return self._shifted(method, {})

    @derived("data", "kernel", "c", "cutoff")
    def _cut_criterion(self, method: str) -> Criterion | None:
        return self._shifted(method, self._cut_options)

    def _shifted(self, method: str, options: dict[str, float]) -> Criterion | None:
        selector, answer, sample = SELECTORS[method], self.selection(method), self._sample
        if selector.minimum is None:
            return None
        centre, (low, high) = self._evidence().recommended, self._h_range()
        minima = np.array([] if isinstance(answer, str) else answer.minima)
        h = np.sort(np.r_[log_grid(low, high, 18 if selector.estimates_mise else 5), minima])
        at = np.r_[h, centre if isinstance(answer, str) else answer.value]
        try:
            values = Method(sample, method, self._kernel, **options).criterion(at)
        except NoSelectionError:
            return None
        if selector.estimates_mise:
            unit = self._kernel.roughness / (sample.effective_n * centre)
        else:  # a log-likelihood's noise grows with the number of kernels that span the data
            unit = self._kernel.roughness * 2.5 * sample.spectrum.unit / centre
        excess = (values[:-1] - values[-1]) / unit
        excess[~np.isfinite(excess)] = np.nan
        return Criterion(h, excess, minima, excess[np.searchsorted(h, minima)])

    @derived("data", "kernel")
    def _bump_counts(self) -> tuple[Floats, Floats, Floats]:
        """Bandwidths, the bumps that each shows, and how many of those are supported."""
        evidence, widths = self._evidence(), log_grid(*self._h_range(), 6)
        found = [evidence.bumps(h, *curve(evidence.smooth_part, h, self._kernel))[1] for h in widths]
        return widths, np.array([len(real) for real in found]), np.array([real.sum() for real in found])

    @derived("data", "kernel")
    def _wide_periodogram(self, top: float) -> Periodogram:
        """That of the values which the evidence is about, up to the frequency ``top``."""
        return periodogram_of(self._evidence().smooth_part, 3.0, top)

    def _copy(self, **changes: Any) -> "Explorer":
        """A snapshot that shares the results so far, for another thread to work on."""
        settings = {name: getattr(self, name) for name in ("data", "kernel", "c", "cutoff", "methods", "h")}
        copy = Explorer(**settings | changes)
        copy._results = dict(self._results)
        return copy

    def _prepared(self, **changes: Any) -> "Explorer":
        """A copy with these changes, and with its first results ready."""
        copy = self._copy(**changes)
        for method in copy.methods:
            copy._estimate_by(method)
            copy._criterion(method)
        copy.periodogram()
        copy._evidence().judge(copy._evidence().recommended)
        return copy

    def _adopt(self, prepared: "Explorer") -> None:
        """Take over the results of `_prepared`, ahead of the same changes."""
        self._results = prepared._results
