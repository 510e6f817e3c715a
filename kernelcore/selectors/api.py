"""The public functions over the registry."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError, NoAnswer
from .._base.notes import warn_of
from .._base.results import with_source
from .._engine.numerics.kernels import kernel_named
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.sample import PreparedSample
from ..sample import SortedOnDemand, compute_on_sample
from .registry import SELECTORS, selector_named
from .selection import Method, Selection, SelectionInputs, attempt, choose, own_notes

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
    """Choose the bandwidth h of a kernel density estimate. h is the kernel's standard deviation.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    method : str
        The selector's name, such as "sj", "ucv", "bcv" or "silverman". `compare` lists them all. The
        default, "auto", gives the best single bandwidth.
    kernel : str
        The kernel's name, as for `density`.
    bounds : tuple, optional
        (lower, upper), with None for an open side. h is then chosen for the reflected estimate.
    scale : {"linear", "log", "asinh", "auto"}
        h is chosen on this scale, as for `density`, and is in its units.
    **options
        Chiu's three selectors take ``c``, which is 3 by default, or ``cutoff`` to set Λ by hand.
        "partitioned-cv" takes ``parts``, 2 by default, and "feluch-koronacki" ``neighbours``, 1 by default.

    Returns
    -------
    Selection
        The bandwidth as ``value``, with its ``notes``. For SciPy, seaborn or pandas, see `bw_method`.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the method has no answer on this sample. "auto" always has one.

    References
    ----------
    Heidenreich, Schindler and Sperlich (2013) review most of the selectors.

    Examples
    --------
    >>> import kernelcore as kc
    >>> round(kc.select_bandwidth(kc.load_example("old_faithful_107"), "ucv").value, 4)
    0.1005
    """

    def selected(sample: PreparedSample) -> Selection:
        selection = choose(sample, method, kernel_named(kernel), **options)
        stored = sample.for_drawing(keep_rows=selector_named(method).from_rows is not None)
        return with_source(SelectionInputs(stored, kernel, options), selection)

    selection = compute_on_sample(x, selected, bounds, scale)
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
    """Evaluate the function that a selector minimises.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    method : str
        The name of a selector that minimises a criterion, such as "ucv", "bcv" or "stabilized".
    bandwidths : array_like
        The values of h at which to evaluate it. For times they may be durations.
    kernel : str
        The kernel's name, as for `density`.
    bounds : tuple, optional
        (lower, upper), with None for an open side, as for `select_bandwidth`.
    scale : {"linear", "log", "asinh", "auto"}
        The criterion is that of the values on this scale, as for `density`.
    **options
        The selector's options, as for `select_bandwidth`.

    Returns
    -------
    ndarray
        The criterion, in the shape of ``bandwidths``. All but "likelihood-cv" are in the inverse of the
        data's unit, and most estimate the mean integrated squared error up to a constant. If a selector
        rescales its minimiser, that is built in here, so the minimum lies at the selector's answer.

    Raises
    ------
    DataError
        If the method has no criterion, or the data or an argument cannot be used.
    NoSelectionError
        If the criterion needs a cut-off that this sample does not have.

    References
    ----------
    Scott and Terrell (1987) for "ucv" and "bcv"; Chiu (1991) for "stabilized".

    Examples
    --------
    >>> import kernelcore as kc
    >>> values = kc.criterion(kc.load_example("old_faithful_107"), "ucv", [0.05, 0.1, 0.4])
    >>> int(values.argmin())
    1
    """

    def evaluated(sample: PreparedSample) -> Floats:
        h = sample.axis.lengths(bandwidths, "The bandwidths").reshape(np.shape(bandwidths))
        if not h.size or not np.all((h > 0) & np.isfinite(h)):
            raise DataError("Bandwidths must be positive numbers, and there must be at least one.")
        return Method(sample, method, kernel_named(kernel), **options).criterion(h.ravel()).reshape(h.shape)

    return compute_on_sample(x, evaluated, bounds, scale)


def compare(
    x: Any, *, kernel: str = "gaussian", bounds: GivenBounds | None = None, scale: str = "linear"
) -> "pd.DataFrame":
    """Run every bandwidth selector on one sample.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    kernel : str
        The kernel's name, as for `density`.
    bounds : tuple, optional
        (lower, upper), with None for an open side, as for `select_bandwidth`.
    scale : {"linear", "log", "asinh", "auto"}
        The bandwidths are chosen on this scale, as for `density`.

    Returns
    -------
    pandas.DataFrame
        A row for each selector, indexed by its name, with the columns ``family``, ``bandwidth``,
        ``standard_error``, ``notes`` and ``reason``. Where a selector has no answer, its bandwidth is NaN
        and ``reason`` says why.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.

    Examples
    --------
    >>> import kernelcore as kc
    >>> table = kc.compare(kc.load_example("old_faithful_107"))
    >>> table.bandwidth[["auto", "sj", "silverman"]].round(3).to_dict()
    {'auto': 0.188, 'sj': 0.181, 'silverman': 0.368}
    """
    sample = SortedOnDemand(x, bounds, scale)
    notes = sample.compute(lambda prepared: prepared.notes)
    chosen_kernel = kernel_named(kernel)
    warn_of(notes)

    def row(name: str, prepared: PreparedSample) -> tuple[object, ...]:
        return _row(name, attempt(prepared, name, chosen_kernel), prepared)

    return _table([sample.compute(partial(row, name)) for name in SELECTORS])


def comparison_table(sample: PreparedSample, answers: dict[str, Selection | NoAnswer]) -> "pd.DataFrame":
    """The table that `compare` returns, from answers that are already known."""
    return _table([_row(name, answer, sample) for name, answer in answers.items()])


def _row(name: str, answer: Selection | NoAnswer, sample: PreparedSample) -> tuple[object, ...]:
    family = SELECTORS[name].family
    if isinstance(answer, NoAnswer):
        return name, family, np.nan, np.nan, "", answer.reason
    error = np.nan if answer.standard_error is None else answer.standard_error
    return name, family, answer.value, error, " ".join(map(str, own_notes(answer, sample))), ""


def _table(rows: list[tuple[object, ...]]) -> "pd.DataFrame":
    import pandas as pd

    columns = ["method", "family", "bandwidth", "standard_error", "notes", "reason"]
    return pd.DataFrame(rows, columns=columns).set_index("method")
