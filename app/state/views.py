"""What belongs to one source of data, so that going to another source and back loses nothing."""

from kernelcore.for_app import EXAMPLES, Table
from kernelcore.model.dataset import Dataset

from .changes import RECIPE_FIELDS, Changes
from .kinds import Scope
from .settings import SETTINGS, Settings

# The name of the source that is a known density. The others are examples' names and `Origin`s.
KNOWN = "known"
_OF_DATA = (Scope.SAMPLE, Scope.COLUMN, Scope.TABLE)
_OF_THE_SMOOTHING = ("h", "kernel", "c", "methods", "unlog")  # new data start with the last data's kernel
# The settings that a source keeps for itself, and the others.
VIEW_SETTINGS = [
    name
    for name, setting in SETTINGS.items()
    if name in (*RECIPE_FIELDS - {"example"}, *_OF_THE_SMOOTHING) or setting.metadata["scope"] in _OF_DATA
]
GENERAL_SETTINGS = [name for name in SETTINGS if name not in (*VIEW_SETTINGS, "example", "lesson", "step")]
# These name a column other than the one smoothed.
_ROLES = ("weights", "counts", "clusters", "where", "status")


def view_of(settings: Settings) -> Changes:
    """The values of the settings that belong to the source in use."""
    return {name: getattr(settings, name) for name in VIEW_SETTINGS}


def view_among(values: Changes) -> Changes:
    """Those of the values that belong to a source."""
    return {name: value for name, value in values.items() if name in VIEW_SETTINGS}


def choice_of(source: str) -> Changes:
    """The change that picks an example or the known density."""
    return {"source": "example", "example": source} if source in EXAMPLES else {"source": "known"}


def view_after_correction(settings: Settings, dataset: Dataset, table: Table) -> tuple[Changes, list[str]]:
    """What can stay of the view when its file is read again as this table, and the labels of the rest.

    Bandwidths and the like stay only if the column has the same values as before.
    """
    view = {name: getattr(settings, name) for name in VIEW_SETTINGS if name in RECIPE_FIELDS}
    if view["column"] is not None and view["column"] not in table.measurements:
        kept = {name: view[name] for name in (*_ROLES[:-1], "series", "picture")}
    else:
        kept = dict(view)
    for role in _ROLES:
        column = kept.get(role)
        if column is not None and (column[0] if isinstance(column, tuple) else column) not in table.frame:
            del kept[role]
    lost = [name for name, value in view.items() if name not in kept and value != SETTINGS[name].default]
    if not lost and _has_the_same_column(dataset, table):
        kept = view_of(settings)
    return kept, [SETTINGS[name].label for name in lost]


def _has_the_same_column(dataset: Dataset, table: Table) -> bool:
    earlier, name = dataset.recipe.file if dataset.recipe else None, dataset.name
    if earlier is None or name not in earlier.frame or name not in table.frame:
        return False
    return earlier.frame[name].equals(table.frame[name])
