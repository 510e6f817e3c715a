"""A few short ticks, for an axis as narrow as a thumbnail's."""

import numpy as np

from ..plotting.chart import Ruler
from ..plotting.ticks import Ticks, listed_ticks

_MILLISECONDS_IN_A_DAY = 86_400_000
# The coarsest unit of which a span has this many tells its two ends apart. A judgement.
_FEWEST_UNITS = 3
_DAYS_IN = {"Y": 365, "M": 30, "D": 1, "m": 1 / 1440, "s": 1 / 86_400}


def thumbnail_ticks(ruler: Ruler) -> Ticks:
    """The ticks for print, which may still be too many. An axis of dates has one near each end."""
    return _date_ticks(ruler) if ruler.dates else listed_ticks(ruler)


def _date_ticks(ruler: Ruler) -> Ticks:
    days = (ruler.span[1] - ruler.span[0]) / _MILLISECONDS_IN_A_DAY
    unit = next((unit for unit, size in _DAYS_IN.items() if days >= _FEWEST_UNITS * size), "ms")
    first, last = ruler.plottable(ruler.span).astype(f"datetime64[{unit}]")
    moments = np.array([first + 1, last])
    labels = [str(moment).replace("T", " ") for moment in moments]
    if days < 1:  # two dates with their times would not fit
        labels[1] = labels[1].partition(" ")[2]
    elif unit == "m":
        labels = [label[len("2000-") :] for label in labels]
    return list(zip(moments.astype("datetime64[ms]").astype(float).tolist(), labels, strict=True))
