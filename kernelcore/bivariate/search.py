"""Find the interior minima of a function of two bandwidths, on a log grid."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.spectrum.search import log_grid
from .criteria import Criterion

_PER_OCTAVE = 12  # bandwidths tried per doubling, as for one variable
_LOG_TOLERANCE = 2e-4  # the step in log h at which refining stops; a judgement


class Scan(NamedTuple):
    """A criterion's ``values``, with a row for each of ``first`` and a column for each of ``second``."""

    first: Floats
    second: Floats
    values: Floats

    @classmethod
    def of(cls, criterion: Criterion, low: Floats, high: Floats, per_octave: float = _PER_OCTAVE) -> "Scan":
        first, second = (log_grid(low[axis], high[axis], per_octave) for axis in (0, 1))
        return cls(first, second, criterion(first, second))

    def bandwidths_at(self, index: tuple[int, int]) -> Floats:
        """The bandwidths of one entry."""
        return np.array([self.first[index[0]], self.second[index[1]]])

    def is_interior(self, index: tuple[int, int]) -> bool:
        """Whether an entry is off the edges. The criterion may go on falling beyond an edge."""
        return 0 < index[0] < len(self.first) - 1 and 0 < index[1] < len(self.second) - 1

    def local_minima(self) -> list[tuple[int, int]]:
        """The indices of the interior local minima, the lowest first."""
        around = np.lib.stride_tricks.sliding_window_view(self.values, (3, 3)).min(axis=(2, 3))
        found = [(i + 1, j + 1) for i, j in np.argwhere(self.values[1:-1, 1:-1] <= around).tolist()]
        return sorted(found, key=lambda index: self.values[index])

    def downhill_from(self, start: Floats) -> tuple[int, int]:
        """The index of the local minimum that steepest descent reaches from the bandwidths ``start``."""
        i, j = (int(np.abs(np.log(h / at)).argmin()) for h, at in zip(self[:2], start, strict=True))
        while True:
            top, left = max(i - 1, 0), max(j - 1, 0)
            around = self.values[top : i + 2, left : j + 2]
            if not around.min() < self.values[i, j]:
                return i, j
            down, across = np.unravel_index(around.argmin(), around.shape)
            i, j = top + int(down), left + int(across)


def refine_minimum(criterion: Criterion, h: Floats) -> Floats:
    """The minimum near these bandwidths, to a part in 10,000: each pass is on a grid four times finer."""
    step = np.log(2) / _PER_OCTAVE
    while step > _LOG_TOLERANCE:
        step /= 4
        factors = np.exp(step * np.arange(-6, 7))
        i, j = np.unravel_index(criterion(h[0] * factors, h[1] * factors).argmin(), (13, 13))
        h = h * factors[[i, j]]
    return h
