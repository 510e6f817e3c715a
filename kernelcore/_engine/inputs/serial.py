"""Whether each value follows on from the one before it, as in a time series."""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..._base.notes import Note

_LOOKED_AT = 4096  # neighbouring values, from the middle of a longer column
_MOST_BLOCKS = 1 << 14
_FEWEST_MOVES = 30
_ONE_WAY = 0.7  # the share of moves in one direction from which a column counts as sorted
_LONG_RUN = 15  # moves in one direction, which a random walk all but never makes
_MOST_TURNS = 0.59  # as a share of the moves. It is 2/3 for independent values, and 1/2 for a random walk
_LEAST_LOSS = 3  # n over the effective size, from which the loss is worth a note


def serial_notes(column: Floats) -> tuple[Note, ...]:
    """A doubt, if the values in their given order are worth far fewer independent ones."""
    start = max(len(column) - _LOOKED_AT, 0) // 2
    middle = column[start : start + _LOOKED_AT]
    if not _wanders(middle[np.isfinite(middle)]):
        return ()
    finite = np.isfinite(column)
    values = column if finite.all() else column[finite]
    worth = _independent_values(values)
    if worth * _LEAST_LOSS > len(values):
        return ()
    message = (
        f"Each value is close to the one before it, as in a time series, so these {len(values):,} are worth "
        f"about {float(f'{worth:.2g}'):,.0f} independent values. h may be too small, and a mode may be only "
        "a level at which the series lingered."
    )
    return (Note("serial", message, doubt=True),)


def _wanders(values: Floats) -> bool:
    """Whether the values turn less often than independent ones, and yet go both ways.

    Correlation alone would not do, since sorting or grouping a file gives that too. But sorted values
    nearly always move one way, and within a group the values turn as often as any others.
    """
    later, earlier = values[1:], values[:-1]
    rises = (later > earlier)[later != earlier]
    if len(rises) < _FEWEST_MOVES or not 1 - _ONE_WAY < rises.mean() < _ONE_WAY:
        return False
    turning = np.flatnonzero(rises[1:] != rises[:-1])
    runs = np.diff(turning, prepend=-1, append=len(rises) - 1)
    if (
        runs[runs > max(len(rises) / 20, _LONG_RUN)].sum() > len(rises) / 4
    ):  # sorted in parts, each its own way
        return False
    turns = len(turning) / len(rises)
    standard_error = math.sqrt(8 / 45 / len(rises))
    return turns < min(_MOST_TURNS, 2 / 3 - 3 * standard_error)


def _independent_values(values: Floats) -> float:
    """n/(1 + 2Σρ), with the autocorrelations ρ summed in pairs for as long as those are positive."""
    # Wild values would hide the correlation of the rest.
    some = np.clip(values[:: len(values) // _MOST_BLOCKS + 1], -1e300, 1e300)
    low, high = np.quantile(some, [0.01, 0.99])
    if low == high:
        return len(values)
    variance = float(np.var((np.clip(some, low, high) - low) / (high - low)))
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
