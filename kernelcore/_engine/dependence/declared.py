"""What a caller says of how the rows depend on each other: their clusters, and whether they are a series."""

from typing import Any, NamedTuple

import numpy as np

from ..._base.arguments import is_auto
from ..._base.arrays import Ints
from ..._base.errors import DataError
from ..inputs.columns import name_of


class Declared(NamedTuple):
    """Each row's cluster, or −1 if it has no id. A ``series`` of None means: check the rows' order."""

    clusters: Ints | None = None
    series: bool | None = None
    name: str | None = None  # of the column of ids

    @classmethod
    def of(cls, clusters: Any, series: Any) -> "Declared":
        """Check a caller's ``clusters`` and ``series``."""
        if not is_auto(series) and not isinstance(series, bool | np.bool_):
            raise DataError(f'series must be "auto", True or False, not {series!r}.')
        codes = None if clusters is None else cluster_codes(clusters)
        return cls(codes, None if is_auto(series) else bool(series), name_of(clusters))

    def take(self, which: slice | np.ndarray) -> "Declared":
        """The same, for the rows picked by a mask or by their numbers."""
        return self if self.clusters is None else self._replace(clusters=self.clusters[which])

    def require_rows(self, size: int) -> None:
        """Raise a `DataError` unless any clusters are those of this many rows."""
        if self.clusters is not None and len(self.clusters) != size:
            raise DataError(
                f"There are {size:,} values but {len(self.clusters):,} ids of clusters; each row needs one."
            )


NOTHING_DECLARED = Declared()


def cluster_codes(ids: Any) -> Ints:
    """A number from 0 for each different id, and −1 for one that is missing or blank."""
    import pandas as pd

    if isinstance(ids, str | bytes | dict | set) or not hasattr(ids, "__len__"):
        raise DataError("The clusters must be a column with an id for each value, and not a column's name.")
    if getattr(ids, "ndim", 1) != 1:
        raise DataError("The clusters must be one column of ids.")
    try:
        codes, distinct = pd.factorize(pd.Series(ids if hasattr(ids, "dtype") else list(ids)))
    except TypeError:
        raise DataError("Each id of a cluster must be a number or a text.") from None
    if distinct.dtype.kind not in "biufmM":
        blank = [code for code, each in enumerate(distinct) if isinstance(each, str) and not each.strip()]
        codes = np.where(np.isin(codes, blank), -1, codes)
    return np.asarray(codes, dtype=np.intp)


def joined_chains(values: Any, declared: Declared) -> tuple[Any, Declared]:
    """Several chains, as the rows of a matrix or as a list of columns, in one column with a cluster each."""
    if not declared.series:
        return values, declared
    is_list = isinstance(values, list | tuple) and len(values) > 1 and all(np.ndim(v) == 1 for v in values)
    shape = () if hasattr(values, "columns") else getattr(values, "shape", ())
    if not (is_list or len(shape) == 2):
        return values, declared
    chains = list(values) if is_list else list(np.asanyarray(values))
    lengths = [len(chain) for chain in chains]
    if max(lengths, default=0) <= 1:  # one column, written as a matrix
        return values, declared
    if declared.clusters is not None:
        raise DataError("Several chains are clusters already; give the chains, or one column with clusters.")
    if len(chains) > max(lengths):
        raise DataError(
            f"That would be {len(chains):,} chains of {max(lengths):,} draws. Each row must be one chain, so "
            "transpose the matrix; or pass one column, with each value's chain as clusters."
        )
    join = np.ma.concatenate if any(map(np.ma.isMaskedArray, chains)) else np.concatenate
    return join(chains), declared._replace(clusters=np.repeat(np.arange(len(chains)), lengths))
