"""Direct sums, written as the lessons' formulas are. The library's FFTs are faster, but hide the terms."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from kernelcore.for_app import (
    GAUSSIAN,
    Floats,
    Kernel,
    Minimum,
    PreparedSample,
    minima_between,
    spread_on_grid,
)
from kernelcore.plotting.chart import Span

FEW_POINTS_H = (0.05, 5.0)  # the range of h for the draggable points, which lie between 0 and 10
# The sizes of these grids are judgements: each is finer than a screen can show.
_MOST_SUMMED = 2000  # a sample with more distinct values is first binned into this many cells
_CLOUD_CELLS = 8192
_CLOUD_MARGIN = 1.5  # padding on each side, in widths of the window, since the FFT wraps around


def _bell(distance: Floats, h: float) -> Floats:
    return GAUSSIAN(distance / h) / h


def _distances(points: ArrayLike) -> Floats:
    x = np.asarray(points, dtype=float)
    return x[:, None] - x


def area_under_square(points: ArrayLike, h: float) -> float:
    """∫f̂², the first term of UCV."""
    return float(_bell(_distances(points), math.sqrt(2) * h).mean())


def held_out_heights(points: ArrayLike, h: float) -> Floats:
    """The leave-one-out estimates: at each point, the height of the estimate from all the others."""
    bells = _bell(_distances(points), h)
    np.fill_diagonal(bells, 0)
    return np.asarray(bells.sum(axis=1) / (len(bells) - 1))


def ucv(points: ArrayLike, h: float) -> float:
    """UCV as Rudemo and Bowman define it. The library's divides the leave-one-out sums by n, not n − 1."""
    return area_under_square(points, h) - 2 * float(held_out_heights(points, h).mean())


def bcv(points: ArrayLike, h: float) -> float:
    """R(K)/(nh) + h⁴R̂(f″)/4, with each point's pair with itself left out of R̂."""
    z = _distances(points) / (math.sqrt(2) * h)
    terms = (z**4 - 6 * z**2 + 3) * GAUSSIAN(z) / (16 * math.sqrt(2) * h)
    np.fill_diagonal(terms, 0)
    return GAUSSIAN.roughness / (len(z) * h) + float(terms.mean())


CRITERIA = {"ucv": ucv, "bcv": bcv}


def scores(criterion: str, points: ArrayLike, bandwidths: Floats) -> Floats:
    """One of the `CRITERIA` at each bandwidth."""
    return np.array([CRITERIA[criterion](points, h) for h in bandwidths])


def local_minima(criterion: str, points: ArrayLike) -> list[Minimum]:
    """The criterion's local minima within `FEW_POINTS_H`."""
    return minima_between(lambda bandwidths: scores(criterion, points, bandwidths), *FEW_POINTS_H, 8)


def power(points: ArrayLike, frequencies: Floats) -> Floats:
    """The periodogram, |mean of exp(iλx)|²."""
    return np.abs(np.exp(1j * np.outer(frequencies, np.asarray(points))).mean(axis=1)) ** 2


class Waves:
    """A sample as a sum of waves, evaluated at ``x``."""

    def __init__(self, sample: PreparedSample, x: Floats) -> None:
        self._x = x
        self._positions, self._masses = sample.support.points, sample.support.all_masses
        if len(self._positions) > _MOST_SUMMED:
            edges = np.linspace(1.5 * x[0] - 0.5 * x[-1], 1.5 * x[-1] - 0.5 * x[0], _MOST_SUMMED + 1)
            self._positions = (edges[1:] + edges[:-1]) / 2
            self._masses = np.diff(sample.support.mass_below(edges))

    def one(self, frequency: float) -> Floats:
        """The wave of this frequency. Its amplitude is the square root of the periodogram there."""
        return np.asarray(np.cos(frequency * (self._x[:, None] - self._positions)) @ self._masses)

    def up_to(self, cutoff: float) -> Floats:
        """1/π times the integral of `one` from frequency 0 to the cut-off."""
        distances = self._x[:, None] - self._positions
        return np.asarray(cutoff / math.pi * np.sinc(cutoff * distances / math.pi) @ self._masses)


class Cloud:
    """The estimates of many samples over one ``window``. Each is binned once, so that h can follow a drag."""

    def __init__(self, window: Span) -> None:
        width = window[1] - window[0]
        self._start = window[0] - _CLOUD_MARGIN * width
        self._step = (1 + 2 * _CLOUD_MARGIN) * width / _CLOUD_CELLS
        first = round(_CLOUD_MARGIN * width / self._step)
        self._shown = slice(first, _CLOUD_CELLS - first + 1, 8)
        self.x = (self._start + self._step * np.arange(_CLOUD_CELLS))[self._shown]
        self._transforms: list[Floats] = []

    def __len__(self) -> int:
        return len(self._transforms)

    def add(self, values: Floats) -> None:
        """Bin one more sample, and store its Fourier transform."""
        cells = (values - self._start) / self._step
        cells = cells[(cells >= 0) & (cells < _CLOUD_CELLS - 1)]
        masses = np.full(len(cells), 1 / (len(values) * self._step))
        self._transforms.append(
            fft.rfft(spread_on_grid(cells.astype(np.intp), cells % 1, masses, _CLOUD_CELLS))
        )

    def curves(self, count: int, h: float, kernel: Kernel) -> Floats:
        """The estimates of the first ``count`` samples, one in each row."""
        gain = kernel.transform(h * 2 * math.pi * fft.rfftfreq(_CLOUD_CELLS, self._step))
        return np.asarray(fft.irfft(np.array(self._transforms[:count]) * gain)[:, self._shown])
