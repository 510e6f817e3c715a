"""The test behind "likely": calibrated on a shape with one mode that is made from the sample itself.

Smooth the data a little, and pour water over the curve. The statistic is how much stays in its hollows,
as a squared Hellinger distance. It is compared with that of samples from a kernel estimate that is
smooth enough to have one mode, as Ameijeiras-Alonso, Crujeiras and Rodríguez-Casal (2019) do with
another statistic.
"""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..._engine.support.binning import Bounds
from .cells import Cells

# The larger number of samples is drawn only if the smaller leaves the p-value small enough to matter.
SIMULATIONS, _MATTERS = (199, 1999), 0.15
_SEED = 1981
_TAIL = 0.03  # of the data on each side, where a lone value would call for a huge bandwidth
_GRID = 512
_BANDWIDTHS = np.geomspace(1 / _GRID, 0.5, 48)  # as shares of the window
# At the least bandwidth that leaves one mode, the top is flat where the valley has just vanished. Samples
# from that shape have too many hollows, so the bandwidth is widened by this factor, chosen by simulation.
_PAST_CRITICAL = 1.5
_BINS = 64
_WIDTHS = (1 / 32, 1 / 16)  # as shares of the data: one for narrow valleys, and one for broad
# A very large sample would pass the slightest ripple on a flat top, so it counts as no larger than this.
_LARGEST_SIZE = 1000
_FEWEST = 8  # observations, without which there is nothing to test


def hollows_p_value(cells: Cells, walls: Bounds) -> float:
    """How often a sample with one mode has hollows as deep as these cells have.

    ``walls`` are where the data stop or were cut. The shape with one mode is reflected there, and so
    stays flat if the data are.
    """
    if cells.count < 2 or cells.size < _FEWEST:
        return 1.0
    edges = _equally_likely_bins(cells, walls)
    masses, variances, piled = (
        np.diff(np.interp(edges, cells.edges, total)) for total in (cells.mass, cells.variance, cells.piled)
    )
    total = masses.sum()
    for count in SIMULATIONS:
        drawn = _with_equal_chances(variances / total**2, np.maximum(piled, 0) / total**2, count)
        p_value = _share_as_hollow(np.column_stack([masses / total, drawn]), np.diff(edges))
        if p_value > _MATTERS:
            break
    return p_value


def _share_as_hollow(samples: Floats, lengths: Floats) -> float:
    """The share of the columns that hold as much water as the first, at whichever width suits them."""
    scores = np.zeros(samples.shape[1])
    for width in _WIDTHS:
        water = _water_held(samples.astype(np.float32), lengths, width)
        # Each width is scaled so that chance gives a score of 1 in a twentieth of the samples.
        scores = np.maximum(scores, water / max(float(np.quantile(water[1:], 0.95)), 1e-9))
    return float(np.mean(scores >= scores[0]))


def _equally_likely_bins(cells: Cells, walls: Bounds) -> Floats:
    """The edges of bins that have equal chances under the shape with one mode."""
    shares = (cells.mass - cells.mass[0]) / (cells.mass[-1] - cells.mass[0])
    low, high = np.interp([_TAIL, 1 - _TAIL], shares, cells.edges)
    margin = (high - low) / 2
    grid = np.linspace(max(low - margin, walls[0]), min(high + margin, walls[1]), _GRID + 1)
    in_the_middle = (grid[1:] > low) & (grid[:-1] < high)
    smooth = _with_one_mode(np.diff(np.interp(grid, cells.edges, shares)), in_the_middle)
    below = np.append(0, np.cumsum(smooth))
    return np.asarray(np.interp(np.linspace(0, below[-1], _BINS + 1), below, grid))


def _with_one_mode(masses: Floats, in_the_middle: np.ndarray) -> Floats:
    """These masses, smoothed until no valley is left in the middle. The cosine transform reflects them."""
    transform = fft.dct(masses)

    def smoothed(bandwidths: Floats) -> Floats:
        damping = np.exp(-0.5 * (math.pi * bandwidths[:, None] * np.arange(_GRID)) ** 2)
        return np.asarray(fft.idct(transform * damping))

    curves = smoothed(_BANDWIDTHS)[:, in_the_middle].T
    is_flat = np.max(_water_level(curves) - curves, axis=0) < 1e-6 * curves.max(axis=0)
    critical = _BANDWIDTHS[is_flat][:1] if is_flat.any() else _BANDWIDTHS[-1:]
    return np.asarray(np.maximum(smoothed(_PAST_CRITICAL * critical)[0], 1e-12))


def _with_equal_chances(variances: Floats, piled: Floats, samples: int) -> Floats:
    """A column of the bins' masses for each simulated sample. Piles add noise of their own size."""
    count = len(variances)
    observation = max(float(np.sum(variances - piled)), 1 / _LARGEST_SIZE)
    rng = np.random.default_rng(_SEED)
    drawn = observation * rng.poisson(1 / count / observation, (count, samples))
    if piled.any():
        drawn += np.sqrt(piled)[:, None] * rng.standard_normal(drawn.shape)
    return np.asarray(drawn)


def _water_held(masses: np.ndarray, lengths: Floats, width: float) -> Floats:
    """For each column, ∫(√level − √f)², where f is its smoothed density and level has f's hollows filled."""
    shares = np.arange(len(lengths), dtype=np.float32) / len(lengths)
    weights = np.exp(-0.5 * np.minimum(((shares[:, None] - shares) / width) ** 2, 60))
    # The root of a count has the same noise at every height.
    roots = np.sqrt(np.maximum(weights @ masses, 1e-12) / (weights @ lengths.astype(np.float32))[:, None])
    return np.asarray(lengths @ (_water_level(roots) - roots) ** 2)


def _water_level(curves: Floats) -> Floats:
    """Each column with its hollows filled: the lesser of its greatest heights before and after."""
    return np.asarray(np.minimum(np.maximum.accumulate(curves), np.maximum.accumulate(curves[::-1])[::-1]))
