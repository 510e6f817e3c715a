"""Parse columns of dates, times of day and durations."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..common.cells import (
    count_valid,
    fullmatches,
    in_slices,
    named_groups,
    not_empty,
    null_unless,
    random_sample,
    to_ascii,
    to_mask,
)
from ..common.options import Options
from ..common.patterns import CLOCK, DATES, DURATION, MONTHS, UNAMBIGUOUS_DURATION
from ..common.wording import quoted

_DAY = 86_400  # seconds
_ISO = r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?"
_LONGEST_IN_NANOSECONDS = 9_000_000_000  # seconds that int64 nanoseconds can hold
_LONGEST_DURATION = 1e12  # seconds; int64 microseconds can hold 9 times as many
_CENTURY_PIVOT = 69  # two-digit years from here on are in the 1900s, as in POSIX's strptime

# Whole seconds, nanoseconds, and whether each cell is valid.
_Times = tuple[np.ndarray, np.ndarray, np.ndarray]
_Parsers = dict[str, Callable[["_Groups"], _Times]]  # by the pattern that each one parses


class _Groups:
    """The named groups of a pattern, in cells that all match it. An absent group reads as "" or as 0."""

    def __init__(self, cells: pa.Array, pattern: str) -> None:
        self.groups = named_groups(cells, pattern)
        self.size = len(cells)

    def text(self, name: str) -> pa.Array:
        return self.groups[name] if name in self.groups else pa.repeat("", self.size)

    def has(self, name: str) -> np.ndarray:
        return not_empty(self.text(name))

    def equals(self, name: str, text: str) -> np.ndarray:
        return to_mask(pc.equal(self.text(name), text))

    def integers(self, name: str) -> np.ndarray:
        return np.asarray(pc.utf8_lpad(self.text(name), 1, "0").cast(pa.int64()))

    def floats(self, name: str) -> np.ndarray:
        return np.asarray(pc.utf8_lpad(self.text(name), 1, "0").cast(pa.float64()))

    def nanoseconds(self) -> np.ndarray:
        return np.asarray(pc.utf8_rpad(self.text("fraction"), 9, "0").cast(pa.int64()))


def _lower(cells: pa.Array) -> pa.Array:
    return pc.ascii_lower(to_ascii(cells))


def _time_of_day(parts: _Groups) -> _Times:
    """The time since midnight."""
    hour, minute, second = (parts.integers(name) for name in ("hour", "minute", "second"))
    has_am_or_pm = parts.has("am_pm")
    valid = (minute < 60) & (second < 60) & ~(has_am_or_pm & (hour > 12))
    hour = np.where(has_am_or_pm, hour % 12, hour)
    hour = np.where(parts.equals("am_pm", "p"), hour + 12, hour)
    return 3600 * hour + 60 * minute + second, parts.nanoseconds(), valid


def _parse_date(parts: _Groups, dayfirst: bool) -> _Times:
    """The time since 1970, in UTC, of cells that match one of `DATES`."""
    year, month, day = parts.integers("year"), parts.integers("month"), parts.integers("day")
    has_two_digits = to_mask(pc.equal(pc.utf8_length(parts.text("year")), 2))
    century = np.where(year < _CENTURY_PIVOT, 2000, 1900)
    year = np.where(has_two_digits, century + year, year)
    if parts.has("part1").any():
        day = parts.integers("part1" if dayfirst else "part2")
        month = parts.integers("part2" if dayfirst else "part1")
    elif not parts.has("day").any():  # a month alone stands for its first day
        day = np.ones_like(day)
    if parts.has("month_name").any():
        abbreviations = pc.utf8_slice_codeunits(parts.text("month_name"), 0, 3)
        month = 1 + np.asarray(pc.index_in(abbreviations, pa.array(MONTHS)))
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    seconds, nanoseconds, valid = _time_of_day(parts)
    # A day that the month lacks, such as 30 February, has spilled into another month.
    valid &= (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    valid &= (year > 0) & (seconds <= _DAY) & (parts.has("second") | ~parts.has("fraction"))
    offset = 3600 * parts.integers("zone_hours") + 60 * parts.integers("zone_minutes")
    offset = np.where(parts.equals("zone_sign", "-"), -offset, offset)
    return _DAY * days.astype(np.int64) + seconds - offset, nanoseconds, valid


def _parse_clock(parts: _Groups, minutes_first: bool) -> _Times:
    """The duration of cells that match `CLOCK`."""
    seconds, nanoseconds, valid = _time_of_day(parts)
    # Two parts were read as hours and minutes. As minutes and seconds they are 60 times less.
    two_parts = ~parts.has("second") & ~parts.has("am_pm")
    seconds = np.where(two_parts & (minutes_first | parts.has("fraction")), seconds // 60, seconds)
    sign = np.where(parts.has("minus"), -1, 1)
    # In Python's "-1 day, 23:00:00" the minus belongs to the days alone.
    clock_sign = np.where(parts.has("days"), 1, sign)
    return sign * _DAY * parts.integers("days") + clock_sign * seconds, clock_sign * nanoseconds, valid


def _parse_duration(parts: _Groups) -> _Times:
    """The duration of cells that match `DURATION`."""
    factors = {"days": _DAY, "hours": 3600, "minutes": 60, "seconds": 1}
    total = np.sum([factor * parts.floats(name) for name, factor in factors.items()], axis=0)
    valid = np.any([parts.has(name) for name in factors], axis=0) & (total < _LONGEST_DURATION)
    signed = np.where(parts.has("minus"), -total, total)
    fraction, seconds = np.modf(np.where(valid, signed, 0))
    return seconds.astype(np.int64), 1000 * np.rint(1e6 * fraction).astype(np.int64), valid


def _parse_times(cells: pa.Array, parsers: _Parsers) -> _Times:
    """Parse each cell with the first pattern that gives it a valid time."""
    # Dates repeat, so each distinct cell is read once.
    coded = cells.fill_null("").dictionary_encode()
    cells = _lower(coded.dictionary)
    positions = np.asarray(coded.indices)
    seconds, nanoseconds = np.zeros((2, len(cells)), np.int64)
    valid = np.zeros(len(cells), bool)
    for pattern, parser in parsers.items():
        found = to_mask(fullmatches(cells, pattern)) & ~valid
        if found.any():
            seconds[found], nanoseconds[found], valid[found] = parser(_Groups(cells.filter(found), pattern))
    return seconds[positions], nanoseconds[positions], valid[positions]


def _parse_iso(cells: pa.Array) -> _Times | None:
    """The times, if every cell is a plain ISO date. Arrow parses these much faster than a pattern does."""
    plain = fullmatches(cells, _ISO)
    if plain.true_count < count_valid(cells):
        return None
    try:
        microseconds = null_unless(cells, plain).cast(pa.timestamp("us")).cast(pa.int64())
    except pa.ArrowInvalid:
        return None
    seconds, rest = np.divmod(np.asarray(microseconds.fill_null(0)), 10**6)
    return seconds, 1000 * rest, to_mask(plain)


def _to_arrow(pieces: Iterator[_Times], arrow_type: Callable[[str], pa.DataType]) -> pa.Array:
    """The pieces as one Arrow array, in microseconds unless the cells are finer."""
    seconds, nanoseconds, valid = (np.concatenate(part) for part in zip(*pieces, strict=True))
    if (nanoseconds % 1000).any() and np.abs(seconds[valid]).max(initial=0) < _LONGEST_IN_NANOSECONDS:
        return pa.array(seconds * 10**9 + nanoseconds, mask=~valid).cast(arrow_type("ns"))
    return pa.array(seconds * 10**6 + nanoseconds // 1000, mask=~valid).cast(arrow_type("us"))


def _first_match(cells: pa.Array, pattern: str) -> str | None:
    """The first cell in which the pattern occurs."""
    index = pc.index(pc.match_substring_regex(cells, pattern, ignore_case=True), True).as_py()
    return None if index < 0 else cells[index].as_py()


def read_times(cells: pa.Array, name: str, options: Options) -> tuple[pa.Array, list[Note]] | None:
    """The column as timestamps or durations, or None if most of it is neither."""
    sampled = _lower(random_sample(cells))
    if 2 * fullmatches(sampled, "|".join(DATES)).true_count >= len(sampled):
        return _read_dates(cells, name, options)
    durations = fullmatches(sampled, CLOCK).true_count
    # "45m" counts as a duration only if some cell, such as "1h 30m", can be nothing else.
    spans = fullmatches(sampled, DURATION)
    if pc.and_(spans, pc.match_substring_regex(sampled, UNAMBIGUOUS_DURATION)).true_count:
        durations += spans.true_count
    if 2 * durations >= len(sampled):
        return _read_durations(cells, name, options)
    return None


def _read_dates(cells: pa.Array, name: str, options: Options) -> tuple[pa.Array, list[Note]]:
    if options.dayfirst is None:
        dayfirst, notes = _day_order(cells, name)
    else:
        dayfirst, notes = options.dayfirst, []
    parsers: _Parsers = dict.fromkeys(DATES, partial(_parse_date, dayfirst=dayfirst))
    pieces = (
        _parse_iso(piece) or _parse_times(piece, parsers) for piece in in_slices(cells, options.progress)
    )
    dates = _to_arrow(pieces, pa.timestamp)
    if example := _first_match(cells, r":\d\d(?:\.\d+)? ?(?:utc|gmt)?[+-]\d\d"):
        message = f"Column {quoted(name)}: converted times such as {quoted(example)} to UTC."
        notes.append(Note("time-zone", message))
    if example := _first_match(cells, r"^\d\d?[-/. ]+(?:\d\d?|[a-z]+)[-/. ]+\d\d(?:$|[ ,])"):
        message = (
            f"Column {quoted(name)}: in dates such as {quoted(example)}, took the last part for a year "
            "from 1969 to 2068; if that is wrong, write the years in full."
        )
        notes.append(Note("two-digit-year", message, doubt=True))
    return dates, notes


def _day_order(cells: pa.Array, name: str) -> tuple[bool, list[Note]]:
    """Whether the day comes before the month. A part above 12 shows it; otherwise a note gives the guess."""
    example = _first_match(cells, r"^\d\d?[-/.] ?\d\d?[-/.]")
    if example is None:
        return False, []
    above_12 = r"(?:1[3-9]|2\d|3[01])"
    day_votes = pc.match_substring_regex(cells, rf"^{above_12}[-/.] ?\d\d?[-/.]").true_count
    month_votes = pc.match_substring_regex(cells, rf"^\d\d?[-/.] ?{above_12}[-/.]").true_count
    if (day_votes > 0) != (month_votes > 0):
        return day_votes > 0, []
    # Follow the majority. In a tie, slashes mean month first, as in the US, and other marks day first.
    dayfirst = day_votes > month_votes if day_votes != month_votes else "/" not in example
    order = "day, month, year" if dayfirst else "month, day, year"
    message = (
        f"Column {quoted(name)}: read dates such as {quoted(example)} as {order}; "
        f"for the other order, turn the dayfirst option {'off' if dayfirst else 'on'}."
    )
    # The app offers the dayfirst option when it sees this code.
    return dayfirst, [Note("ambiguous-date", message, doubt=True)]


def _read_durations(cells: pa.Array, name: str, options: Options) -> tuple[pa.Array, list[Note]]:
    notes = []
    example = _first_match(cells, r"^-?\d+:\d\d$")
    # Race times: "59:10" beside "1:02:30", or "1:23" beside "1:23.4".
    minutes_first = example is not None and bool(
        _first_match(cells, r"^-?\d+:\d\d[.,]\d")
        or (_first_match(cells, r"^-?(?:2[5-9]|[3-5]\d):\d\d$") and _first_match(cells, r"^-?\d:\d\d:\d\d"))
    )
    if example:
        taken, other = "hours and minutes", "minutes and seconds"
        if minutes_first:
            taken, other = other, taken
        message = (
            f"Column {quoted(name)}: read times such as {quoted(example)} as {taken}; "
            f"if they are {other}, write them in full, as h:mm:ss."
        )
        notes.append(Note("ambiguous-time", message, doubt=True))
    parsers: _Parsers = {CLOCK: partial(_parse_clock, minutes_first=minutes_first), DURATION: _parse_duration}
    pieces = (_parse_times(piece, parsers) for piece in in_slices(cells, options.progress))
    return _to_arrow(pieces, pa.duration), notes
