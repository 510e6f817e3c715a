"""Find the noise in a sample that is known only by its counts in fine cells.

Values that share a cell are not ties. So ties show only by their effect: as a cell that towers over its
neighbours, or as counts that are rougher than chance everywhere.
"""

import numpy as np

from ..._base.arrays import Floats
from ..support.binning import close_gaps, spread_on_grid
from ..support.support import OVERSMOOTHED, Support

# These values are judgements.
_NEIGHBOURS, _TOWERING, _FEWEST_IN_A_PILE = 8, 5, 20  # cells on each side; times their counts; observations
_CELLS_PER_H = 16  # to the oversmoothed h; a wider cell is a lump
TOLERATED_LUMPS = 0.25  # their noise, as a share of the sampling noise
_NODES_PER_UNIT, _PROBES = 1000, 2000  # of the grid on which roughness is measured, and the places on it
_STEEP, _FEWEST_PROBES = (
    3,
    500,
)  # a place is skipped if its masses differ by this factor; so many must be left
_CLEARLY_ROUGH = 1.5  # times chance; every row twice gives 2
# The sixth difference hardly sees the density's own shape. Linear binning gives independent values the
# autocovariances 1/6, 2/3, 1/6, so its variance is 924·2/3 − 2·792/6.
_SIXTH_DIFFERENCE, _ITS_VARIANCE = np.array([1, -6, 15, -20, 15, -6, 1]), 352
_MEDIAN_OF_CHI_SQUARE = 0.4549  # with one degree of freedom


def is_pile(support: Support) -> np.ndarray:
    """Which cells hold far more than any of those around them."""
    masses = support.all_masses
    padded = np.pad(masses, _NEIGHBOURS)
    beside = [padded[at : at + len(masses)] for at in range(2 * _NEIGHBOURS + 1) if at != _NEIGHBOURS]
    return np.asarray(masses > np.maximum(_TOWERING * np.max(beside, 0), _FEWEST_IN_A_PILE * support.floor))


def cell_widths(support: Support) -> Floats:
    """About how wide each cell is: the distance to the nearer of its neighbours."""
    gaps = np.diff(support.points)
    return np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))


def lumpiness(support: Support) -> Floats:
    """What each cell adds to the periodogram's noise by being too wide, as those of a long tail are."""
    return _as_ties(support) * (cell_widths(support) > _widest_cell(support))


def finest_detail(support: Support) -> float:
    """The length below which a kernel would take the values in a cell for ties, and so for structure."""
    widths = cell_widths(support)
    widest_first = np.argsort(-widths)
    noise = np.cumsum(_as_ties(support)[widest_first])
    tolerated = widest_first[np.searchsorted(noise[:-1], TOLERATED_LUMPS * support.floor)]
    return min(float(widths[tolerated]), _widest_cell(support))


def _as_ties(support: Support) -> Floats:
    """The mass of the pairs of different observations within each cell that is no pile."""
    masses = support.all_masses * ~is_pile(support)
    return np.maximum(masses * (masses - support.floor), 0)


def _widest_cell(support: Support) -> float:
    return float(OVERSMOOTHED * support.unit * support.floor**0.2 / _CELLS_PER_H)


def copies_of_each_row(support: Support) -> float:
    """How many times rougher than chance the counts are, or 1 if not clearly so.

    It is a median over the data, so that edges, peaks and piles do not count.
    """
    masses = support.all_masses * ~is_pile(support)
    position = (support.points - support.value_at(0.5)) / support.unit * _NODES_PER_UNIT
    width = len(_SIXTH_DIFFERENCE)
    index, fraction = close_gaps(np.clip(position, -1e15, 1e15), width)
    grid = spread_on_grid(index + width // 2, fraction, masses, int(index[-1]) + width + 1)
    shares = (np.arange(_PROBES) + 0.5) / _PROBES
    probes = np.searchsorted(np.cumsum(masses)[:-1], shares * masses.sum())
    around = grid[index[probes, None] + np.arange(width)]
    around = around[around.max(axis=1) < _STEEP * around.min(axis=1)]
    if len(around) < _FEWEST_PROBES:
        return 1.0
    by_chance = _ITS_VARIANCE * support.floor * around.mean(axis=1)
    ratio = float(np.median((around @ _SIXTH_DIFFERENCE) ** 2 / by_chance)) / _MEDIAN_OF_CHI_SQUARE
    return ratio if ratio > _CLEARLY_ROUGH else 1.0
