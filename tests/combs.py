"""Samples that were rounded twice, and a measure of the comb in a histogram."""

import numpy as np


def rounded_twice(r, n, factor):
    """Normal or gamma values with a standard deviation of 5 to 30, rounded, multiplied and rounded again."""
    spread = r.uniform(5, 30)
    x = r.normal(100, spread, n) if r.random() < 0.5 else r.gamma(4, spread / 2, n)
    return np.round(np.round(x) * factor)


def deepest_dip(bars, n):
    """The most standard errors by which any bar lies below a taller one on each side of it."""
    heights, widths = bars.heights, np.diff(bars.edges)
    variances = np.maximum(heights * widths * n, 1) / (widths * n) ** 2
    dips = [0.0]
    for at in range(1, len(heights) - 1):
        rim = min(np.argmax(heights[:at]), at + 1 + np.argmax(heights[at + 1 :]), key=heights.__getitem__)
        dips.append((heights[rim] - heights[at]) / np.sqrt(variances[rim] + variances[at]))
    return max(dips)
