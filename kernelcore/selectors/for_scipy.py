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


def bw_method(method: Any = "auto", **options: Any) -> Callable[[Any], float]:
    """What to pass as ``bw_method`` to SciPy's ``gaussian_kde``, seaborn's ``kdeplot`` or pandas.

    They read a number as a multiple of the data's standard deviation, and not as a bandwidth. So
    ``bw_method=float(selection)`` is silently wrong: on the galaxies' velocities, 4,500 times too wide.

    Parameters
    ----------
    method : str, float or Selection
        The name of a selector, which is run on whatever data and weights the tool has, so that each of
        seaborn's groups gets its own h. Or else the bandwidth itself, in the data's units.
    **options
        The selector's options, as for `select_bandwidth`.

    Returns
    -------
    callable
        It takes the tool's estimator, and gives h divided by the standard deviation.

    Raises
    ------
    DataError
        If the method or an option is unknown. The callable raises it too, if it is given two variables.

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
    return partial(_factor, positive_number(method, "The bandwidth"), {})


def _factor(method: str | float, options: dict[str, Any], estimator: Any) -> float:
    """h divided by the standard deviation of the estimator's data."""
    variables = np.atleast_2d(estimator.dataset)
    if len(variables) != 1:
        raise DataError(f"bw_method works on one variable, and these data have {len(variables)}.")
    values, weights = variables[0], getattr(estimator, "weights", None)
    if weights is not None and np.ptp(weights) == 0:  # SciPy stores equal weights when none were given
        weights = None
    if isinstance(method, str):
        method = select_bandwidth(Sample(values, weights=weights), method, **options).value
    return method / math.sqrt(np.cov(values, aweights=weights))
