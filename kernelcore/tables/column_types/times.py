"""Read columns of dates, times of day and durations."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..common.cells import flags, only, present, sample, slices, spelled, tidy
from ..common.options import Options
from ..common.patterns import CLOCK, DATES, MONTHS, SPAN, SPAN_SIGN
from ..common.wording import quoted

_DAY = 86_400  # seconds
_ISO = r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?"
_LONGEST_IN_NANOSECONDS = 9_000_000_000  # seconds that int64 nanoseconds can hold

# Whole seconds, nanoseconds, and whether each cell is valid.
Moments = tuple[np.ndarray, np.ndarray, np.ndarray]


class _Parts:
    """The named groups of a pattern, in cells that all match it. An absent group reads as "" or as 0."""

    def __init__(self, cells: pa.Array, pattern: str) -> None:
        self.match = pc.extract_regex(cells, f"^(?:{pattern})$")

    def text(self, name: str) -> pa.Array:
        if self.match.type.get_field_index(name) < 0:
            return pa.repeat("", len(self.match))
        return self.match.field(name)

    def has(self, name: str) -> np.ndarray:
        return flags(pc.not_equal(self.text(name), ""))

    def equals(self, name: str, text: str) -> np.ndarray:
        return flags(pc.equal(self.text(name), text))

    def whole(self, name: str) -> np.ndarray:
        return np.asarray(pc.utf8_lpad(self.text(name), 1, "0").cast(pa.int64()))

    def real(self, name: str) -> np.ndarray:
        return np.asarray(pc.utf8_lpad(self.text(name), 1, "0").cast(pa.float64()))

    def nanoseconds(self) -> np.ndarray:
        return np.asarray(pc.utf8_rpad(self.text("fraction"), 9, "0").cast(pa.int64()))


def _lower(cells: pa.Array) -> pa.Array:
    return pc.ascii_lower(tidy(cells))


def _time_of_day(parts: _Parts) -> Moments:
    """The time since midnight."""
    hour, minute, second = (parts.whole(name) for name in ("hour", "minute", "second"))
    has_am_or_pm = parts.has("half")
    valid = (minute < 60) & (second < 60) & ~(has_am_or_pm & (hour > 12))
    hour = np.where(has_am_or_pm, hour % 12, hour)
    hour = np.where(parts.equals("half", "p"), hour + 12, hour)
    return 3600 * hour + 60 * minute + second, parts.nanoseconds(), valid


def _date(parts: _Parts, dayfirst: bool) -> Moments:
    """The time since 1970, in UTC, of cells that match one of `DATES`."""
    year, month, day = parts.whole("year"), parts.whole("month"), parts.whole("day")
    short = flags(pc.equal(pc.utf8_length(parts.text("year")), 2))
    century = np.where(year < 69, 2000, 1900)  # as POSIX has it
    year = np.where(short, century + year, year)
    if parts.has("one").any():
        day = parts.whole("one" if dayfirst else "other")
        month = parts.whole("other" if dayfirst else "one")
    elif not parts.has("day").any():  # a month alone stands for its first day
        day = np.ones_like(day)
    if parts.has("name").any():
        abbreviations = pc.utf8_slice_codeunits(parts.text("name"), 0, 3)
        month = 1 + np.asarray(pc.index_in(abbreviations, pa.array(MONTHS)))
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    seconds, nanoseconds, valid = _time_of_day(parts)
    # A day that the month lacks, such as 30 February, has spilled into another month.
    valid &= (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    valid &= (year > 0) & (seconds <= _DAY) & (parts.has("second") | ~parts.has("fraction"))
    offset = 3600 * parts.whole("zone_hours") + 60 * parts.whole("zone_minutes")
    offset = np.where(parts.equals("west", "-"), -offset, offset)
    return _DAY * days.astype(np.int64) + seconds - offset, nanoseconds, valid


def _clock(parts: _Parts, minutes_first: bool) -> Moments:
    """The duration of cells that match `CLOCK`."""
    seconds, nanoseconds, valid = _time_of_day(parts)
    # Two parts were read as hours and minutes. As minutes and seconds they are 60 times less.
    two_parts = ~parts.has("second") & ~parts.has("half")
    seconds = np.where(two_parts & (minutes_first | parts.has("fraction")), seconds // 60, seconds)
    sign = np.where(parts.has("minus"), -1, 1)
    # In Python's "-1 day, 23:00:00" the minus belongs to the days alone.
    clock_sign = np.where(parts.has("days"), 1, sign)
    return sign * _DAY * parts.whole("days") + clock_sign * seconds, clock_sign * nanoseconds, valid


def _span(parts: _Parts) -> Moments:
    """The duration of cells that match `SPAN`."""
    factors = {"days": _DAY, "hours": 3600, "minutes": 60, "seconds": 1}
    total = np.sum([factor * parts.real(name) for name, factor in factors.items()], axis=0)
    valid = np.any([parts.has(name) for name in factors], axis=0) & (total < 1e12)
    signed = np.where(parts.has("minus"), -total, total)
    fraction, seconds = np.modf(np.where(valid, signed, 0))
    return seconds.astype(np.int64), 1000 * np.rint(1e6 * fraction).astype(np.int64), valid


def _moments(cells: pa.Array, readers: dict[str, Callable[[_Parts], Moments]]) -> Moments:
    """Read each cell by the first pattern that gives it a valid moment."""
    # Dates repeat, so each distinct cell is read once.
    coded = cells.fill_null("").dictionary_encode()
    cells = _lower(coded.dictionary)
    positions = np.asarray(coded.indices)
    seconds, nanoseconds = np.zeros((2, len(cells)), np.int64)
    valid = np.zeros(len(cells), bool)
    for pattern, reader in readers.items():
        found = flags(spelled(cells, pattern)) & ~valid
        if found.any():
            seconds[found], nanoseconds[found], valid[found] = reader(_Parts(cells.filter(found), pattern))
    return seconds[positions], nanoseconds[positions], valid[positions]


def _iso_moments(cells: pa.Array) -> Moments | None:
    """The moments, if every cell is a plain ISO date. Arrow reads those many times faster than a pattern."""
    plain = spelled(cells, _ISO)
    if plain.true_count < present(cells):
        return None
    try:
        microseconds = only(cells, plain).cast(pa.timestamp("us")).cast(pa.int64())
    except pa.ArrowInvalid:
        return None
    seconds, rest = np.divmod(np.asarray(microseconds.fill_null(0)), 10**6)
    return seconds, 1000 * rest, flags(plain)


def _assembled(pieces: Iterator[Moments], arrow_type: Callable[[str], pa.DataType]) -> pa.Array:
    """The pieces as one Arrow array, in microseconds unless the cells are finer."""
    seconds, nanoseconds, valid = (np.concatenate(part) for part in zip(*pieces, strict=True))
    if (nanoseconds % 1000).any() and np.abs(seconds[valid]).max(initial=0) < _LONGEST_IN_NANOSECONDS:
        return pa.array(seconds * 10**9 + nanoseconds, mask=~valid).cast(arrow_type("ns"))
    return pa.array(seconds * 10**6 + nanoseconds // 1000, mask=~valid).cast(arrow_type("us"))


def _watched(cells: pa.Array, options: Options) -> Iterator[pa.Array]:
    """The cells in slices, with a report of progress before each, so that the caller can cancel."""
    for piece in slices(cells):
        options.progress()
        yield piece


def _first(cells: pa.Array, pattern: str) -> str | None:
    """The first cell in which the pattern occurs."""
    index = pc.index(pc.match_substring_regex(cells, pattern, ignore_case=True), True).as_py()
    return None if index < 0 else cells[index].as_py()


def read_times(cells: pa.Array, name: str, options: Options) -> tuple[pa.Array, list[Note]] | None:
    """The column as timestamps or durations, or None if most of it is neither."""
    some = _lower(sample(cells))
    if 2 * spelled(some, "|".join(DATES)).true_count >= len(some):
        return _read_dates(cells, name, options)
    durations = spelled(some, CLOCK).true_count
    # "45m" counts as a span only if some cell, such as "1h 30m", can be nothing else.
    spans = spelled(some, SPAN)
    if pc.and_(spans, pc.match_substring_regex(some, SPAN_SIGN)).true_count:
        durations += spans.true_count
    if 2 * durations >= len(some):
        return _read_durations(cells, name, options)
    return None


def _read_dates(cells: pa.Array, name: str, options: Options) -> tuple[pa.Array, list[Note]]:
    if options.dayfirst is None:
        dayfirst, notes = _day_order(cells, name)
    else:
        dayfirst, notes = options.dayfirst, []
    readers: dict[str, Callable[[_Parts], Moments]] = dict.fromkeys(DATES, partial(_date, dayfirst=dayfirst))
    pieces = (_iso_moments(piece) or _moments(piece, readers) for piece in _watched(cells, options))
    dates = _assembled(pieces, pa.timestamp)
    if example := _first(cells, r":\d\d(?:\.\d+)? ?(?:utc|gmt)?[+-]\d\d"):
        notes.append(
            Note("time-zone", f"Column {quoted(name)}: converted {quoted(example)} and its like to UTC.")
        )
    if example := _first(cells, r"^\d\d?[-/. ]+(?:\d\d?|[a-z]+)[-/. ]+\d\d(?:$|[ ,])"):
        message = (
            f"Column {quoted(name)}: in dates such as {quoted(example)}, took the last part for a year "
            "from 1969 to 2068; if that is wrong, write the years in full."
        )
        notes.append(Note("two-digit-year", message, doubt=True))
    return dates, notes


def _day_order(cells: pa.Array, name: str) -> tuple[bool, list[Note]]:
    """Whether the day comes first: shown by any part above 12, or else taken from custom."""
    example = _first(cells, r"^\d\d?[-/.] ?\d\d?[-/.]")
    if example is None:
        return False, []
    above_12 = r"(?:1[3-9]|2\d|3[01])"
    for_day = pc.match_substring_regex(cells, rf"^{above_12}[-/.] ?\d\d?[-/.]").true_count
    for_month = pc.match_substring_regex(cells, rf"^\d\d?[-/.] ?{above_12}[-/.]").true_count
    if (for_day > 0) != (for_month > 0):
        return for_day > 0, []
    # Follow the majority. With none, slashes are American and other marks are not.
    dayfirst = for_day > for_month if for_day != for_month else "/" not in example
    order = "day, month, year" if dayfirst else "month, day, year"
    message = (
        f"Column {quoted(name)}: read dates such as {quoted(example)} as {order}; "
        f"for the other order, turn the dayfirst option {'off' if dayfirst else 'on'}."
    )
    # The app offers the dayfirst option when it sees this code.
    return dayfirst, [Note("ambiguous-date", message, doubt=True)]


def _read_durations(cells: pa.Array, name: str, options: Options) -> tuple[pa.Array, list[Note]]:
    notes = []
    example = _first(cells, r"^-?\d+:\d\d$")
    # Race times: "59:10" beside "1:02:30", or "1:23" beside "1:23.4".
    minutes_first = example is not None and bool(
        _first(cells, r"^-?\d+:\d\d[.,]\d")
        or (_first(cells, r"^-?(?:2[5-9]|[3-5]\d):\d\d$") and _first(cells, r"^-?\d:\d\d:\d\d"))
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
    readers: dict[str, Callable[[_Parts], Moments]] = {
        CLOCK: partial(_clock, minutes_first=minutes_first),
        SPAN: _span,
    }
    return _assembled((_moments(piece, readers) for piece in _watched(cells, options)), pa.duration), notes
