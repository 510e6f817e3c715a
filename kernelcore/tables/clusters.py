"""Read a column of ids, which says which rows belong together, and find one that is not in use."""

import math
import shlex
from collections.abc import Collection, Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from .._base.arrays import Floats, Ints
from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import shortened
from .common.wording import listed, quoted
from .roles.identifiers import names_individuals
from .table import Table

if TYPE_CHECKING:
    import pandas as pd

# The limits are judgements, made with the tables of docs/validation/files.md in view.
_FEWEST_NAMED_IDS, _FEWEST_IDS = 6, 15  # with and without a name such as "id"; fewer are likelier groups
_MOST_ROWS_FOR_EACH_ID = 3  # times the number of ids; a few large groups are categories
_LEAST_REPEATED = 0.5  # the share of the rows whose id has another row
_LEAST_CORRELATION, _STRONG_CORRELATION, _LEAST_DESIGN_EFFECT = 0.05, 0.5, 1.5
_LEVEL = 0.01  # of the F tests of all the columns together
_MOST_TREND = 0.6  # it is about 0 for an id, and about 1 for a measurement
_MOST_UNEVEN = 0.5  # the standard deviation of the ids' sizes over their mean
_MOST_RUNS = 1.1  # of consecutive rows, for each id
# These keep the search quick on a long or a wide table.
_ROWS_PROBED, _ROWS_TESTED = 1000, 20_000
_MOST_COLUMNS, _FEWEST_TESTED, _MOST_TESTED, _MOST_CELLS = 50, 3, 12, 3_000_000


def ids_of(table: Table, column: str, name: str) -> "pd.Series":
    """The column ``name``, as the ids of the clusters of ``column``."""
    if name not in table.frame or name == column:
        others = [each for each in table.frame.columns if each != column]
        choice = f": {listed(others)}" if others else ", and it has no other"
        raise DataError(f"The clusters must be another column of the file, not {quoted(name)}{choice}.")
    if table.frame[name].isna().all():
        raise DataError(f"Column {quoted(name)} is empty, so it names no clusters.")
    return table.frame[name]


class Likeness(NamedTuple):
    """How much alike the rows of one id are, by an analysis of variance of the values' ranks."""

    correlation: float  # within ids
    design_effect: float
    p_value: float
    trend: float  # the share of the ids' differences that follows from their order, as with a measurement
    is_regular: bool  # whether the ids have about as many rows each, or their rows stand together

    def matters(self, level: float) -> bool:
        """Whether the likeness is significant at this level, and great enough to change a result."""
        is_great = self.correlation >= _LEAST_CORRELATION and self.design_effect >= _LEAST_DESIGN_EFFECT
        return is_great and self.p_value < level


