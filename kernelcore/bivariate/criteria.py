"""The criteria for a product of Gaussian kernels, in standard units.

Each takes arrays of h₁ and h₂, and gives a matrix with a row for each h₁. The kernel is a product, so a whole
matrix costs little more than one entry. P is the periodogram, W the kernel's transform, and (s; r, q) is
n⁻² Σ φ_{s·h₁}^(r)(u)·φ_{s·h₂}^(q)(v) over pairs of different observations that are u and v apart.
"""

import math
from collections.abc import Callable

import numpy as np

from .._base.arrays import Floats
from .grid import BinnedPairs, Spectrum2D

Criterion = Callable[[Floats, Floats], Floats]
ROOT_2 = math.sqrt(2)
_MAX_ARGUMENT = 40  # exp(−t²/2) is zero in floating point beyond this t


def variance(n: float, h1: Floats, h2: Floats) -> Floats:
    """The estimate's integrated variance, to first order: 1/(4πn·h₁h₂)."""
    return np.asarray(1 / (4 * math.pi * n * np.outer(h1, h2)))


def ucv(grid: BinnedPairs, n: float, h1: Floats, h2: Floats) -> Floats:
    """Unbiased cross-validation: 1/(4πn·h₁h₂) + (√2; 0, 0) − 2·(1; 0, 0)."""
    roughness = variance(n, h1, h2) + grid.pair_sum(ROOT_2 * h1, 0, ROOT_2 * h2, 0)
    return roughness - 2 * grid.pair_sum(h1, 0, h2, 0)


def bcv(grid: BinnedPairs, n: float, h1: Floats, h2: Floats) -> Floats:
    """Biased cross-validation, from Scott and Terrell (1987), §7.

    1/(4πn·h₁h₂) + [h₁⁴·(√2; 4, 0) + 2h₁²h₂²·(√2; 2, 2) + h₂⁴·(√2; 0, 4)]/4
    """
    a, b = ROOT_2 * h1, ROOT_2 * h2
    squared_bias = (
        h1[:, None] ** 4 * grid.pair_sum(a, 4, b, 0)
        + 2 * np.outer(h1**2, h2**2) * grid.pair_sum(a, 2, b, 2)
        + h2**4 * grid.pair_sum(a, 0, b, 4)
    ) / 4
    return np.asarray(variance(n, h1, h2) + squared_bias)


def stabilized(signal: Spectrum2D, n: float, h1: Floats, h2: Floats) -> Floats:
    """Chiu's criterion: 1/(4πn·h₁h₂) + (2π)⁻² ∬ (P − 1/n)·(W² − 2W), over the ``signal``'s region."""
    along_first = np.exp(-(np.clip(np.outer(h1, signal.first), -_MAX_ARGUMENT, _MAX_ARGUMENT) ** 2) / 2)
    along_second = np.exp(-(np.clip(np.outer(signal.second, h2), -_MAX_ARGUMENT, _MAX_ARGUMENT) ** 2) / 2)
    squared = along_first**2 @ signal.power @ along_second**2
    return np.asarray(variance(n, h1, h2) + squared - 2 * along_first @ signal.power @ along_second)


def weighted_signal(spectrum: Spectrum2D, region: np.ndarray, floor: float) -> Spectrum2D:
    """P − ``floor`` within a region and 0 outside it, times the quadrature weights of (2π)⁻²∬."""
    rows, columns = np.flatnonzero(region.any(axis=1)), np.flatnonzero(region.any(axis=0))
    cell = (spectrum.first[1] - spectrum.first[0]) * spectrum.second[1] / (2 * math.pi) ** 2
    box = np.ix_(rows, columns)
    multiplicity = np.where(columns == 0, 1, 2)  # a frequency off the first axis also counts for its mirror
    weighted = (spectrum.power[box] - floor) * region[box] * multiplicity * cell
    return Spectrum2D(spectrum.first[rows], spectrum.second[columns], weighted)


def label_regions(spectrum: Spectrum2D, threshold: float) -> np.ndarray:
    """Label each connected region in which P exceeds the threshold, from 1 up, with 0 elsewhere."""
    from scipy.ndimage import label

    # A region can cross the first axis and come back, so it is labelled on the whole plane.
    is_above = spectrum.power > threshold
    labels, _ = label(np.hstack([is_above[::-1, :0:-1], is_above]))
    return np.asarray(labels[:, len(spectrum.second) - 1 :])


def central_region(grid: BinnedPairs, threshold: float) -> tuple[Spectrum2D, np.ndarray]:
    """The periodogram near the origin, and the region there in which it exceeds the threshold.

    A valley that cuts the region off can be narrower than the FFT's spacing, so a finer pass follows.
    """
    coarse = grid.spectrum
    region = _region_at_origin(coarse, threshold)
    limit = np.array([coarse.first[-1], coarse.second[-1]])
    extent = np.array(
        [np.abs(coarse.first[region.any(axis=1)]).max(), coarse.second[region.any(axis=0)].max()]
    )
    top = np.minimum(1.3 * extent + 0.01 * limit, limit)  # a first guess, doubled until the region fits
    while True:
        fine = grid.fine_spectrum(top)
        region = _region_at_origin(fine, threshold)
        is_truncated = np.array([region[[0, -1]].any(), region[:, -1].any()]) & (top < limit)
        if not is_truncated.any():
            return fine, region
        top = np.minimum(np.where(is_truncated, 2 * top, top), limit)


def _region_at_origin(spectrum: Spectrum2D, threshold: float) -> np.ndarray:
    origin = len(spectrum.first) // 2, 0
    labels = label_regions(spectrum, min(threshold, 0.999 * spectrum.power[origin]))  # origin included
    return np.asarray(labels == labels[origin])
