"""Put a verdict into words."""

from typing import NamedTuple

from .._base.wording import counted, number

MISFIT = "misfit"
_FRACTIONS = {2: "half", 3: "a third", 4: "a quarter", 5: "a fifth", 6: "a sixth", 10: "a tenth"}


def compared(factor: float, recommended: float) -> str:
    """Such as "about a third of the recommended 0.16"."""
    target = f"the recommended {number(recommended)}"
    if abs(factor - 1) < 0.005:
        return "and is the recommended value"
    if 0.9 <= factor <= 1.1:
        return f"close to {target}"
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


def judged(subject: str, value: float, verdict: str, recommended: float, unsure: bool) -> Judgement:
    """The sentence that gives a verdict, such as "h = 0.05 is undersmoothed, about a quarter of …"."""
    verb = "looks" if unsure else "is"
    comparison = compared(value / recommended, recommended)
    return Judgement(verdict, f"{subject} {number(value)} {verb} ", verdict, f", {comparison}.")


def judged_among_single(h: float, verdict: str, best: float) -> str:
    """The verdict on h where even the best single bandwidth is poor."""
    if abs(h / best - 1) < 0.005:
        return f"h = {number(h)} is only the best compromise."
    return f"Beside the best compromise, {number(best)}, h = {number(h)} is {verdict}."


def bumps(shown: int, real: int, beside_mass: bool) -> str:
    """The sentence that compares the bumps shown with those that the data support."""
    beside = " beside the point mass" if beside_mass else ""
    return f"It shows {counted(shown, 'bump')}{beside}; the data support {real:,}."
