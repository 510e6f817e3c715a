"""A script that reads an SPSS, Stata or SAS file with pyreadstat. ``statistical`` describes its output."""

import contextlib
import re
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyreadstat

from .exchange import within_limits, write_columns, write_line
from .letters import Decoder
from .spss_weight import weight_in_por, weight_in_sav

_READERS: dict[str, Any] = {
    "sav": pyreadstat.read_sav,
    "por": pyreadstat.read_por,
    "dta": pyreadstat.read_dta,
    "sas7bdat": pyreadstat.read_sas7bdat,
    "xpt": pyreadstat.read_xport,
}
_WEIGHT_FINDERS = {"sav": weight_in_sav, "por": weight_in_por}
_DAY = 86_400  # seconds
_XPT_RECORD = 80  # bytes; SAS's transport format is written in records of this length
_POR_HEADER = 474  # bytes, which hold a table of all characters
_UNICODE_DTA = rb"<stata_dta><header><release>1(?:1[89]|[2-9])"  # earlier releases do not name their encoding
_BYTES = "ISO-8859-1"  # gives each byte as one character
# A time is a number with one of these display formats. Each maps to the seconds in one unit, and to the
# epoch of a date or None for a duration. pyreadstat's own conversion would turn 25 hours into 1.
TimeFormats = dict[str, tuple[float, str | None]]
_WIDTH = r"\d*\.?\d*"
# Whole names, since a user's own formats may be called TIMEPT or DATEFLG.
_SAS_CLOCKS = rf"(?i:TOD|TIMEAMPM|NLTIME|NLTIMAP){_WIDTH}"
_SAS_TIME_FORMATS: TimeFormats = {
    r"(?i:DATETIME|DATEAMPM|MDYAMPM|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|EURDFDT|(?:E|B|IS)8601(?:D[NTXZ]|LX)"
    rf"|NLDATM(?:AP|DT|MN|T[MZ]|W[NZ]?|Y[RW]|Z|(?:MD|Y[MQ])?[LMS]?)){_WIDTH}|{_SAS_CLOCKS}": (
        1,
        "1960-01-01",
    ),
    r"(?i:DATE|(?:WEEK|WORD)DAT[EX]|(?:DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|(?:MMYY|YYMM|YYQR?)[CDNPS]?|MONYY|YYMON"
    r"|JULIAN|MINGUO|NENGO|DOWNAME|MONNAME|(?:YY)?WEEK[UVW]|EURDF(?:D[DE]|MY|W[DK]X)|(?:E|B|IS)8601DA"
    rf"|NLDATE(?:MN|WN?|Y[RW]|(?:MD|Y[MQ])?[LMS]?)){_WIDTH}": (_DAY, "1960-01-01"),
    rf"(?i:TIME|HHMM|MMSS|HOUR|(?:E|B|IS)8601(?:T[MXZ]|LZ)){_WIDTH}": (1, None),
}
_SPSS_TIME_FORMATS: TimeFormats = {
    rf"(?:[AEJS]?DATE|DATETIME|YMDHMS|MOYR|QYR|WKYR){_WIDTH}": (1, "1582-10-14"),
    rf"[DM]?TIME{_WIDTH}": (1, None),
}
_TIME_FORMATS: dict[str, TimeFormats] = {
    "sav": _SPSS_TIME_FORMATS,
    "por": _SPSS_TIME_FORMATS,
    "dta": {r"%-?t[cC].*": (0.001, "1960-01-01"), r"%-?t?d.*": (_DAY, "1960-01-01")},
    "sas7bdat": _SAS_TIME_FORMATS,
    "xpt": _SAS_TIME_FORMATS,
}
# These show only the clock, both of a date and time and of a time that has no date.
_CLOCK_ONLY = rf"%-?t[cC](?:[Hh][Hh]|MM|mm|SS|ss|\.s+|[aA]\.?[mM]\.?|[:._ +])+|{_SAS_CLOCKS}"
_LONGEST_CLOCK = 366 * _DAY  # a judgement: no one's data lie only in the year about 1 January 1960


