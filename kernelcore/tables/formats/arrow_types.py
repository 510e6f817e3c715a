"""Reduce Arrow's many types to the few that the later stages handle."""

import pyarrow as pa
import pyarrow.compute as pc

from ..common.cells import is_text_type
from ..common.wording import STORED_NUMBER


def _value_type(arrow_type: pa.DataType) -> pa.DataType:
    """The type of the values, also when they are dictionary-encoded."""
    return arrow_type.value_type if pa.types.is_dictionary(arrow_type) else arrow_type


def is_scalar_type(arrow_type: pa.DataType) -> bool:
    """Whether a column of this type holds one number, time or text in each cell."""
    arrow_type = _value_type(arrow_type)
    types = pa.types
    tests = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null)
    is_time = types.is_temporal(arrow_type) and not types.is_interval(arrow_type)
    return is_time or is_text_type(arrow_type) or any(test(arrow_type) for test in tests)


def to_standard_type(column: pa.Array) -> pa.Array:
    """The column as 64-bit numbers, timestamps without a zone, durations, or text."""
    arrow_type = _value_type(column.type)
    if is_text_type(arrow_type):
        text = pc.replace_substring(column.cast(pa.large_string()), STORED_NUMBER, "")
        return pc.utf8_trim_whitespace(text)
    column = column.cast(arrow_type)
    if pa.types.is_integer(arrow_type):
        return column if pa.types.is_uint64(arrow_type) else column.cast(pa.int64())
    if pa.types.is_floating(arrow_type):
        return column.cast(pa.float64())
    if pa.types.is_decimal(arrow_type):
        return pc.binary_join_element_wise(STORED_NUMBER, column.cast(pa.string()), "")
    if pa.types.is_timestamp(arrow_type) or pa.types.is_date(arrow_type):
        return column.cast(pa.timestamp(getattr(arrow_type, "unit", "ms")))
    if pa.types.is_time(arrow_type):
        return column.cast(pa.time64("ns")).cast(pa.int64()).cast(pa.duration("ns"))
    return column if pa.types.is_duration(arrow_type) else column.cast(pa.large_string())
