"""The calls with which a user draws a plot in each tool, for us to judge."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

_IMPORTS = """
import matplotlib.pyplot as plt, numpy as np, pandas as pd, seaborn as sns
from scipy.stats import gaussian_kde
from sklearn.neighbors import KernelDensity
from statsmodels.nonparametric.kde import KDEUnivariate
"""
# The tools that only fit an estimate report its bandwidth, which is drawn as one point to be read back.
_DENSITIES = {
    "scipy": "plt.plot(0, gaussian_kde(x, weights=w{}).covariance[0, 0] ** 0.5)",
    "seaborn": "sns.kdeplot(x=x, weights=w{})",
    "pandas": "pd.Series(x).plot.kde(weights=w, ind=100{})",
    "statsmodels": "plt.plot(0, KDEUnivariate(x).fit(weights=w, fft=w is None, gridsize=64{}).bw)",
    "scikit-learn": "kde = KernelDensity(kernel='gaussian'{}).fit(np.asarray(x)[:, None], sample_weight=w)\n"
    "plt.plot(0, kde.bandwidth_)",
    "r": "plot(density(x, weights = if (length(w)) w / sum(w), na.rm = TRUE{}))",
    "ggplot2": "ggplot(data.frame(x), aes(x, weight = w)) + geom_density(n = 512{})",
}
_HISTOGRAMS = {
    "matplotlib": "plt.hist(x, weights=w{})",
    "seaborn": "sns.histplot(x=x, weights=w{})",
    "pandas": "pd.Series(x).hist(weights=w{})",
    "r": "hist(x{})",
    "ggplot2": "ggplot(data.frame(x), aes(x, weight = w)) + geom_histogram(na.rm = TRUE{})",
}
_ARGUMENTS = {"r": "bw", "ggplot2": "bw", "statsmodels": "bw", "scikit-learn": "bandwidth"}


class UserCall(NamedTuple):
    tool: str
    is_histogram: bool
    setting: Any = None
    extra: float | None = None  # a density's adjustment, or a histogram's bin width

    @property
    def code(self):
        if self.is_histogram:
            names = ("breaks" if self.tool == "r" else "bins", "binwidth")
        else:
            names = (
                _ARGUMENTS.get(self.tool, "bw_method"),
                "bw_adjust" if self.tool == "seaborn" else "adjust",
            )
        given = zip(names, (self.setting, self.extra), strict=True)
        options = "".join(f", {name}={value!r}" for name, value in given if value is not None)
        line = (_HISTOGRAMS if self.is_histogram else _DENSITIES)[self.tool].format(options)
        return line if self.tool in ("r", "ggplot2") else _IMPORTS + line

    def __str__(self):
        parts = (self.tool, "bins" if self.is_histogram else "curve", self.setting, self.extra)
        return " ".join(str(part) for part in parts if part is not None)


def as_passed(column):
    """``x`` and ``w`` as the user passes them: with each value repeated by its count."""
    if column.counts is None:
        return column.x, column.weights
    return np.repeat(column.x, column.counts), None


def complete_rows(column, needs_weight=True):
    """``x`` and ``w`` after the user has dropped what made the tool stop."""
    keep = np.isfinite(column.numbers)
    if column.weights is None:
        return pd.Series(column.x)[keep], None
    if needs_weight:
        keep &= np.isfinite(column.weights)
    return column.x[keep], column.weights[keep]
