"""Detect values that were given without a period, but look like directions or clock times.

The thresholds are judgements. docs/validation/circular.md counts the false alarms on real columns.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from ..._base.notes import Note
from ..inputs.columns import SECONDS_IN, Axis
from ..inputs.periods import period_as_text
from ..support.support import Support

_FEWEST_VALUES = 20
_SECTOR = 1 / 8  # of a turn; the values are counted in sectors of this width
_WIDEST_SEAM = 1 / 7  # of a turn: the gap from the greatest value round to the least
_SLACK = 0.002  # of a turn, by which radians that were rounded outwards may overshoot
_EMPTY_END = 0.01  # even in a column named like an angle, each end sector must hold more of the data
# The two ends join up if strips of one of these widths, in turns, hold 5 values each and differ by at most a
# factor of 3. On a steep slope only the narrow strips are alike.
_STRIPS, _FEWEST_IN_A_STRIP, _MOST_UNLIKE = np.array([1 / 8, 1 / 24, 1 / 72]), 5, 3.0
# They form a peak if some two adjacent sectors between them hold fewer values, by a z-score of 3, and under
# 1.5 times as many as the emptier end.
_VALLEY_Z, _VALLEY_RATIO = 3.0, 1.5


class Dial(NamedTuple):
    """A well-known circular range, and a regular expression for the ``names`` of columns in it."""

    low: float
    period: float
    kind: str
    names: str
    fewest_distinct: int = 12  # fewer small numbers are likelier to be codes or ratings


_ANGLE = r"\b(wd|wdir|winddir|dir|direction|angle|bearing|azimuth|aspect|heading|orientation|theta|phase)\b"
_HOUR = r"\b(hour|hr|time of day|tod|clock)\b"
_DIALS = (
    Dial(0, 360, "directions in degrees", _ANGLE, 7),
    Dial(-180, 360, "directions in degrees", _ANGLE + r"|\b(lon|long|lng|longitude)\b", 7),
    Dial(0, math.tau, "directions in radians", _ANGLE),
    Dial(-math.pi, math.tau, "directions in radians", _ANGLE),
    Dial(0, 24, "hours of the day", _HOUR),
    Dial(1, 365, "days of the year", r"\b(doy|yday|julian|day ?of ?year)\b"),
)
_CLOCK_TIMES = Dial(0, 24, "clock times", r"\b(time|hour|clock|bedtime|onset|arrival|departure)\b")


class SuggestedPeriod(NamedTuple):
    """What the values look like, and the ``period`` that would put them on their circle."""

    kind: str
    period: float | str

    @property
    def note(self) -> Note:
        """The note that suggests that period."""
        message = (
            f"These look like {self.kind}, whose two ends are the same place. On a line, a peak there counts "
            f"twice. If so, set the period to {period_as_text(self.period)}."
        )
        return Note("circular", message)


def suggest_period(support: Support, axis: Axis, name: str | None) -> SuggestedPeriod | None:
    """The likely period, if the values fill a `Dial`, and peak across its ends or have a name that fits."""
    if axis.circle or not axis.has_zero or support.n < _FEWEST_VALUES:
        return None
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", name or "").lower()
    units_per_hour = SECONDS_IN["hours"] / SECONDS_IN[axis.time_unit] if axis.time_unit else 1.0
    least, greatest = (end / units_per_hour for end in support.ends)
    # Degrees also fill the days of a year. The column's name then decides, or else the order of `_DIALS`.
    dials = (_CLOCK_TIMES,) if axis.time_unit else _DIALS
    filled = [dial for dial in dials if _fills(dial, least, greatest, len(support.points))]
    for dial in sorted(filled, key=lambda dial: not re.search(dial.names, words)):
        edges = (dial.low + dial.period * np.arange(0, 1, _SECTOR)) * units_per_hour
        shares = np.diff(support.mass_below(edges[1:]), prepend=0.0, append=1.0)
        is_named = re.search(dial.names, words) and min(shares[0], shares[-1]) > _EMPTY_END
        ends_are_alike = _ends_are_alike(support, dial.period * units_per_hour)
        if is_named or (ends_are_alike and _peaks_across_the_ends(shares / support.floor)):
            return SuggestedPeriod(dial.kind, "day" if axis.time_unit else float(dial.period))
    return None


def _fills(dial: Dial, least: float, greatest: float, distinct: int) -> bool:
    slack = _SLACK * dial.period
    is_inside = least >= dial.low - slack and greatest <= dial.low + dial.period + slack
    seam = dial.period - (greatest - least)
    return is_inside and seam <= _WIDEST_SEAM * dial.period and distinct >= dial.fewest_distinct


def _ends_are_alike(support: Support, period: float) -> bool:
    """Whether strips at the two ends hold similar numbers of values."""
    widths = 0.999 * period * _STRIPS  # so that neither takes in one rounding step more than the other
    at_start = support.mass_below(support.points[0] + widths)
    at_end = 1 - support.mass_below(support.points[-1] - widths)
    lesser, greater = np.sort([at_start, at_end], axis=0) / support.floor
    return bool(np.any((lesser > _FEWEST_IN_A_STRIP - 0.5) & (greater <= _MOST_UNLIKE * lesser)))


def _peaks_across_the_ends(counts: np.ndarray) -> bool:
    """Whether both ends are well filled, and clearly denser than some part between them."""
    lesser, greater = sorted(counts[[0, -1]])
    thinnest = np.min(counts[1:-2] + counts[2:-1])
    # The square root of a Poisson count has a standard error of ½.
    z = (math.sqrt(lesser + greater) - math.sqrt(thinnest)) * math.sqrt(2)
    is_a_valley = z > _VALLEY_Z and thinnest < _VALLEY_RATIO * lesser
    return bool(is_a_valley and lesser + greater >= counts.sum() * 2 * _SECTOR)
