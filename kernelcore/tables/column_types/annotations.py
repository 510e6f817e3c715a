"""Numbers with something written after them: an error, a flag, or a letter for thousands or millions."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import flags, sample, spelled, tidy
from ..common.grid import Columns
from ..common.patterns import ANNOTATED, FLAG_LETTERS, POWERS, SYMBOL
from ..common.wording import STORED_NUMBER, quoted

_ANNOTATED = re.compile(ANNOTATED)
_BARE = re.compile(rf"{STORED_NUMBER}.*|[-+−]?{SYMBOL}? ?[\d.,' ]+%?")
_MESSAGES = {
    "error": "dropped the error from {cells}, such as {example}, and kept the value before it.",
    "flag": "dropped a flag or remark from {cells}, such as {example}, and kept the number; "
    "if it is a unit or changes the value, correct the file.",
    "power": "read the suffix in {cells}, such as {example}, as thousands, millions or billions; "
    "if it is a unit, remove it.",
}
_CODES = {"error": "plus-minus", "flag": "flags", "power": "magnitudes"}


@dataclass(frozen=True)
class Stripped:
    """A column's cells without their annotations, and the power of ten that each suffix stood for."""

    cells: pa.Array
    powers: np.ndarray
    notes: list[Note]

    def scaled(self, values: pa.Array) -> pa.Array:
        """The numbers that were read from the cells, with their suffixes applied."""
        if not self.powers.any():
            return values
        numbers = np.asarray(values.cast(pa.float64(), safe=False))
        # By way of whole numbers, since 1.1 * 1000 is not quite 1100.
        with np.errstate(over="ignore"):
            scaled = np.rint(numbers * 1e9) * 10.0 ** (self.powers - 3) / 1e6
        return pa.array(np.where(self.powers > 0, scaled, numbers), from_pandas=True)


def strip_annotations(
    cells: pa.Array, unread: pa.Array, unit: str, name: str, columns: Columns
) -> Stripped | None:
    """The column without its annotations, or None if the cells that were ``unread`` show none.

    ``unit`` is the word beside most of the column's numbers.
    """
    if not spelled(tidy(sample(unread)), ANNOTATED).true_count:
        return None
    kinds = _kinds_in_use(pa.concat_arrays([sample(cells), sample(unread)]), unit)
    match = pc.extract_regex(tidy(cells), f"^(?:{ANNOTATED})$")
    part = {field.name: values for field, values in zip(match.type, match.flatten(), strict=True)}
    found = {kind: flags(pc.not_equal(part[kind], "")) for kind in ("error", "flag", "letters")}
    suffixes = [suffix for suffix in POWERS if suffix in kinds]
    positions = pc.index_in(pc.utf8_trim_whitespace(part["letters"]), pa.array(suffixes, cells.type))
    powers = np.array([POWERS[suffix] for suffix in suffixes] + [0])[np.asarray(positions.fill_null(-1))]
    is_flag = found["flag"]
    if "letters" in kinds:
        # "12a" is more likely a name than a flagged 12.
        is_flag = is_flag | (
            flags(spelled(tidy(cells), rf".*(?:\d |[.,]\d+){FLAG_LETTERS}")) & found["letters"]
        )
    masks = {"error": found["error"], "flag": is_flag & (powers == 0), "power": powers > 0}
    notes = []
    for kind, mask in masks.items():
        if mask.any():
            first = int(mask.argmax())
            example = f"{quoted(cells[first].as_py())} on {columns.locate(first)}"
            message = _MESSAGES[kind].format(cells=counted(int(mask.sum()), "cell"), example=example)
            notes.append(Note(_CODES[kind], f"Column {quoted(name)}: {message}", doubt=kind != "error"))
    if not notes:
        return None
    annotated = pa.array(masks["error"] | masks["flag"] | masks["power"])
    return Stripped(pc.if_else(annotated, part["number"], cells), powers, notes)


def _kinds_in_use(some: pa.Array, unit: str) -> set[str]:
    """The suffixes that stand for powers of ten in this column, and "letters" if other letters are flags.

    Letters may also be units, or parts of names such as "1B". Only the rest of the column can tell.
    """
    cells = tidy(some).to_pylist()
    matches = [match for cell in cells if (match := _ANNOTATED.fullmatch(cell))]
    lettered = [match for match in matches if match["letters"]]
    words = Counter(match["letters"].strip() for match in lettered)
    has_bare = any(map(_BARE.fullmatch, cells))
    has_decimals = any(re.search(r"[.,]\d", match["number"]) for match in lettered)
    is_money = any(re.search(SYMBOL, match["number"]) for match in lettered)
    # A small m is a metre, unless the column is of money or has other suffixes of this style.
    suffixes = set(POWERS) if is_money or {"k", "K", "bn"} & set(words) else set(POWERS) - {"m", "b"}
    used = suffixes & set(words)
    kinds: set[str] = set()
    if 10 * sum(words[suffix] for suffix in used) >= 9 * words.total():
        # One letter after every number, as in "273 K", is the column's unit.
        is_unit = len(used) == 1 and not has_bare and not is_money and len(unit) == 1
        is_attached = has_decimals and not any(match["letters"].startswith(" ") for match in lettered)
        if unit == "k" or is_attached or not is_unit:
            kinds |= suffixes
    if (has_bare or has_decimals) and (not unit or re.fullmatch(FLAG_LETTERS, unit)):
        kinds.add("letters")
    return kinds
