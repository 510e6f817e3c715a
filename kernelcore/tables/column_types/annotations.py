"""Strip what is written after a number: an error, a flag, or a suffix for thousands or millions."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import fullmatches, named_groups, not_empty, random_sample, to_ascii, to_mask
from ..common.grid import Columns
from ..common.patterns import ANNOTATED, CURRENCY, FLAG_LETTERS, SUFFIX_POWERS
from ..common.wording import STORED_NUMBER, quoted

_ANNOTATED = re.compile(ANNOTATED)
_BARE_NUMBER = re.compile(rf"{STORED_NUMBER}.*|[-+−]?{CURRENCY}? ?[\d.,' ]+%?")
_SUFFIX_SHARE = 0.9  # of the words after numbers, which must be suffixes for any to be applied; a judgement
_MESSAGES = {  # by the note's code
    "plus-minus": "dropped the error from {cells}, such as {example}, and kept the value before it.",
    "flags": "dropped a flag or remark from {cells}, such as {example}, and kept the number; "
    "if it is a unit or changes the value, correct the file.",
    "magnitudes": "read the suffix in {cells}, such as {example}, as thousands, millions or billions; "
    "if it is a unit, remove it.",
}


@dataclass(frozen=True)
class StrippedCells:
    """A column's cells without their annotations, and the power of ten that each suffix stood for."""

    cells: pa.Array
    powers: np.ndarray
    notes: list[Note]

    def apply_suffixes(self, values: pa.Array) -> pa.Array:
        """The numbers that were read from the cells, with their suffixes applied."""
        if not self.powers.any():
            return values
        numbers = np.asarray(values.cast(pa.float64(), safe=False))
        # Multiply as whole numbers, since in floating point 1.1 * 1000 is not exactly 1100.
        with np.errstate(over="ignore"):
            scaled = np.rint(numbers * 1e9) * 10.0 ** (self.powers - 3) / 1e6
        return pa.array(np.where(self.powers > 0, scaled, numbers), from_pandas=True)


def strip_annotations(
    cells: pa.Array, unparsed: pa.Array, unit: str, name: str, columns: Columns
) -> StrippedCells | None:
    """The column without its annotations, or None if no ``unparsed`` cell has one. ``unit`` is its unit."""
    if not fullmatches(to_ascii(random_sample(unparsed)), ANNOTATED).true_count:
        return None
    meanings = _letter_meanings(pa.concat_arrays([random_sample(cells), random_sample(unparsed)]), unit)
    part = named_groups(to_ascii(cells), ANNOTATED)
    found = {kind: not_empty(part[kind]) for kind in ("error", "flag", "letters")}
    suffixes = [suffix for suffix in SUFFIX_POWERS if suffix in meanings]
    positions = pc.index_in(pc.utf8_trim_whitespace(part["letters"]), pa.array(suffixes, cells.type))
    known_powers = np.array([SUFFIX_POWERS[suffix] for suffix in suffixes] + [0])
    powers = known_powers[np.asarray(positions.fill_null(-1))]
    is_flag = found["flag"]
    if "letters" in meanings:
        # "12a" is more likely a name than a flagged 12.
        is_set_apart = to_mask(fullmatches(to_ascii(cells), rf".*(?:\d |[.,]\d+){FLAG_LETTERS}"))
        is_flag = is_flag | (is_set_apart & found["letters"])
    masks = {"plus-minus": found["error"], "flags": is_flag & (powers == 0), "magnitudes": powers > 0}
    notes = []
    for code, mask in masks.items():
        if mask.any():
            first = int(mask.argmax())
            example = f"{quoted(cells[first].as_py())} on {columns.location(first)}"
            message = _MESSAGES[code].format(cells=counted(int(mask.sum()), "cell"), example=example)
            notes.append(Note(code, f"Column {quoted(name)}: {message}", doubt=code != "plus-minus"))
    if not notes:
        return None
    annotated = pa.array(masks["plus-minus"] | masks["flags"] | masks["magnitudes"])
    return StrippedCells(pc.if_else(annotated, part["number"], cells), powers, notes)


def _letter_meanings(sampled: pa.Array, unit: str) -> set[str]:
    """The suffixes that stand for powers of ten in this column, and "letters" if other letters are flags.

    Letters may also be units, or parts of names such as "1B". The column's other cells decide.
    """
    cells = to_ascii(sampled).to_pylist()
    matches = [match for cell in cells if (match := _ANNOTATED.fullmatch(cell))]
    with_letters = [match for match in matches if match["letters"]]
    words = Counter(match["letters"].strip() for match in with_letters)
    has_bare = any(map(_BARE_NUMBER.fullmatch, cells))
    has_decimals = any(re.search(r"[.,]\d", match["number"]) for match in with_letters)
    is_money = any(re.search(CURRENCY, match["number"]) for match in with_letters)
    # A small m is a metre, unless the column is of money or has other suffixes of this style.
    small_m_is_million = is_money or {"k", "K", "bn"} & set(words)
    suffixes = set(SUFFIX_POWERS) - (set() if small_m_is_million else {"m", "b"})
    used = suffixes & set(words)
    meanings: set[str] = set()
    if sum(words[suffix] for suffix in used) >= _SUFFIX_SHARE * words.total():
        # One letter after every number, as in "273 K", is the column's unit.
        is_unit = len(used) == 1 and not has_bare and not is_money and len(unit) == 1
        is_attached = has_decimals and not any(match["letters"].startswith(" ") for match in with_letters)
        if unit == "k" or is_attached or not is_unit:
            meanings |= suffixes
    if (has_bare or has_decimals) and (not unit or re.fullmatch(FLAG_LETTERS, unit)):
        meanings.add("letters")
    return meanings
