"""Say how many modes a sample has and where, and no more surely than the tests allow."""

import math
from collections.abc import Sequence

import numpy as np

from ..._base.wording import join_with_and
from ..._engine.inputs.positions import format_position
from ..._engine.numerics.scales import LINEAR, Scale
from ...estimates.description import scale_in_words
from .grading import Bump, Grading
from .table import ModeRow

# With fewer observations, the tests miss the textbook bimodal density's second mode three times in four.
_ENOUGH_TO_TELL = 100
_MOST_NAMED = 5
MODE_HEADINGS = ("Place", "Share", "Grade", "p-value", "Valley after")


def modes_in_words(grading: Grading, plot_scale: Scale = LINEAR, is_scale_named: bool = False) -> str:
    """A clause such as "the data support at least 2 modes".

    It names the scale of the modes, unless that is the ``plot_scale`` and is linear or already named.
    """
    if grading.is_discrete:
        count = len(grading.sample.support.points)
        return f"the data are discrete, with {count} distinct values, so their modes are not tested"
    if grading.scale.name == plot_scale.name and (is_scale_named or plot_scale.is_linear):
        return _count_in_words(grading)
    return f"on {scale_in_words(grading.scale)}, {_count_in_words(grading)}"


def modes_sentence(grading: Grading, plot_scale: Scale = LINEAR, is_scale_named: bool = False) -> str:
    """`modes_in_words` as a sentence of its own."""
    clause, masses = modes_in_words(grading, plot_scale, is_scale_named), len(grading.point_masses)
    if masses:
        clause = f"beside the point {'mass' if masses == 1 else 'masses'}, {clause}"
    return f"{clause[0].upper()}{clause[1:]}."


def mode_rows(grading: Grading, bumps: Sequence[ModeRow]) -> list[tuple[str, ...]]:
    """These bumps as text, to go under `MODE_HEADINGS`."""
    return [
        (
            place_in_words(grading, place, bumps),
            _share_in_words(share),
            grade,
            _p_value_in_words(p_value),
            "" if math.isnan(valley) else place_in_words(grading, valley, bumps),
        )
        for place, share, grade, p_value, valley in bumps
    ]


def hidden_in_words(grading: Grading, hidden: Sequence[Bump]) -> str:
    """A sentence on the modes at which a curve has no bump, or an empty string."""
    if not hidden:
        return ""
    named = [f"{place_in_words(grading, mode.place)} ({mode.grade})" for mode in hidden]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED - 1 :] = [f"{len(named) - _MOST_NAMED + 1:,} other places"]
    return f"This curve hides {'a mode' if len(hidden) == 1 else 'modes'} near {join_with_and(named)}."


def place_in_words(grading: Grading, place: float, neighbours: Sequence[Bump | ModeRow] = ()) -> str:
    """A position as text, precise to about a twentieth of the distance to the nearest other bump.

    The other bumps are the grading's, unless another curve's are given as ``neighbours``.
    """
    sample, axis = grading.sample, grading.sample.axis
    spread = sample.support.quantile(0.75) - sample.support.quantile(0.25) or sample.support.span
    bumps = np.array([bump.place for bump in neighbours or grading.bumps])
    gap = float(np.min(np.abs(bumps[bumps != place] - place), initial=spread))
    if grading.scale.name == "log":
        gap = min(gap, place)
    precision = (gap or spread) / 20
    if axis.kind != "datetime" and not axis.fold and not grading.is_discrete:
        place = round(place, -math.floor(math.log10(precision))) + 0.0  # adding 0 turns −0 into 0
    return format_position(axis, place, precision)


def _share_in_words(share: float) -> str:
    if share < 0.001:
        return "<0.1%"
    return f"{share:.1%}" if share < 0.01 or 0.99 < share < 1 - 1e-9 else f"{share:.0%}"


def _p_value_in_words(p_value: float) -> str:
    """Two digits are all that the simulations give. The tallest bump is not tested."""
    if math.isnan(p_value):
        return "–"
    if p_value == 0:
        return "not needed"
    return f"{p_value:.2f}" if p_value >= 0.0995 else f"{max(p_value, 0.001):.3f}"


def is_too_few(grading: Grading) -> bool:
    """Whether the sample is worth so few independent values that the tests would miss a second mode."""
    return grading.sample.continuous_part.independent_n < _ENOUGH_TO_TELL


def _count_in_words(grading: Grading) -> str:
    supported, likely = grading.supported, grading.likely
    if likely > supported > 1:
        return f"the data support at least {supported:,} modes, and at least {likely:,} are likely"
    if supported > 1:
        return f"the data support at least {supported:,} modes"
    if likely > 1:
        return f"at least {likely:,} modes are likely"
    if grading.is_uniform:
        return "there is no good evidence that any part of the circle is favoured"
    size = grading.sample.continuous_part.effective_n
    if size < _ENOUGH_TO_TELL:
        return "the sample is too small to tell whether there is more than 1 mode"
    if is_too_few(grading):
        return "the rows are worth too few independent values to tell whether there is more than 1 mode"
    if grading.size < _ENOUGH_TO_TELL and grading.has_heavy_ties:
        return "too many values repeat to tell whether there is more than 1 mode"
    if grading.has_heavy_ties and not grading.sample.ties.explains_piles:
        return "any bump but the tallest may be only a pile of repeated values"
    return "there is no good evidence of more than 1 mode"
