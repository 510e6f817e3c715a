"""Pair a dataset's column with another column of its table: its groups, or a second variable."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import label_of
from .._engine.dependence.declared import NOTHING_DECLARED, Declared
from .._engine.numerics.kernels import Kernel
from .._engine.prepared.rows import Rows
from ..bivariate.pairs import Pairs
from ..bivariate.recommended.api import estimate_2d_of_pairs, joined_up
from ..bivariate.recommended.by_group import Joint, joint_by_group
from ..diagnosis.modes.grading import Grading
from ..estimates.picture import RECOMMENDED
from ..groups.comparison import Comparison
from ..groups.explanation import Explanation, explain_bumps
from ..groups.split import FEW_GROUPS, FEWEST_VALUES, MOST_GROUPS, Labels
from ..groups.wide import stacked
from ..tables import Table
from ..tables.samples import group_sizes, recorded_column, table_notes
from .caveats import notes_on_independence
from .dataset import Dataset, load
from .reading import is_left_out
from .recipe import Recipe

_MOST_LABELS = 200  # in a column of text; a column of numbers counts as groups only with a few values
_MOST_COLUMNS = 100  # that are searched for groups, to keep a wide table quick
_ALIKE_RANGES = 3  # a judgement: columns that measure the same thing have ranges within this factor
_MOST_ROWS = 50_000  # that are sampled for that search, and for explaining bumps by a column


def grouping_columns(dataset: Dataset, many: bool = False) -> list[str]:
    """The other columns that have few values, text first. Those with groups too small to smooth come last.

    With ``many``, they are followed by columns of whole numbers, such as years, that make more groups.
    """
    recipe = dataset.recipe
    if recipe is None or recipe.table is None or dataset.plain.class_edges is not None:
        return []
    table, taken = recipe.table, _columns_in_use(dataset)
    subset = table.frame.iloc[:: len(table.frame) // _MOST_ROWS + 1, :_MOST_COLUMNS]
    ranks = {}
    for name in subset.columns:
        count, is_number = subset[name].nunique(), name in table.measurements
        most = min(FEW_GROUPS if is_number else _MOST_LABELS, len(subset) // 2)
        if name not in taken and 2 <= count <= most:
            ranks[name] = int(count > min(FEW_GROUPS, len(subset) / FEWEST_VALUES)), is_number
        elif many and name not in taken and 2 <= count <= min(MOST_GROUPS, len(subset) / FEWEST_VALUES):
            values = subset[name].dropna()
            if values.dtype.kind == "M" or (values.dtype.kind in "iuf" and (values % 1 == 0).all()):
                ranks[name] = 2, is_number
    return sorted(ranks, key=lambda name: ranks[name])


def second_columns(dataset: Dataset) -> list[str]:
    """The columns that can be a second variable: measurements, then group codes, then ids."""
    table = dataset.recipe.table if dataset.recipe else None
    if table is None or dataset.plain.class_edges is not None:
        return []
    first = table.measurements.index(table.default_column) if table.default_column else 0
    leading, few_valued = table.measurements[:first], grouping_columns(dataset)
    names = [name for name in table.measurements if name not in _columns_in_use(dataset)]
    return sorted(
        names, key=lambda name: (name in leading or name == dataset.suggested_clusters, name in few_valued)
    )


def columns_beside(dataset: Dataset) -> list[str]:
    """The other columns that could each be a group, beside the dataset's own."""
    table = dataset.recipe.table if dataset.recipe else None
    if table is None or dataset.plain.class_edges is not None:
        return []
    return [name for name in table.measurements if name not in _columns_in_use(dataset)]


def columns_alike(dataset: Dataset) -> list[str]:
    """Those of `columns_beside` that seem to measure the same as the dataset: their ranges are alike."""
    low, high, alike = *dataset.plain.shape.bulk, []
    for name in columns_beside(dataset)[:_MOST_COLUMNS]:
        rows = Rows.of(_table_of(dataset)[1].column(name))
        values = rows.values[rows.is_complete]
        if rows.axis == dataset.plain.axis and len(values) >= FEWEST_VALUES:
            start, end = values.min(), values.max()
            if (
                start < high
                and low < end
                and 1 / _ALIKE_RANGES < (end - start) / (high - low) < _ALIKE_RANGES
            ):
                alike.append(name)
    return alike[: MOST_GROUPS - 1]


