"""Check the columns that a step names against its data, so that a slip is seen before the class."""

from kernelcore.for_app import EXAMPLES, join_with_and, shortened
from kernelcore.model.recipe import Recipe

from ..state.changes import Changes
from .data import DATA, table_of


def missing_column(state: Changes) -> str | None:
    """A sentence on the first column that these settings name and their data lack, if there is one."""
    names = [
        state.get(key) for key in ("column", "weights", "counts", "clusters", "by", "versus", "pairs_by")
    ]
    names += [state[key][0] for key in ("where", "status") if state.get(key)]
    wanted = [name for name in (*names, *state.get("predictors", ()), *state.get("beside", ())) if name]
    if not wanted:
        return None
    table = table_of(state)
    if table is None:
        return f"A known density has no columns, so it has no “{shortened(wanted[0])}”."
    columns = list(table.frame.columns)
    known = {name.casefold() for name in columns}  # `Table.column` ignores case
    example = f"The example “{EXAMPLES[state.get('example', Recipe.example)].label}”"
    data = f"The file “{shortened(table.name)}”" if DATA in state else example
    for name in wanted:
        if name.casefold() not in known:
            return f"{data} has no column “{shortened(name)}”, only {join_with_and(columns)}."
    return None
