"""A column that is stored in parts, such as a Dask array, and may be too large for memory."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..._base.errors import DataError
from ..._base.notes import Note, warn_of

Summary = TypeVar("Summary")
FEW_ROWS = 250_000  # fewer are simply gathered, as they are sorted in memory
_ADDED_AT_ONCE = 4  # summaries, so that a worker holds few (a judgement)
_BYTES_PER_ROW = 40  # to work on a gathered row: the value, its sorted copy and a few passing arrays


class Partitions(ABC):
    """A column's parts, each of which NumPy can take. ``count`` is how many there are."""

    name: str | None
    dtype: Any
    count: int

    @abstractmethod
    def reduce(
        self, summarise: Callable[[Any, Any], Summary], argument: Any, add: Callable[[list[Summary]], Summary]
    ) -> Summary:
        """``summarise(part, argument)`` where each part lies, with the results added in the parts' order."""


class _DaskPartitions(Partitions):
    """A Dask array or series, on whichever scheduler is in use."""

    def __init__(self, column: Any) -> None:
        if not hasattr(column, "chunks") and column.ndim == 2:
            if len(column.columns) != 1:
                raise DataError(f"The sample has {len(column.columns)} columns; pass one of them.")
            column = column[column.columns[0]]
        elif hasattr(column, "to_series"):  # an index
            column = column.to_series()
        self._column, self._is_array = column, hasattr(column, "chunks")
        if self._is_array and sum(not size <= 1 for size in column.shape) > 1:  # a size may be unknown
            raise DataError(f"The sample has several columns (shape {column.shape}); pass one of them.")
        self.name = column.name if not self._is_array and isinstance(column.name, str) else None
        self.dtype, self.count = column.dtype, column.npartitions

    def reduce(
        self, summarise: Callable[[Any, Any], Summary], argument: Any, add: Callable[[list[Summary]], Summary]
    ) -> Summary:
        from dask.delayed import delayed

        # Dask fuses a mapped function with whatever makes each part, so a worker holds one part at a time.
        work = partial(_boxed, summarise, self._column.ndim if self._is_array else None)
        shared = delayed(argument, traverse=False)  # so that it is sent to each worker once
        if self._is_array:
            meta = np.empty((0,) * self._column.ndim, object)
            boxes = self._column.map_blocks(work, shared, meta=meta).to_delayed().ravel()
        else:
            boxes = self._column.map_partitions(work, shared, meta=(None, object)).to_delayed()
        pending = [delayed(_unboxed)(box) for box in boxes]
        while len(pending) > 1:
            starts = range(0, len(pending), _ADDED_AT_ONCE)
            pending = [delayed(add)(pending[start : start + _ADDED_AT_ONCE]) for start in starts]
        summary: Summary = pending[0].compute()
        return summary


def _boxed(summarise: Callable[[Any, Any], Any], dimensions: int | None, part: Any, argument: Any) -> Any:
    """A part's summary, as the one entry of an array with these dimensions, or else of a series."""
    box = np.empty(1, object)
    box[0] = summarise(part, argument)
    return sys.modules["pandas"].Series(box) if dimensions is None else box.reshape((1,) * dimensions)


def _unboxed(box: Any) -> Any:
    return np.asarray(box).item()


def is_dask(values: Any) -> bool:
    """Whether this is a Dask array, series or frame. Dask itself is not imported."""
    return hasattr(type(values), "__dask_graph__") and hasattr(type(values), "to_delayed")


def partitions_of(values: Any) -> Partitions | None:
    """The parts of a column that is stored in parts."""
    if isinstance(values, Partitions):
        return values
    return _DaskPartitions(values) if is_dask(values) else None


def gathered(column: Any) -> Any:
    """A Dask column in memory, for work that needs its rows. Unless they are few, a warning says so."""
    if not is_dask(column):
        return column
    import psutil

    is_array = hasattr(column, "chunks")
    if is_array and math.isnan(column.size):
        column = column.copy().compute_chunk_sizes()
    rows = column.size if is_array else len(column)
    cause = (
        f"This needs the rows themselves, and the Dask column has {rows:,}. Only one column by itself, "
        "with no weights, counts, censoring, clusters, series or groups, is counted where it lies."
    )
    if rows * _BYTES_PER_ROW > psutil.virtual_memory().available:
        raise DataError(f"{cause} They would not fit in memory, so take a random sample of them.")
    if rows >= FEW_ROWS:
        warn_of([Note("gathered", f"{cause} They were gathered into memory.", doubt=True)])
    return column.compute()
