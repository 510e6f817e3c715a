"""Parse a column of numbers, with either decimal mark, thousands separators, currencies and units."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from statistics import median

import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import (
    count_valid,
    fullmatches,
    in_slices,
    named_groups,
    null_unless,
    random_sample,
    to_ascii,
)
from ..common.options import Options
from ..common.patterns import INFINITY, NUMBER_AS_TEXT, unsigned_number, with_symbols
from ..common.wording import STORED_NUMBER, listed, quoted

EXACT_IN_FLOAT = 2**53  # float64 holds every integer up to this
_CODES = {0, 9, 99, 999, 9999}  # these are written with no decimals in any column
_OTHER_MARK = {".": ",", ",": "."}
# Numbers that show which mark is the decimal one. A single mark before exactly three digits does not.
_UNAMBIGUOUS = r"[.,](?:\d{1,2}|\d{4,})(?:\D|$)|(?:^|\D)0?[.,]\d|\d{4}[.,]|[.,' ]\d+[.,]|[.,]\d+[eE]"
# A quick test for a number with a symbol or a word before or after it.
_HAS_SYMBOL = r"[^\d.,-].*\d|\d.*[^\d.,]"


@dataclass(frozen=True)
class NumberStyle:
    """How a column writes its numbers, judged from a sample of its cells."""

    numeric_share: float  # of the cells that are numbers
    unit: str  # the word beside most of them
    point_only: int = 0  # how many cells parse only with a decimal point
    comma_only: int = 0  # how many parse only with a decimal comma
    ambiguous: int = 0  # how many parse with both, to different values
    example: str = ""  # one of the ambiguous cells
    suggests_thousands: bool = False  # small whole numbers beside them do, as 259 beside 2.806

    @property
    def is_numeric(self) -> bool:
        return self.numeric_share >= 0.5

    @property
    def decimal(self) -> str | None:
        """The decimal mark that more cells require, or None if no cell requires either."""
        if self.point_only == self.comma_only == 0:
            return None
        return "." if self.point_only >= self.comma_only else ","


def infer_number_style(cells: pa.Array) -> NumberStyle:
    """How much of the column is numbers, and with which unit and decimal mark."""
    sampled = random_sample(cells)
    unit = _common_unit(sampled)
    style = _compare_decimal_marks(sampled, unit)
    if style.is_numeric and style.decimal is None and count_valid(cells) > len(sampled):
        # The sample shows no decimal mark, but a few of the other cells may.
        marked = cells.filter(pc.match_substring_regex(cells, f"^[^{STORED_NUMBER}]*[.,]"))
        unambiguous = marked.filter(pc.match_substring_regex(marked, _UNAMBIGUOUS))
        sampled = pa.concat_arrays([random_sample(marked), random_sample(unambiguous)])
        style = replace(_compare_decimal_marks(sampled, unit), numeric_share=style.numeric_share)
    if style.ambiguous and style.decimal is None:
        return replace(style, suggests_thousands=_suggests_thousands(random_sample(cells)))
    return style


def _suggests_thousands(cells: pa.Array) -> bool:
    """Whether the numbers with no mark show that the mark before three digits groups thousands.

    Decimals that are cut to three places would not also be written as whole numbers, unless trailing zeros
    are dropped; and then some would have one or two places.
    """
    parts = named_groups(cells, r"\D*(?P<leading>\d+)(?P<mark>[.,]\d{3})?\D*").values()
    numbers = [
        (float(leading), mark)
        for leading, mark in zip(*(p.to_pylist() for p in parts), strict=True)
        if leading
    ]
    marked = [leading for leading, mark in numbers if mark]
    bare = {leading for leading, mark in numbers if not mark} - _CODES
    if not marked or not bare or max(bare) >= 1000:
        return False
    # One or two could be chance. They count if they lie nearer to the thousands, on the log scale.
    return len(bare) > 2 or median(bare) > median(marked) * math.sqrt(1000)


def _compare_decimal_marks(cells: pa.Array, unit: str) -> NumberStyle:
    """Read the cells with each decimal mark, and count how the two readings differ."""
    if len(cells) and fullmatches(cells, r"-?\d+(?:\.\d+)?").true_count == len(cells):
        # A fast path: most columns hold only digits, a minus and a point.
        dotted = pc.match_substring(cells, ".").true_count
        ambiguous = cells.filter(fullmatches(cells, r"-?[1-9]\d{0,2}\.\d{3}")) if dotted else cells[:0]
        example = ambiguous[0].as_py() if len(ambiguous) else ""
        return NumberStyle(1.0, unit, dotted - len(ambiguous), 0, len(ambiguous), example)
    point = _canonical(cells, ".", unit, Counter())
    comma = _canonical(cells, ",", unit, Counter())
    readable = count_valid(pc.coalesce(point, comma))
    ambiguous = cells.filter(pc.not_equal(point, comma))
    return NumberStyle(
        numeric_share=readable / max(1, len(cells)),
        unit=unit,
        point_only=readable - count_valid(comma),
        comma_only=readable - count_valid(point),
        ambiguous=len(ambiguous),
        example=ambiguous[0].as_py() if len(ambiguous) else "",
    )


def _common_unit(cells: pa.Array) -> str:
    """The word beside most of the numbers, if there is one."""
    with_words = cells.filter(pc.match_substring_regex(cells, r"\d.*[^\d.]"))
    if 2 * len(with_words) <= len(cells):
        return ""
    quantity = with_symbols(r"[\d.,' ]*\d(?:[eE][+-]?\d+)?")
    units = named_groups(to_ascii(with_words), f"(?:[<≤>≥]=? ?)?{quantity}")["unit"]
    counts = Counter(units.drop_null().to_pylist())
    unit, count = counts.most_common(1)[0] if counts else ("", 0)
    return unit if 2 * count > len(cells) else ""


def _without_grouping(numbers: pa.Array, decimal: str) -> pa.Array:
    """The numbers without thousands separators or a plus, and with a decimal point."""
    for mark in (_OTHER_MARK[decimal], " ", "'", "+"):
        numbers = pc.replace_substring(numbers, mark, "")
    return numbers if decimal == "." else pc.replace_substring(numbers, ",", ".")


def _canonical(cells: pa.Array, decimal: str, unit: str, symbols: Counter[str]) -> pa.Array:
    """Each number in the form -1234.5, and null for other cells. ``symbols`` counts what is dropped."""
    simple = fullmatches(cells, r"-?\d+(?:\.\d+)?" if decimal == "." else r"-?\d+(?:,\d+)?")
    numbers = null_unless(cells, simple)
    if decimal == ",":
        numbers = pc.replace_substring(numbers, ",", ".")
    # Each step is slower than the one before, and gets only the cells that are still unparsed.
    for step in (_parse_stored, _parse_grouped, _parse_with_symbols):
        unparsed = pc.and_(cells.is_valid(), numbers.is_null())
        if step is _parse_with_symbols and unparsed.true_count:  # its pattern takes milliseconds to compile
            unparsed = pc.and_(unparsed, pc.match_substring_regex(cells, _HAS_SYMBOL).fill_null(False))
        if not unparsed.true_count:
            break
        parsed = step(cells.filter(unparsed), decimal, unit, symbols)
        numbers = pc.replace_with_mask(numbers, unparsed, parsed)
    return numbers


def _parse_stored(cells: pa.Array, *_: object) -> pa.Array:
    """The cells that the file stores as numbers, and null for the rest."""
    return pc.utf8_slice_codeunits(null_unless(cells, pc.starts_with(cells, STORED_NUMBER)), 1)


def _parse_grouped(cells: pa.Array, decimal: str, *_: object) -> pa.Array:
    """The numbers with thousands separators, an exponent or a plus, and the infinities; null for the rest."""
    cells = to_ascii(cells)
    is_number = fullmatches(cells, f"[+-]?{unsigned_number(decimal)}|{INFINITY}")
    return _without_grouping(null_unless(cells, is_number), decimal)


def _parse_with_symbols(cells: pa.Array, decimal: str, unit: str, symbols: Counter[str]) -> pa.Array:
    """The numbers with a currency, a percent sign, the column's unit or brackets; null for the rest."""
    cells = pc.replace_substring_regex(to_ascii(cells), NUMBER_AS_TEXT, r"\1\2")
    part = named_groups(cells, with_symbols(unsigned_number(decimal)))
    nothing = pa.scalar("", cells.type)

    def joined(*names: str) -> pa.Array:
        return pc.binary_join_element_wise(*(part[name] for name in names), nothing)

    # A valid number has, in all, no sign, one plus, one minus or a pair of brackets.
    signs = joined("lead", "sign", "close", "end")
    valid = pc.and_(
        pc.is_in(signs, pa.array(["", "+", "-", "()"], cells.type)),
        pc.is_in(part["unit"], pa.array(["", unit], cells.type)),
    )
    for symbol in pc.value_counts(joined("before", "after", "unit").filter(valid)).to_pylist():
        if symbol["values"]:
            symbols[symbol["values"]] += symbol["counts"]
    minus = pc.if_else(fullmatches(signs, r"-|\(\)"), pa.scalar("-", cells.type), nothing)
    digits = _without_grouping(part["digits"], decimal)
    return null_unless(pc.binary_join_element_wise(minus, digits, nothing), valid)


