"""Give a statistics package's raw values their meaning: missing-value codes, value labels and times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..._base.wording import counted, label_of
from ..common.cells import flags, only, present
from ..common.wording import listed, quoted
from ..limits import Limits
from .arrow_types import standard

_NO_ANSWER = re.compile(
    r"\b(?:missing|refus(?:ed|al)|(?:do ?n.?t|does ?n.?t) know|unknown|no (?:answer|response|data)"
    r"|not (?:applicable|answered|ascertained|asked|available|known|recorded|stated)|inapplicable)\b"
    r"|^(?:dk|n/?a|iap|niu)$",
    re.IGNORECASE,
)
_LONGEST_TIME = 9e12  # seconds that int64 microseconds can hold


@dataclass(frozen=True)
class Variable:
    """What a file says of a column.

    ``labels`` are pairs of a code and its label, and ``missing`` the first and last of each run of codes for
    no value. ``time`` is the seconds in a unit, and the day from which a date counts or None for a duration.
    """

    name: str
    labels: Sequence[tuple[Any, str | None]] = ()
    missing: Sequence[tuple[Any, Any]] = ()
    time: tuple[float, str | None] | None = None
    factor: bool = False
    zoned: bool = False


def decoded(raw: pa.Array, variable: Variable, limits: Limits) -> tuple[pa.Array, list[Note]]:
    """The column as numbers, times or text, and the notes on it."""
    values = standard(raw)
    is_text = pa.types.is_large_string(values.type)
    if not is_text and (variable.labels or variable.missing or variable.time):
        values = values.cast(pa.float64(), safe=False)
        values = only(values, pc.invert(pc.is_nan(values)))
    values, notes = _without_codes(values, variable, is_text)
    if variable.time and not is_text:
        if variable.zoned:
            notes.append(Note("time-zone", f"Column {quoted(variable.name)}: the times are given in UTC."))
        return _as_times(values, *variable.time), notes
    # Stata also labels its missing values .a to .z, which are gone by now.
    labels = {code: label or "" for code, label in variable.labels if isinstance(code, str) == is_text}
    if not labels:
        return values, notes
    positions = pc.index_in(values, pa.array(labels.keys(), values.type))
    answers = [code for code, label in labels.items() if not _NO_ANSWER.search(label)]
    if is_text or variable.factor or (present(positions) == present(values) and answers):
        texts = standard(pa.array(labels.values(), pa.large_string()))
        limits.check_unpacked(pc.sum(pc.binary_length(texts).take(positions)).as_py() or 0)
        return pc.coalesce(texts.take(positions), values) if is_text else texts.take(positions), notes
    values, remarks = _partly_labelled(values, labels, variable.name)
    return values, notes + remarks


def _without_codes(values: pa.Array, variable: Variable, is_text: bool) -> tuple[pa.Array, list[Note]]:
    """The values with null for the codes that the file declares as missing."""
    is_code = np.zeros(len(values), bool)
    for first, last in variable.missing:
        if isinstance(first, str) == is_text:
            is_code |= flags(pc.and_(pc.greater_equal(values, first), pc.less_equal(values, last)))
    if not is_code.any():
        return values, []
    codes = [label_of(code) for code in pc.unique(values.filter(is_code))[:100].to_pylist()]
    message = (
        f"Column {quoted(variable.name)}: left out {counted(int(is_code.sum()), 'cell')} with a code that "
        f"the file declares as missing: {listed(codes, 5)}."
    )
    return only(values, pa.array(~is_code)), [Note("missing-codes", message)]


def _partly_labelled(values: pa.Array, labels: dict[Any, str], name: str) -> tuple[pa.Array, list[Note]]:
    """A measurement with a few labelled values. Those labelled as "Refused" or the like are left out."""
    used = pc.unique(values.filter(pc.is_in(values, pa.array(labels.keys(), values.type)))).to_pylist()
    shown = {code: f"{label_of(code)} = {labels[code]}" for code in sorted(filter(labels.__contains__, used))}
    no_answers = [code for code in shown if _NO_ANSWER.search(labels[code])]
    notes = []
    if no_answers:
        is_no_answer = pc.is_in(values, pa.array(no_answers, values.type))
        values = only(values, pc.invert(is_no_answer))
        message = (
            f"Column {quoted(name)}: left out {counted(is_no_answer.true_count, 'cell')} whose label means "
            f"no value, although the file does not declare it: {listed([shown[c] for c in no_answers], 5)}."
        )
        notes.append(Note("missing-codes", message, doubt=True))
    if kept := [code for code in shown if code not in no_answers]:
        # A label at the end of a scale is usual. A negative number or a run of nines is more often a code.
        like_codes = any(code < 0 or re.fullmatch(r"9+[6-9]", label_of(code)) for code in kept)
        message = (
            f"Column {quoted(name)}: kept the labelled values {listed([shown[c] for c in kept], 5)} as "
            "numbers; if they are not measurements, declare them as missing."
        )
        notes.append(Note("value-labels", message, doubt=like_codes))
    return values, notes


def _as_times(values: pa.Array, seconds_each: float, epoch: str | None) -> pa.Array:
    with np.errstate(over="ignore"):
        seconds = np.asarray(values) * seconds_each
    valid = np.abs(seconds) < _LONGEST_TIME
    fraction, whole = np.modf(np.where(valid, seconds, 0))
    microseconds = whole.astype(np.int64) * 10**6 + np.rint(1e6 * fraction).astype(np.int64)
    if epoch is None:
        return pa.array(microseconds, mask=~valid).cast(pa.duration("us"))
    start = np.datetime64(epoch, "us").astype(np.int64)
    return pa.array(start + microseconds, mask=~valid).cast(pa.timestamp("us"))
