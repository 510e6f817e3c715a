"""Say what the recommended estimate did with a sample."""

import math
from dataclasses import dataclass

from .._base.notes import Note
from .._base.wording import join_with_and, percent
from .._engine.fitting.check import Misfit
from .._engine.inputs.columns import Axis
from .._engine.numerics.scales import Scale
from .._engine.prepared.features import DISCRETE
from .._engine.prepared.sample import PreparedSample
from .._engine.support.binning import Bounds

_MOST_MASSES_NAMED = 3
_SPREAD = "The recommended picture spreads each value over the range that it stands for."
_SMOOTHED_OVER = "The curve smooths over the piles."
_PROPORTIONS = {1.0: "shares", 100.0: "percentages"}  # what values with this upper bound usually are


@dataclass(frozen=True)
class Choices:
    """The settings of a fitted estimate, whether the data or the user chose them."""

    scale: Scale
    bounds: Bounds
    variable: bool
    discrete: bool
    point_masses: dict[float, float]
    misfit: Misfit | None = None


def sentence_for(choices: Choices, sample: PreparedSample) -> str:
    """The choices as one sentence."""
    axis = sample.axis
    if choices.discrete:
        opening = f"Not smoothed: the data are discrete, with {len(choices.point_masses)} distinct values"
        return "; ".join([opening, *beside_the_curve({}, sample)]) + "."
    width = "a width that varies" if choices.variable else "one width"
    where = "around the circle" if axis.circle else f"on {scale_in_words(choices.scale)}"
    parts = [f"Smoothed {where}", f"with {width}"]
    bounds = _other_than_tails(choices.bounds, sample)
    if bounded := bounds_in_words(bounds, axis):
        are_found = all(map(math.isinf, _other_than_tails(sample.bounds, sample)))
        reason = _natural_reason(bounds, sample) if are_found else ""
        parts.append(f"and {bounded} {reason}".rstrip())
    return "; ".join([", ".join(parts), *beside_the_curve(choices.point_masses, sample)]) + "."


def beside_the_curve(masses: dict[float, float], sample: PreparedSample) -> list[str]:
    """A clause for each part of the data that a curve leaves out: point masses, and censored tails."""
    clauses = []
    if len(masses) > _MOST_MASSES_NAMED:
        clauses.append(f"{len(masses):,} point masses are left out of the curve")
    elif masses:
        named = [f"{percent(share)} equal {sample.axis.format(at)}" for at, share in masses.items()]
        clauses.append(f"of the values, {join_with_and(named)}")
    if sample.censoring and (tails := sample.censoring.tails_in_words(sample.axis)):
        clauses.append(f"{tails}, where the shape is unknown")
    return clauses


def _other_than_tails(bounds: Bounds, sample: PreparedSample) -> Bounds:
    """The bounds, open where a censored tail starts: the curve stops there, but the values do not."""
    low, high = bounds
    return -math.inf if "below" in sample.tails else low, math.inf if "above" in sample.tails else high


def scale_in_words(scale: Scale) -> str:
    """Such as "the log scale"."""
    return {"linear": "the data's own scale", "log": "the log scale", "asinh": "an asinh scale"}[scale.name]


def unit_of_h(sample: PreparedSample) -> str:
    """The unit that follows a bandwidth in a sentence: " days", " on the log scale" or nothing."""
    if not sample.scale.is_linear:
        return f" on {scale_in_words(sample.scale)}"
    return f" {sample.axis.time_unit}" if sample.axis.time_unit else ""


def short_unit_of_h(sample: PreparedSample) -> str:
    """A bandwidth's unit in one word, such as "days" or "log", for a label."""
    return (sample.axis.time_unit or "") if sample.scale.is_linear else sample.scale.name


def bounds_in_words(bounds: Bounds, axis: Axis) -> str:
    """Such as "bounded below at 0", or nothing if both sides are open."""
    low, high = (_bound_in_words(bound, bounds[1] - bounds[0], axis) for bound in bounds)
    if low and high:
        return f"bounded at {low} and {high}"
    if low:
        return f"bounded below at {low}"
    return f"bounded above at {high}" if high else ""


def reason_for_bounds(bounds: Bounds, sample: PreparedSample) -> str:
    """Why the estimate found these bounds, in words that can follow `bounds_in_words`."""
    return _natural_reason(bounds, sample) or "where the data stop"


def _natural_reason(bounds: Bounds, sample: PreparedSample) -> str:
    """Such as "since no value is negative", if a bound is a natural limit that no value reaches."""
    (low, high), (least, greatest) = bounds, sample.support.ends
    if not sample.axis.has_zero:
        return ""
    if low == 0 < least:
        if high in _PROPORTIONS:
            return f"since the values look like {_PROPORTIONS[high]}"
        reason, other = "no value is negative", high
    elif greatest < high == 0:
        reason, other = "no value is positive", low
    elif least >= 0 and greatest < high and high in _PROPORTIONS:
        return f"since the values look like {_PROPORTIONS[high]}"
    else:
        return ""
    return f"since {reason}" if math.isinf(other) else f"since {reason} and the data stop at the other end"


def notes_on(sample: PreparedSample, choices: Choices) -> tuple[Note, ...]:
    """The sample's notes, less those whose remedy the estimate has already applied."""
    if choices.discrete:
        return (*sample.input_notes, DISCRETE)
    reworded = {
        "rounded": f"Values are rounded to steps of {sample.resolution or 0:.4g}; the curve allows for it.",
        "heaped": f"{sample.heaping_in_words} {_SPREAD if sample.ties.explains_piles else _SMOOTHED_OVER}",
        "point-mass": _point_masses_in_words(sample),
    }
    remedied = {"boundary", "heavy-tail", "discrete"}
    if sample.shape.outliers and not sample.on_scale(choices.scale).shape.outliers:
        remedied.add("outliers")
    others = (note for note in sample.notes if note.code not in remedied)
    notes = [Note(note.code, reworded[note.code]) if note.code in reworded else note for note in others]
    if sample.dependence:
        notes = sample.dependence.allowed_for(notes, "The recommended curve and its band")
    return (*notes, _misfit_note(choices.misfit, sample)) if choices.misfit else tuple(notes)


def _misfit_note(misfit: Misfit, sample: PreparedSample) -> Note:
    """The doubt on a curve that misses its data."""
    low, high = (_bound_in_words(end, misfit.high - misfit.low, sample.axis) for end in misfit[:2])
    in_data, in_curve = (
        percent(share * sample.continuous_share) for share in (misfit.in_data, misfit.in_curve)
    )
    message = (
        f"The curve is too {'low' if misfit.in_curve < misfit.in_data else 'high'} from {low} to {high}: "
        f"it has {in_curve} of the values there, and the data have {in_data}. Trust the histogram there."
    )
    return Note("misfit", message, doubt=True)


def _point_masses_in_words(sample: PreparedSample) -> str:
    masses = sample.point_masses
    if len(masses) == 1:
        ((value, share),) = masses.items()
        return (
            f"{percent(share)} of the values are exactly {sample.written(value)}. They are drawn as a "
            "spike, and the curve shows the others."
        )
    return f"{len(masses):,} values are point masses, drawn as spikes. The curve shows the others."


def _bound_in_words(bound: float, between: float, axis: Axis) -> str:
    """To four digits, or more where that would give an exponent or fail to tell two bounds apart."""
    if math.isinf(bound):
        return ""
    whole_digits = len(str(int(abs(bound)))) if abs(bound) < 1e9 else 0
    return axis.format_bound(bound, max(whole_digits, 3 + len(str(int(abs(bound) / between)))))
