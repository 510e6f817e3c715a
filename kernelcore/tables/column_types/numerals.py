"""Read a column of numbers, however they are spelled."""

from collections import Counter
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import only, present, sample, slices, spelled, tidy
from ..common.options import Options
from ..common.patterns import INFINITY, WRAPPED, digits, dressed
from ..common.wording import STORED_NUMBER, listed, quoted

EXACT_IN_FLOAT = 2**53
_OTHER_MARK = {".": ",", ",": "."}
# Numbers that show which mark is the decimal one. A single mark before exactly three digits does not.
_TELLING = r"[.,](?:\d{1,2}|\d{4,})(?:\D|$)|(?:^|\D)0?[.,]\d|\d{4}[.,]|[.,' ]\d+[.,]|[.,]\d+[eE]"
# A quick test for a number with a symbol or a word before or after it.
_DRESSED = r"[^\d.,-].*\d|\d.*[^\d.,]"


@dataclass(frozen=True)
class Evidence:
    """What a sample of a column says about its spelling.

    ``share`` is the part of the cells that are numbers, and ``unit`` the word beside most of them.
    ``point`` and ``comma`` count the cells that can be read only with that decimal mark. ``either`` counts
    those that can be read with both, to different values, and ``example`` is one of them.
    """

    share: float
    unit: str
    point: int = 0
    comma: int = 0
    either: int = 0
    example: str = ""

    @property
    def decimal(self) -> str | None:
        """The mark that the cells favour, or None if none shows it."""
        if self.point == self.comma == 0:
            return None
        return "." if self.point >= self.comma else ","


def weigh(cells: pa.Array) -> Evidence:
    """How much of the column is numbers, and with which unit and decimal mark."""
    some = sample(cells)
    unit = _common_unit(some)
    evidence = _compare(some, unit)
    if evidence.share >= 0.5 and evidence.decimal is None and present(cells) > len(some):
        # The sample shows no decimal mark, but a few of the other cells may.
        marked = cells.filter(pc.match_substring_regex(cells, f"^[^{STORED_NUMBER}]*[.,]"))
        telling = marked.filter(pc.match_substring_regex(marked, _TELLING))
        rare = _compare(pa.concat_arrays([sample(marked), sample(telling)]), unit)
        return Evidence(evidence.share, unit, rare.point, rare.comma, rare.either, rare.example)
    return evidence


def _compare(cells: pa.Array, unit: str) -> Evidence:
    """Read the cells with each decimal mark, and count how the two readings differ."""
    if len(cells) and spelled(cells, r"-?\d+(?:\.\d+)?").true_count == len(cells):
        # Most columns are written so, and need no second reading.
        dotted = pc.match_substring(cells, ".").true_count
        either = cells.filter(spelled(cells, r"-?[1-9]\d{0,2}\.\d{3}")) if dotted else cells[:0]
        example = either[0].as_py() if len(either) else ""
        return Evidence(1.0, unit, point=dotted - len(either), either=len(either), example=example)
    point = _plain(cells, ".", unit, Counter())
    comma = _plain(cells, ",", unit, Counter())
    readable = present(pc.coalesce(point, comma))
    either = cells.filter(pc.not_equal(point, comma))
    return Evidence(
        share=readable / max(1, len(cells)),
        unit=unit,
        point=readable - present(comma),
        comma=readable - present(point),
        either=len(either),
        example=either[0].as_py() if len(either) else "",
    )


def _common_unit(cells: pa.Array) -> str:
    """The word beside most of the numbers, if there is one."""
    worded = cells.filter(pc.match_substring_regex(cells, r"\d.*[^\d.]"))
    if 2 * len(worded) <= len(cells):
        return ""
    parts = pc.extract_regex(tidy(worded), "^" + dressed(r"[\d.,' ]*\d(?:[eE][+-]?\d+)?") + "$").drop_null()
    if not len(parts):
        return ""
    unit, count = Counter(parts.field("unit").to_pylist()).most_common(1)[0]
    return unit if 2 * count > len(cells) else ""


def _ungrouped(numbers: pa.Array, decimal: str) -> pa.Array:
    """The numbers without thousands separators or a plus, and with a decimal point."""
    for mark in (_OTHER_MARK[decimal], " ", "'", "+"):
        numbers = pc.replace_substring(numbers, mark, "")
    return numbers if decimal == "." else pc.replace_substring(numbers, ",", ".")


def _plain(cells: pa.Array, decimal: str, unit: str, symbols: Counter[str]) -> pa.Array:
    """Each number as a program would write it, and null for the rest. Counts the symbols that it drops."""
    simple = spelled(cells, r"-?\d+(?:\.\d+)?" if decimal == "." else r"-?\d+(?:,\d+)?")
    numbers = only(cells, simple)
    if decimal == ",":
        numbers = pc.replace_substring(numbers, ",", ".")
    # Each step is slower than the last, and sees only what the last left over.
    for step in (_stored, _grouped, _undressed):
        left = pc.and_(cells.is_valid(), numbers.is_null())
        if step is _undressed and left.true_count:  # its pattern takes milliseconds to compile
            left = pc.and_(left, pc.match_substring_regex(cells, _DRESSED).fill_null(False))
        if not left.true_count:
            break
        numbers = pc.replace_with_mask(numbers, left, step(cells.filter(left), decimal, unit, symbols))
    return numbers


