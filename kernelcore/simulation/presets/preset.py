"""A paper's study, and the table that sets its figures beside ours."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._base.errors import DataError
from ..study import Study

if TYPE_CHECKING:
    import pandas as pd

Cell = tuple[str, int, str]


class Figure(NamedTuple):
    """One printed number. ``published_se`` is its Monte Carlo error, where the paper allows one."""

    density: str
    n: int
    method: str
    figure: str
    published: float
    ours: float
    published_se: float = math.nan


@dataclass(frozen=True)
class Preset:
    """A ready ``plan``, which `resized` gives with more or fewer replications."""

    label: str
    description: str
    plan: Any
    _rows: Callable[[Any], Iterable[tuple[Any, ...]]] = field(repr=False)
    _columns: tuple[str, ...] = field(default=Figure._fields, repr=False)

    def resized(self, replications: int | None = None, seed: int | None = None) -> Any:
        """The same plan with other replications or another seed."""
        changes = {"replications": replications, "seed": seed}
        return replace(self.plan, **{key: value for key, value in changes.items() if value is not None})

    def beside(self, study: Any) -> "pd.DataFrame":
        """The published figures and ours, in the paper's units. Ours is NaN where the study has none yet."""
        import pandas as pd

        if type(study.plan) is not type(self.plan):
            raise DataError(f"This study is of another kind than {self.label!r}; run the preset's own plan.")
        for setting in ("kernel", "rounding"):
            if getattr(study.plan, setting, None) != getattr(self.plan, setting, None):
                raise DataError(
                    f"This study's {setting} is not that of {self.label!r}; run the preset's own plan."
                )
        table = pd.DataFrame(list(self._rows(study)), columns=list(self._columns))
        if "published" in table:
            table.insert(list(table).index("ours") + 1, "ratio", table["ours"] / table["published"])
        return table


def lookup(study: Study) -> Callable[[Cell, str], float]:
    """(cell, column) ↦ that figure of the summary, or NaN if the study lacks the cell."""
    rows = study.summary.set_index(["density", "n", "method"]).to_dict("index")
    return lambda cell, column: float(rows[cell][column]) if cell in rows else math.nan


def printed(table: str) -> Iterator[tuple[Any, ...]]:
    """The rows of a table typed as text. A dash is a figure that the paper leaves blank."""
    for line in table.strip().splitlines():
        yield tuple(_entry(word) for word in line.split())


def _entry(word: str) -> float | str:
    try:
        return math.nan if word == "-" else int(word) if word.isdigit() else float(word)
    except ValueError:
        return word
