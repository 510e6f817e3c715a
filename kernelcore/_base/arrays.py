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
