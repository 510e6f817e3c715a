"""Choose how to build a sample's support: by counting repeats, by counting into cells, or by sorting."""

import numpy as np

from ..inputs.given import OrderedRows
from ..support.support import Support, sorted_support
from .cells import count_cells
from .chunks import LARGE, draw_subsample
from .distinct import count_repeats

_TIED_SHARE = 0.01  # of the subsample; with more ties than this, the values are rounded (a judgement)


def build_support(rows: OrderedRows, allow_cells: bool, keep_middle: bool = True) -> Support:
    """The support of these rows. It is exact unless ``allow_cells``; `count_cells` has ``keep_middle``."""
    values, weights, counts = rows
    if len(values) >= LARGE and counts is None and (allow_cells or weights is None):
        subsample = draw_subsample(values, weights)
        ties = np.count_nonzero(subsample.values[1:] == subsample.values[:-1])
        if ties > _TIED_SHARE * len(subsample.values):
            if weights is None and (repeats := count_repeats(values, subsample.values)):
                return sorted_support(*repeats)
        elif allow_cells and (in_cells := count_cells(values, weights, subsample, keep_middle)):
            return in_cells
    return sorted_support(*rows)
