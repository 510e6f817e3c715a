"""A script that reads an SPSS, Stata or SAS file with pyreadstat. ``statistical`` describes its answer."""

import re
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyreadstat

from .exchange import fits, write_columns, write_line

_READERS: dict[str, Any] = {
    "sav": pyreadstat.read_sav,
    "dta": pyreadstat.read_dta,
    "sas7bdat": pyreadstat.read_sas7bdat,
    "xpt": pyreadstat.read_xport,
}
_DAY = 86_400
_XPT_RECORD = 80  # bytes
# A time is a number with one of these display formats. Each has the seconds in a unit and, unless it is a
# duration, the day from which it counts. pyreadstat's own conversion would turn 25 hours into 1.
Times = dict[str, tuple[float, str | None]]
_SAS_TIMES: Times = {
    r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM|(?:E|B|IS)8601D[TNZ]": (1, "1960-01-01"),
    r"(?:NL|WEEK|WORD)?DAT[EX]|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|JULIAN|(?:E|B|IS)8601DA": (
        _DAY,
        "1960-01-01",
    ),
    r"TIME|HHMM|MMSS|TOD|(?:E|B|IS)8601TM": (1, None),
}
_TIMES: dict[str, Times] = {
    "sav": {r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR": (1, "1582-10-14"), r"[DM]?TIME": (1, None)},
    "dta": {
        r"%-?t[cC][Hh]": (0.001, None),
        r"%-?t[cC]": (0.001, "1960-01-01"),
        r"%-?t?d": (_DAY, "1960-01-01"),
    },
    "sas7bdat": _SAS_TIMES,
    "xpt": _SAS_TIMES,
}


def _read(path: str, request: dict[str, Any], **settings: Any) -> Any:
    """The frame and what the file says of it. Older files do not name their encoding."""
    read = _READERS[request["format"]]
    try:
        return read(path, encoding=request["encoding"], disable_datetime_conversion=True, **settings)
    except (UnicodeDecodeError, pyreadstat.ReadstatError):
        if request["encoding"]:
            raise
        return read(path, encoding="cp1252", disable_datetime_conversion=True, **settings)


def _describe(name: str, about: Any, kind: str) -> dict[str, Any]:
    display = about.original_variable_types.get(name) or ""
    times = [time for pattern, time in _TIMES[kind].items() if re.match(pattern, display)]
    return {
        "name": name,
        "labels": list(about.variable_value_labels.get(name, {}).items()),
        "missing": [(codes["lo"], codes["hi"]) for codes in about.missing_ranges.get(name, [])],
        "time": times[0] if times else None,
    }


def main(path: str, request: dict[str, Any]) -> None:
    kind = request["format"]
    # A transport file does not say how many rows it has, so only its length can show that it is cut off.
    if kind == "xpt" and Path(path).stat().st_size % _XPT_RECORD:
        raise EOFError
    _, about = _read(path, request, metadataonly=True)
    height, width = about.number_rows or 0, about.number_columns
    if fits(height, width, request):
        # SPSS's codes for missing values are kept for now, so that they can be counted.
        codes = {"user_missing": True} if kind == "sav" else {}
        one_too_many = min(request["rows"], request["cells"] // max(1, width), 2**31 - 2) + 1
        frame, about = _read(path, request, row_limit=0 if height else one_too_many, **codes)
        height = len(frame)
    if not fits(height, width, request):
        write_line({"height": height, "width": width})
        return
    variables = [_describe(name, about, kind) for name in frame]
    write_line({"height": height, "width": width, "variables": variables})
    write_columns([pa.array(frame[name], from_pandas=True) for name in frame])
