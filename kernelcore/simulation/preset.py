"""A paper's study, and the table that sets its figures beside ours."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, cast

from .._base.errors import DataError
from .running import AnyPlan, AnyStudy, StudyT
from .study import Plan, Study

if TYPE_CHECKING:
    import pandas as pd

Cell = tuple[str, int, str]  # a density, a size and a method
Row = tuple[object, ...]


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
class Preset(Generic[StudyT]):
    """A paper's simulation study, ready to run and to compare with the paper. `PRESETS` has them all.

    Attributes
    ----------
    label : str
        The paper's authors, and the subject. The key in `PRESETS` names the table or figure.
    description : str
        What is compared, and in which units.
    plan : Plan or AdaptivePlan
        The study, for `run_plan`. `resized` gives it with more or fewer replications.

    Examples
    --------
    >>> from kernelcore.simulation import PRESETS, run_plan
    >>> preset = PRESETS["jin-table-1"]
    >>> table = preset.beside(run_plan(preset.resized(replications=2)))
    >>> table.loc[0, ["density", "method", "figure"]].tolist(), float(table.loc[0, "published"])
    (['normal', 'Mean', 'RMSE'], 0.154)
    """

    label: str
    description: str
    plan: AnyPlan[StudyT]
    _rows: Callable[[StudyT], Iterable[Row]] = field(repr=False)
    _columns: tuple[str, ...] = field(default=Figure._fields, repr=False)

    def resized(self, replications: int | None = None, seed: int | None = None) -> AnyPlan[StudyT]:
        """The same plan with other replications or another seed."""
        if replications is None:
            replications = self.plan.replications
        if seed is None:
            seed = self.plan.seed
        return self.plan.resized(replications, seed)

    def beside(self, study: AnyStudy) -> "pd.DataFrame":
        """The published figures and ours, in the paper's units. Ours is NaN where the study has none yet."""
        import pandas as pd

        rows = self._rows(self._comparable(study))
        table = pd.DataFrame(list(rows), columns=list(self._columns))
        if "published" in table:
            table.insert(list(table).index("ours") + 1, "ratio", table["ours"] / table["published"])
        return table

    def _comparable(self, study: AnyStudy) -> StudyT:
        """The study, if its figures mean what the paper's do."""
        remedy = "run the preset's own plan"
        if type(study.plan) is not type(self.plan):
            raise DataError(f"This study is of another kind than {self.label!r}; {remedy}.")
        if isinstance(self.plan, Plan):
            for setting in ("kernel", "rounding"):
                if getattr(study.plan, setting) != getattr(self.plan, setting):
                    raise DataError(f"This study's {setting} is not that of {self.label!r}; {remedy}.")
        return cast(StudyT, study)


def lookup(study: Study) -> Callable[[Cell, str], float]:
    """A function that gives one figure of the study's summary, or NaN if the study lacks the cell."""
    rows = study.summary.set_index(["density", "n", "method"]).to_dict("index")

    def figure(cell: Cell, column: str) -> float:
        return float(rows[cell][column]) if cell in rows else math.nan

    return figure


def printed(table: str) -> Iterator[tuple[Any, ...]]:
    """The rows of a table typed as text. A dash is a figure that the paper leaves blank."""
    for line in table.strip().splitlines():
        yield tuple(_entry(word) for word in line.split())


def _entry(word: str) -> float | str:
    """One word of a typed table, as a number if it is one."""
    if word == "-":
        return math.nan
    if word.isdigit():
        return int(word)
    try:
        return float(word)
    except ValueError:
        return word
