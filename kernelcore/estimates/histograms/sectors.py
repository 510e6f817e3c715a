"""Bins around a circle, which should fit a whole number of times into one turn."""

import math

import numpy as np

from ..._base.arrays import Floats
from ..._engine.numerics.circle import Circle

FEWEST_SECTORS = 4  # that a rule may choose; fewer could not show even where the data lie
_MOST_CHANGE = 1.25  # a judgement: the factor by which a width may change in order to fit
FINE_ROUNDING = 50  # steps to a bin; in wider bins, one step more or less changes a bar by under 2%


def sector_count(circle: Circle, width: float) -> int:
    """How many bins make a turn. If they do not fit, the last is 0.5 to 1.5 times as wide as the rest."""
    return max(round(circle.period / width), 1)


def fits(circle: Circle, width: float, step: float | None) -> bool:
    """Whether a turn holds a whole number of these bins, and each as many rounded values as the next."""
    count = sector_count(circle, width)
    is_even = not step or width > FINE_ROUNDING * step or round(circle.period / step) % count == 0
    return is_even and math.isclose(count * width, circle.period, rel_tol=1e-9)


def fitted_width(circle: Circle, width: float, step: float | None, within: float = _MOST_CHANGE) -> float:
    """The nearest width that `fits`, or this one if none is ``within`` that factor of it."""
    if not step or width > FINE_ROUNDING * step:
        return circle.period / sector_count(circle, width)
    steps = round(circle.period / step)
    divisors = (size for size in range(1, 2 * FINE_ROUNDING) if steps % size == 0)
    widths = [circle.period * size / steps for size in divisors]
    nearest = min(widths, key=lambda other: abs(math.log(other / width)))
    return nearest if width / within <= nearest <= width * within else width


def fitting_widths(
    circle: Circle, least: float, greatest: float, step: float | None, per_octave: int
) -> Floats:
    """Widths that fit, rising from about ``least`` to ``greatest``."""
    most = sector_count(circle, max(least, step or 0))
    fewest = min(max(sector_count(circle, greatest), 2), most)
    size = math.ceil(per_octave * math.log2(most / fewest)) + 1
    counts = np.unique(np.rint(np.geomspace(fewest, most, size)))
    widths = [fitted_width(circle, width, step, math.inf) for width in circle.period / counts]
    return np.unique(widths)


def wrap_padded(numbers: Floats, masses: Floats, count: int, reach: int) -> tuple[Floats, Floats]:
    """The occupied bins of a turn of ``count``, and their copies up to ``reach`` bins beyond each end."""
    turns = np.arange(-(reach // count) - 1, reach // count + 2)
    every = (numbers + count * turns[:, None]).ravel()
    near = (every >= -reach) & (every < count + reach)
    return every[near], np.tile(masses, len(turns))[near]
