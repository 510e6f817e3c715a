"""The test of unimodality behind the grade "likely".

The statistic is the squared Hellinger distance from a lightly smoothed density to its unimodal envelope,
which is the same curve with every valley filled in. Its null distribution is simulated from a kernel estimate
just smooth enough to have one mode, as Ameijeiras-Alonso, Crujeiras and Rodríguez-Casal (2019) do for the
excess mass.
"""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..._engine.dependence.noise import UnitTable
from ..._engine.support.binning import Bounds
from .grades import LEVEL
from .spacings import Spacings

_SEED = 1981
# Chosen by simulation on the densities of docs/validation/modes.md. At the critical bandwidth, the least that
# leaves one mode, the top is flat and its samples have too many valleys, so the null density is smoother.
_PAST_CRITICAL = 1.5
_WIDTHS = (1 / 32, 1 / 16)  # the statistic's smoothing for narrow and broad valleys, as shares of the data
# The rest are judgements. The larger simulation is run only if the smaller gives a p-value up to this.
_SIMULATIONS, _REFINE_UP_TO = (199, 1999), 0.15
_TAIL = 0.03  # the share ignored on each side, where one outlier would need a huge critical bandwidth
_GRID, _BINS = 512, 64  # for the null density, and for the statistic
_BANDWIDTHS = np.geomspace(1 / _GRID, 0.5, 48)  # the candidates for the critical one, as shares of the grid
_LARGEST_SIZE = 1000  # a larger sample counts as this size, or the least ripple on a flat top would pass
# Dependence is measured between neighbouring sixths of the data, at places a quarter of a part apart.
_PARTS, _PLACES_IN_A_PART = 6, 4
_FEWEST_VALUES = 8  # with fewer, the test is not run


def unimodality_p_value(spacings: Spacings, bounds: Bounds) -> float:
    """The share of samples from the unimodal null density whose valleys are as deep as these data's.

    ``bounds`` are where the data stop or were split. The null density is reflected there, so that it stays
    flat if the data are.
    """
    if spacings.count < 2 or spacings.size < _FEWEST_VALUES:
        return 1.0
    edges = _equally_likely_bins(spacings, bounds)
    totals = spacings.mass, spacings.variance, spacings.tie_variance
    masses, variances, tie_variance = (np.diff(np.interp(edges, spacings.edges, each)) for each in totals)
    total = masses.sum()
    if spacings.units:
        variances, tie_variance = _with_dependence(spacings, spacings.units, variances, tie_variance)
    for count in _SIMULATIONS:
        simulated = _null_samples(variances / total**2, np.maximum(tie_variance, 0) / total**2, count)
        p_value = _monte_carlo_p_value(np.column_stack([masses / total, simulated]), np.diff(edges))
        if p_value > _REFINE_UP_TO:
            break
    return p_value


def _with_dependence(
    spacings: Spacings, units: UnitTable, variances: Floats, tie_variance: Floats
) -> tuple[Floats, Floats]:
    """The bins' variances, and the part due to ties, if as many rows count as one as do across a valley."""
    edges = np.linspace(spacings.mass[0], spacings.mass[-1], _PARTS * _PLACES_IN_A_PART + 1)
    starts = np.arange(len(edges) - 2 * _PLACES_IN_A_PART)
    start, middle, end = (edges[starts + part * _PLACES_IN_A_PART] for part in range(3))
    effects = units.of_contrasts(start, middle, end, expected=0.5)
    effect = float(effects.max())  # a false valley is likeliest where the noise is worst
    together = effect * (variances - tie_variance)
    return np.maximum(variances, together), np.maximum(variances - together, 0)


