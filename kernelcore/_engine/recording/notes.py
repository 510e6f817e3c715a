"""The notes that tell the user how the values were recorded."""

from collections.abc import Callable

import numpy as np

from ..._base.notes import Note
from ..numerics.scales import Scale
from ..support.support import Support
from .conversion import Conversion
from .ties import Ties

_NEGLIGIBLE_STEP = 1 / 50  # of the oversmoothed bandwidth; finer rounding is not worth a note


def rounding_notes(support: Support, ties: Ties, scale: Scale, step_over_h: float) -> list[Note]:
    """The note on rounding, if the step is coarse enough to matter."""
    if not (step_over_h > _NEGLIGIBLE_STEP and support.has_ties):
        return []
    if ties.step and scale.is_linear:
        many = f", and many of them to {ties.second_step:.4g}" if ties.second_step else ""
        steps = f"Values are rounded to steps of {ties.step:.4g}{many}"
    elif ties.grain and not (ties.step or ties.in_classes):
        steps = f"Values are rounded, and on this scale the steps are up to {ties.grain:.3g} wide"
    else:
        return []
    return [Note("rounded", f"{steps}. An h under half a step shows only the rounding.")]


def pile_notes(support: Support, ties: Ties, write: Callable[[float], str]) -> list[Note]:
    """The notes on caps, point masses and heaping. ``write`` formats a value of the support."""
    notes = []
    for index in ties.caps:
        extreme, kind, beyond = ("greatest", "cap", "larger") if index else ("least", "floor", "smaller")
        message = (
            f"Values pile up on the {extreme}, {write(support.points[index])}. That looks like a {kind}: "
            f"any {beyond} values were recorded as this one. The pile is not a mode, and the shape beyond it "
            "is unknown."
        )
        notes.append(Note("cap", message))
    if len(ties.point_masses):
        masses = support.all_masses
        shares = [f"{_percent(masses[i])} equal {write(support.points[i])}" for i in ties.point_masses]
        message = (
            f"Of the values, {' and '.join(shares)}. A density cannot describe such a point mass, so report "
            "it separately. 'auto' chooses h for the other values."
        )
        notes.append(Note("point-mass", message, doubt=True))
    if len(ties.piles):
        tallest = np.sort(support.points[ties.piles[np.argsort(-ties.pile_excess)][:3]])
        message = (
            f"Values pile up on {len(ties.piles):,} numbers, such as {', '.join(map(write, tallest))}. "
            "Most selectors take the piles for peaks and choose too small an h; 'auto' smooths over them."
        )
        notes.append(Note("heaped", message))
    elif ties.has_duplicated_rows and not len(ties.point_masses):
        message = (
            "Nearly every value repeats, which rounding does not explain; check for duplicated rows. "
            "Most selectors take the repeats for peaks and choose too small an h; 'auto' smooths over them."
        )
        notes.append(Note("heaped", message))
    return notes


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
