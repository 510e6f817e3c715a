"""Code for R's own graphics, and for ggplot2."""

import math
from collections.abc import Iterable

from ...._engine.inputs.columns import Axis
from ...._engine.numerics.scales import AsinhScale
from ...._engine.prepared.sample import PreparedSample
from ..drawing import ToolBars, ToolBins, ToolCurve
from . import literals

_DATE_UNIT = "seconds"  # a Date becomes a POSIXct, so the code suits both
_DEFAULT_POINTS = 512  # the default n of density and geom_density
_POINTS_PER_H, _MOST_POINTS = 8, 2**20  # judgements, for a grid that must span all the values
_DIFFTIME_UNITS = {"days": "days", "hours": "hours", "minutes": "mins", "seconds": "secs"}


def r_code(drawing: ToolCurve | ToolBars | ToolBins) -> str:
    """Code for base R."""
    if isinstance(drawing, ToolCurve):
        lines = _base_curve(drawing)
    elif isinstance(drawing, ToolBars):
        lines = _base_bars(drawing)
    else:
        lines = _base_histogram(drawing)
    if drawing.plain.axis.kind == "datetime":
        lines.append("axis.POSIXct(1, as.POSIXct(x))")
    return "\n".join(lines)


def ggplot_code(drawing: ToolCurve | ToolBars | ToolBins) -> str:
    """One expression, whose value is the plot."""
    if isinstance(drawing, ToolCurve):
        layers = _ggplot_curve(drawing)
    elif isinstance(drawing, ToolBars):
        layers = _ggplot_bars(drawing)
    else:
        layers = _ggplot_histogram(drawing)
    if label := _axis_label(drawing.plain.axis):
        layers.append(f'xlab("{label}")')
    one_line = " + ".join(layers)
    return one_line if len(one_line) <= 80 else " +\n  ".join(layers)


def _as_numeric(axis: Axis) -> str:
    """The expression for the values of ``x`` as numbers."""
    if axis.kind == "datetime":
        return "as.numeric(as.POSIXct(x))"
    if axis.time_unit == "milliseconds":
        return '1000 * as.numeric(x, units = "secs")'
    if axis.time_unit:
        return f'as.numeric(x, units = "{_DIFFTIME_UNITS[axis.time_unit]}")'
    return f"as.numeric({literals.minus('x', str(axis.origin))})"


def _axis_label(axis: Axis) -> str | None:
    if axis.origin:
        return literals.minus("x", str(axis.origin))
    return axis.time_unit if axis.kind == "duration" else None


def _conditions(plain: PreparedSample, values: str, masses: Iterable[tuple[str, str]]) -> list[str]:
    """The conditions that a row must meet to be drawn."""
    conditions = []
    if literals.has_unusable_rows(plain):
        conditions.append(f"is.finite({values})")
        if literals.is_weighted(plain):
            conditions.append("is.finite(w) & w > 0")
    return conditions + [f"abs({literals.minus(values, value)}) > {tolerance}" for value, tolerance in masses]


def _start(plain: PreparedSample, masses: Iterable[tuple[str, str]] = (), condition: str = "") -> list[str]:
    """The lines that put the usable numbers in ``values``, and any weights in ``weights``."""
    lines = [f"values <- {_as_numeric(plain.axis)}"]
    conditions = _conditions(plain, "values", masses) + ([condition] if condition else [])
    if conditions:
        lines += [f"keep <- {' & '.join(conditions)}", "values <- values[keep]"]
    if literals.is_weighted(plain):
        lines.append("weights <- proportions(w[keep])" if conditions else "weights <- proportions(w)")
    return lines


def _axis_options(axis: Axis, own_ticks: bool = False) -> str:
    label = f', xlab = "{_axis_label(axis) or "x"}"'
    return label + (', xaxt = "n"' if own_ticks or axis.kind == "datetime" else "")


def _base_curve(drawing: ToolCurve) -> list[str]:
    numbers = literals.curve_literals(drawing, _DATE_UNIT)
    plain, scale = drawing.plain, drawing.sample.scale
    options = f"bw = {numbers.h}"
    if numbers.bounds or drawing.is_cropped:
        options += f", from = {numbers.low}, to = {numbers.high}"
    if 2 * drawing.size > _DEFAULT_POINTS:  # R bins the data on this same grid
        options += f", n = {2 * drawing.size}"
    lines = _start(plain, numbers.masses)
    if lines == ["values <- as.numeric(x)"] and scale.is_linear and not numbers.bounds:
        return [f"plot(density(x, {options}))"]
    if isinstance(scale, AsinhScale):
        lines.append(f"values <- {literals.asinh_expression(scale, 'values', 'asinh')}")
    elif not scale.is_linear:
        lines.append("values <- log10(values)")
    copies = len(numbers.bounds) + 1
    if numbers.bounds:
        reflections = ["-values" if bound == "0" else f"2 * {bound} - values" for bound in numbers.bounds]
        lines.append(f"values <- c(values, {', '.join(reflections)})")
    if literals.is_weighted(plain):
        options += f", weights = rep(weights, {copies}) / {copies}" if copies > 1 else ", weights = weights"
    lines.append(f"d <- density(values, {options})")
    if numbers.bounds:
        lines.append(f"d$y <- {copies} * d$y")
    style = f'main = "{numbers.title or ""}"{_axis_options(plain.axis, isinstance(scale, AsinhScale))}'
    if scale.name == "log":
        lines.append("d$x <- 10^d$x")
        style += ', log = "x"'
    lines.append(f"plot(d, {style}, ylim = c(0, max(d$y)))")
    if isinstance(scale, AsinhScale):
        lines.append(f"ticks <- c({literals.asinh_ticks(drawing)})")
        lines.append(f"axis(1, {literals.asinh_expression(scale, 'ticks', 'asinh')}, ticks)")
    return lines


