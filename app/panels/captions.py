"""How to read each plot of a sample. The tabs and the report share these words."""

from kernelcore._base.wording import counted, number
from kernelcore.model import Explorer

from ..components.nodes import Node, button, caption, el
from ..plots.periodogram import cutoff_in_use, cutoffs_differ

_CLICK = el("span.live", " Click to set h.")


def estimates(hidden: int, *controls: Node) -> Node:
    off_screen = f" {counted(hidden, 'value')} off-screen." if hidden else ""
    text = "A small h follows every clump of points; a large h flattens real peaks."
    return caption("Estimates.", text, off_screen, *controls)


def criteria(traced: bool = False) -> Node:
    text = "Each curve estimates the error, shifted so that its choice is at 0; dots are minima."
    return caption("Criteria.", text, _CLICK, " Faint: earlier samples." if traced else None)


def periodogram(explorer: Explorer) -> Node:
    cutoff, ours = cutoff_in_use(explorer), explorer.periodogram().auto_cutoff
    if cutoff is None:
        text = "It never falls to c/n, so there is no Λ. W² is the share of each frequency that your h keeps."
    else:
        hand = ", set by hand," if explorer.cutoff else ""
        text = (
            f"Past Λ = {number(cutoff)}{hand} it counts as noise (shaded). W² is the share that your h keeps."
        )
    why = None
    if cutoffs_differ(explorer) and not explorer.cutoff:
        further = cutoff is not None and ours > cutoff
        why = (
            f" It rises again, so auto reads on to {number(ours)}."
            if further
            else f" auto stops at {number(ours)}."
        )
    reset = button("Back to c/n", "set:cutoff=none") if explorer.cutoff else None
    return caption("Periodogram.", text, why, reset)


def errors(explorer: Explorer) -> Node:
    known = explorer._errors()
    if known is None:
        return None
    names = {"mise": "on average (MISE)", "ise": "for this sample (ISE)", "amise": "asymptotically (AMISE)"}
    best = ", ".join(
        f"{number(known.best[key].h)} {name}" for key, name in names.items() if key in known.best
    )
    return caption("True error.", f"Variance plus bias². The best h is {best}.")


def bumps(hidden: int) -> Node:
    text = (
        "The band is ±1.96 standard errors at each point alone. It shows noise but not bias, so it is no "
        "confidence band."
    )
    return caption(
        "Bumps.", text, f" {counted(hidden, 'value')} off-screen may add to the count." if hidden else None
    )


OF_EVIDENCE = {
    "sizer": caption(
        "SiZer map.",
        "Each row is a bandwidth. Two modes are distinct where a significant fall, then a rise, "
        "lies between them.",
        _CLICK,
    ),
    "bump-count": caption("Bumps against h.", "Those above the supported line come and go with the sample."),
    "noise": caption(
        "Noise in the roughness.", "R(K″)/(nh⁵) as a share of R(f̂″). Near 100%, the wiggles are all noise."
    ),
    "roughness": caption(
        "The same, by frequency.", "The area under the line is R(f̂″); the shaded area is noise's part."
    ),
}
