"""The lines of a script that take out codes for missing values, and mark the censored ones."""

import numpy as np

from ..tables.samples import codes_as_stored, recorded_column
from ..tables.status import sides_from, status_of
from .dataset import Dataset
from .recipe import Recipe


def side_column(dataset: Dataset) -> str | None:
    """A free name for the column of each row's side, or None if all the values are exact."""
    recipe = dataset.recipe
    if recipe is None or recipe.table is None:
        return None
    if not recorded_column(recipe.table, dataset.name, **recipe.recording)[1].any():
        return None
    name = "side"
    while name in recipe.table.frame:
        name += "_"
    return name


def recording_lines(dataset: Dataset, recipe: Recipe, side: str | None) -> list[str]:
    """The lines that do to the table in ``x`` what `recorded_column` does."""
    table, values, sides = recipe.table, f"x[{dataset.name!r}]", f"x[{side!r}]"
    codes = codes_as_stored(recipe.missing, table.column(dataset.name)) if table and recipe.missing else []
    is_code = f"{values}.isin({codes!r})"
    if side is None or table is None:
        return [f"x = x[~{is_code}]  # without the codes for missing"] if recipe.missing else []
    lines = ["# A value's side is -1 if the truth is below it, 1 if above, and 0 if it is exact."]
    if recipe.missing:
        lines.append(f"x = x[~{is_code} | ({sides} != 0)].copy()  # without the codes for missing")
    if recipe.status:
        status = table.frame[recipe.status[0]]
        of_rows = sides_from(table, status_of(table, dataset.name, *recipe.status))
        is_first = (~status.duplicated() & status.notna()).to_numpy()
        pairs = ", ".join(
            f"{literal(a)}: {b:.0f}" for a, b in zip(status[is_first], of_rows[is_first], strict=True)
        )
        blanks = ".fillna(0)" if (of_rows[status.isna()] == 0).any() else ""
        lines.append(f"by_status = x[{status.name!r}].map({{{pairs}}}).astype(float){blanks}")
        lines.append(f"{sides} = by_status.where({sides} == 0, {sides})")
    for limit, sign, beyond in ((recipe.cap, 1, ">="), (recipe.floor, -1, "<=")):
        if limit is not None:
            lines += [
                f"is_beyond = ({values} {beyond} {limit!r}) & ({sides} {beyond} 0)",
                f"{values} = {values}.astype(float).mask(is_beyond, {limit!r})",
                f"{sides} = {sides}.mask(is_beyond, {sign})",
            ]
    return lines


def literal(value: object) -> str:
    """A table's cell as Python writes it."""
    if isinstance(value, np.generic):
        value = value.item()
    return repr(value if isinstance(value, str | int | float) else str(value))