def _base_bars(drawing: ToolBars) -> list[str]:
    _, decimals = literals.bar_literals(drawing, _DATE_UNIT)
    totals = "rowsum(weights, values)" if literals.is_weighted(drawing.plain) else "table(values)"
    style = f'type = "h", lwd = 6, lend = "butt", ylab = "Share"{_axis_options(drawing.plain.axis)}'
    return [
        *_start(drawing.plain),
        f"values <- round(values, {decimals})",
        f"shares <- proportions(as.vector({totals}))",
        f"plot(sort(unique(values)), shares, {style}, ylim = c(0, max(shares)))",
    ]


def _base_histogram(drawing: ToolBins) -> list[str]:
    start, width = literals.bin_literals(drawing, _DATE_UNIT)
    plain = drawing.plain
    inside = "values >= min(edges) & values < max(edges)" if drawing.is_cropped else ""
    lines = [f"edges <- {start} + {width} * 0:{drawing.count}", *_start(plain, condition=inside)]
    style = f'freq = FALSE, main = ""{_axis_options(plain.axis)}'
    if not literals.is_weighted(plain):
        return [*lines, f"hist(values, edges, right = FALSE, {style})"]
    return [
        *lines,
        "bars <- hist(values, edges, right = FALSE, plot = FALSE)",
        f"bars$density <- tapply(weights, cut(values, edges, right = FALSE), sum, default = 0) / {width}",
        f"plot(bars, {style})",
    ]


def _ggplot(plain: PreparedSample, masses: Iterable[tuple[str, str]] = (), aesthetic: str = "x") -> str:
    """The call of ``ggplot``. In its data, ``x`` is a POSIXct for dates and otherwise a number."""
    column, values = "x", "x"
    if plain.axis.kind == "datetime":
        column, values = "x = as.POSIXct(x)", "as.numeric(x)"
    elif plain.axis.time_unit or plain.axis.origin or plain.support.span == 1:  # a span of 1 may be logical
        column = f"x = {_as_numeric(plain.axis)}"
    weighted = literals.is_weighted(plain)
    data = f"data.frame({column}{', w' if weighted else ''})"
    if conditions := _conditions(plain, values, masses):
        data = f"subset({data}, {' & '.join(conditions)})"
    return f"ggplot({data}, aes({aesthetic}{', weight = w / sum(w)' if weighted else ''}))"


def _ggplot_curve(drawing: ToolCurve) -> list[str]:
    numbers = literals.curve_literals(drawing, _DATE_UNIT)
    scale = drawing.sample.scale
    aesthetic, axis, limits = "x", [], [numbers.low, numbers.high]
    name = "scale_x_continuous"
    if isinstance(scale, AsinhScale):
        aesthetic = literals.asinh_expression(scale, "x", "asinh")
        ticks = f"c({literals.asinh_ticks(drawing)})"
        axis = ['"x"', f"breaks = {literals.asinh_expression(scale, ticks, 'asinh')}", f"labels = {ticks}"]
    elif scale.name == "log":
        name, limits = "scale_x_log10", [f"10^{end}" for end in limits]
    if drawing.is_cropped:
        ends = f"c({', '.join(limits)})"
        if drawing.plain.axis.kind == "datetime":
            name, ends = "scale_x_datetime", f".POSIXct({ends})"
        axis += [f"limits = {ends}", "oob = scales::oob_keep"]
    options = f"bw = {numbers.h}"
    size = 2 * drawing.size
    if numbers.bounds:
        options += f", bounds = c({numbers.lower or '-Inf'}, {numbers.upper or 'Inf'})"
        # With bounds, its grid spans all the values whatever the limits.
        needed = math.ceil(_POINTS_PER_H * drawing.sample.support.span / drawing.h)
        size = max(size, min(needed, _MOST_POINTS))
    if size > _DEFAULT_POINTS:
        options += f", n = {size}"
    layers = [_ggplot(drawing.plain, numbers.masses, aesthetic), f"geom_density({options})"]
    if axis or scale.name == "log":
        layers.append(f"{name}({', '.join(axis)})")
    if numbers.title:
        layers.append(f'ggtitle("{numbers.title}")')
    return layers


def _ggplot_bars(drawing: ToolBars) -> list[str]:
    width, decimals = literals.bar_literals(drawing, _DATE_UNIT)
    is_date = drawing.plain.axis.kind == "datetime"
    bars = f'geom_bar(aes(y = after_stat(prop)), width = {width}, colour = "grey35")'
    aesthetic = "x" if is_date else f"round(x, {decimals})"
    return [_ggplot(drawing.plain, aesthetic=aesthetic), bars, 'labs(x = "x", y = "Share")']


def _ggplot_histogram(drawing: ToolBins) -> list[str]:
    start, width = literals.bin_literals(drawing, _DATE_UNIT)
    is_date = drawing.plain.axis.kind == "datetime"
    if drawing.is_cropped:
        edges = f"{start} + {width} * 0:{drawing.count}"
        bins = f"breaks = .POSIXct({edges})" if is_date else f"breaks = {edges}"
    else:
        bins = f"binwidth = {width}, boundary = {start}"
    return [_ggplot(drawing.plain), f'geom_histogram(aes(y = after_stat(density)), {bins}, closed = "left")']