def _read(path: str, request: dict[str, Any], as_bytes: bool, **settings: Any) -> tuple[Any, bool]:
    """The data frame with its metadata, and whether their text is still bytes, one to a character.

    Python decodes those, since the library's converter has other names for the encodings on each system.
    """
    read = partial(_READERS[request["format"]], path, disable_datetime_conversion=True, **settings)
    if request["format"] == "por":  # it has its own table of characters
        return read(), False
    if not as_bytes:
        with contextlib.suppress(UnicodeDecodeError, pyreadstat.ReadstatError):
            return read(), False
    return read(encoding=_BYTES), True


def _decoded(value: Any, decode: Decoder) -> Any:
    """The value with all its text decoded. It is an Arrow array, or something that JSON can hold."""
    if isinstance(value, str):
        try:
            return decode(value.encode(_BYTES))
        except UnicodeEncodeError:  # the library always reads Stata's long strings as UTF-8
            return value
    if isinstance(value, list | tuple):
        return [_decoded(each, decode) for each in value]
    if isinstance(value, dict):
        return {key: _decoded(each, decode) for key, each in value.items()}
    is_text = getattr(value, "type", None) in (pa.string(), pa.large_string())
    if is_text and not pc.all(pc.string_is_ascii(value)).as_py():
        distinct = pc.unique(value)
        texts = pa.array(_decoded(distinct.to_pylist(), decode), pa.large_string())
        return texts.take(pc.index_in(value, distinct))
    return value


def _time_unit(column: Any, display: str, file_format: str) -> tuple[float, str | None] | None:
    for pattern, (seconds, epoch) in _TIME_FORMATS[file_format].items():
        if re.fullmatch(pattern, display):
            is_clock = re.fullmatch(_CLOCK_ONLY, display) and column.dtype.kind in "iuf"
            has_no_date = is_clock and column.abs().max() * seconds < _LONGEST_CLOCK
            return seconds, None if has_no_date else epoch
    return None


def _column_metadata(name: str, column: Any, metadata: Any, file_format: str) -> dict[str, Any]:
    display = metadata.original_variable_types.get(name) or ""
    time = _time_unit(column, display, file_format)
    return {
        "name": name,
        "labels": list(metadata.variable_value_labels.get(name, {}).items()),
        "missing": [(codes["lo"], codes["hi"]) for codes in metadata.missing_ranges.get(name, [])],
        "time": time,
        "has_leap_seconds": bool(time and time[1] and re.match("%-?tC", display)),
    }


def main(path: str, request: dict[str, Any]) -> None:
    file_format = request["format"]
    # A transport file does not say how many rows it has, so only its length can show that it is cut off.
    if file_format == "xpt" and Path(path).stat().st_size % _XPT_RECORD:
        raise EOFError
    with open(path, "rb") as file:
        is_old_stata = file_format == "dta" and not re.match(_UNICODE_DTA, file.read(64))
    as_bytes = bool(request["encoding"] or request["guess"] or is_old_stata)
    (_, metadata), as_bytes = _read(path, request, as_bytes, metadataonly=True)
    declared = None if as_bytes else metadata.file_encoding
    height, width = metadata.number_rows or 0, metadata.number_columns
    if within_limits(height, width, request):
        # SPSS's codes for missing values are kept for now, so that they can be counted.
        codes = {"user_missing": True} if file_format == "sav" else {}
        one_too_many = min(request["rows"], request["cells"] // max(1, width), 2**31 - 2) + 1
        row_limit = 0 if height else one_too_many
        (frame, metadata), as_bytes = _read(path, request, as_bytes, row_limit=row_limit, **codes)
        height = len(frame)
    if not within_limits(height, width, request):
        write_line({"height": height, "width": width})
        return
    found: dict[str, Any] = {
        "variables": [_column_metadata(name, frame[name], metadata, file_format) for name in frame]
    }
    if find_weight := _WEIGHT_FINDERS.get(file_format):
        found["weights"] = find_weight(path, metadata)
    arrays = [pa.array(frame[name], from_pandas=True) for name in frame]
    decode = Decoder(request, declared)
    if as_bytes:
        found, arrays = _decoded([found, arrays], decode)
    if file_format == "por":
        found["has_lost_letters"] = not Path(path).read_bytes()[_POR_HEADER:].isascii()
    else:
        found |= decode.report()
    write_line({"height": height, "width": width, **found})
    write_columns(arrays)