def read_numbers(
    cells: pa.Array, decimal: str, unit: str, name: str, options: Options
) -> tuple[pa.ChunkedArray, list[Note]]:
    """Integers if every number is written as one, or else floats; null where a cell is not a number."""
    symbols: Counter[str] = Counter()
    integers: list[pa.Array] = []
    floats = []
    all_integers = True
    for piece in in_slices(cells, options.progress):
        numbers = _canonical(piece, decimal, unit, symbols)
        floats.append(numbers.cast(pa.float64()))
        all_integers = all_integers and fullmatches(numbers, r"-?\d+").true_count == count_valid(numbers)
        if all_integers:
            integers.append(numbers)
        else:
            integers.clear()
    values = pa.chunked_array(floats)
    notes = _symbol_notes(symbols, count_valid(values), name)
    if all_integers:
        for integer in (pa.int64(), pa.uint64()):
            try:
                return pa.chunked_array(integers).cast(integer), notes
            except pa.ArrowInvalid:
                continue
    return values, notes + _precision_notes(cells, values, name)


def _precision_notes(cells: pa.Array, values: pa.ChunkedArray, name: str) -> list[Note]:
    """A warning if long integers lost digits when they were converted to floats."""
    huge = pc.greater_equal(pc.abs(values), float(EXACT_IN_FLOAT)).combine_chunks()
    if not huge.true_count:
        return []
    suspects = cells.filter(huge)
    long_integers = suspects.filter(fullmatches(suspects, rf"{STORED_NUMBER}?[+-]?\d{{16,300}}"))
    for cell in random_sample(long_integers).to_pylist():
        number = cell.removeprefix(STORED_NUMBER)
        if int(number) != float(number):
            message = f"Column {quoted(name)}: numbers such as {quoted(cell)} were rounded to 16 digits."
            return [Note("precision", message, doubt=True)]
    return []


