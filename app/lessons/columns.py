"""Check the columns that a step names against its example, so that a slip is seen before the class."""

from kernelcore.for_app import EXAMPLES, join_with_and, shortened
from kernelcore.model.recipe import Recipe

from ..state.changes import Changes


def missing_column(state: Changes) -> str | None:
    """A sentence on the first column that these settings name and their data lack, if there is one."""
    names = [
        state.get(key) for key in ("column", "weights", "counts", "clusters", "by", "versus", "pairs_by")
    ]
    names += [state[key][0] for key in ("where", "status") if state.get(key)]
    wanted = [name for name in (*names, *state.get("predictors", ()), *state.get("beside", ())) if name]
    if not wanted:
        return None
    if "density" in state:
        return f"A known density has no columns, so it has no “{shortened(wanted[0])}”."
    recipe = Recipe(example=state.get("example", Recipe.example))
    assert recipe.table is not None
    columns = list(recipe.table.frame.columns)
    known = {name.casefold() for name in columns}  # `Table.column` ignores case
    for name in wanted:
        if name.casefold() not in known:
            label = EXAMPLES[recipe.example].label
            return f"The example “{label}” has no column “{shortened(name)}”, only {join_with_and(columns)}."
    return None
