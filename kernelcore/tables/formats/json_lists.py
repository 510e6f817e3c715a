"""Records that hold lists of numbers, such as a benchmark's timings: are the rows the records or the values?

Each reading is offered as a sheet. One is named "records", and each of the others after its list.
"""

import re
from itertools import chain, islice, pairwise
from statistics import fmean
from typing import Any, NamedTuple

from ..._base.errors import DataError
from ..._base.notes import Note
from ..common.wording import STORED_NUMBER, listed, quoted

RECORDS = "records"
_NUMBER = re.compile(rf"{STORED_NUMBER}?-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_SUMMARY_NAME = re.compile(r"(?i:(?:.*[._ ])?(?:mean|median|avg|average)(?:[_ ].*)?)")
# These are judgements.
_EXAMINED = 100  # records, and values in each list
_LONGEST_VECTOR = 4  # a point, a colour or a box has no more parts
_MEAN_TOLERANCE = 0.01  # of a list's range; a mean may be rounded


class Reading(NamedTuple):
    """The chosen sheet among ``sheets``, and its ``lists``, which have equal lengths in every record."""

    sheet: str
    sheets: tuple[str, ...]
    lists: dict[str, list[list[Any]]]
    note: Note | None


def is_number(value: Any) -> bool:
    """Whether the value is a number, with or without quotes."""
    return isinstance(value, str) and bool(_NUMBER.fullmatch(value))


def _number(value: str) -> float:
    return float(value.removeprefix(STORED_NUMBER))


def holds_number_lists(cells: list[Any]) -> bool:
    """Whether the first of these cells are lists of numbers, or of such lists."""
    filled = filter(None, cells)
    if not isinstance(first := next(filled, None), list):
        return False
    lists = (_values(cell)[:_EXAMINED] for cell in (first, *islice(filled, _EXAMINED)))
    values = [value for value in chain.from_iterable(lists) if value is not None]
    return 2 * sum(map(is_number, values)) > len(values)


def _values(cell: Any) -> list[Any]:
    """A cell as a list. Lists of repeated runs are joined, but the points of a line are not."""
    if not isinstance(cell, list):
        return [] if cell is None else [cell]
    if cell and isinstance(cell[0], list) and len(cell[0]) > _LONGEST_VECTOR:
        return [value for run in cell for value in (run if isinstance(run, list) else [run])]
    return cell


def choose_reading(fields: dict[str, list[Any]], sheet: str | int | None) -> Reading | None:
    """The sheet that was asked for, or else the likeliest. None if no field holds lists of numbers."""
    lengths = {
        name: [len(_values(cell)) for cell in cells[:_EXAMINED]]
        for name, cells in fields.items()
        if holds_number_lists(cells)
    }
    if not lengths:
        return None
    names = sorted(lengths, key=lambda name: (-sum(lengths[name]), not _has_its_mean(name, fields)))
    records = RECORDS if RECORDS not in names else f"all {RECORDS}"
    sheets, note = (records, *names), None
    if sheet is None:
        are_values, is_clear = _values_are_rows(names[0], lengths[names[0]], fields)
        sheet = names[0] if are_values else records
        row = f"value in the lists {quoted(sheet)}" if are_values else "record, without its lists of numbers"
        others = listed([name for name in sheets if name != sheet])
        note = Note("sheet", f"Read a row for each {row}; for {others}, set the sheet option.", not is_clear)
    elif sheet not in sheets:
        sheet = {str(position): name for position, name in enumerate(sheets, 1)}.get(str(sheet), sheet)
    if sheet not in sheets:
        raise DataError(f"There is no sheet {quoted(str(sheet))}; the JSON can be read as {listed(sheets)}.")
    lists = {}
    if sheet != records:
        lists = {name: list(map(_values, fields[name])) for name in (str(sheet), *names)}
        wanted = list(map(len, lists[str(sheet)]))
        lists = {name: cells for name, cells in lists.items() if list(map(len, cells)) == wanted}
    return Reading(str(sheet), sheets, lists, note)


def _values_are_rows(name: str, lengths: list[int], fields: dict[str, list[Any]]) -> tuple[bool, bool]:
    """Whether the values in this field's lists are the sample, and whether the evidence is clear."""
    if set(lengths) <= {0, 2}:  # a point or an interval
        return False, True
    if _has_its_mean(name, fields):
        return True, True
    measured = [key for key, cells in fields.items() if key != name and _is_measured(cells[:_EXAMINED])]
    is_short = max(lengths) <= _LONGEST_VECTOR
    if not measured:
        return True, not is_short
    if is_short and len(set(lengths) - {0}) == 1:
        return False, True
    has_summary = any(_SUMMARY_NAME.fullmatch(key) for key in measured)
    return has_summary or (not is_short and fmean(lengths) >= len(fields[name])), False


def _is_measured(cells: list[Any]) -> bool:
    """Whether the cells hold numbers, other than those that count the records."""
    numbers = [_number(cell) for cell in cells if is_number(cell)]
    is_counter = len(numbers) > 1 and all(b - a == 1 and a.is_integer() for a, b in pairwise(numbers))
    return bool(numbers) and not is_counter


def _has_its_mean(name: str, fields: dict[str, list[Any]]) -> bool:
    """Whether another field is the mean of this one's list, in each of the first records that has one."""
    candidates, is_tested = list(fields.values()), False
    for index, cell in enumerate(fields[name][:_EXAMINED]):
        numbers = [_number(value) for value in _values(cell) if is_number(value)]
        if len(numbers) > 2 and (spread := max(numbers) - min(numbers)):
            mean, is_tested = sum(numbers) / len(numbers), True
            candidates = [
                cells
                for cells in candidates
                if is_number(cells[index]) and abs(_number(cells[index]) - mean) <= _MEAN_TOLERANCE * spread
            ]
            if not candidates:
                break
    return is_tested and bool(candidates)


def repeated_note(name: str, reading: Reading) -> Note:
    """The doubt on a record's own number, which is copied beside each value in its list."""
    message = (
        f"Column {quoted(name)} has one value for each record, repeated beside each of its "
        f"{quoted(reading.sheet)}; to count it once, set the sheet option to {quoted(reading.sheets[0])}."
    )
    return Note("repeated-field", message, doubt=True)
