"""How to read each plot of a sample. The tabs and the report share these words."""

from kernelcore.for_app import Picture, counted, number
from kernelcore.model.per_cutoff import CutoffResults
from kernelcore.model.true_errors import TrueErrors

from ..components.nodes import Node, caption, el

_CLICK = el("span.live", " Click to set h.")
_ERRORS = {"mise": "on average (MISE)", "ise": "for this sample (ISE)", "amise": "asymptotically (AMISE)"}
_SHARES = "Each value's share of the data."
POLAR = caption("Polar view.", "Clockwise from the top. Area shows share.")


def estimates(hidden: int, *controls: Node) -> Node:
    """``hidden`` is the number of values outside the plot."""
    text = "A small h follows every clump; a large h flattens real peaks."
    if hidden:
        text += f" {counted(hidden, 'value')} off-screen."
    return caption("Estimates.", text, *controls)


def recommended(hidden: int, discrete: bool, *controls: Node) -> Node:
    """For the recommended picture on its own."""
    text = _SHARES if discrete else "The curve, over a histogram of the data."
    if hidden:
        text += f" {counted(hidden, 'value')} off-screen."
    return caption("Estimate.", text, *controls)


def graded(picture: Picture) -> Node:
    """For the picture on a report's first page."""
    if picture.is_discrete:
        return caption("Estimate.", _SHARES)
    if picture.h is None:
        return caption("Estimate.", "The recommended estimate over a histogram, with each bump graded.")
    return bumps(0)


def criteria(traced: bool = False) -> Node:
    """``traced`` says whether earlier samples' curves are drawn too."""
    text = "Each curve estimates the error, shifted so that its choice is at 0; dots are minima."
    return caption("Criteria.", text, _CLICK, " Faint: earlier samples." if traced else None)


def periodogram(of_cutoff: CutoffResults, *controls: Node) -> Node:
    cutoff = of_cutoff.in_use
    if cutoff is None:
        text = "It never falls to c times the noise level 1/n, so there is no cut-off Λ."
    elif of_cutoff.by_hand:
        text = f"Past the cut-off Λ = {number(cutoff)}, set by hand, it counts as noise."
    else:
        text = (
            f"Past the cut-off Λ = {number(cutoff)}, where it falls to c times the noise level 1/n, "
            "it counts as noise."
        )
    if of_cutoff.differs_from_auto and not of_cutoff.by_hand:
        auto_cutoff = of_cutoff.periodogram.auto_cutoff
        if cutoff is not None and auto_cutoff > cutoff:
            text += f" It rises again, so auto reads on to {number(auto_cutoff)}."
        else:
            text += f" auto stops at {number(auto_cutoff)}."
    text += " W² is the share of each frequency that your h keeps."
    return caption("Periodogram.", text, *controls)


def errors(known: TrueErrors) -> Node:
    best = [f"{number(known.best[key].h)} {name}" for key, name in _ERRORS.items() if key in known.best]
    return caption("True error.", f"Variance plus bias². The best h is {', '.join(best)}.")


def bumps(hidden: int) -> Node:
    """``hidden`` is the number of values outside the plot."""
    text = (
        "Your curve, with each bump graded. The band is ±1.96 standard errors at each point alone. "
        "It shows noise but not bias, so it is no confidence band."
    )
    if hidden:
        text += f" {counted(hidden, 'value')} off-screen may add to the count."
    return caption("Bumps.", text)


# By the name of the plot.
OF_EVIDENCE = {
    "mode-tree": caption(
        "Mode tree.",
        "Each line follows one bump as h changes. The long ones outlast the smoothing, and "
        "a grade can pass to a neighbour.",
        _CLICK,
    ),
    "sizer": caption(
        "SiZer map.",
        "A second opinion: where the curve surely rises or falls, at each h.",
        _CLICK,
    ),
    "bump-count": caption("Bumps against h.", "Those above the green line could be chance."),
    "noise": caption(
        "Noise in the roughness.", "R(K″)/(nh⁵) as a share of R(f̂″). Near 100%, the wiggles are all noise."
    ),
    "roughness": caption(
        "The same, by frequency.", "The area under the line is R(f̂″); the shaded area is noise's part."
    ),
}
