"""Ticks for print, on axes where Matplotlib's or ggplot2's default ticks would collide or mislead."""

import math
from dataclasses import replace

import numpy as np

from .._engine.numerics.scales import Scale
from .chart import Ruler, Span, build_chart

Ticks = list[tuple[float, str]]  # positions and labels


def print_ticks(ruler: Ruler) -> Ticks | None:
    """The ticks of this axis, or None where the plotting library's default ticks will do."""
    start, end = span = ruler.ticked_span
    if ruler.rows:
        return [(-index, name) for index, name in enumerate(ruler.rows)]
    named = [(position, name) for position, name in ruler.named_ticks if start <= position <= end]
    if len(named) >= 3:
        return named
    if ruler.log:
        values = _log_ticks(span)
    elif not ruler.scale.is_linear:
        values = _nonlinear_ticks(ruler.scale, start, end, min_gap=(end - start) / 7)
    elif ruler.integer_ticks or (ruler.ticks_end is not None and not ruler.dates):
        most = 12 if ruler.integer_ticks else 8
        step = _roundest((end - start) / most, 2.5 * (end - start) / most)
        values = _multiples(max(step, 1) if ruler.integer_ticks else step, span)
        if max(map(abs, values), default=0) < 1e4:  # they may be years, which take no comma
            return [(value, tick_label(value).replace(",", "")) for value in values]
    else:
        return None
    positions = ruler.scale.forward(np.array(values, dtype=float)).tolist()
    return [(position, tick_label(value)) for position, value in zip(positions, values, strict=True)]


def listed_ticks(ruler: Ruler) -> Ticks:
    """The ticks of any axis but one of dates, for a drawing that has no plotting library to choose them."""
    shown = build_chart("", ruler, Ruler(), ()).x  # with a log scale as a log axis
    # With an end to its ticks, even a linear axis gets them here.
    ticks = print_ticks(replace(shown, ticks_end=math.inf)) or []
    return [(float(ruler.scale.forward(np.array(at))) if shown.log else at, label) for at, label in ticks]


def date_ticks(ruler: Ruler) -> Ticks:
    """Matplotlib's concise date ticks. HoloViews would label dates to the second, and they would collide."""
    from matplotlib import dates

    locator = dates.AutoDateLocator("UTC", minticks=3, maxticks=7)  # not the zone in the user's rcParams
    start, end = dates.date2num(ruler.plottable(ruler.ticked_span))
    positions = [
        tick for tick in locator.tick_values(*dates.num2date([start, end], "UTC")) if start <= tick <= end
    ]
    formatter = dates.ConciseDateFormatter(locator, "UTC")
    labels = formatter.format_ticks(positions) if positions else []
    if labels and formatter.get_offset():  # the part of the date that the ticks leave out
        labels[-1] += f"\n{formatter.get_offset()}"
    return list(zip(positions, labels, strict=True))


def _log_ticks(span: Span) -> list[float]:
    """Powers of ten, with 1, 2, 5 or finer multiples on a shorter axis, so that there are about six ticks."""
    low, high = math.log10(span[0]), math.log10(span[1])
    decades = high - low
    if decades < 0.5:
        return _multiples(_roundest((span[1] - span[0]) / 7, (span[1] - span[0]) / 2.8), span)
    mantissas = (1, 1.5, 2, 3, 4, 5, 7) if decades < 0.9 else (1, 2, 5) if decades < 2.4 else (1,)
    powers = range(math.floor(low), math.floor(high) + 1, math.ceil(decades / 6))
    values = [mantissa * 10.0**power for power in powers for mantissa in mantissas]
    return [value for value in values if span[0] <= value <= span[1]]


def _multiples(step: float, span: Span) -> list[float]:
    return [step * count for count in range(math.ceil(span[0] / step), math.floor(span[1] / step) + 1)]


def _nonlinear_ticks(scale: Scale, start: float, end: float, min_gap: float) -> list[float]:
    """Put a tick at the roundest value in view, then recurse on each side, keeping ``min_gap`` between."""
    if end - start < min_gap / 4:
        return []
    value = _roundest(*scale.inverse(np.array([start, end])).tolist())
    position = min(max(float(scale.forward(np.array(value))), start), end)
    before = _nonlinear_ticks(scale, start, position - min_gap, min_gap)
    return [*before, value, *_nonlinear_ticks(scale, position + min_gap, end, min_gap)]


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits from low to high. One that starts with 1, 5 or 2 is preferred."""
    if low <= 0 <= high:
        return 0.0
    if high < 0:
        return -_roundest(-high, -low)
    top = math.floor(math.log10(high))
    candidates = [first * 10.0**top for first in (1, 5, 2)]
    for power in range(top, max(top - 15, -300), -1):
        candidates += [round((low + high) / 2 / step) * step for step in (5 * 10.0**power, 10.0**power)]
    return next((value for value in candidates if low <= value <= high), low)


def tick_label(value: float) -> str:
    """A number as a tick shows it."""
    is_plain = value == 0 or 1e-4 <= abs(value) < 1e9
    text = f"{value:,.12g}" if is_plain else np.format_float_scientific(value, 10, trim="-", exp_digits=1)
    return text.replace("e+", "e").replace("-", "−")
