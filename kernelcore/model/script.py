"""A Python script that reproduces what is on screen."""

from collections.abc import Mapping

import numpy as np

from .._engine.inputs.periods import parse_period
from .._engine.numerics.circle import Circle
from .._engine.support.classes import class_masses
from ..tables.samples import value_with_label
from .dataset import Dataset
from .recipe import Recipe
from .results import Results
from .script_recording import literal, recording_lines, side_column
from .script_source import should_write_out, source_lines

# Where each of a column's ``times`` lies in its day, week or year.
_HOURS = "({times}.hour + {times}.minute / 60 + ({times}.second + {times}.microsecond / 1e6) / 3600)"
_FOLDED = {
    "day": "{hours}",
    "week": "({times}.day_of_week + {hours} / 24)",
    "year": "({times}.day_of_year - 1 - ({times}.is_leap_year & ({times}.day_of_year > 59)))",
}


def python_code(results: Results, may_hold_data: bool = True) -> str:
    """A script that loads the data, and ends with the curve on screen in ``places`` and ``heights``.

    Data that came from no file are written into it, if it ``may_hold_data``. Otherwise it asks for a path.
    """
    dataset = results.dataset
    recipe = dataset.recipe or Recipe(source="file")
    # These are keyword arguments, each with its leading comma.
    axis_options = ""
    if dataset.bounds:
        axis_options += f", bounds={dataset.bounds!r}"
    if not dataset.sample.scale.is_linear:
        axis_options += f", scale={dataset.sample.scale.name!r}"
    all_options = axis_options
    if results.kernel.name != "gaussian":
        all_options += f", kernel={results.kernel.name!r}"

    lines = ["import kernelcore as kc"]
    compares_times = dataset.plain.axis.time_unit and (
        dataset.left_out or dataset.sample.continuous_share < 1
    )
    holds_data = may_hold_data and should_write_out(recipe) and dataset.plain.class_edges is None
    if compares_times or holds_data:
        lines.append("import pandas as pd")
    lines += ["", *_loading_lines(dataset, recipe, holds_data), ""]
    whole = "recorded" if dataset.censored else "sample"  # the script's variable for all the values in use
    modes_on = results.of_sample.evidence.grading.scale.name
    within = f", bounds={dataset.bounds!r}" if dataset.bounds else ""
    print_modes = f"print(kc.find_modes({whole}{within}, scale={modes_on!r}).table)"
    leading = "estimate"  # the script's variable for the estimate that the page leads with
    if dataset.recommendation:
        leading, options = "recommended", _keywords(dataset.recommendation.options)
        lines.append(
            f"recommended = kc.estimate({whole}{options})  # plot recommended.y against recommended.x"
        )
        if not dataset.recommendation.estimate.discrete:
            lines.append("low, high = recommended.band()  # the 95% band, at recommended.x")
    if dataset.blocks_plain_tools:
        lines += [
            "places, heights = recommended.x, recommended.y",
            "print(recommended)  # recommended.below and .above hold each limit, and the share beyond it",
            f"bars = kc.histogram(recorded{axis_options})",
        ]
        return "\n".join([*lines, print_modes]) + "\n"
    lines.append(f"h = {float(results.h)!r}")
    lines += _drawing_lines(results, recipe, axis_options, all_options)
    if dataset.plain.circle:
        lines.append(f"polar = {leading}.plot(polar=True)")
    lines.append(f"spectrum = kc.periodogram(sample, c={results.of_cutoff.c!r}{axis_options})")
    lines.append(f"print(kc.diagnose(sample, h{all_options}))")
    lines.append(print_modes)
    for shown in results.shown:
        if shown.h is not None:
            options = _keywords(shown.options)
            lines.append(f"print(kc.select_bandwidth(sample, {shown.selector.name!r}{all_options}{options}))")
    return "\n".join(lines) + "\n"


def _keywords(options: Mapping[str, object]) -> str:
    """Keyword arguments, each with its leading comma."""
    return "".join(f", {key}={value!r}" for key, value in options.items())


