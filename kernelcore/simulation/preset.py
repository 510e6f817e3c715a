"""A paper's simulation study, and the table that compares its published values with ours."""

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


class PublishedValue(NamedTuple):
    """One published value beside ours. ``published_se`` is its Monte Carlo error, if known."""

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
    _columns: tuple[str, ...] = field(default=PublishedValue._fields, repr=False)

    def resized(self, replications: int | None = None, seed: int | None = None) -> AnyPlan[StudyT]:
        """The preset's plan, with a different number of replications or a different seed."""
        replications = self.plan.replications if replications is None else replications
        return self.plan.resized(replications, self.plan.seed if seed is None else seed)

    def beside(self, study: AnyStudy) -> "pd.DataFrame":
        """The published values beside ours, in the paper's units. Ours is NaN until its samples are run."""
        import pandas as pd

        rows = self._rows(self._checked_study(study))
        table = pd.DataFrame(list(rows), columns=list(self._columns))
        if "published" in table:
            table.insert(list(table).index("ours") + 1, "ratio", table["ours"] / table["published"])
        return table

    def _checked_study(self, study: AnyStudy) -> StudyT:
        """The study, after checking that its results are comparable with the paper's."""
        remedy = "run the preset's own plan"
        if type(study.plan) is not type(self.plan):
            raise DataError(f"This study is not of the same kind as {self.label!r}; {remedy}.")
        if isinstance(self.plan, Plan):
            for setting in ("kernel", "rounding"):
                if getattr(study.plan, setting) != getattr(self.plan, setting):
                    raise DataError(f"This study's {setting} is not that of {self.label!r}; {remedy}.")
        return cast(StudyT, study)


def summary_lookup(study: Study) -> Callable[[Cell, str], float]:
    """A function that gives one value of the study's summary, or NaN if the study lacks the cell."""
    rows = study.summary.set_index(["density", "n", "method"]).to_dict("index")

    def figure(cell: Cell, column: str) -> float:
        return float(rows[cell][column]) if cell in rows else math.nan

    return figure


def parse_table(table: str) -> Iterator[tuple[Any, ...]]:
    """The rows of a whitespace-separated table. A dash is a value that the paper leaves blank."""
    for line in table.strip().splitlines():
        yield tuple(_parse_entry(word) for word in line.split())


def _parse_entry(word: str) -> float | str:
    """One entry of such a table, as a number if it is one."""
    if word == "-":
        return math.nan
    try:
        return int(word) if word.isdigit() else float(word)
    except ValueError:
        return word
