"""Apply a statistics package's metadata to a column: missing-value codes, value labels and time formats."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..._base.wording import counted, label_of
from ..common.cells import count_valid, null_unless, to_mask
from ..common.wording import listed, quoted
from ..limits import Limits
from .arrow_types import in_zone, to_standard_type

_NON_RESPONSE = re.compile(
    r"\b(?:missing|refus(?:ed|al)|(?:do ?n.?t|does ?n.?t) know|unknown|no (?:answer|response|data)"
    r"|not (?:applicable|answered|ascertained|asked|available|known|recorded|stated)|inapplicable)\b"
    r"|^(?:dk|n/?a|iap|niu)$",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+−]?\d+(?:[.,]\d+)?")
_USUAL_CODE = re.compile(r"-.*|9+[6-9]|77+|88+")  # for a missing value, as survey archives have them
_LONGEST_TIME = 9e12  # seconds that int64 microseconds can hold


@dataclass(frozen=True)
class Variable:
    """A column's metadata."""

    name: str
    labels: Sequence[tuple[Any, str | None]] = ()  # pairs of a code and its label
    missing: Sequence[tuple[Any, Any]] = ()  # the first and last of each range of missing-value codes
    # The seconds in one unit, and the epoch of a date or None for a duration.
    time: tuple[float, str | None] | None = None
    factor: bool = False
    zone: str | None = None  # of the times, as `in_zone` takes it
    has_leap_seconds: bool = False


def decode_variable(raw: pa.Array, variable: Variable, limits: Limits) -> tuple[pa.Array, list[Note]]:
    """The column as numbers, times or text, and the notes on it."""
    values = to_standard_type(raw)
    is_text = pa.types.is_large_string(values.type)
    if not is_text and (variable.labels or variable.missing or variable.time):
        values = values.cast(pa.float64(), safe=False)
        values = null_unless(values, pc.invert(pc.is_nan(values)))
    values, notes = _without_missing_codes(values, variable, is_text)
    if variable.time and not is_text:
        times, zone_notes = in_zone(_as_times(values, *variable.time), variable.zone, variable.name)
        if variable.has_leap_seconds:
            message = (
                f"Column {quoted(variable.name)}: Stata's %tC counts leap seconds, so the times are up to "
                "27 seconds late; if that matters, convert them with cofC()."
            )
            notes.append(Note("leap-seconds", message, doubt=True))
        return times, notes + zone_notes
    # Stata also labels its missing values .a to .z, which are already null here.
    labels = {code: label or "" for code, label in variable.labels if isinstance(code, str) == is_text}
    if not labels:
        return values, notes
    positions = pc.index_in(values, pa.array(labels.keys(), values.type))
    answers = [code for code, label in labels.items() if not _NON_RESPONSE.search(label)]
    scale = [] if is_text or variable.factor else _scale_points(labels, answers)
    is_category = count_valid(positions) == count_valid(values) and answers and not scale
    if is_text or variable.factor or is_category:
        texts = to_standard_type(pa.array(labels.values(), pa.large_string()))
        limits.check_unpacked(pc.sum(pc.binary_length(texts).take(positions)).as_py() or 0)
        return pc.coalesce(texts.take(positions), values) if is_text else texts.take(positions), notes
    values, label_notes = _without_non_responses(values, labels, scale, variable.name)
    return values, notes + label_notes


def _as_number(text: str) -> float:
    return float(text.replace("−", "-").replace(",", "."))


def _scale_points(labels: dict[Any, str], answers: list[Any]) -> list[float]:
    """The codes whose labels only repeat them, as "7" and "7 years" do, in order. Empty unless most do."""
    endings = {}
    for code in answers:
        label = labels[code].strip()
        number = _NUMBER.match(label)
        if not label or (number and _as_number(number[0]) == code):
            endings[code] = label[number.end() :] if number else ""
    # The categories "1 Male" and "2 Female" start with their codes too, but each ends differently.
    usual, count = (Counter(endings.values()).most_common(1) or [("", 0)])[0]
    voters = sum(code in endings or not _USUAL_CODE.fullmatch(label_of(code)) for code in answers)
    if count < 2 or 2 * count < voters:
        return []
    return sorted(code for code, ending in endings.items() if ending == usual)


