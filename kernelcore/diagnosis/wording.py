"""Put a verdict into words."""

from typing import NamedTuple

from .._base.wording import number
from .._engine.numerics.scales import Scale
from ..estimates.description import scale_in_words

MISFIT = "misfit"
_FRACTIONS = {2: "half", 3: "a third", 4: "a quarter", 5: "a fifth", 6: "a sixth", 10: "a tenth"}


# "Recommended" is kept for the recommended estimate, which has no single width.
BEST_BANDWIDTH, BEST_BIN_WIDTH = "the best single bandwidth", "the best width"


class Best(NamedTuple):
    """The width that another is judged against, and what it is called."""

    width: float
    called: str


def compared(width: float, best: Best) -> str:
    """Such as "about a third of the best single bandwidth, 0.16"."""
    factor, target = width / best.width, f"{best.called}, {number(best.width)}"
    if abs(factor - 1) < 0.005:
        return f"and is {best.called}"
    if 0.9 <= factor <= 1.1:
        return f"close to {target}"
    if not 1e-6 < factor < 1e6:
        return f"{'over a million times' if factor > 1 else 'under a millionth of'} {target}"
    if factor > 1:
        two_digits = float(f"{factor:.2g}")
        return f"about {number(two_digits)} times {target}"
    parts = round(1 / factor)
    if parts >= 2 and abs(parts * factor - 1) < 0.13:
        fraction = _FRACTIONS.get(parts, f"1/{number(parts)}")
        return f"about {fraction} of {target}"
    return f"about {factor:.0%} of {target}"


class Judgement(NamedTuple):
    """A verdict in words, of which a page may set the ``stressed`` ones in bold. ``str()`` joins them."""

    tone: str
    before: str
    stressed: str
    after: str

    def __str__(self) -> str:
        return self.before + self.stressed + self.after


def tone_of(verdict: str, one_bandwidth_fits: bool) -> str:
    """What colours a verdict. Where no single bandwidth fits, none is to be shown as reasonable."""
    return verdict if one_bandwidth_fits else MISFIT


def judged(
    subject: str, value: float, verdict: str, best: Best, unsure: bool, nearly: str | None = None
) -> Judgement:
    """The sentence that gives a verdict, such as "h = 0.05 is undersmoothed, about a quarter of …".

    In a borderline case, ``nearly`` is the verdict that this one nearly is.
    """
    verb = "looks" if unsure else "is"
    comparison = compared(value, best)
    borderline = f" but borderline (nearly {nearly})" if nearly else ""
    after = f"{borderline}, {comparison}."
    return Judgement(verdict, f"{subject} {number(value)} {verb} ", verdict, after)


def on_its_scale(subject: str, scale: Scale) -> str:
    """The opening words of a verdict, led by the scale of the width unless that is the data's own."""
    return subject if scale.is_linear else f"On {scale_in_words(scale)}, {subject[0].lower()}{subject[1:]}"


def judged_among_single(h: float, verdict: str, best: float) -> str:
    """How h compares with the best single bandwidth where even that is poor, so that none is reasonable."""
    if abs(h / best - 1) < 0.005:
        return f"h = {number(h)} is only the best compromise."
    comparison = compared(h, Best(best, "the best compromise"))
    if verdict == "reasonable":
        return f"h = {number(h)} is {comparison}."
    return f"h = {number(h)} is {verdict} even for a single bandwidth, {comparison}."
