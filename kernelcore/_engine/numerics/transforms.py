"""Short filters, and parts of an array's Fourier transform, Σₖ values[k]·exp(−ikθ), without a full FFT."""

import math
from functools import lru_cache

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from .kernels import Complexes

_BLOCK = 16  # outputs of a filter that one row of a matrix product gives; measured to be the quickest
THINNING = 4  # the decimation factor
# A Gaussian filter this many nodes wide damps whatever would alias onto θ ≤ 0.25 by a factor of 10¹³.
_WIDTH = 6.0
_RADIUS = 48  # 8 widths, where the filter is 10⁻¹⁴ of its peak
_FILTER = np.exp(-0.5 * (np.arange(-_RADIUS, _RADIUS + 1) / _WIDTH) ** 2)
_FILTER *= THINNING / _FILTER.sum()


class Correlator:
    """``np.correlate(values, kernel, "same")[::every]`` for each row of ``kernels``, but faster.

    It is one matrix product, of overlapping stretches of the values with shifted copies of each kernel.
    The kernels have one odd length, which may exceed that of the values.
    """

    def __init__(self, kernels: Floats, every: int = 1) -> None:
        count, self._length = kernels.shape
        self._every = every
        self._shifted = np.zeros((count, self._length + (_BLOCK - 1) * every, _BLOCK))
        for output in range(_BLOCK):
            self._shifted[:, output * every : output * every + self._length, output] = kernels

    def __call__(self, values: Floats) -> Floats:
        """The correlations, with a row for each kernel."""
        count, width, _ = self._shifted.shape
        advance, radius = _BLOCK * self._every, self._length // 2
        rows = -(-len(values) // advance)
        padded = np.zeros((rows - 1) * advance + width + self._every)
        padded[radius : radius + len(values)] = values
        stretches = np.ndarray(
            (rows, width), float, padded, strides=(advance * padded.itemsize, padded.itemsize)
        )
        correlations = (stretches.copy() @ self._shifted).reshape(count, -1)
        return np.asarray(correlations[:, : -(-len(values) // self._every)])


_LOW_PASS = Correlator(_FILTER[None], THINNING)


def low_frequencies(values: Floats, size: int, count: int) -> Complexes:
    """``rfft(values, size)[:count]``, for angles up to 0.25 and a ``size`` that `THINNING` divides.

    The values are low-pass filtered and decimated, and the shorter transform is divided by the filter's.
    """
    padding = np.zeros(_RADIUS)
    (thinned,) = _LOW_PASS(np.concatenate([padding, values, padding]))
    # The filter's output before the first value wraps around to the end of the period.
    before = _RADIUS // THINNING
    period = np.zeros(size // THINNING)
    period[: len(thinned) - before] = thinned[before:]
    period[-before:] += thinned[:before]
    return np.asarray(fft.rfft(period)[:count] * _inverse_of_filter(size, count))


@lru_cache(maxsize=4)
def _inverse_of_filter(size: int, count: int) -> Floats:
    return np.exp(0.5 * (_WIDTH * np.arange(count) * (2 * math.pi / size)) ** 2)


def at_one_frequency(values: Floats, angle: float) -> Complexes:
    """The transform at one angle, as an array of one number.

    With the values in rows, each phase is that of its row plus that of its column, so few sines are needed.
    """
    width = math.isqrt(len(values)) + 1
    rows = np.concatenate([values, np.zeros(-len(values) % width)]).reshape(-1, width)
    across = angle * np.arange(width)
    sums = np.einsum("ij,j", rows, np.cos(across)) - 1j * np.einsum("ij,j", rows, np.sin(across))
    return np.asarray(np.sum(sums * np.exp(-1j * angle * width * np.arange(len(rows))), keepdims=True))