def _without_missing_codes(
    values: pa.Array, variable: Variable, is_text: bool
) -> tuple[pa.Array, list[Note]]:
    """The values with null for the codes that the file declares as missing."""
    is_code = np.zeros(len(values), bool)
    for first, last in variable.missing:
        if isinstance(first, str) == is_text:
            is_code |= to_mask(pc.and_(pc.greater_equal(values, first), pc.less_equal(values, last)))
    if not is_code.any():
        return values, []
    codes = [label_of(code) for code in pc.unique(values.filter(is_code))[:100].to_pylist()]
    message = (
        f"Column {quoted(variable.name)}: left out {counted(int(is_code.sum()), 'cell')} with a code that "
        f"the file declares as missing: {listed(codes, 5)}."
    )
    return null_unless(values, pa.array(~is_code)), [Note("missing-codes", message)]


def _is_off_scale(code: float, scale: list[float]) -> bool:
    """Whether the code lies more than one step beyond the scale's points. Its ends lie one step beyond."""
    return not 2 * scale[0] - scale[1] <= code <= 2 * scale[-1] - scale[-2]


def _may_be_code(code: float, label: str, scale: list[float]) -> bool:
    """Whether a labelled value may stand for something other than its number."""
    if not scale:  # a label at the end of a scale is usual, and a negative number or one like 99 is not
        return bool(_USUAL_CODE.fullmatch(label_of(code)))
    if _is_off_scale(code, scale) or code < 0 <= scale[0]:
        return True
    if numbers := _NUMBER.findall(label):  # "90 or older" for 90, but not "20 to 29" for 11
        return abs(code) not in [abs(_as_number(number)) for number in numbers]
    return code > 0 and _may_be_code(code, label, [])


def _without_non_responses(
    values: pa.Array, labels: dict[Any, str], scale: list[float], name: str
) -> tuple[pa.Array, list[Note]]:
    """A measurement with labelled values. Those labelled as "Refused" or the like are left out."""
    used = pc.unique(values.filter(pc.is_in(values, pa.array(labels.keys(), values.type)))).to_pylist()
    worded = sorted((set(used) & labels.keys()) - set(scale))
    texts = {code: f"{label_of(code)} = {labels[code]}" for code in worded}
    suspects = {code for code in worded if _may_be_code(code, labels[code], scale)}
    # A code such as 99 that stands apart from a scale is no answer, whatever the language of its label.
    apart = {c for c in suspects if scale and _is_off_scale(c, scale) and _USUAL_CODE.fullmatch(label_of(c))}
    non_responses = [code for code in texts if code in apart or _NON_RESPONSE.search(labels[code])]
    notes = []
    if non_responses:
        is_non_response = pc.is_in(values, pa.array(non_responses, values.type))
        values = null_unless(values, pc.invert(is_non_response))
        cells = counted(is_non_response.true_count, "cell")
        message = (
            f"Column {quoted(name)}: left out {cells} whose label seems to mean no answer, although the file "
            f"does not declare it as missing: {listed([texts[code] for code in non_responses], 5)}."
        )
        notes.append(Note("missing-codes", message, doubt=True))
    if kept := sorted(texts.keys() - non_responses, key=lambda code: (code not in suspects, code)):
        message = (
            f"Column {quoted(name)}: kept the labelled values {listed([texts[c] for c in kept], 5)} as "
            "numbers; if they are not measurements, declare them as missing."
        )
        notes.append(Note("value-labels", message, doubt=not suspects.isdisjoint(kept)))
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
