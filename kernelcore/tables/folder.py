"""A folder of Parquet files, as Spark, Dask and Arrow write one table. It may be too large for memory."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.dataset as ds
import pyarrow.parquet as pq

from .._base.errors import DataError
from .._base.notes import Note
from .._engine.inputs.partitions import Partitions, Summary
from .common.cells import is_text_type
from .common.wording import quoted
from .formats.arrow_types import to_standard_type
from .limits import Limits
from .reading import read_table
from .table import Table

_MAGIC = b"PAR1"  # with which every Parquet file starts, whatever its name
_ROW_LABELS = re.compile(r"__(index_level_\d+|null_dask_index)__")  # as pandas and Dask name them
_FIRST_ROWS = 10_000  # enough to tell the measurements from the other columns (a judgement)


class Folder:
    """The Parquet files in a folder and below it. A subfolder named like ``year=2024`` adds a column."""

    def __init__(self, path: Path) -> None:
        self.path = path
        files = [str(file) for file in sorted(path.rglob("*")) if _is_part(file, path)]
        if not files:
            raise DataError(f"{quoted(str(path), 200)} is a folder, and has no Parquet files in it.")
        with self.errors_named():
            found = ds.dataset(files, partitioning="hive", partition_base_dir=str(path))
            schemas = {file.path: file.physical_schema for file in found.get_fragments()}
            self._columns_of = {file: schema.names for file, schema in schemas.items()}
            # One file may have whole numbers where another has fractions.
            fields = pa.unify_schemas([found.schema, *schemas.values()], promote_options="permissive")
            schema = pa.schema(field for field in fields if not _ROW_LABELS.fullmatch(field.name))
            self.dataset = ds.dataset(files, schema, partitioning="hive", partition_base_dir=str(path))
            self.rows: int = self.dataset.count_rows()

    def is_typed(self, name: str) -> bool:
        """Whether there is a column of exactly this name, which the files hold as numbers or times."""
        schema = self.dataset.schema
        return name in schema.names and not is_text_type(schema.field(name).type)

    def notes_on(self, name: str) -> tuple[Note, ...]:
        """A doubt if only some of the files have this column, as when its name is spelt in two ways."""
        lacking = [file for file, names in self._columns_of.items() if name not in names]
        if len(lacking) in (0, len(self._columns_of)):  # one that no file has comes from the subfolders
            return ()
        example = quoted(Path(lacking[0]).name)
        message = (
            f"{len(lacking):,} of the {len(self._columns_of):,} files, such as {example}, "
            f"have no column {quoted(name)}, so their rows count as missing."
        )
        return (Note("missing-column", message, doubt=True),)

    def first_rows(self) -> Table:
        """The start of the table, which shows its columns."""
        with self.errors_named():
            return self._as_table(self.dataset.head(_FIRST_ROWS))

    def whole(self) -> Table:
        """The whole table, in memory."""
        Limits().check_shape(self.rows, len(self.dataset.schema))
        with self.errors_named():
            return self._as_table(self.dataset.to_table())

    @contextmanager
    def errors_named(self) -> Iterator[None]:
        """Turn a fault in one of the files into a `DataError`."""
        try:
            yield
        except pa.ArrowException as error:
            raise DataError(
                f"The files in {quoted(str(self.path), 200)} are not one table: {error}"
            ) from None

    def _as_table(self, rows: pa.Table) -> Table:
        """Reading them as one file gives the columns the types, roles and notes that a file's have."""
        file = pa.BufferOutputStream()
        pq.write_table(rows, file, compression="none")
        return read_table(file.getvalue().to_pybytes(), name=self.path.resolve().stem)


def _is_part(file: Path, folder: Path) -> bool:
    """Writers start the names of their own records with a dot or an underscore."""
    if not file.is_file() or any(name.startswith((".", "_")) for name in file.relative_to(folder).parts):
        return False
    with file.open("rb") as content:
        return content.read(len(_MAGIC)) == _MAGIC or file.suffix == ".parquet"


class FolderColumn(Partitions):
    """One column of a folder, a group of rows at a time.

    ``where`` is another column and the value that it must have. The ``missing`` codes stand for no value.
    ``progress`` is told the number of each pass over the rows, and the share of it that is done.
    """

    def __init__(
        self,
        folder: Folder,
        name: str,
        where: tuple[str, str] | None,
        missing: Sequence[float],
        progress: Callable[[int, float], object],
    ) -> None:
        self.name, self._folder, self._missing, self._progress = name, folder, missing, progress
        self.condition = where and (where[0], self._typed(*where))
        self._filter = self.condition and pc.field(self.condition[0]) == self.condition[1]
        with folder.errors_named():
            files = folder.dataset.get_fragments(self._filter)
            self._groups = [group for file in files for group in file.split_by_row_group()]
            self.dtype = self._values(folder.dataset.schema.empty_table()).dtype
            if where and not folder.dataset.count_rows(filter=self._filter):
                some = pc.unique(folder.dataset.head(_FIRST_ROWS, columns=[where[0]]).column(0))[
                    :8
                ].to_pylist()
                raise DataError(
                    f"No row has {where[0]} = {where[1]!r}; some have {', '.join(map(repr, some))}."
                )
        self.count, self._passes = len(self._groups), 0

    def reduce(
        self, summarise: Callable[[Any, Any], Summary], argument: Any, add: Callable[[list[Summary]], Summary]
    ) -> Summary:
        self._passes += 1
        totals: list[Summary] = []
        with self._folder.errors_named():
            for done, group in enumerate(self._groups, start=1):
                rows = group.to_table(self._folder.dataset.schema, [self.name], self._filter)
                totals = [add([*totals, summarise(self._values(rows), argument)])]
                self._progress(self._passes, done / self.count)
        return totals[0]

    def _typed(self, name: str, text: str) -> Any:
        """A value that was typed as text, as the type of its column."""
        schema = self._folder.dataset.schema
        if name not in schema.names:
            raise DataError(f"There is no column {name!r} to filter on.")
        kind = schema.field(name).type
        try:
            return pa.scalar(text).cast(getattr(kind, "value_type", kind))
        except pa.ArrowException:
            raise DataError(f"No row has {name} = {text!r}; that column holds {kind} values.") from None

    def _values(self, rows: pa.Table) -> Any:
        column = rows.column(self.name).combine_chunks()
        if getattr(column.type, "tz", None):
            return column.to_pandas()  # which keeps the zone, for folding by its clock
        is_single = pa.types.is_float32(column.type)
        column = column.cast(pa.float64()) if pa.types.is_decimal(column.type) else to_standard_type(column)
        is_missing = column.is_null().to_numpy(zero_copy_only=False)
        # Integers with gaps would become floats, which cannot hold the large ones.
        values = (column.fill_null(0) if pa.types.is_integer(column.type) else column).to_numpy(False)
        if self._missing:
            with np.errstate(over="ignore"):  # in single precision, a code such as −99.9 is another number
                is_missing |= np.isin(values, np.array(self._missing, np.float32 if is_single else float))
        return np.ma.masked_array(values, is_missing)
