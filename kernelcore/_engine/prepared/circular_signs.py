"""Spot values that were given as points on a line, but look like directions or clock times."""

import math
import re
from typing import NamedTuple

import numpy as np

from ..._base.notes import Note
from ..inputs.columns import SECONDS_IN, Axis
from ..inputs.periods import period_as_text
from ..support.support import Support

_FEWEST_VALUES = 20
_END = 1 / 8  # of a turn: the stretch at each end, and the length of those between
_STRIPS = np.array([1 / 8, 1 / 24, 1 / 72])  # of a turn; on a steep slope only narrow ones are alike
_FEWEST_IN_A_STRIP = 5
_THINNER = 3.0  # standard errors by which the ends must be denser than the thinnest stretch between them
_UNLIKE = 3.0  # the ratio of the two ends' densities beyond which they do not join up
_WIDEST_SEAM = 1 / 7  # of a turn, between the greatest value and the least
_NOTHING_AT_AN_END = 0.01  # of the data


class Dial(NamedTuple):
    """A turn from ``low``, with a pattern for the ``names`` that columns on it have."""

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


class Suspicion(NamedTuple):
    """What the values look like, and the ``period`` that would put them on their circle."""

    kind: str
    period: float | str

    @property
    def note(self) -> Note:
        """The offer of that period."""
        message = (
            f"These look like {self.kind}, whose two ends are the same place. On a line, a peak there counts "
            f"twice. If so, set the period to {period_as_text(self.period)}."
        )
        return Note("circular", message)


def suspected_circle(support: Support, axis: Axis, name: str | None) -> Suspicion | None:
    """The values must fill a well-known turn, and either have a peak across its ends or be named for it."""
    if axis.circle or not axis.has_zero or support.n < _FEWEST_VALUES:
        return None
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", name or "").lower()
    in_an_hour = SECONDS_IN["hours"] / SECONDS_IN[axis.time_unit] if axis.time_unit else 1.0
    least, greatest = support.points[[0, -1]] / in_an_hour
    # Where the values fill two turns, as degrees do the days of a year, the name decides, or else the order.
    dials = (_CLOCK_TIMES,) if axis.time_unit else _DIALS
    filled = [dial for dial in dials if _fills(dial, least, greatest, len(support.points))]
    for dial in sorted(filled, key=lambda dial: not re.search(dial.names, words)):
        edges = (dial.low + dial.period * np.arange(0, 1, _END)) * in_an_hour
        shares = np.diff(support.mass_below(edges[1:]), prepend=0.0, append=1.0)
        is_named = re.search(dial.names, words) and min(shares[0], shares[-1]) > _NOTHING_AT_AN_END
        ends_are_alike = _ends_are_alike(support, dial.period * in_an_hour)
        if is_named or (ends_are_alike and _peaks_across_the_ends(shares / support.floor)):
            return Suspicion(dial.kind, "day" if axis.time_unit else float(dial.period))
    return None


def _fills(dial: Dial, least: float, greatest: float, distinct: int) -> bool:
    slack = 0.002 * dial.period  # for radians that were rounded outwards
    is_inside = least >= dial.low - slack and greatest <= dial.low + dial.period + slack
    seam = dial.period - (greatest - least)
    return is_inside and seam <= _WIDEST_SEAM * dial.period and distinct >= dial.fewest_distinct


def _ends_are_alike(support: Support, period: float) -> bool:
    """Whether strips of some one width hold like numbers of values at the two ends."""
    widths = 0.999 * period * _STRIPS  # so that neither takes in one rounding step more than the other
    at_start = support.mass_below(support.points[0] + widths)
    at_end = 1 - support.mass_below(support.points[-1] - widths)
    lesser, greater = np.sort([at_start, at_end], axis=0) / support.floor
    return bool(np.any((lesser > _FEWEST_IN_A_STRIP - 0.5) & (greater <= _UNLIKE * lesser)))


def _peaks_across_the_ends(counts: np.ndarray) -> bool:
    """Whether both ends are well filled, and clearly denser than some stretch between them."""
    lesser, greater = sorted(counts[[0, -1]])
    thinnest = np.min(counts[1:-2] + counts[2:-1])
    # The root of a count has a standard error of ½.
    standard_errors = (math.sqrt(lesser + greater) - math.sqrt(thinnest)) * math.sqrt(2)
    is_a_valley = standard_errors > _THINNER and thinnest < 1.5 * lesser
    return bool(is_a_valley and lesser + greater >= counts.sum() * 2 * _END)
