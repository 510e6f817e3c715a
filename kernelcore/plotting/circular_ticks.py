"""Ticks for an axis of circular data: hours, weekdays, months, multiples of π/2 or round numbers."""

import math

import numpy as np

from .._engine.inputs.clock import clock_ticks
from .._engine.inputs.columns import Axis

_HALF_PIS = {-2: "−π", -1: "−π/2", 0: "0", 1: "π/2", 2: "π", 3: "3π/2", 4: "2π"}
_DIVISIONS = (8, 12, 6, 7, 10, 5, 4)  # equal parts to divide a period into, in order of preference


def circular_ticks(axis: Axis) -> tuple[tuple[float, str], ...]:
    """The positions and labels of the ticks over one period. An axis that is not circular has none."""
    if axis.circle is None:
        return ()
    low, high = axis.circle
    if axis.fold:
        dial = clock_ticks(axis.fold)
        return (*dial, (high, dial[0][1]))
    if axis.circle.period == math.tau:
        return tuple(
            (k * math.pi / 2, label) for k, label in _HALF_PIS.items() if low <= k * math.pi / 2 <= high
        )
    step = _round_step(axis.circle.period)
    positions = step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return tuple((position, f"{position:.6g}".replace("-", "−")) for position in positions.tolist())


def _round_step(period: float) -> float:
    """A divisor of the period that is whole or has two digits or, failing that, about an eighth of it."""
    steps = [period / parts for parts in _DIVISIONS]
    whole = (step for step in steps if step.is_integer())
    short = (step for step in steps if math.isclose(step, float(f"{step:.2g}")))
    return next(whole, next(short, float(f"{period / 8:.1g}")))
