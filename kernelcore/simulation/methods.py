"""A study's methods, written as ``ucv``, ``stabilized:c=2``, ``hist:wand`` or ``hist:wand:stages=3``."""

import math
from dataclasses import dataclass
from functools import lru_cache

from .._base.errors import DataError
from .._engine.kernels import Kernel
from .._engine.prepared import PreparedSample
from ..estimates.histograms import choose_binwidth
from ..estimates.histograms.rules import rule_named
from ..sample import Sample, prepare
from ..selectors import Method, selector_named
from ..selectors.chiu import cutoff_of


@dataclass(frozen=True)
class StudyMethod:
    """A bandwidth selector or a bin-width rule, with its options."""

    name: str
    is_histogram: bool
    options: tuple[tuple[str, float], ...]

    @property
    def label(self) -> str:
        own = f"{rule_named(self.name).label} bins" if self.is_histogram else selector_named(self.name).label
        return ", ".join([own, *(f"{key} = {value:g}" for key, value in self.options)])

    def width(self, sample: Sample | PreparedSample, kernel: Kernel) -> float:
        if self.is_histogram:
            return choose_binwidth(prepare(sample), self.name, **dict(self.options)).value
        return Method(prepare(sample), self.name, kernel, **dict(self.options)).solve()[0]

    def cutoff(self, sample: Sample | PreparedSample) -> float:
        """Λ for Chiu's selectors, and NaN for the rest."""
        if self.is_histogram or not selector_named(self.name).uses_cutoff:
            return math.nan
        s = prepare(sample).spectrum
        return cutoff_of(s, **dict(self.options)) / s.unit


@lru_cache(maxsize=256)
def study_method(text: str) -> StudyMethod:
    """Read a method as it is written in a plan."""
    is_histogram = text.startswith("hist:")
    name, *settings = text.removeprefix("hist:").split(":")
    try:
        allowed = rule_named(name).options if is_histogram else selector_named(name).options
    except ValueError as error:
        hint = "" if is_histogram else " Write a bin-width rule like hist:wand."
        raise DataError(f"{error}{hint}") from None
    # Every histogram of a sample starts from the same origin, so that their errors compare.
    allowed = tuple(key for key in allowed if key != "origin")
    options = {}
    for setting in settings:
        key, _, value = (part.strip() for part in setting.partition("="))
        if key not in allowed:
            choice = f"it takes {' and '.join(allowed)}" if allowed else "it takes none"
            raise DataError(f"The method {name!r} has no option {key!r} in a study; {choice}.")
        options[key] = _option_value(key, value)
    return StudyMethod(name, is_histogram, tuple(options.items()))


def _option_value(key: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if key == "stages":
        if value not in range(6):
            raise DataError(f"Write stages=N with a whole number from 0 to 5, not {text!r}.")
    elif not 0 < value < math.inf:
        raise DataError(f"Write {key}=N with a positive number, not {text!r}.")
    return value
