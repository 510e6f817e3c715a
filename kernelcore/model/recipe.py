"""Which data to look at, and what is done to them."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .._base.arrays import Ints
from .._engine.dependence.declared import Declared
from .._engine.prepared.sample import PreparedSample
from ..tables import Table
from ..tables.clusters import ids_of
from ..tables.examples import EXAMPLES, example_table
from ..tables.samples import recorded_column, rows_where

# The settings that are reset when the period changes, when the column does, and when the table does.
_SHAPE_DEFAULTS: dict[str, Any] = {
    "period": None,
    "lower": None,
    "upper": None,
    "scale": None,
    "find_bounds": True,
    "variable": True,
    "leave_out": (),
}
_RECORDING_DEFAULTS: dict[str, Any] = {"status": None, "cap": None, "floor": None, "missing": ()}
_COLUMN_DEFAULTS = _SHAPE_DEFAULTS | _RECORDING_DEFAULTS
_TABLE_DEFAULTS: dict[str, Any] = {
    "column": None,
    "weights": None,
    "counts": None,
    "where": None,
    "clusters": None,
    "series": "auto",
}
_SERIES: dict[str, bool | str] = {"auto": "auto", "on": True, "off": False}


@dataclass(frozen=True, eq=False)
class CountedFolder:
    """A column of the Parquet files at ``path``, already counted into a ``sample``.

    ``where`` is the column and the value by which the rows were filtered, and ``missing`` the codes left out.
    """

    path: str
    sample: PreparedSample
    where: tuple[str, Any] | None
    missing: tuple[float, ...]


@dataclass(frozen=True)
class Recipe:
    """Where the values come from, and what is done to them before they are smoothed.

    ``source`` says which of ``example``, ``file``, ``folder`` and ``density`` is in use. ``where`` is a
    column and the label of the value that it must have. ``leave_out`` may hold "outliers", "point-mass" and
    "censored". ``period`` is the text of a number, or "2pi", "day", "week" or "year".

    ``status`` is a column and the label in it that marks a value as "at least this". Values from ``cap`` up
    are read as at least the cap, and those from ``floor`` down as at most the floor. ``missing`` holds
    codes that stand for no value.

    ``clusters`` is a column of ids, and rows with one id belong together. ``series`` says whether each row
    depends on those before it; "auto" checks their order.

    With the "recommended" ``picture``, the data choose the ``scale`` unless one is named, and also bounds
    and a varying width unless ``find_bounds`` or ``variable`` is off. A "plain" one gets none of these.
    """

    source: Literal["example", "known", "file", "folder"] = "example"
    example: str = "old_faithful_107"
    file: Table | None = None
    reading: tuple[tuple[str, Any], ...] = ()  # the corrections with which the file was read
    density: str = "gaussian"
    n: int = 400
    seed: int = 1
    replication: int = 0
    rounding: float | None = None
    column: str | None = None
    weights: str | None = None
    counts: str | None = None
    where: tuple[str, str] | None = None
    period: str | None = None
    lower: float | None = None
    upper: float | None = None
    scale: str | None = None
    picture: Literal["plain", "recommended"] = "plain"
    find_bounds: bool = True
    variable: bool = True
    leave_out: tuple[str, ...] = ()
    status: tuple[str, str] | None = None
    cap: float | None = None
    floor: float | None = None
    missing: tuple[float, ...] = ()
    clusters: str | None = None
    series: Literal["auto", "on", "off"] = "auto"
    folder: CountedFolder | None = None

    def changed(self, **changes: Any) -> "Recipe":
        """A copy with these changes. If they choose other data, the settings for the old data are reset."""
        different = {key for key, value in changes.items() if getattr(self, key) != value}
        if different & {"source", "example", "file", "density"}:
            # The examples are there to show what one bandwidth does.
            is_users_own = changes.get("source", self.source) == "file"
            picture = {"picture": "recommended" if is_users_own else "plain"}
            changes = _TABLE_DEFAULTS | _COLUMN_DEFAULTS | picture | changes
        elif "column" in different:
            changes = _COLUMN_DEFAULTS | changes
        elif "period" in different:  # a circle has no bounds, scale or outliers
            still_out = tuple(kind for kind in self.leave_out if kind == "censored")
            changes = _SHAPE_DEFAULTS | {"leave_out": still_out} | changes
        recipe = replace(self, **changes)
        # The column to smooth cannot also be the weights, the counts, the clusters or the filter.
        roles = {"weights": recipe.weights, "counts": recipe.counts, "clusters": recipe.clusters}
        if recipe.where:
            roles["where"] = recipe.where[0]
        cleared: dict[str, Any] = {
            role: None for role, name in roles.items() if role not in changes and name == recipe.column_name
        }
        return replace(recipe, **cleared)

    def is_redraw_of(self, other: "Recipe") -> bool:
        """Whether both draw from the same known density, and differ at most in their random numbers."""
        return self.source == "known" and self == replace(other, seed=self.seed, replication=self.replication)

    @property
    def table(self) -> Table | None:
        """The table in use. A known density has none."""
        if self.source == "example":
            return example_table(self.example)
        return self.file if self.source == "file" else None

    @property
    def column_name(self) -> str | None:
        """The column to smooth: the one chosen, or else the table's usual one."""
        if self.column or self.table is None:
            return self.column
        if self.source == "example":
            return EXAMPLES[self.example].column or self.table.default_column
        return self.table.default_column

    @property
    def row_numbers(self) -> Ints:
        """The numbers of the table's rows that pass any filter, and are neither censored nor a code."""
        table = self.table
        assert table is not None
        values, sides = recorded_column(table, self.column_name, **self.recording)
        is_code = values.isna().to_numpy() & table.column(self.column_name).notna().to_numpy()
        return np.flatnonzero(self.passes_filter & (sides == 0) & ~is_code)

    @property
    def passes_filter(self) -> np.ndarray:
        """Whether each of the table's rows passes any filter."""
        table = self.table
        assert table is not None
        return rows_where(table, *self.where).to_numpy() if self.where else np.ones(len(table.frame), bool)

    @property
    def columns_in_use(self) -> set[str]:
        """The columns that have a role other than being smoothed, such as the weights."""
        paired = (pair[0] for pair in (self.where, self.status) if pair)
        return {name for name in (self.weights, self.counts, self.clusters, *paired) if name is not None}

    @property
    def series_option(self) -> bool | str:
        """``series`` as the library takes it."""
        return _SERIES[self.series]

    def declared_for(self, rows: Ints) -> Declared:
        """What is said of how the table's rows with these numbers depend on each other."""
        table, ids = self.table, None
        assert table is not None
        if self.clusters is not None:
            ids = ids_of(table, str(table.column(self.column_name).name), self.clusters).iloc[rows]
        return Declared.of(ids, self.series_option)

    @property
    def recording(self) -> dict[str, Any]:
        """The keywords that tell `sample_of` how the column was recorded."""
        declared = {name: getattr(self, name) for name in _RECORDING_DEFAULTS}
        return {"censored": True, **declared}

    @property
    def declares_censoring(self) -> bool:
        """Whether the user has said that values are censored, besides any cells such as "<15"."""
        return self.status is not None or self.cap is not None or self.floor is not None

    @property
    def bounds(self) -> tuple[float | None, float | None] | None:
        """The bounds as the library takes them."""
        if self.lower is None and self.upper is None:
            return None
        return self.lower, self.upper

    @property
    def estimate_options(self) -> dict[str, Any]:
        """The keywords of `kernelcore.estimate` that differ from its defaults."""
        options: dict[str, Any] = {}
        if self.bounds or not self.find_bounds:
            unset = "auto" if self.find_bounds else None
            options["bounds"] = tuple(unset if side is None else side for side in (self.lower, self.upper))
        if self.scale not in (None, "auto"):
            options["scale"] = self.scale
        if not self.variable:
            options["variable"] = False
        return options

    @property
    def alters_values(self) -> bool:
        """Whether the user has asked to smooth something other than the column as it was read."""
        leaves_out = set(self.leave_out) - {"censored"}
        return bool(self.scale not in (None, "linear") or self.bounds or leaves_out or self.period)
