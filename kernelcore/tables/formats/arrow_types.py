"""Reduce Arrow's many types to the few that the later stages handle."""

import pyarrow as pa
import pyarrow.compute as pc

from ..common.wording import STORED_NUMBER


def _value_type(kind: pa.DataType) -> pa.DataType:
    """The type of the values, also where they are stored as categories."""
    return kind.value_type if pa.types.is_dictionary(kind) else kind


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def is_scalar_type(kind: pa.DataType) -> bool:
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