def _loading_lines(dataset: Dataset, recipe: Recipe, holds_data: bool) -> list[str]:
    """Lines that put the rows in use in ``x``, and make ``sample`` of them. Classes are written out."""
    plain = dataset.plain
    if plain.class_edges is not None:
        counts = np.rint(class_masses(plain.support, plain.class_edges) * plain.n).astype(np.int64)
        return [
            f"edges = {plain.class_edges.tolist()}",
            f"counts = {counts.tolist()}",
            "sample = kc.Sample.from_classes(edges, counts)",
        ]
    side = side_column(dataset)
    lines = source_lines(dataset, recipe, side, holds_data) + recording_lines(dataset, recipe, side)
    if recipe.where:
        name, label = recipe.where
        lines.append(f"x = x[x[{name!r}] == {_literal(recipe, name, label)}]")
    numbers = _numbers(dataset, recipe)
    exact_only = f"x = x[x[{side!r}] == 0]  # the exact values alone"
    if side and not dataset.censored:
        lines.append(exact_only)
    kept = [
        (_differs(numbers, mass, plain.circle), "point mass")
        for mass in dataset.left_out.get("point-mass", ())
    ]
    if "outliers" in dataset.left_out:
        low, high = dataset.left_out["outliers"]
        kept.append((f"({numbers} >= {low!r}) & ({numbers} <= {high!r})", "outliers"))
    for condition, what in kept:
        stays = f"({condition}) | (x[{side!r}] != 0)" if dataset.censored else condition
        lines.append(f"x = x[{stays}]  # without the {what}")
    if dataset.censored:
        lines.append(f"recorded = {_sample(dataset, recipe, 'x', f'censored=x[{side!r}]')}")
        if dataset.blocks_plain_tools:
            return lines
        lines.append(exact_only)
    lines.append(f"sample = {_sample(dataset, recipe, 'x')}")
    return lines


def _drawing_lines(results: Results, recipe: Recipe, axis_options: str, all_options: str) -> list[str]:
    """Lines that make the curve and the bars."""
    dataset = results.dataset
    if dataset.sample.continuous_share == 1:
        return [
            f"estimate = kc.density(sample, h{all_options})",
            "places, heights = estimate.x, estimate.y  # plot these",
            f"bars = kc.histogram(sample{axis_options})",
        ]
    numbers = _numbers(dataset, recipe)
    masses = _point_masses_as_read(dataset)
    is_other = " & ".join(f"({_differs(numbers, mass, dataset.plain.circle)})" for mass in masses)
    return [
        "# A point mass is drawn as a spike. The curve and the bars are those of the other values.",
        f"others = x[{is_other}]",
        f"rest = {_sample(dataset, recipe, 'others')}",
        f"share = {dataset.sample.continuous_share!r}",
        f"estimate = kc.density(rest, h{all_options})",
        "places, heights = estimate.x, share * estimate.y  # plot these",
        f"bars = kc.histogram(rest, {results.of_sample.bar_width!r}{axis_options})  # heights times share",
    ]


def _values(dataset: Dataset, recipe: Recipe, variable: str) -> str:
    """The values in a variable, which holds an array for a known density and otherwise a table."""
    return variable if recipe.source == "known" else f"{variable}[{dataset.name!r}]"


def _sample(dataset: Dataset, recipe: Recipe, variable: str, *keywords: str) -> str:
    arguments = [_values(dataset, recipe, variable), *keywords]
    if recipe.weights:
        arguments.append(f"weights={variable}[{recipe.weights!r}]")
    if recipe.counts:
        arguments.append(f"counts={variable}[{recipe.counts!r}]")
    if recipe.period:
        arguments.append(f"period={parse_period(recipe.period)!r}")
    dependence = dataset.recorded.dependence
    if dependence and dependence.clusters is not None:
        arguments.append(f"clusters={variable}[{dependence.name or 'id'!r}]")
    if dependence and dependence.kind == "series":  # written out even if it was detected, for the reader
        arguments.append("series=True")
    elif recipe.series != "auto":
        arguments.append(f"series={recipe.series_option}")
    return f"kc.Sample({', '.join(arguments)})"


def _numbers(dataset: Dataset, recipe: Recipe) -> str:
    """The values in ``x`` as the plain numbers that a sample holds."""
    values = _values(dataset, recipe, "x")
    axis = dataset.plain.axis
    if axis.fold and recipe.table and recipe.table.column(dataset.name).dtype.kind == "M":
        return _FOLDED[axis.fold.name].format(times=f"{values}.dt", hours=_HOURS.format(times=f"{values}.dt"))
    if axis.time_unit:
        zero = "pd.Timestamp(0)" if axis.kind == "datetime" else "pd.Timedelta(0)"
        return f"(({values} - {zero}) / pd.Timedelta({axis.time_unit}=1))"
    if axis.origin:
        return f"({values} - {axis.origin})"
    return values


def _differs(numbers: str, value: float, circle: Circle | None) -> str:
    """The condition that the numbers differ from ``value`` by more than rounding error."""
    if circle:
        half = circle.period / 2
        return f"abs(({numbers} - {value - half!r}) % {circle.period!r} - {half!r}) > {half * 1e-10:.2g}"
    return f"abs({numbers} - {value!r}) > {abs(value) * 1e-14:.2g}"


def _point_masses_as_read(dataset: Dataset) -> list[float]:
    """Where the point masses are in the data's own units, free of the scale's rounding error."""
    points = dataset.plain.wrapped_support.points
    places = dataset.sample.scale.inverse(np.array(list(dataset.sample.point_masses)))
    return [float(points[np.argmin(np.abs(points - place))]) for place in places]


def _literal(recipe: Recipe, name: str, label: str) -> str:
    """The value in the column ``name`` that has this label, as Python writes it."""
    assert recipe.table is not None
    return literal(value_with_label(recipe.table, name, label))
