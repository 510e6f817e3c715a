"""Our selectors as the ``bw_method`` of SciPy, and so of seaborn, pandas and Matplotlib's violins."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._base.arguments import positive_number, require_known_options
from .._base.errors import DataError
from ..sample import Sample
from .api import select_bandwidth
from .registry import selector_named
from .selection import Selection
from .tool_units import bandwidth_for

_ROUNDING_ERROR = 16 * np.finfo(float).eps  # relative, of a few operations; a judgement


class _ConstantError(DataError, np.linalg.LinAlgError):
    """SciPy raises `LinAlgError` for constant values, and on that error seaborn skips the one group."""


def bw_method(method: Any = "auto", **options: Any) -> Callable[[Any], float]:
    """What to pass as ``bw_method`` to SciPy's ``gaussian_kde``, seaborn's ``kdeplot`` or pandas.

    They read a number as a multiple of the data's standard deviation, and not as a bandwidth. So
    ``bw_method=float(selection)`` is silently wrong: on the galaxies' velocities, 4,500 times too wide.

    Parameters
    ----------
    method : str, float or Selection
        The name of a selector, which is run on whatever data and weights the tool has, so that each of
        seaborn's groups gets its own h. A `Selection` is converted to what the tool smooths: its own unit of
        time, or logarithms to its own base. A number must be in those units already, which in seaborn are
        days for dates, and powers of ten under ``log_scale=True``.
    **options
        The selector's options, as for `select_bandwidth`.

    Returns
    -------
    callable
        It takes the tool's estimator, and gives h divided by the standard deviation.

    Raises
    ------
    DataError
        If the method or an option is unknown. The callable raises it too, for two variables, or for a
        bandwidth on another scale than the tool's or in a unit that is not certain. For constant values,
        SciPy raises its usual ``LinAlgError``, on which seaborn draws the other groups.

    Examples
    --------
    >>> import kernelcore as kc
    >>> from scipy.stats import gaussian_kde
    >>> velocities = kc.load_example("galaxies")
    >>> kde = gaussian_kde(velocities, bw_method=kc.bw_method("sj"))
    >>> round(float(kde.covariance[0, 0]) ** 0.5), round(kc.select_bandwidth(velocities, "sj"))
    (637, 637)
    """
    if isinstance(method, str):
        require_known_options(options, selector_named(method).options, f"The method {method!r}")
        return partial(_factor, method, options)
    require_known_options(options, (), "A given bandwidth")
    h = positive_number(method, "The bandwidth")
    return partial(_factor, method if isinstance(method, Selection) else h, {})


def _factor(method: str | float | Selection, options: dict[str, Any], estimator: Any) -> float:
    """h divided by the standard deviation of the estimator's data."""
    variables = np.atleast_2d(estimator.dataset)
    if len(variables) != 1:
        raise DataError(f"bw_method works on one variable, and these data have {len(variables)}.")
    values, weights = variables[0], getattr(estimator, "weights", None)
    if weights is not None and np.ptp(weights) == 0:  # SciPy stores equal weights when none were given
        weights = None
    counted = np.asarray(values if weights is None else values[weights > 0], float)
    if np.ptp(counted) <= _ROUNDING_ERROR * np.abs(counted).max():
        raise _ConstantError(f"All the values equal {counted[0]:g}; a density needs two different ones.")
    if isinstance(method, str):
        h = select_bandwidth(Sample(values, weights=weights), method, **options).value
    else:
        h = bandwidth_for(counted, method)
    return h / math.sqrt(np.cov(values, aweights=weights))
