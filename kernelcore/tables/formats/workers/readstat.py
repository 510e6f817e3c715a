"""A script that reads an SPSS, Stata or SAS file with pyreadstat. ``statistical`` describes its output."""

import re
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyreadstat

from .exchange import within_limits, write_columns, write_line

_READERS: dict[str, Any] = {
    "sav": pyreadstat.read_sav,
    "dta": pyreadstat.read_dta,
    "sas7bdat": pyreadstat.read_sas7bdat,
    "xpt": pyreadstat.read_xport,
}
_DAY = 86_400  # seconds
_SAS_DATES = r"(?:NL|WEEK|WORD)?DAT[EX]|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|JULIAN|(?:E|B|IS)8601DA"
_XPT_RECORD = 80  # bytes; SAS's transport format is written in records of this length
# A time is a number with one of these display formats. Each maps to the seconds in one unit, and to the
# epoch of a date or None for a duration. pyreadstat's own conversion would turn 25 hours into 1.
TimeFormats = dict[str, tuple[float, str | None]]
_SAS_TIME_FORMATS: TimeFormats = {
    r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM|(?:E|B|IS)8601D[TNZ]": (1, "1960-01-01"),
    _SAS_DATES: (_DAY, "1960-01-01"),
    r"TIME|HHMM|MMSS|TOD|(?:E|B|IS)8601TM": (1, None),
}
_TIME_FORMATS: dict[str, TimeFormats] = {
    "sav": {r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR": (1, "1582-10-14"), r"[DM]?TIME": (1, None)},
    "dta": {
        r"%-?t[cC][Hh]": (0.001, None),
        r"%-?t[cC]": (0.001, "1960-01-01"),
        r"%-?t?d": (_DAY, "1960-01-01"),
    },
    "sas7bdat": _SAS_TIME_FORMATS,
    "xpt": _SAS_TIME_FORMATS,
}


def _read(path: str, request: dict[str, Any], **settings: Any) -> Any:
    """The data frame and its metadata. Older files do not name their encoding, so cp1252 is tried too."""
    read = _READERS[request["format"]]
    try:
        return read(path, encoding=request["encoding"], disable_datetime_conversion=True, **settings)
    except (UnicodeDecodeError, pyreadstat.ReadstatError):
        if request["encoding"]:
            raise
        return read(path, encoding="cp1252", disable_datetime_conversion=True, **settings)


def _column_metadata(name: str, metadata: Any, file_format: str) -> dict[str, Any]:
    display = metadata.original_variable_types.get(name) or ""
    times = [time for pattern, time in _TIME_FORMATS[file_format].items() if re.match(pattern, display)]
    return {
        "name": name,
        "labels": list(metadata.variable_value_labels.get(name, {}).items()),
        "missing": [(codes["lo"], codes["hi"]) for codes in metadata.missing_ranges.get(name, [])],
        "time": times[0] if times else None,
    }


def main(path: str, request: dict[str, Any]) -> None:
    file_format = request["format"]
    # A transport file does not say how many rows it has, so only its length can show that it is cut off.
    if file_format == "xpt" and Path(path).stat().st_size % _XPT_RECORD:
        raise EOFError
    _, metadata = _read(path, request, metadataonly=True)
    height, width = metadata.number_rows or 0, metadata.number_columns
    if within_limits(height, width, request):
        # SPSS's codes for missing values are kept for now, so that they can be counted.
        codes = {"user_missing": True} if file_format == "sav" else {}
        one_too_many = min(request["rows"], request["cells"] // max(1, width), 2**31 - 2) + 1
        frame, metadata = _read(path, request, row_limit=0 if height else one_too_many, **codes)
        height = len(frame)
    if not within_limits(height, width, request):
        write_line({"height": height, "width": width})
        return
    variables = [_column_metadata(name, metadata, file_format) for name in frame]
    write_line({"height": height, "width": width, "variables": variables})
    write_columns([pa.array(frame[name], from_pandas=True) for name in frame])
