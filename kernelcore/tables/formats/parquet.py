"""Read Parquet files, whose columns are already typed."""

import pyarrow as pa
import pyarrow.parquet as pq

from ..._base.errors import DataError
from ..._base.notes import Note
from ..common.grid import Columns
from ..common.options import Options
from ..common.wording import listed
from ..source.content import Content
from .arrow_types import in_zone, is_scalar_type, to_standard_type
from .child_process import Worker

_BATCH_ROWS, _BATCH_CELLS = 1 << 16, 1 << 22  # unpacked between two checks of the limits
_WORKER = Worker(
    "parquet", "Parquet file", if_large="save fewer rows or columns", if_damaged="; save it again"
)


def read_parquet(content: Content, options: Options) -> Columns:
    """The columns of numbers, times and text. A child process first checks their unpacked size."""
    limits = options.limits
    limits.check_file(content.size)
    data = pa.py_buffer(content.read_all())
    # Spark's INT96 times would overflow in nanoseconds, which span only the years 1677 to 2262.
    file = pq.ParquetFile(data, coerce_int96_timestamp_unit="us")
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    rows = max(file.metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape(rows, file.metadata.num_columns)
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    limits.check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks))
    fields = [field for field in file.schema_arrow if is_scalar_type(field.type)]
    if not fields:
        raise DataError("The Parquet file has no column of plain numbers, dates or text.")
    # Repeated text is stored once, and the declared sizes may be false, so only unpacking tells the size.
    request = {
        "positions": [j for j, field in enumerate(file.schema_arrow) if is_scalar_type(field.type)],
        "batch": max(1, min(_BATCH_ROWS, _BATCH_CELLS // len(fields))),
        "bytes": limits.unpacked_bytes,
    }
    with _WORKER.run(content, "parquet", request, options) as output:
        limits.check_unpacked(int(output.read()))
    batches = []
    rows_read = 0
    names = list(dict.fromkeys(field.name for field in fields))
    for batch in file.iter_batches(_BATCH_ROWS, columns=names, use_threads=False):
        batch.validate(full=True)
        batches.append(batch)
        rows_read += len(batch)
        limits.check_shape(rows_read, batch.num_columns)
        options.progress(0.3 + 0.2 * rows_read / max(1, rows))
    if not rows_read:
        raise DataError("The file has no rows of data.")
    table = pa.Table.from_batches(batches)
    columns = Columns(table.column_names, [to_standard_type(column) for column in table.columns])
    if skipped := [name for name in file.schema_arrow.names if name not in names]:
        columns.notes.append(Note("skipped-fields", f"Skipped nested or binary columns: {listed(skipped)}."))
    for position, field in enumerate(table.schema):
        zone = getattr(field.type, "tz", None)
        times, columns.column_notes[position] = in_zone(columns.arrays[position], zone, field.name)
        columns.arrays[position] = times
    return columns
