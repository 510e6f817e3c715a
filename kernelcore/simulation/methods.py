"""A study's methods, written as ``ucv``, ``stabilized:c=2``, ``hist:wand:stages=3`` or ``estimate``."""

import math
from dataclasses import dataclass
from functools import lru_cache

from numpy.typing import ArrayLike

from .._base.errors import DataError
from .._engine.numerics.kernels import Kernel
from .._engine.prepared.sample import PreparedSample
from ..estimates.histograms import choose_binwidth
from ..estimates.histograms.rules import rule_named
from ..sample import Sample, prepare
from ..selectors import Method, selector_named
from ..selectors.chiu import cutoff_of
from ..selectors.leaving_out import MOST_LEFT_OUT
from .arguments import checked_kernel

ESTIMATE = "estimate"
# The ranges that the methods themselves accept, checked here so that a plan fails before it runs.
_INTEGER_OPTIONS = {"stages": (0, 5), "parts": (1, MOST_LEFT_OUT), "neighbours": (1, MOST_LEFT_OUT)}


@dataclass(frozen=True)
class StudyMethod:
    """A selector or a bin-width rule with its options, or the recommended estimate. `study_method` gives one.

    Attributes
    ----------
    name : str
        The selector's or the rule's name, or "estimate".
    is_histogram : bool
        Whether it is a bin-width rule.
    options : tuple of (str, float)
        Each option with its value.
    label : str
        The name to display.
    has_width : bool
        False for the recommended estimate, which chooses no single h.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> round(study_method("ucv").width(load_example("old_faithful_107"), "gaussian"), 2)
    0.1
    """

    name: str
    is_histogram: bool
    options: tuple[tuple[str, float], ...]

    @property
    def has_width(self) -> bool:
        """False for the recommended estimate, which chooses no single h."""
        return self.name != ESTIMATE

    @property
    def label(self) -> str:
        """The name to display, with the options."""
        if not self.has_width:
            return "Recommended estimate"
        name = f"{rule_named(self.name).label} bins" if self.is_histogram else selector_named(self.name).label
        return ", ".join([name, *(f"{key} = {value:g}" for key, value in self.options)])

    def width(self, sample: Sample | PreparedSample | ArrayLike, kernel: Kernel | str) -> float:
        """The bandwidth or bin width that the method chooses, or NaN. Only a selector uses the kernel."""
        if not self.has_width:
            return math.nan
        if self.is_histogram:
            return choose_binwidth(prepare(sample), self.name, **dict(self.options)).value
        method = Method(prepare(sample), self.name, checked_kernel(kernel), **dict(self.options))
        h, *_ = method.solve()
        return h

    def cutoff(self, sample: Sample | PreparedSample | ArrayLike) -> float:
        """The cut-off frequency Λ for Chiu's selectors, and NaN for other methods."""
        if self.is_histogram or not self.has_width or not selector_named(self.name).uses_cutoff:
            return math.nan
        s = prepare(sample).spectrum
        return cutoff_of(s, **dict(self.options)) / s.unit


@lru_cache(maxsize=256)
def study_method(text: str) -> StudyMethod:
    """Parse a method's name and options, as they are written in a plan.

    Parameters
    ----------
    text : str
        A selector's name, or "hist:" and a bin-width rule's name. Each option follows as ":key=value".
        "estimate" is the recommended estimate, which takes no options.

    Returns
    -------
    StudyMethod

    Raises
    ------
    DataError
        If the name or an option is unknown, or an option's value cannot be used.

    Examples
    --------
    >>> study_method("hist:wand:stages=3")
    StudyMethod(name='wand', is_histogram=True, options=(('stages', 3.0),))
    """
    is_histogram = text.startswith("hist:")
    name, *settings = text.removeprefix("hist:").split(":")
    try:
        allowed = _options_of(name, is_histogram)
    except DataError as error:
        hint = " Write a bin-width rule like hist:wand, and the recommended estimate as estimate."
        raise DataError(f"{error}{'' if is_histogram else hint}") from None
    # Every histogram of a sample starts from the same origin, so that their errors are comparable.
    allowed = tuple(key for key in allowed if key != "origin")
    options = {}
    for setting in settings:
        key, _, value = (part.strip() for part in setting.partition("="))
        if key not in allowed:
            choice = f"it takes {' and '.join(allowed)}" if allowed else "it takes none"
            raise DataError(f"The method {name!r} has no option {key!r} in a study; {choice}.")
        options[key] = _option_value(key, value)
    return StudyMethod(name, is_histogram, tuple(options.items()))


def _options_of(name: str, is_histogram: bool) -> tuple[str, ...]:
    if is_histogram:
        return rule_named(name).options
    return () if name == ESTIMATE else selector_named(name).options


def _option_value(key: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if key in _INTEGER_OPTIONS:
        low, high = _INTEGER_OPTIONS[key]
        if value not in range(low, high + 1):
            raise DataError(f"Write {key}=N with a whole number from {low} to {high:,}, not {text!r}.")
    elif not 0 < value < math.inf:
        raise DataError(f"Write {key}=N with a positive number, not {text!r}.")
    return value
