"""One selector's answer, the estimate that it gives, and its criterion."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import NoAnswer, NoSelectionError
from .._base.results import with_source
from .._engine.spectrum.search import log_grid
from ..estimates.picture import Picture, kernel_picture
from ..selectors import Method, Selection, Selector, attempt
from ..selectors.selection import SelectionInputs
from .per_sample import SampleResults


class Criterion(NamedTuple):
    """A criterion less its value at the selected h, in units of the variance at the best h."""

    h: Floats
    excess: Floats
    minima: Floats
    minima_excess: Floats


class SelectorResults:
    """One selector, with its ``options``, on one sample."""

    def __init__(self, of_sample: SampleResults, selector: Selector, options: dict[str, float]) -> None:
        self.of_sample = of_sample
        self.selector = selector
        self.options = options

    @cached_property
    def answer(self) -> Selection | NoAnswer:
        """The bandwidth that it chooses, or why there is none."""
        sample, kernel = self.of_sample.sample, self.of_sample.kernel
        answer = attempt(sample, self.selector.name, kernel, **self.options)
        if isinstance(answer, NoAnswer):
            return answer
        return with_source(SelectionInputs(sample.without_caches, kernel.name, self.options), answer)

    @property
    def h(self) -> float | None:
        """The bandwidth alone, if there is one."""
        return None if isinstance(self.answer, NoAnswer) else self.answer.value

    @cached_property
    def picture(self) -> Picture | None:
        """The estimate at that bandwidth."""
        if self.h is None:
            return None
        return kernel_picture(self.of_sample.sample, self.h, self.of_sample.kernel, self.selector.name)

    @cached_property
    def criterion(self) -> Criterion | None:
        """The criterion as it is plotted, or None if the selector has none on this sample."""
        if self.selector.minimum is None:
            return None
        minima = np.array(() if isinstance(self.answer, NoAnswer) else self.answer.minima)
        per_octave = 18 if self.selector.estimates_mise else 5  # a likelihood is slow to compute
        h = np.sort(np.r_[log_grid(*self.of_sample.h_range, per_octave), minima])
        reference = self.h or self.of_sample.best_h
        try:
            values = self.criterion_at(np.r_[h, reference])
        except NoSelectionError:
            return None
        excess = (values[:-1] - values[-1]) / self._noise_unit()
        excess[~np.isfinite(excess)] = np.nan
        return Criterion(h, excess, minima, excess[np.searchsorted(h, minima)])

    def criterion_at(self, h: Floats) -> Floats:
        """The criterion itself, neither shifted nor scaled."""
        method = Method(self.of_sample.sample, self.selector.name, self.of_sample.kernel, **self.options)
        return method.criterion(h)

    def _noise_unit(self) -> float:
        """A difference in the criterion that is about as large as its noise."""
        sample = self.of_sample.sample
        roughness = self.of_sample.kernel.roughness
        if self.selector.estimates_mise:
            return roughness / (sample.effective_n * self.of_sample.best_h)
        # A log-likelihood's noise grows with the number of kernels that span the data.
        return roughness * 2.5 * sample.spectrum.unit / self.of_sample.best_h