def suggest_clusters(
    table: Table, column: str, taken: Collection[str | None] = (), rows: Ints | None = None
) -> str | None:
    """The column of ids whose rows lie much closer in ``column`` than chance allows, if there is one.

    The columns that are ``taken`` are passed over. ``rows`` has the numbers of those in use, if not all are.
    """
    if column == table.class_column:
        return None
    values = table.column(column)
    size = len(values) if rows is None else len(rows)
    probed = np.random.default_rng(0).choice(size, min(size, _ROWS_PROBED), replace=False)
    probed = probed if rows is None else rows[probed]
    most = min(max(_MOST_CELLS // len(values), _FEWEST_TESTED), _MOST_TESTED)
    names = list(islice(_candidates(table, {values.name, *taken}, probed), most))
    offers: list[tuple[bool, float, int, str]] = []
    for name in names:
        ids, is_named = table.frame[name], names_individuals(name)
        likeness, is_text = _likeness_of_some(values, ids, rows, probed), name not in table.measurements
        if (
            likeness
            and likeness.matters(_LEVEL / len(names))
            and (is_named or _acts_as_id(likeness, is_text))
        ):
            # Rounded, so that of a code and its label the first is offered.
            offers.append((not is_named, -round(likeness.correlation, 6), len(offers), name))
    return min(offers)[-1] if offers else None


def clusters_note(name: str, column: str) -> Note:
    """The offer of a column of ids that is not in use."""
    flag = shlex.quote(shortened(name, 200))
    message = (
        f"{likeness_in_words(name, column)} If they belong together, as repeated measures do, choose "
        f"{quoted(name)} as the clusters (--clusters {flag} on the command line)."
    )
    return Note("clusters", message, doubt=True)


def likeness_in_words(name: str, column: str) -> str:
    """Why the column ``name`` is offered, as a sentence."""
    return f"Rows with the same {quoted(name)} lie much closer in {quoted(column)} than chance allows."


def _candidates(table: Table, taken: set[object], probed: Ints) -> Iterator[str]:
    """The columns with many different whole numbers or texts. Those named as ids come first, then texts."""
    names = [name for name in table.frame.columns if name not in taken]
    numbers = set(table.measurements)
    for name in sorted(names, key=lambda name: (not names_individuals(name), name in numbers))[
        :_MOST_COLUMNS
    ]:
        cells = table.frame[name].iloc[probed].dropna()
        if cells.dtype.kind in "mMb" or (cells.dtype.kind == "f" and (cells % 1 != 0).any()):
            continue
        if cells.nunique() >= (_FEWEST_NAMED_IDS if names_individuals(name) else _FEWEST_IDS):
            yield name


def _likeness_of_some(
    values: "pd.Series", ids: "pd.Series", rows: Ints | None, probed: Ints
) -> Likeness | None:
    """The likeness within the ids that the ``probed`` rows have, or None if they cannot be clusters."""
    some = ids.iloc[probed].dropna().unique()
    has_one = ids.isin(some).to_numpy()
    used = np.flatnonzero(has_one) if rows is None else rows[has_one[rows]]
    if len(used) / len(some) > _MOST_ROWS_FOR_EACH_ID * len(some) and not names_individuals(str(ids.name)):
        return None
    if len(used) > _ROWS_TESTED:
        used = np.sort(np.random.default_rng(0).choice(used, _ROWS_TESTED, replace=False))
    ranks = np.asarray(values.iloc[used].rank().astype(float))
    has_value = ~np.isnan(ranks)
    return _likeness(ranks[has_value], ids.iloc[used[has_value]].factorize(sort=True)[0])


def _likeness(ranks: Floats, codes: Ints) -> Likeness | None:
    """``codes`` numbers the sorted ids from 0. None means that few repeat, or that they are not alike."""
    sizes = np.bincount(codes)
    n, count = len(ranks), len(sizes)
    if count < _FEWEST_NAMED_IDS or sizes[sizes > 1].sum() < _LEAST_REPEATED * n:
        return None
    means = np.bincount(codes, ranks) / sizes
    between = sizes @ (means - ranks.mean()) ** 2 / (count - 1)
    within = np.sum((ranks - means[codes]) ** 2) / (n - count)
    if between <= within:
        return None
    size_per_row = sizes @ sizes / n
    correlation = (between - within) / (between + ((n - size_per_row) / (count - 1) - 1) * within)
    # Von Neumann's successive differences: like ``between``, but blind to a smooth trend along the ids.
    between_neighbours = np.mean(np.diff(means) ** 2 / (1 / sizes[1:] + 1 / sizes[:-1]))
    return Likeness(
        correlation,
        design_effect=1 + (size_per_row - 1) * correlation,
        p_value=special.fdtrc(count - 1, n - count, between / within if within else math.inf),
        trend=(between - between_neighbours) / (between - within),
        is_regular=bool(
            sizes.std() < _MOST_UNEVEN * sizes.mean() or np.count_nonzero(np.diff(codes)) < _MOST_RUNS * count
        ),
    )


def _acts_as_id(likeness: Likeness, is_text: bool) -> bool:
    """Whether a column that is not named as an id is one, rather than a measurement or a category."""
    is_very_alike = is_text and likeness.correlation >= _STRONG_CORRELATION
    return likeness.trend < _MOST_TREND and (likeness.is_regular or is_very_alike)
