"""A script that unpacks the columns of a Parquet file, keeps nothing, and prints their size in bytes.

It stops once they exceed the size in the request.
"""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq


def _size(column: pa.Array) -> int:
    """The column's bytes once decoded: a dictionary's entry counts for each cell that refers to it."""
    if pa.types.is_dictionary(column.type) and not pa.types.is_primitive(column.type.value_type):
        lengths = pc.binary_length(column.dictionary.cast(pa.large_string()))
        return pc.sum(lengths.take(column.indices)).as_py() or 0
    return column.nbytes


def main(path: str, request: dict[str, Any]) -> None:
    file = pq.ParquetFile(path, pre_buffer=False)
    size = 0
    names = [file.schema_arrow.names[position] for position in request["positions"]]
    for batch in file.iter_batches(request["batch"], columns=list(dict.fromkeys(names)), use_threads=False):
        size += sum(map(_size, batch.columns))
        if size > request["bytes"]:
            break
    print(size)