def _stored(cells: pa.Array, *_: object) -> pa.Array:
    """The cells that the file stores as numbers, and null for the rest."""
    return pc.utf8_slice_codeunits(only(cells, pc.starts_with(cells, STORED_NUMBER)), 1)


def _grouped(cells: pa.Array, decimal: str, *_: object) -> pa.Array:
    """The numbers with thousands separators, an exponent or a plus, and the infinities; null for the rest."""
    cells = tidy(cells)
    return _ungrouped(only(cells, spelled(cells, f"[+-]?{digits(decimal)}|{INFINITY}")), decimal)


def _undressed(cells: pa.Array, decimal: str, unit: str, symbols: Counter[str]) -> pa.Array:
    """The numbers with a currency, a percent sign, the column's unit or brackets; null for the rest."""
    cells = pc.replace_substring_regex(tidy(cells), WRAPPED, r"\1\2")
    match = pc.extract_regex(cells, f"^{dressed(digits(decimal))}$")
    part = {field.name: values for field, values in zip(match.type, match.flatten(), strict=True)}
    nothing = pa.scalar("", cells.type)

    def joined(*names: str) -> pa.Array:
        return pc.binary_join_element_wise(*(part[name] for name in names), nothing)

    # Wherever they stand, the signs must come to nothing, one plus, one minus or a pair of brackets.
    signs = joined("lead", "sign", "close", "end")
    valid = pc.and_(
        pc.is_in(signs, pa.array(["", "+", "-", "()"], cells.type)),
        pc.is_in(part["unit"], pa.array(["", unit], cells.type)),
    )
    for symbol in pc.value_counts(joined("before", "after", "unit").filter(valid)).to_pylist():
        if symbol["values"]:
            symbols[symbol["values"]] += symbol["counts"]
    minus = pc.if_else(spelled(signs, r"-|\(\)"), pa.scalar("-", cells.type), nothing)
    return only(pc.binary_join_element_wise(minus, _ungrouped(part["digits"], decimal), nothing), valid)


def read_numbers(
    cells: pa.Array, decimal: str, unit: str, name: str, options: Options
) -> tuple[pa.ChunkedArray, list[Note]]:
    """Integers if every number is written as one, or else floats; null where a cell is no number."""
    symbols: Counter[str] = Counter()
    wholes: list[pa.Array] = []
    floats = []
    all_whole = True
    for piece in slices(cells):
        numbers = _plain(piece, decimal, unit, symbols)
        floats.append(numbers.cast(pa.float64()))
        all_whole = all_whole and spelled(numbers, r"-?\d+").true_count == present(numbers)
        if all_whole:
            wholes.append(numbers)
        else:
            wholes.clear()
        options.progress()
    values = pa.chunked_array(floats)
    notes = _symbol_notes(symbols, present(values), name)
    if all_whole:
        for integer in (pa.int64(), pa.uint64()):
            try:
                return pa.chunked_array(wholes).cast(integer), notes
            except pa.ArrowInvalid:
                continue
    return values, notes + _precision_notes(cells, values, name)


def _precision_notes(cells: pa.Array, values: pa.ChunkedArray, name: str) -> list[Note]:
    """A doubt if long integers lost digits in becoming floats."""
    huge = pc.greater_equal(pc.abs(values), float(EXACT_IN_FLOAT)).combine_chunks()
    if not huge.true_count:
        return []
    suspects = cells.filter(huge)
    long_integers = suspects.filter(spelled(suspects, rf"{STORED_NUMBER}?[+-]?\d{{16,300}}"))
    for cell in sample(long_integers).to_pylist():
        number = cell.removeprefix(STORED_NUMBER)
        if int(number) != float(number):
            message = f"Column {quoted(name)}: numbers such as {quoted(cell)} were rounded to 16 digits."
            return [Note("precision", message, doubt=True)]
    return []


def _symbol_notes(symbols: Counter[str], count: int, name: str) -> list[Note]:
    """A note on the symbols dropped from ``count`` numbers. It is a doubt if they are not all alike."""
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
    own: Evidence, elsewhere: str | None, separator: str | None, name: str
) -> tuple[str, list[Note]]:
    """The column's decimal mark: from its own cells, or else from the other columns, or else by custom."""
    shown = "," if "," in own.example else "."
    customary = "," if separator == ";" and shown == "," else "."
    decimal = own.decimal or elsewhere or customary
    if not own.either:
        return decimal, []
    # Some cells, such as 1,234, have two readings. Say which was taken, unless the evidence is strong.
    if shown == decimal:
        # A comma-separated file has decimal points, unless it shows otherwise.
        if own.decimal or (decimal == "." and (elsewhere or separator == ",")):
            return decimal, []
        doubt = elsewhere is None
    elif max(own.point, own.comma) >= own.either:
        return decimal, []
    else:
        doubt = True
    reading = _plain(pa.array([own.example]), decimal, own.unit, Counter())[0].as_py()
    role = "the decimal mark" if shown == decimal else "a thousands separator"
    message = (
        f"Column {quoted(name)}: read {quoted(own.example)} as {reading}, "
        f"taking the {'comma' if shown == ',' else 'point'} for {role}; "
        f'for the other reading, set the decimal option to "{_OTHER_MARK[decimal]}".'
    )
    return decimal, [Note("ambiguous-decimal", message, doubt)]
