"""Find the cells that give a limit in place of a value: "<0.5", "≥ 200", "200+"."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..common.cells import count_valid, fullmatches, named_groups, to_ascii, to_mask
from ..common.patterns import ABOVE_LIMIT, BELOW_LIMIT, CONCENTRATION_UNIT
from ..common.wording import quoted

# Whether the rest is a number is left to the parser of the column's other cells.
WITH_LIMIT = r"(?P<sign>[<≤>≥])=? ?(?P<after_sign>.*\d.*)|(?P<before_plus>.*\d.*?) ?\+"
_MANY_CENSORED = 0.05  # a judgement: dropping this share of a column from one tail changes its shape


def split_limits(cells: pa.Array, unit: str) -> tuple[np.ndarray, pa.Array, np.ndarray]:
    """Which cells look like a limit, their text without its sign, and their sides: -1 below, 1 above."""
    part = named_groups(to_ascii(cells), WITH_LIMIT)
    found = to_mask(part["sign"].is_valid())
    nothing = pa.scalar("", cells.type)
    text = pc.binary_join_element_wise(part["after_sign"], part["before_plus"], nothing).filter(found)
    if not unit:  # laboratories often write the unit beside the limits alone
        text = pc.replace_substring_regex(text, f"{CONCENTRATION_UNIT}$", "")
    is_below = to_mask(fullmatches(part["sign"].filter(found), "[<≤]"))
    return found, text, np.where(is_below, -1, 1).astype(np.int8)


def lost_tail_notes(cells: pa.Array, left_out: np.ndarray, name: str) -> list[Note]:
    """A warning for each tail from which many of the ``left_out`` cells come, as "<0.5" and "n.d." do."""
    total = count_valid(cells)
    if left_out.sum() < _MANY_CENSORED * total:
        return []
    lost, notes = to_ascii(cells.filter(left_out)), []
    tails = (BELOW_LIMIT, "below", "lowest"), (rf"{ABOVE_LIMIT}|[.,\d]+ ?\+", "above", "highest")
    for pattern, side, end in tails:
        censored = lost.filter(fullmatches(lost, pattern))
        if len(censored) >= _MANY_CENSORED * total:
            message = (
                f"Column {quoted(name)}: {len(censored):,} of {total:,} cells are {side} a limit, "
                f"such as {quoted(censored[0].as_py())}. Without them the {end} values are missing and the "
                "shape is cut off."
            )
            notes.append(Note("censored", message, doubt=True))
    return notes
