"""The design effects of a sample's kernel estimates and of its periodogram. Without dependence they are 1."""

from collections.abc import Callable

import numpy as np

from ..._base.arrays import Floats
from ..dependence.noise import unit_table
from .sample import PreparedSample

# Judgements that bound the cost. The raised floor is smooth, so it is worked out at this many frequencies.
# Its cells are half a radian wide at the highest, unless there would be too many.
_FREQUENCIES, _CELL_ANGLE, _MOST_CELLS = 96, 0.5, 2048


def of_kernel_sums(sample: PreparedSample, x: Floats, h: float, kernel: Callable[[Floats], Floats]) -> Floats:
    """The design effect of Σ kernel((Xᵢ − x)/h) at each x, on the sample's scale."""
    table = sample.unit_table
    if table is None:
        return np.ones(len(x))
    centres, period = sample.scale.forward(table.centres), sample.support.period
    distances = centres - centres[:, None]
    if period:
        distances -= period * np.rint(distances / period)
    widths = np.maximum(h, np.gradient(centres) if len(centres) > 1 else h)  # the table shows nothing finer
    effects = table.design_effects(kernel(np.clip(distances / widths[:, None], -40, 40)))
    return np.interp(x, centres, effects, period=period)


def of_periodogram(sample: PreparedSample, frequency: Floats) -> Floats:
    """The factor by which dependence raises the periodogram's noise floor, at these rising frequencies."""
    whole = sample.in_data_units.continuous_part
    if whole.dependence is None or not frequency[-1] > 0:
        return np.ones(len(frequency))
    points, top = sample.scale.forward(whole.support.points), float(frequency[-1])
    points = points - points[len(points) // 2]
    cells = np.floor(np.clip(points * (top / _CELL_ANGLE), -1e15, 1e15))
    starts = np.flatnonzero(np.diff(cells, prepend=-np.inf))
    if len(starts) > _MOST_CELLS:  # join the cells with the least mass, which lie in long tails, to others
        masses = np.add.reduceat(whole.support.all_masses, starts)
        starts = np.union1d([0], starts[np.argsort(-masses, kind="stable")[:_MOST_CELLS]])
    table = unit_table(whole.dependence, whole.support, whole.set_aside, starts)
    # Most are low, where the floor is steepest. Each is one of the caller's, since a circle has no others.
    wanted = top * np.linspace(0, 1, _FREQUENCIES + 1)[1:] ** 2
    chosen = frequency[np.unique(np.minimum(np.searchsorted(frequency, wanted), len(frequency) - 1))]
    centres = sample.scale.forward(table.centres)
    waves = np.exp(1j * chosen[:, None] * (centres - centres[len(centres) // 2]))
    return np.interp(frequency, chosen, table.design_effects(waves))