def _symbol_notes(symbols: Counter[str], count: int, name: str) -> list[Note]:
    """A note on the symbols dropped from ``count`` numbers. It is a warning if they differ."""
    if not symbols:
        return []
    found = [symbol for symbol, _ in symbols.most_common()]
    # Sheets often show a currency on the first row only, but 12% among bare numbers may mean 0.12.
    mixed = len(found) > 1 or (found[0] in "%‰" and symbols.total() < count)
    message = (
        f"Column {quoted(name)}: dropped {listed(found)} from {counted(symbols.total(), 'cell')} "
        "and kept the numbers as written"
    )
    return [Note("units", message + ("; they may not be on one scale." if mixed else "."), doubt=mixed)]


def choose_decimal(
    style: NumberStyle, shared_mark: str | None, separator: str | None, name: str
) -> tuple[str, list[Note]]:
    """The column's decimal mark: from its own cells, or else the other columns, or else the separator."""
    example_mark = "," if "," in style.example else "."
    default_mark = "," if separator == ";" and example_mark == "," else "."
    if style.suggests_thousands:
        default_mark = _OTHER_MARK[example_mark]
    decimal = style.decimal or shared_mark or default_mark
    if not style.ambiguous:
        return decimal, []
    # Some cells, such as 1,234, are ambiguous. A note says how they were read, unless the evidence is strong.
    if example_mark == decimal:
        # A comma-separated file has decimal points, unless it shows otherwise.
        if style.decimal or (decimal == "." and (shared_mark or separator == ",")):
            return decimal, []
        doubt = shared_mark is None
    elif max(style.point_only, style.comma_only) >= style.ambiguous:
        return decimal, []
    else:
        doubt = True
    reading = _canonical(pa.array([style.example]), decimal, style.unit, Counter())[0].as_py()
    role = "the decimal mark" if example_mark == decimal else "a thousands separator"
    message = (
        f"Column {quoted(name)}: read {quoted(style.example)} as {reading}, "
        f"taking the {'comma' if example_mark == ',' else 'point'} for {role}; "
        f'for the other reading, set the decimal option to "{_OTHER_MARK[decimal]}".'
    )
    return decimal, [Note("ambiguous-decimal", message, doubt)]
