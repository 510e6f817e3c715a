"""Say what the recommended estimate did with two variables, and what it could not allow for."""

import math

import numpy as np

from ..._base.notes import Note
from ..._base.wording import percent, shortened
from ..._engine.inputs.periods import period_in_words
from ...estimates.description import bounds_in_words, scale_in_words
from ..pairs import SMALL_SAMPLE, Pairs, small_sample_note
from .cloud import is_dependent
from .margins import Margin
from .views import Surface

# These are judgements.
_MOST_MASSES_NAMED = 3
_SEVERAL_COMPONENTS = 1.5  # on average
_FLAT = 1.5  # the most by which the heights at the middle 80% of the points differ, as a factor
# The notes on one variable that are about its curve alone, or that a note below replaces.
_NOT_CARRIED = {"small-sample", "misfit", "point-mass", "discrete", "serial", "clustered"}


def _name(margin: Margin) -> str:
    return shortened(margin.sample.name or "", 40)


def sentence_for(surface: Surface, margins: tuple[Margin, Margin]) -> str:
    """The shape of the fit, and each variable's scale, bounds and point masses."""
    varies = surface.components >= _SEVERAL_COMPONENTS
    shape = "widths and a tilt that vary from place to place" if varies else "the same tilt throughout"
    parts = [f"Smoothed with {shape}"]
    first, second = map(_axis_in_words, margins)
    if first and first == second:
        parts.append(f"both variables are {first}")
    else:
        parts += [
            f"{_name(each)} is {words}" for each, words in zip(margins, (first, second), strict=True) if words
        ]
    parts += [f"the {_masses_in_words(each)} are set aside" for each in margins if each.point_masses]
    return "; ".join(parts) + "."


def _axis_in_words(margin: Margin) -> str:
    """Such as "on the log scale and bounded above at 100", or nothing for a plain axis."""
    axis, scale, (low, high) = margin.sample.axis, margin.fitted.scale, margin.estimate.bounds
    if axis.circle:
        return period_in_words(axis)
    bounds = -math.inf if low is None else low, math.inf if high is None else high
    facts = "" if scale.is_linear else f"fitted on {scale_in_words(scale)}", bounds_in_words(bounds, axis)
    return " and ".join(filter(None, facts))


def _masses_in_words(margin: Margin) -> str:
    """Such as "30% in which rain is 0"."""
    masses = margin.point_masses
    values = " or ".join(map(margin.sample.axis.format, masses))
    which = values if len(masses) <= _MOST_MASSES_NAMED else f"one of {len(masses)} repeated values"
    return f"{percent(sum(masses.values()))} in which {_name(margin)} is {which}"


def notes_for(pairs: Pairs, surface: Surface, margins: tuple[Margin, Margin]) -> tuple[Note, ...]:
    """The notes on the rows, on each variable, and on the two together."""
    notes = list(pairs.input_notes)
    for margin in margins:
        notes += _notes_on_margin(margin)
    if is_dependent(pairs):
        dependence = min(
            filter(None, (each.dependence for each in pairs.margins)), key=lambda d: d.effective_n
        )
        notes.append(dependence.note("The contours"))
    low, high = np.quantile(surface.height(*surface.unseen[:: len(surface.unseen) // 300 + 1].T), [0.1, 0.9])
    if pairs.n < SMALL_SAMPLE:
        notes.append(small_sample_note(pairs))
    elif high < _FLAT * low:
        message = "The pairs are spread almost evenly, so the contours mark differences too small to trust."
        notes.append(Note("flat", message, doubt=True))
    return tuple(notes)


def _notes_on_margin(margin: Margin) -> list[Note]:
    name, sample = _name(margin), margin.sample
    spread = "Each is spread over the range that it stands for."
    reworded = {
        "rounded": f"Values are rounded to steps of {sample.resolution or 0:.4g}. {spread}",
        "heaped": f"{sample.heaping_in_words} {spread}",
        "time-unit": f"Densities, areas and the contours' positions count {sample.axis.time_unit}.",
    }
    notes = [
        Note(note.code, f"{name}: {reworded.get(note.code, note.message)}", note.doubt)
        for note in margin.estimate.notes
        if note.code not in _NOT_CARRIED
    ]
    if margin.point_masses:
        message = (
            f"The {_masses_in_words(margin)} lie on a line, which has no area. The contours and their shares "
            "describe the other pairs."
        )
        notes.append(Note("point-mass", message))
    if margin.estimate.discrete:
        message = (
            f"{name} has only {len(margin.estimate.point_masses)} distinct values, and the contours "
            "blur them. Compare the other variable by group instead."
        )
        notes.append(Note("discrete", message, doubt=True))
    return notes
