"""Detect serial correlation in the order of the rows, as in a time series.

A *move* is a rise or a fall from one value to the next. A limit with no derivation beside it is a judgement,
made with the real columns of docs/validation/samples.md in view.
"""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..._base.notes import Note

_TESTED = 4096  # consecutive values, from the middle of a longer column, so that the test is quick
_MOST_BLOCKS = 1 << 14  # a longer series is averaged in blocks before its autocorrelation is computed
_FEWEST_MOVES = 30  # for the normal approximation to the number of turning points
_ONE_WAY = 0.7  # the share of moves in one direction from which a column counts as sorted
# A column is sorted in parts if a quarter of its moves are in long runs: those of over 15 moves one way,
# which a random walk all but never makes, and over 1/20 of all the moves.
_SORTED_SHARE, _LONG_RUN, _MOST_PARTS = 1 / 4, 15, 20
# The turning point test: independent values turn at 2/3 of their moves, with a variance of 8/45 for each, and
# a random walk at 1/2. A series must be 3 standard errors below 2/3, and about halfway to 1/2.
_TURN_RATE, _TURN_VARIANCE, _TURN_Z, _MOST_TURNS = 2 / 3, 8 / 45, 3, 0.59
_LEAST_LOSS = 3  # n over the effective size, from which the loss is worth a note


def serial_notes(column: Floats) -> tuple[Note, ...]:
    """A warning, if serial correlation makes the effective sample size far smaller than n."""
    start = max(len(column) - _TESTED, 0) // 2
    middle = column[start : start + _TESTED]
    if not _is_series(middle[np.isfinite(middle)]):
        return ()
    finite = np.isfinite(column)
    values = column if finite.all() else column[finite]
    effective_n = _effective_size(values)
    if effective_n * _LEAST_LOSS > len(values):
        return ()
    message = (
        f"Each value is close to the one before it, as in a time series, so these {len(values):,} are worth "
        f"about {float(f'{effective_n:.2g}'):,.0f} independent values. h may be too small, and a mode may be "
        "only a level at which the series lingered."
    )
    return (Note("serial", message, doubt=True),)


def _is_series(values: Floats) -> bool:
    """Whether the values have fewer turning points than independent ones, without being sorted.

    Correlation alone would not do, since sorting or grouping a file gives that too. But sorted values
    nearly always move one way, and within a group the values turn as often as any others.
    """
    later, earlier = values[1:], values[:-1]
    rises = (later > earlier)[later != earlier]
    if len(rises) < _FEWEST_MOVES or not 1 - _ONE_WAY < rises.mean() < _ONE_WAY:
        return False
    turning = np.flatnonzero(rises[1:] != rises[:-1])
    runs = np.diff(turning, prepend=-1, append=len(rises) - 1)
    if runs[runs > max(len(rises) / _MOST_PARTS, _LONG_RUN)].sum() > _SORTED_SHARE * len(rises):
        return False
    standard_error = math.sqrt(_TURN_VARIANCE / len(rises))
    return len(turning) / len(rises) < min(_MOST_TURNS, _TURN_RATE - _TURN_Z * standard_error)


def _effective_size(values: Floats) -> float:
    """n/(1 + 2Σρ), summing the autocorrelations ρ in pairs over their initial positive sequence."""
    # Outliers would hide the correlation of the rest, so 1% is winsorised on each side.
    thinned = np.clip(values[:: len(values) // _MOST_BLOCKS + 1], -1e300, 1e300)
    low, high = np.quantile(thinned, [0.01, 0.99])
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
