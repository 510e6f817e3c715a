"""The numbers of a drawing as literals for the code, in the unit that the code works in."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...._engine.inputs.columns import SECONDS_IN
from ...._engine.numerics.scales import AsinhScale
from ...._engine.prepared.sample import PreparedSample
from ..drawing import ToolBars, ToolBins, ToolCurve, masses_in_words

_MOST_TICKS = 6
_BAR_WIDTH = 0.8  # of the least gap between values, as in Matplotlib's bar


def unit_factor(plain: PreparedSample, date_unit: str) -> float:
    """The factor from the sample's unit to the code's. The code counts dates in ``date_unit``."""
    if plain.axis.kind == "datetime" and plain.axis.time_unit:
        return SECONDS_IN[plain.axis.time_unit] / SECONDS_IN[date_unit]
    return 1.0


def is_weighted(plain: PreparedSample) -> bool:
    """Whether there are weights or counts in ``w``."""
    return plain.given.rows is not None


def has_unusable_rows(plain: PreparedSample) -> bool:
    """Whether any row lacks a finite value or a positive weight."""
    given = plain.given
    factors = [] if given.rows is None else [given.rows.weights, given.rows.counts]
    weightless = any(not np.all(np.isfinite(each) & (each > 0)) for each in factors if each is not None)
    return given.has_missing or given.has_infinite or weightless


def literal(value: float, precision: float, rounding: Callable[[float], int] = round) -> str:
    """A value as a literal, rounded to a power of ten that is no coarser than ``precision``."""
    exponent = math.floor(math.log10(max(precision, 4 * math.ulp(value))))
    steps = value / 10.0**exponent
    # A value that is already round must not be moved by floor or ceil.
    whole = round(steps) if float(f"{round(steps)}e{exponent}") == value else rounding(steps)
    return repr(float(f"{whole}e{exponent}")).removesuffix(".0")


def minus(name: str, amount: str) -> str:
    """The expression for ``name`` minus a literal."""
    if amount == "0":
        return name
    return f"{name} + {amount[1:]}" if amount.startswith("-") else f"{name} - {amount}"


@dataclass(frozen=True)
class CurveLiterals:
    """The literals for a curve. The log scale is to base 10, as it is in the tools."""

    h: str
    low: str
    high: str
    lower: str | None  # the bounds, rounded outwards
    upper: str | None
    masses: tuple[tuple[str, str], ...]  # each point mass, and a tolerance that excludes its neighbours
    title: str | None

    @property
    def bounds(self) -> list[str]:
        """The finite bounds, at which the data are reflected."""
        return [bound for bound in (self.lower, self.upper) if bound is not None]


def curve_literals(drawing: ToolCurve, date_unit: str) -> CurveLiterals:
    """The literals for a language that counts dates in ``date_unit``."""
    data_unit = unit_factor(drawing.plain, date_unit)
    unit = 1 / math.log(10) if drawing.sample.scale.name == "log" else data_unit
    h = drawing.h * unit
    lower, upper = (
        literal(bound * unit, h / 1e4, rounding) if math.isfinite(bound) else None
        for bound, rounding in zip(drawing.sample.bounds, (math.floor, math.ceil), strict=True)
    )
    low, high = (literal(end * unit, h / 10) for end in drawing.view)
    if lower is not None and drawing.view[0] < drawing.sample.bounds[0] + drawing.h:
        low = lower
    if upper is not None and drawing.view[1] > drawing.sample.bounds[1] - drawing.h:
        high = upper
    masses = []
    for value in drawing.point_masses:
        distances = np.abs(drawing.plain.support.points - value)
        tolerance = float(distances[distances > 0].min()) * data_unit / 2
        masses.append((literal(value * data_unit, tolerance / 100), f"{tolerance:.1g}"))
    title = f"Without {masses_in_words(drawing)}" if masses else None
    return CurveLiterals(f"{h:.6g}", low, high, lower, upper, tuple(masses), title)


def bin_literals(drawing: ToolBins, date_unit: str) -> tuple[str, str]:
    """The first edge and the width. The edge is rounded down, so that a value on it stays inside."""
    unit = unit_factor(drawing.plain, date_unit)
    start, width = drawing.start * unit, drawing.width * unit
    if drawing.plain.resolution:
        return literal(start, drawing.plain.resolution * unit / 1e4), f"{width:.12g}"
    if drawing.plain.axis.time_unit:
        start -= 8 * math.ulp(start)  # the code's conversion of times differs from ours in the last bits
    return literal(start, width / 1e6, math.floor), f"{width:.12g}"


def bar_literals(drawing: ToolBars, date_unit: str) -> tuple[str, int]:
    """The width of a bar, and the decimals that tell values apart but hide floating-point error."""
    gap = drawing.gap * unit_factor(drawing.plain, date_unit)
    return f"{_BAR_WIDTH * gap:.3g}", max(3 - math.floor(math.log10(gap)), 0)


def asinh_expression(scale: AsinhScale, name: str, function: str) -> str:
    """The expression that puts the variable ``name`` on an asinh scale."""
    centred = minus(name, literal(scale.centre, scale.width / 1e6))
    return f"{function}({centred if centred == name else f'({centred})'} / {scale.width:.7g})"


def asinh_ticks(drawing: ToolCurve) -> str:
    """Round values that are about evenly spaced on the scale, separated by commas."""
    scale = drawing.sample.scale
    positions = np.linspace(*drawing.view, _MOST_TICKS + 2)[1:-1]
    spacing = float(positions[1] - positions[0])
    ticks = []
    for value in scale.inverse(positions):
        gap = spacing / float(scale.slope(value))
        ticks.append(literal(float(value), min(gap, max(abs(float(value)), gap / 2))))
    return ", ".join(dict.fromkeys(ticks))
