"""Put a verdict into words."""

from typing import NamedTuple

from .._base.wording import number
from .._engine.inputs.columns import Axis
from .._engine.numerics.scales import Scale
from ..estimates.description import scale_in_words

MISFIT = "misfit"
_FRACTIONS = {2: "half", 3: "a third", 4: "a quarter", 5: "a fifth", 6: "a sixth", 10: "a tenth"}
_FRACTION_TOLERANCE = 0.13  # a judgement: a ratio within 13% of 1/k is called "about" that fraction
_SAME = 0.005  # widths this close are the same to the three digits shown
# "Recommended" is kept for the recommended estimate, which has no single width.
BEST_BANDWIDTH, BEST_BIN_WIDTH = "the best single bandwidth", "the best width"


class Best(NamedTuple):
    """The width that another is judged against, and its name in a sentence."""

    width: float
    name: str


def compared(width: float, best: Best) -> str:
    """A width relative to the best, such as "about a third of the best single bandwidth, 0.16"."""
    factor, target = width / best.width, f"{best.name}, {number(best.width)}"
    if abs(factor - 1) < _SAME:
        return f"and is {best.name}"
    if 0.9 <= factor <= 1.1:
        return f"close to {target}"
    if not 1e-6 < factor < 1e6:
        return f"{'over a million times' if factor > 1 else 'under a millionth of'} {target}"
    if factor > 1:
        return f"about {number(float(f'{factor:.2g}'))} times {target}"
    parts = round(1 / factor)
    if parts >= 2 and abs(parts * factor - 1) < _FRACTION_TOLERANCE:
        return f"about {_FRACTIONS.get(parts, f'1/{number(parts)}')} of {target}"
    return f"about {factor:.0%} of {target}"


class Judgement(NamedTuple):
    """A verdict's sentence in three parts, so that a page can set the ``stressed`` part in bold."""

    tone: str
    before: str
    stressed: str
    after: str

    def __str__(self) -> str:
        return self.before + self.stressed + self.after


def tone_of(verdict: str, one_bandwidth_fits: bool) -> str:
    """The key of a verdict's colour. Where no single bandwidth fits, no h gets that of "reasonable"."""
    return verdict if one_bandwidth_fits else MISFIT


def judged(
    subject: str, width: float, verdict: str, best: Best, unsure: bool, nearly: str | None = None
) -> Judgement:
    """The sentence that gives a verdict, such as "h = 0.05 is undersmoothed, about a quarter of …".

    In a borderline case, ``nearly`` is the neighbouring verdict.
    """
    verb = "looks" if unsure else "is"
    borderline = f" but borderline (nearly {nearly})" if nearly else ""
    after = f"{borderline}, {compared(width, best)}."
    return Judgement(verdict, f"{subject} {number(width)} {verb} ", verdict, after)


def prefixed_with_scale(subject: str, scale: Scale) -> str:
    """Put a log or asinh scale before the subject of a verdict, as in "On the log scale, h ="."""
    return subject if scale.is_linear else f"On {scale_in_words(scale)}, {subject[0].lower()}{subject[1:]}"


def judged_against_compromise(h: float, verdict: str, best: float) -> str:
    """The verdict on h where no single bandwidth fits, which never says "reasonable"."""
    if abs(h / best - 1) < _SAME:
        return f"h = {number(h)} is only the best compromise."
    comparison = compared(h, Best(best, "the best compromise"))
    if verdict == "reasonable":
        return f"h = {number(h)} is {comparison}."
    return f"h = {number(h)} is {verdict} even for a single bandwidth, {comparison}."


def side_words(axis: Axis) -> tuple[str, str]:
    """The words for less and greater than a position."""
    return ("before", "after") if axis.kind == "datetime" else ("below", "above")