def comparison_of(
    dataset: Dataset, by: str | Sequence[str], kernel: Kernel, bandwidth: Any = None
) -> Comparison:
    """The dataset's values in the groups of the column ``by``, or else beside each of several columns.

    With one bandwidth or each its own, the groups of a column have the dataset's bounds and scale.
    """
    recipe, _ = _table_of(dataset)
    bounds: Any = dataset.bounds
    scale = "auto" if groups_choose_scale(dataset) else dataset.sample.scale
    if isinstance(by, str):
        rows, row_numbers = _rows_of(dataset)
        labels = _labels(dataset, by).take(row_numbers)
    else:  # what was found for the first column need not hold for the others
        rows, labels = _side_by_side(dataset, by)
        bounds, scale = recipe.bounds, recipe.scale or ("auto" if dataset.recommendation else "linear")
    if bandwidth != RECOMMENDED:
        return Comparison(rows, labels, kernel, bounds, scale, bandwidth)
    options: dict[str, Any] = {"bounds": "auto", "scale": "auto"} | recipe.estimate_options
    return Comparison(rows, labels, kernel, bandwidth=bandwidth, **options)


def _side_by_side(dataset: Dataset, others: Sequence[str]) -> tuple[Rows, Labels]:
    """The dataset's column and the others, one a group. Each is read as the recipe reads the first."""
    recipe, table = _table_of(dataset)
    if dataset.plain.class_edges is not None:
        raise DataError("A table of classes has no columns of values to compare.")
    numbers, columns = np.flatnonzero(recipe.passes_filter), {}
    notes: list[Note] = []
    for name in dict.fromkeys(str(table.column(each).name) for each in (dataset.name, *others)):
        if name in recipe.columns_in_use:
            raise DataError(f"The column {name!r} is in use in another role, so it cannot be a group too.")
        try:
            own = dataset
            if name != dataset.name:
                own = load(replace(recipe, column=name, picture="plain", scale=None))
            used = np.isin(numbers, _rows_of(own)[1])
        except DataError as error:
            raise DataError(f"In the column {name!r}: {error}") from None
        columns[name] = table.column(name).iloc[numbers].where(used)
        on_censoring = (note for note in own.plain.input_notes if note.code == "exact-only")
        if own is not dataset:
            notes += [note for note in own.file_notes if note not in (*dataset.file_notes, *notes)]
            notes += [replace(note, message=f"{name}: {note.message}") for note in on_censoring]
    if len(columns) < 2:
        raise DataError(f"Choose another column than {dataset.name!r} to compare it with.")
    weights, counts = (name and table.column(name).iloc[numbers] for name in (recipe.weights, recipe.counts))
    rows, labels = stacked(columns, weights, counts, recipe.period, recipe.declared_for(numbers))
    return rows, labels._replace(notes=(*notes, *labels.notes))


def groups_choose_scale(dataset: Dataset) -> bool:
    """Whether groups choose their scale afresh, since it was the pooled values that chose the dataset's."""
    recipe = dataset.recipe
    return recipe is not None and recipe.scale in (None, "auto") and not dataset.sample.scale.is_linear


def fullest_group(dataset: Dataset, name: str) -> str:
    """The label in this column whose rows have the most usable values, and so are likeliest to load."""
    recipe, table = _table_of(dataset)
    sizes = group_sizes(table, name)
    if not sizes:
        return ""  # which the filter refuses, with the reason
    counts = recipe.counts
    if dataset.plain.class_edges is None:
        values, sides = recorded_column(table, dataset.name, **recipe.recording)
        values = values.where(sides == 0)
    else:
        values, counts = table.frame[table.class_column], counts or table.counts_column
    for factor in filter(None, (recipe.weights, counts)):
        values = values.where(table.column(factor).fillna(0) > 0)
    groups = values.groupby(table.frame[name], observed=True).agg(["nunique", "count"])
    # A density needs two different values, however many rows there are.
    ranks = {label_of(value): (distinct > 1, count) for value, distinct, count in groups.itertuples()}
    return max(sizes, key=lambda label: ranks.get(label, (False, 0)))


