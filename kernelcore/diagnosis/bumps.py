"""Find the bumps of a curve."""

import numpy as np

from .._base.arrays import Floats, Ints

VISIBLE = 0.002  # the least prominence of a bump, as a share of the tallest peak: about half a pixel
_FAINT = 0.05  # a judgement: the least prominence of a faint peak, as a share of its own height


def peaks(y: Floats, closed: bool = False) -> Ints:
    """Indices of the local maxima that stand out enough to be seen. One at a bound counts.

    A ``closed`` curve goes around a circle and ends at its first point. A bump there counts once.
    """
    from scipy.signal import find_peaks

    if closed:
        lowest = int(np.argmin(y[:-1]))
        return np.sort((peaks(np.r_[y[lowest:-1], y[: lowest + 1]]) + lowest) % (len(y) - 1))
    # The slight tilt keeps rounding error on a flat top from making several peaks of it.
    padded = np.r_[0.0, y / y.max() + np.linspace(0, 1e-7, len(y)), 0.0]
    rising = np.diff(padded) > 0
    # Only the turning points matter for prominence, and there are far fewer of them.
    turns = np.r_[0, np.flatnonzero(rising[1:] != rising[:-1]) + 1, len(padded) - 1]
    visible, _ = find_peaks(padded[turns], height=VISIBLE, prominence=VISIBLE)
    return np.asarray(turns[visible] - 1)  # less the padding


def faint_peaks(y: Floats) -> Ints:
    """Indices of the local maxima that are prominent on the log scale, however low they are."""
    from scipy.signal import find_peaks

    logs = np.log(np.maximum(y, 1e-300))
    found, _ = find_peaks(np.pad(logs, 1, constant_values=logs.min() - 1), prominence=_FAINT)
    return np.asarray(found - 1)
