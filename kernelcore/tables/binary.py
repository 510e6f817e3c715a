"""Read Parquet and ``.npy``, whose columns come typed."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .._base.errors import DataError
from .._base.notes import Note
from .grid import Columns
from .options import Options
from .source import Content
from .watched import Worker
from .wording import STORED_NUMBER, listed

_BATCH_ROWS = 1 << 16
_BATCH_CELLS = 1 << 22
_WORKER = Worker(
    "parquet", "Parquet file", if_large="save fewer rows or columns", if_damaged="; save it again"
)


def read_parquet(content: Content, options: Options) -> Columns:
    """The columns of plain cells. A child process first checks that they unpack within the limits."""
    limits = options.limits
    limits.check_file(content.size)
    data = pa.py_buffer(content.whole())
    # Spark's INT96 times would overflow in nanoseconds, which span only the years 1677 to 2262.
    file = pq.ParquetFile(data, coerce_int96_timestamp_unit="us")
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    rows = max(file.metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape(rows, file.metadata.num_columns)
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    limits.check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks))
    fields = [field for field in file.schema_arrow if _is_cell_type(field.type)]
    if not fields:
        raise DataError("The Parquet file has no column of plain numbers, dates or text.")
    # Repeated text is stored once, and the declared sizes may be false, so only unpacking tells the size.
    request = {
        "positions": [j for j, field in enumerate(file.schema_arrow) if _is_cell_type(field.type)],
        "batch": max(1, min(_BATCH_ROWS, _BATCH_CELLS // len(fields))),
        "bytes": limits.unpacked_bytes,
    }
    with _WORKER.run(content, "parquet", request, options) as output:
        limits.check_unpacked(int(output.read()))
    batches = []
    done = 0
    names = list(dict.fromkeys(field.name for field in fields))
    for batch in file.iter_batches(_BATCH_ROWS, columns=names, use_threads=False):
        batch.validate(full=True)
        batches.append(batch)
        done += len(batch)
        limits.check_shape(done, batch.num_columns)
        options.progress(0.3 + 0.2 * done / max(1, rows))
    if not done:
        raise DataError("The file has no rows of data.")
    table = pa.Table.from_batches(batches)
    columns = Columns(table.column_names, [standard(column) for column in table.columns])
    if skipped := [name for name in file.schema_arrow.names if name not in names]:
        columns.notes.append(Note("skipped-fields", f"Skipped nested or binary columns: {listed(skipped)}."))
    if zoned := [field.name for field in fields if getattr(field.type, "tz", None) not in (None, "UTC")]:
        columns.notes.append(Note("time-zone", f"Converted the times in {listed(zoned)} to UTC."))
    return columns


def _value_type(kind: pa.DataType) -> pa.DataType:
    """The type of the values, also where they are stored as categories."""
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def _is_cell_type(kind: pa.DataType) -> bool:
    """Whether a column of this type holds one number, time or text in each cell."""
    kind = _value_type(kind)
    types = pa.types
    tests = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null, _is_text)
    return any(test(kind) for test in tests) or (types.is_temporal(kind) and not types.is_interval(kind))


def standard(column: pa.Array) -> pa.Array:
    """The column as 64-bit numbers, timestamps without a zone, durations, or text."""
    kind = _value_type(column.type)
    if _is_text(kind):
        text = pc.replace_substring(column.cast(pa.large_string()), STORED_NUMBER, "")
        return pc.utf8_trim_whitespace(text)
    column = column.cast(kind)
    if pa.types.is_integer(kind):
        return column if pa.types.is_uint64(kind) else column.cast(pa.int64())
    if pa.types.is_floating(kind):
        return column.cast(pa.float64())
    if pa.types.is_decimal(kind):
        return pc.binary_join_element_wise(STORED_NUMBER, column.cast(pa.string()), "")
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return column.cast(pa.timestamp(getattr(kind, "unit", "ms")))
    if pa.types.is_time(kind):
        return column.cast(pa.time64("ns")).cast(pa.int64()).cast(pa.duration("ns"))
    return column if pa.types.is_duration(kind) else column.cast(pa.large_string())


def read_npy(content: Content, options: Options) -> Columns:
    """The columns of an array. Its header is checked against the limits before any data are loaded."""
    with content.open() as stream:
        version = np.lib.format.read_magic(stream)
        if version == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
        start = stream.tell()
    if dtype.hasobject:
        raise DataError("The .npy file holds pickled Python objects, which are never loaded; save numbers.")
    lengths = [length for length in shape if length != 1] or [1]
    if len(lengths) > (1 if dtype.names else 2):
        raise DataError(f"The array has the shape {shape}, and a table has only rows and columns.")
    options.limits.check_shape(lengths[0], len(dtype.names) if dtype.names else math.prod(lengths[1:]))
    size = math.prod(shape) * dtype.itemsize
    options.limits.check_unpacked(size)
    if start + size > content.size:
        raise DataError("The .npy file is cut off; save it again.")
    with content.open() as stream:
        array = np.lib.format.read_array(stream, allow_pickle=False).reshape(lengths)
    if not size:
        raise DataError("The file has no rows of data.")
    if dtype.names:
        return Columns(list(dtype.names), [_from_numpy(array[name]) for name in dtype.names])
    arrays = [_from_numpy(column) for column in array.reshape(len(array), -1).T]
    return Columns([""] * len(arrays), arrays)


def _from_numpy(values: np.ndarray) -> pa.Array:
    """One column of an array, in the types of `standard`."""
    kind = values.dtype.kind
    if values.ndim > 1 or kind not in "iufbmMUS":
        what = "complex numbers" if kind == "c" else "nested or raw fields"
        raise DataError(f"The array holds {what}, not real numbers, dates or text.")
    if kind == "f":
        with np.errstate(all="ignore"):  # long doubles may overflow, and NaNs may signal
            values = values.astype(np.float64)
    elif kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    elif kind in "mM":
        # Arrow has only the units from seconds to nanoseconds.
        unit, _ = np.datetime_data(values.dtype)
        if unit in ("Y", "M", "W", "D", "h", "m"):
            values = values.astype(f"{kind}8[s]")
        elif unit not in ("s", "ms", "us", "ns"):
            values = values.astype(f"{kind}8[ns]")
    return standard(pa.array(values.astype(values.dtype.newbyteorder("="), copy=False)))