def joint_of(dataset: Dataset, second: str, scale: str | None, by: str | None = None) -> Joint:
    """The recommended estimate of the dataset's values against this column, in any groups of another."""
    rows, other, row_numbers = _paired_rows(dataset, second)
    options = _table_of(dataset)[0].estimate_options
    scales, bounds = (options.get("scale", "auto"), scale or "auto"), (options.get("bounds", "auto"), "auto")
    pairs = Pairs.of_rows(rows, replace(other, declared=rows.declared), "linear")
    pairs = joined_up(
        pairs, [False, scales[1] == "auto"]
    )  # the dataset has a period of its own, or its offer
    if by is None:
        whole = estimate_2d_of_pairs(pairs, scales, bounds)
        return Joint(whole, whole.notes)
    if by == other.name:
        raise DataError(f"The groups must be in another column than the second variable, {by!r}.")
    labels = _labels(dataset, by).take(row_numbers[rows.is_usable & other.is_usable])
    return joint_by_group(pairs, labels.codes, list(map(label_of, labels.values)), by, scales, bounds)


def _paired_rows(dataset: Dataset, second: str) -> tuple[Rows, Rows, np.ndarray]:
    """The dataset's rows, the same rows of this column, and their numbers in the table."""
    rows, row_numbers = _rows_of(dataset)
    column = _table_of(dataset)[1].column(second)
    if column.name == dataset.name:
        raise DataError(f"The second column must be another than {dataset.name!r}.")
    return (
        rows,
        replace(Rows.of(column.iloc[row_numbers]), weights=rows.weights, counts=rows.counts),
        row_numbers,
    )


def pairs_of(dataset: Dataset, second: str, scale: str) -> Pairs:
    """The dataset's values on its scale, against this column on the ``scale`` of that name."""
    rows, other, _ = _paired_rows(dataset, second)
    if rows.axis.circle:
        raise DataError("With one bandwidth, two variables cannot be circular; use the recommended picture.")
    doubts = notes_on_independence(dataset, "Estimates of two variables", "their bandwidths")
    # That doubt covers both columns, so neither needs its own note on a series.
    declared = Declared(series=False) if doubts or rows.declared.series is False else NOTHING_DECLARED
    rows, other = (replace(each, declared=declared) for each in (rows, other))
    pairs = Pairs.of_rows(rows, other, (dataset.sample.scale, scale))
    return replace(pairs, input_notes=pairs.input_notes + doubts)


def notes_on_reading(dataset: Dataset, second: str) -> tuple[Note, ...]:
    """The reader's notes on the file, on the dataset's columns and on the ``second`` column."""
    return tuple(dict.fromkeys([*dataset.file_notes, *table_notes(_table_of(dataset)[1], second)]))


def explanation_of(dataset: Dataset, grading: Grading) -> Explanation | None:
    """The column that explains the dataset's bumps, if it has several and a column does."""
    names = grouping_columns(dataset) if grading.likely > 1 and not dataset.blocks_plain_tools else []
    if not names:
        return None
    rows, row_numbers = _rows_of(dataset)
    subset = np.arange(len(row_numbers))
    if len(row_numbers) > _MOST_ROWS:
        subset = np.random.default_rng(0).choice(len(row_numbers), _MOST_ROWS, replace=False)
    frame = _table_of(dataset)[1].frame

    def candidates() -> Iterator[Labels]:
        return (Labels.of(frame[name].iloc[row_numbers[subset]]) for name in names)

    return explain_bumps(rows.take(subset), grading, candidates())


def _columns_in_use(dataset: Dataset) -> set[str]:
    return {dataset.name, *_table_of(dataset)[0].columns_in_use}


def _table_of(dataset: Dataset) -> tuple[Recipe, Table]:
    if dataset.recipe is None or dataset.recipe.table is None:
        raise DataError("These data have no other column to compare by.")
    return dataset.recipe, dataset.recipe.table


def _labels(dataset: Dataset, name: str) -> Labels:
    frame = _table_of(dataset)[1].frame
    if name not in frame.columns or name == dataset.name:
        offered = ", ".join(map(repr, grouping_columns(dataset)[:12])) or "none"
        raise DataError(
            f"There is no other column {name[:60]!r} to compare by; those with few values are {offered}."
        )
    return Labels.of(frame[name])


def _rows_of(dataset: Dataset) -> tuple[Rows, np.ndarray]:
    """The rows that pass the filter and were not left out, with their numbers in the table."""
    dataset.require_plain_tools()
    recipe, table = _table_of(dataset)
    row_numbers = recipe.row_numbers
    values, weights, counts = (
        None if name is None else table.column(name).iloc[row_numbers]
        for name in (dataset.name, recipe.weights, recipe.counts)
    )
    rows = Rows.of(values, weights, counts, period=recipe.period, declared=recipe.declared_for(row_numbers))
    stays = ~is_left_out(rows.values, dataset.left_out)
    return rows.take(stays), row_numbers[stays]
