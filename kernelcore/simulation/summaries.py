"""Summary statistics over the replications of a study."""

import math

import numpy as np

from .._base.arrays import Floats


def mean(values: Floats) -> float:
    """The mean, or NaN if there are no values."""
    return float(np.mean(values)) if len(values) else math.nan


def standard_deviation(values: Floats) -> float:
    """The SD with divisor n − 1, or NaN if there are fewer than two values."""
    return float(np.std(values, ddof=1)) if len(values) > 1 else math.nan


def standard_error(values: Floats) -> float:
    """The Monte Carlo error of the values' mean."""
    return standard_deviation(values) / math.sqrt(max(len(values), 1))


def summarise_method(values: Floats, optimal_h: float) -> dict[str, float]:
    """Summarise one method in one cell. ``values`` has a row of `batch.FIELDS` for each replication.

    c1 to c5 are the measures of Heidenreich, Schindler and Sperlich (2013), §6.
    """
    h, ise, best_h, best_ise, _cutoff = values.T
    has_answer = ~(np.isnan(h) & np.isnan(ise))  # the recommended estimate has an ISE but no h
    h, ise, best_h, best_ise = (column[has_answer] for column in (h, ise, best_h, best_ise))
    return {
        "mean": mean(h),
        "sd": standard_deviation(h),
        "mse": mean((h - optimal_h) ** 2),
        "mean_ise": mean(ise),
        "ise_se": standard_error(ise),
        "c1": mean(h - best_h),
        "c2": mean(ise),
        "c3": standard_deviation(ise),
        "c4": mean((ise - best_ise) ** 2),
        "c5": mean(np.abs(ise - best_ise)),
        "no_answer": mean((~has_answer).astype(float)),
    }
