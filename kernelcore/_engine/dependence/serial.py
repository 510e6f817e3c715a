"""Detect serial correlation in the order of the rows, as in a time series.

A *move* is a rise or a fall from one value to the next. A limit with no derivation beside it is a judgement,
made with the real columns of docs/validation/samples.md in view.
"""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats, Ints

TESTED = 4096  # consecutive values, from the middle of a longer column, so that the test is quick
_MOST_BLOCKS = 1 << 14  # a longer series is averaged in blocks before its autocorrelation is computed
_FEWEST_MOVES = 30  # for the normal approximation to the number of turning points
_ONE_WAY = 0.7  # the share of moves in one direction from which a column counts as sorted
# A column is sorted in parts if a quarter of its moves are in long runs: those of over 15 moves one way,
# which a random walk all but never makes, and over 1/20 of all the moves.
_SORTED_SHARE, _LONG_RUN, _MOST_PARTS = 1 / 4, 15, 20
# The turning point test: independent values turn at 2/3 of their moves, with a variance of 8/45 for each, and
# a random walk at 1/2. A series must be 3 standard errors below 2/3, and about halfway to 1/2.
_TURN_RATE, _TURN_VARIANCE, _TURN_Z, _MOST_TURNS = 2 / 3, 8 / 45, 3, 0.59
# A chain stays put on 30% of its rows or more. Over half of its moves are to a new value, unlike those of a
# file that is sorted within many groups. If 80% of the stays have one length, the rows are copies instead.
_LEAST_STAYS, _LEAST_NEW, _EVEN_STAYS = 0.3, 0.5, 0.8


def is_series(column: Floats) -> bool:
    """Whether each value follows from the one before it, in a column that is not merely sorted or grouped."""
    start = max(len(column) - TESTED, 0) // 2
    middle = column[start : start + TESTED]
    values = middle[np.isfinite(middle)]
    later, earlier = values[1:], values[:-1]
    moves = np.flatnonzero(later != earlier)
    rises = (later > earlier)[moves]
    if len(rises) < _FEWEST_MOVES or not 1 - _ONE_WAY < rises.mean() < _ONE_WAY:
        return False
    turning = np.flatnonzero(rises[1:] != rises[:-1])
    if not (_seldom_turns(len(turning), len(rises)) or _often_stays(values, moves)):
        return False
    runs = np.diff(turning, prepend=-1, append=len(rises) - 1)
    return bool(runs[runs > max(len(rises) / _MOST_PARTS, _LONG_RUN)].sum() <= _SORTED_SHARE * len(rises))


def _seldom_turns(turns: int, moves: int) -> bool:
    """Whether there are fewer turning points than independent values have.

    Correlation alone would not do, since sorting or grouping a file gives that too. But within a group the
    values turn as often as any others.
    """
    standard_error = math.sqrt(_TURN_VARIANCE / moves)
    return turns / moves < min(_MOST_TURNS, _TURN_RATE - _TURN_Z * standard_error)


def _often_stays(values: Floats, moves: Ints) -> bool:
    """Whether values stay put for varying times, as a Metropolis chain does when it rejects a move."""
    stays = 1 - len(moves) / (len(values) - 1)
    if stays < _LEAST_STAYS:
        return False
    new = len(np.unique(values[moves])) / len(moves)
    commonest_length = np.bincount(np.diff(moves)).max() / len(moves)
    return bool(new > _LEAST_NEW and commonest_length < _EVEN_STAYS)


def effective_size(values: Floats, winsorised: float) -> float:
    """n/(1 + 2Σρ), summing the autocorrelations ρ in pairs over their initial positive sequence.

    This share of the values is ``winsorised`` on each side.
    """
    thinned = np.clip(values[:: len(values) // _MOST_BLOCKS + 1], -1e300, 1e300)
    low, high = np.quantile(thinned, [winsorised, 1 - winsorised])
    if low == high:
        return len(values)
    variance = float(np.var((np.clip(thinned, low, high) - low) / (high - low)))
    block = len(values) // _MOST_BLOCKS + 1
    blocks = np.clip(values[: len(values) // block * block], low, high).reshape(-1, block)
    means = (blocks.mean(axis=1) - low) / (high - low)
    size = len(means)
    transform = fft.rfft(means - means.mean(), 2 * size)
    covariances = fft.irfft(np.abs(transform) ** 2)[: size - size % 2] / size
    pairs = covariances[::2] + covariances[1::2]
    positive = pairs[: np.argmax(np.append(pairs, 0) <= 0)]
    variance_of_mean = (2 * positive.sum() - covariances[0]) / size
    return max(variance / float(variance_of_mean), 2.0) if variance_of_mean > 0 else len(values)
