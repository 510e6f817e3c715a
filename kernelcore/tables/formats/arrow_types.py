"""Reduce Arrow's many types to the few that the later stages handle."""

import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..common.cells import is_text_type
from ..common.wording import STORED_NUMBER, quoted

_UTC = ("UTC", "GMT", "Etc/UTC", "Etc/GMT", "Z", "+00:00")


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


def _fits_zone(times: pa.Array, zone: str) -> bool:
    """Whether pandas can show these times in the zone. It cannot with a placeholder such as 0001-01-01."""
    ends = pa.array(pc.min_max(times).values(), times.type)
    try:
        str(ends.cast(pa.timestamp(times.type.unit, zone)).to_pandas().tolist())
    except (LookupError, ValueError, OSError, OverflowError, NotImplementedError):
        return False
    return True


def in_zone(times: pa.Array, zone: str | None, name: str) -> tuple[pa.Array, list[Note]]:
    """Times in UTC, given their zone again so that they fold by its clock. "" is an unnamed local zone."""
    if zone is None or zone in _UTC:
        return times, []
    if not zone:
        cause = "the file does not name their zone"
    elif _fits_zone(times, zone):
        message = f"Column {quoted(name)}: the times keep their zone, {zone}, and are folded by its clock."
        return times.cast(pa.timestamp(times.type.unit, zone)), [Note("time-zone", message)]
    else:
        cause = f"their zone {quoted(zone)} is not known, or not for all their years"
    message = (
        f"Column {quoted(name)}: the times are given in UTC, since {cause}; for local times of day, save "
        'them with a zone such as "Europe/Paris".'
    )
    return times, [Note("time-zone", message, doubt=True)]
