"""The rows of a table of modes: each bump, with the valley that parts it from the next."""

import math
from typing import NamedTuple

import numpy as np

from .grades import Grade
from .grading import Grading


class ModeRow(NamedTuple):
    """A `Bump`, and the ``valley`` after it, at which its share ends. On a line, the last has NaN."""

    place: float
    share: float
    grade: Grade
    p_value: float
    valley: float


def rows_of(grading: Grading) -> list[ModeRow]:
    """A row for each of the graded bumps."""
    valleys, circle = [valley.place for valley in grading.valleys], grading.sample.circle
    if grading.turn and circle:  # the circle was cut open at one more valley
        around = circle.wrapped(np.array([*valleys, grading.turn.low]))
        valleys = [float(around[np.argmin((around - bump.place) % circle.period)]) for bump in grading.bumps]
    else:
        valleys.append(math.nan)
    return [ModeRow(*bump, valley) for bump, valley in zip(grading.bumps, valleys, strict=True)]