def _monte_carlo_p_value(samples: Floats, lengths: Floats) -> float:
    """The share of the columns whose statistic, the greater of the two widths', is at least the first's."""
    scores = np.zeros(samples.shape[1])
    for width in _WIDTHS:
        distances = _distance_to_envelope(samples.astype(np.float32), lengths, width)
        # Divide by the critical value, so that the two widths are comparable.
        scores = np.maximum(scores, distances / max(float(np.quantile(distances[1:], 1 - LEVEL)), 1e-9))
    return float(np.mean(scores >= scores[0]))


def _equally_likely_bins(spacings: Spacings, bounds: Bounds) -> Floats:
    """The edges of bins that have equal probabilities under the unimodal null density."""
    shares = (spacings.mass - spacings.mass[0]) / (spacings.mass[-1] - spacings.mass[0])
    low, high = np.interp([_TAIL, 1 - _TAIL], shares, spacings.edges)
    margin = (high - low) / 2
    grid = np.linspace(max(low - margin, bounds[0]), min(high + margin, bounds[1]), _GRID + 1)
    is_central = (grid[1:] > low) & (grid[:-1] < high)
    smooth = _smoothed_to_one_mode(np.diff(np.interp(grid, spacings.edges, shares)), is_central)
    below = np.append(0, np.cumsum(smooth))
    return np.asarray(np.interp(np.linspace(0, below[-1], _BINS + 1), below, grid))


def _smoothed_to_one_mode(masses: Floats, is_central: np.ndarray) -> Floats:
    """Smooth the masses until the central part has no valley. The cosine transform reflects at the ends."""
    transform = fft.dct(masses)

    def smoothed(bandwidths: Floats) -> Floats:
        damping = np.exp(-0.5 * (math.pi * bandwidths[:, None] * np.arange(_GRID)) ** 2)
        return np.asarray(fft.idct(transform * damping))

    curves = smoothed(_BANDWIDTHS)[:, is_central].T
    is_unimodal = np.max(_unimodal_envelope(curves) - curves, axis=0) < 1e-6 * curves.max(axis=0)
    critical = _BANDWIDTHS[is_unimodal][:1] if is_unimodal.any() else _BANDWIDTHS[-1:]
    return np.asarray(np.maximum(smoothed(_PAST_CRITICAL * critical)[0], 1e-12))


def _null_samples(variances: Floats, tie_variance: Floats, samples: int) -> Floats:
    """Simulate the bins' masses, a column for each sample. Unexplained ties add normal noise."""
    count = len(variances)
    observation = max(float(np.sum(variances - tie_variance)), 1 / _LARGEST_SIZE)
    rng = np.random.default_rng(_SEED)
    simulated = observation * rng.poisson(1 / count / observation, (count, samples))
    if tie_variance.any():
        simulated += np.sqrt(tie_variance)[:, None] * rng.standard_normal(simulated.shape)
    return np.asarray(simulated)


def _distance_to_envelope(masses: np.ndarray, lengths: Floats, width: float) -> Floats:
    """The statistic ∫(√L − √f)² for each column, where f is its smoothed density and L is f's envelope."""
    shares = np.arange(len(lengths), dtype=np.float32) / len(lengths)
    weights = np.exp(-0.5 * np.minimum(((shares[:, None] - shares) / width) ** 2, 60))
    # The square root stabilises the variance of a count.
    roots = np.sqrt(np.maximum(weights @ masses, 1e-12) / (weights @ lengths.astype(np.float32))[:, None])
    return np.asarray(lengths @ (_unimodal_envelope(roots) - roots) ** 2)


def _unimodal_envelope(curves: Floats) -> Floats:
    """The least unimodal curve above each column: the lesser of its running maxima from either end."""
    rising, falling = curves.copy(), curves.copy()
    for doubling in range(len(curves).bit_length()):  # whole rows at a time, unlike ``maximum.accumulate``
        reach = 1 << doubling
        rising[reach:] = np.maximum(rising[reach:], rising[:-reach])
        falling[:-reach] = np.maximum(falling[:-reach], falling[reach:])
    return np.asarray(np.minimum(rising, falling))
