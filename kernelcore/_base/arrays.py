"""Array types, and read-only arrays for results that must not change."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Curve = tuple[Floats, Floats]  # positions and heights


def frozen(array: Floats) -> Floats:
    """A read-only view, so that a caller cannot alter a cached result."""
    view = array.view()
    view.flags.writeable = False
    return view


def without_repeats(ordered: np.ndarray) -> np.ndarray:
    """``np.unique`` of an array that is already sorted, in a fraction of the time."""
    return np.asarray(ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])])
