"""The public functions over the registry."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError, NoAnswer
from .._base.notes import warn_of
from .._engine.kernels import kernel_named
from .._engine.prepared import GivenBounds, PreparedSample
from ..sample import prepare
from .registry import SELECTORS
from .selection import Method, Selection, attempt, choose, own_notes

if TYPE_CHECKING:
    import pandas as pd


def select_bandwidth(
    x: Any,
    method: str = "auto",
    *,
    kernel: str = "gaussian",
    bounds: GivenBounds | None = None,
    scale: str = "linear",
    **options: Any,
) -> Selection:
    """Choose the kernel's standard deviation h.

    ``bounds`` and ``scale`` choose it for the estimate that `density` gives with the same arguments.
    Chiu's three selectors take the option ``c``, or ``cutoff`` to set Λ by hand.

    Raises
    ------
    NoSelectionError
        If the method has no answer on this sample. "auto" always has one.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> round(select_bandwidth(load_example("old_faithful_107"), "ucv").value, 4)
    0.1005
    """
    selection = choose(prepare(x, bounds, scale), method, kernel_named(kernel), **options)
    warn_of(selection.notes)
    return selection


def criterion(
    x: Any,
    method: str,
    bandwidths: Any,
    *,
    kernel: str = "gaussian",
    bounds: GivenBounds | None = None,
    scale: str = "linear",
    **options: Any,
) -> Floats:
    """The function that ``method`` minimises, at each of the bandwidths."""
    sample = prepare(x, bounds, scale)
    h = sample.axis.lengths(bandwidths, "The bandwidths").reshape(np.shape(bandwidths))
    if not h.size or not np.all((h > 0) & np.isfinite(h)):
        raise DataError("Bandwidths must be positive numbers, and there must be at least one.")
    bound = Method(sample, method, kernel_named(kernel), **options)
    return bound.criterion(h.ravel()).reshape(h.shape)


def compare(
    x: Any, *, kernel: str = "gaussian", bounds: GivenBounds | None = None, scale: str = "linear"
) -> "pd.DataFrame":
    """Every selector's answer, one row each, with the ``reason`` where there is none."""
    sample = prepare(x, bounds, scale)
    warn_of(sample.notes)
    return comparison_table(sample, {name: attempt(sample, name, kernel_named(kernel)) for name in SELECTORS})


def comparison_table(sample: PreparedSample, answers: dict[str, Selection | NoAnswer]) -> "pd.DataFrame":
    import pandas as pd

    def row(name: str, answer: Selection | NoAnswer) -> tuple[object, ...]:
        family = SELECTORS[name].family
        if isinstance(answer, NoAnswer):
            return name, family, np.nan, np.nan, "", answer.reason
        error = np.nan if answer.standard_error is None else answer.standard_error
        return name, family, answer.value, error, " ".join(map(str, own_notes(answer, sample))), ""

    columns = ["method", "family", "bandwidth", "standard_error", "notes", "reason"]
    return pd.DataFrame([row(*item) for item in answers.items()], columns=columns).set_index("method")
