"""Shares of the data at which to cut it."""

import numpy as np

from ..._base.arrays import Floats


def finer_in_the_tails(even: Floats, strength: float) -> Floats:
    """Move evenly spaced shares towards 0 and 1: not at all at ``strength`` 0, to cosine spacing at 1."""
    return np.asarray((1 - strength) * even + strength * (1 - np.cos(np.pi * even)) / 2)
