"""The notes that tell the user how the values were recorded."""

import math
from collections.abc import Callable

import numpy as np

from ..._base.notes import Note
from ..._base.wording import join_with_and
from ..inputs.columns import Axis
from ..numerics.scales import Scale
from ..support.support import Support
from .conversion import Conversion
from .layers import Layers
from .ties import Ties

_NEGLIGIBLE_STEP = 1 / 50  # of the oversmoothed bandwidth; finer rounding is not worth a note
_NEGLIGIBLE_HEAPING = 1 / 20  # of the data's spread; likewise for heaping that makes no clear piles
# Up to 3 steps of a ladder are named. Each must have 2.5% of the data, and an eighth of the heaped values.
_MOST_NAMED, _LEAST_NAMED, _LEAST_OF_HEAPING = 3, 0.025, 8
# A pile is named if its unexplained part is over half of it, 1.5% of the data and 20 observations.
_FAVOURITE_PART, _FAVOURITE_SHARE, _FAVOURITE_COUNT = 0.5, 0.015, 20
_NAMES_OF_STEPS = {
    "0.01": "hundredths",
    "0.1": "tenths",
    "0.25": "quarters",
    "0.5": "halves",
    "1": "whole numbers",
    "2": "even numbers",
    "5": "fives",
    "10": "tens",
    "12": "dozens",
    "100": "hundreds",
    "1000": "thousands",
}


def rounding_notes(support: Support, ties: Ties, scale: Scale, step_over_h: float) -> list[Note]:
    """The note on rounding, if the step is coarse enough to matter."""
    if support.has_shared_cells or not (step_over_h > _NEGLIGIBLE_STEP and support.has_ties):
        return []
    if ties.step and scale.is_linear:
        many = f", and many of them to {ties.second_step():.4g}" if ties.second_step() else ""
        steps = f"Values are rounded to steps of {ties.step:.4g}{many}"
    elif ties.grain and not (ties.step or ties.in_classes):
        steps = f"Values are rounded, and on this scale the steps are up to {ties.grain:.3g} wide"
    else:
        return []
    return [Note("rounded", f"{steps}. An h under half a step shows only the rounding.")]


def pile_notes(support: Support, ties: Ties, write: Callable[[float], str], share: float) -> list[Note]:
    """The notes on caps and point masses, for a support that is this ``share`` of the data."""
    notes = []
    for index in ties.caps:
        extreme, kind, beyond = (
            ("the greatest,", "cap", "any larger") if index else ("the least,", "floor", "any smaller")
        )
        if 0 < index < len(support.points) - 1:
            extreme, beyond = "nearly the greatest,", "most larger"
        message = (
            f"Values pile up on {extreme} {write(support.points[index])}. That looks like a {kind}: "
            f"{beyond} values were recorded as this one. The pile is not a mode, and the shape beyond it "
            "is unknown."
        )
        notes.append(Note("cap", message))
    if len(ties.point_masses):
        masses = share * support.all_masses
        shares = [f"{_percent(masses[i])} equal {write(support.points[i])}" for i in ties.point_masses]
        message = (
            f"Of the values, {' and '.join(shares)}. A density cannot describe such a point mass, so report "
            "it separately. 'auto' chooses h for the other values."
        )
        notes.append(Note("point-mass", message, doubt=True))
    return notes


def heaping_in_words(support: Support, ties: Ties, axis: Axis) -> str:
    """A sentence on the heaping or the repeats of values in the data's units, or nothing."""
    shares = ties.heaping.shares if ties.heaping and not ties.grain else {}
    coarser = {step: share for step, share in shares.items() if step != ties.step}
    least = max(_LEAST_NAMED, sum(coarser.values()) / _LEAST_OF_HEAPING)
    steps = sorted(
        step for step in sorted(coarser, key=coarser.__getitem__)[-_MOST_NAMED:] if coarser[step] >= least
    )
    if ties.ratio_width:
        return "The values look like ratios of counts, which pile up on simple fractions."
    if steps and (len(ties.piles) or steps[-1] > _NEGLIGIBLE_HEAPING * support.unit):
        assert ties.heaping is not None
        is_round = (
            abs(math.remainder(ties.heaping.lattice.origin / steps[0], 1)) < 0.1 or axis.kind == "datetime"
        )
        parts = [f"{_percent(coarser[step])} to {_step_in_words(step, axis, is_round)}" for step in steps]
        rounded = f"About {join_with_and(parts).replace(' to ', ' of the values were rounded to ', 1)}."
        return rounded + _favourite_in_words(ties.heaping, axis)
    sentences = []
    if len(ties.piles):
        tallest = np.sort(support.points[ties.piles[np.argsort(-ties.pile_excess)][:3]])
        examples = ", ".join(map(axis.format, tallest))
        sentences.append(f"Values pile up on {len(ties.piles):,} numbers, such as {examples}.")
    if ties.has_duplicated_rows and not len(ties.point_masses):
        sentences.append("Nearly every value repeats, as if there were duplicated rows.")
    return " ".join(sentences)


def _favourite_in_words(layers: Layers, axis: Axis) -> str:
    """A sentence on the tallest pile that the heaping does not explain, if that is worth knowing of."""
    lattice = layers.lattice
    excess = np.sum(layers.left_out - lattice.single, axis=0) * ~lattice.is_set_aside
    at = int(np.argmax(excess * (excess > _FAVOURITE_PART * lattice.masses)))
    if excess[at] < max(
        _FAVOURITE_PART * lattice.masses[at], _FAVOURITE_SHARE, _FAVOURITE_COUNT * lattice.single[at]
    ):
        return ""
    value, share = axis.format(float(lattice.values[at])), _percent(lattice.masses[at])
    return f" That does not explain why {share} are {value}, which is taken for a favourite number."


def _step_in_words(step: float, axis: Axis, is_round: bool) -> str:
    """Such as "fives" or "multiples of 15 minutes". Steps that do not count from 0 make no round numbers."""
    size = f"{step:.4g}" if step < 1e4 else f"{step:,.0f}"
    if axis.time_unit or not is_round:
        return f"steps of {size} {axis.time_unit or ''}".rstrip()
    return _NAMES_OF_STEPS.get(size, f"multiples of {size}")


def heaping_note(in_words: str) -> Note:
    """The note that goes with `heaping_in_words`."""
    remedy = "Most selectors take the piles for peaks and choose too small an h; 'auto' smooths over them."
    return Note("heaped", f"{in_words} {remedy}")


def conversion_note(conversion: Conversion) -> Note:
    """The note on a change of unit between two roundings."""
    message = (
        "The counts go up and down in a regular pattern, which comes from the recording: the values seem "
        "to have been rounded in another unit, then converted and rounded again. The first step was "
        f"about {conversion.old_step:.3g}. 'auto', the default histogram and the modes allow for it."
    )
    return Note("converted-units", message)


def missing_code_note(code: str, share: float) -> Note:
    """The doubt on a point mass that lies apart from all the other values."""
    message = (
        f"{_percent(share)} of the values are {code}, apart from all the others. That looks like a code for "
        '"missing"; if it is, leave it out.'
    )
    return Note("missing-code", message, doubt=True)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else f"{100 * share:.1g}%"
