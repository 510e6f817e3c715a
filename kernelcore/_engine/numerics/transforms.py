"""Parts of a long array's Fourier transform, Σₖ values[k]·exp(−ikθ), more cheaply than by a full FFT."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..._base.arrays import Floats
from .kernels import Complexes

THINNING = 4  # the decimation factor
# A Gaussian filter this many nodes wide damps whatever would alias onto θ ≤ 0.25 by a factor of 10¹³.
_WIDTH = 6.0
_RADIUS = 48  # 8 widths, where the filter is 10⁻¹⁴ of its peak
_FILTER = np.exp(-0.5 * (np.arange(-_RADIUS, _RADIUS + 1) / _WIDTH) ** 2)
_FILTER *= THINNING / _FILTER.sum()


def low_frequencies(values: Floats, size: int, count: int) -> Complexes:
    """``rfft(values, size)[:count]``, for angles up to 0.25 and a ``size`` that `THINNING` divides.

    The values are low-pass filtered and decimated, and the shorter transform is divided by the filter's.
    """
    padding = np.zeros(2 * _RADIUS)
    windows = sliding_window_view(np.concatenate([padding, values, padding]), len(_FILTER))[::THINNING]
    thinned = np.einsum("ij,j", windows, _FILTER)
    # The filter's output before the first value wraps around to the end of the period.
    before = _RADIUS // THINNING
    period = np.zeros(size // THINNING)
    period[: len(thinned) - before] = thinned[before:]
    period[-before:] += thinned[:before]
    angles = np.arange(count) * (2 * math.pi / size)
    return np.asarray(fft.rfft(period)[:count] * np.exp(0.5 * (_WIDTH * angles) ** 2))


def at_one_frequency(values: Floats, angle: float) -> Complexes:
    """The transform at one angle, as an array of one number.

    With the values in rows, each phase is that of its row plus that of its column, so few sines are needed.
    """
    width = math.isqrt(len(values)) + 1
    rows = np.concatenate([values, np.zeros(-len(values) % width)]).reshape(-1, width)
    across = angle * np.arange(width)
    sums = np.einsum("ij,j", rows, np.cos(across)) - 1j * np.einsum("ij,j", rows, np.sin(across))
    return np.asarray(np.sum(sums * np.exp(-1j * angle * width * np.arange(len(rows))), keepdims=True))
