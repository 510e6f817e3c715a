"""How to read each plot of a sample. The tabs and the report share these words."""

from kernelcore.for_app import BAND_PROMISE, counted, number, scale_in_words
from kernelcore.model.per_cutoff import CutoffResults
from kernelcore.model.results import Results
from kernelcore.model.true_errors import TrueErrors

from ..components.nodes import Node, caption, el

_CLICK = el("span.live", " Click to set h.")
_ERRORS = {"mise": "on average (MISE)", "ise": "for this sample (ISE)", "amise": "asymptotically (AMISE)"}
_SHARES = "Each value's share of the data."
POLAR = caption("Polar view.", "Clockwise from the top. Equal areas hold equal shares of the data.")


def _off_screen(count: int) -> str:
    return f" {counted(count, 'value')} off-screen." if count else ""


def _under_the_curve(results: Results) -> str:
    return "a histogram of the data" if results.of_picture.dots is None else "one dot for each value"


def _promise(has_band: bool) -> str:
    return f" {BAND_PROMISE}" if has_band else ""


def estimates(hidden: int, *controls: Node, has_band: bool = False) -> Node:
    """``hidden`` is the number of values outside the plot."""
    text = "A small h follows every clump; a large h flattens real peaks."
    whose = " The band is the recommended curve's." if has_band else ""
    return caption("Estimates.", text, _off_screen(hidden), whose, _promise(has_band), *controls)


def recommended(results: Results, hidden: int, has_band: bool, *controls: Node) -> Node:
    """For the recommended picture on its own."""
    text = _SHARES if results.picture.is_discrete else f"The curve, over {_under_the_curve(results)}."
    return caption("Estimate.", text, _off_screen(hidden), _promise(has_band), *controls)


def graded(results: Results, has_band: bool, *controls: Node) -> Node:
    """For the picture on a report's first page. ``has_band`` is about the recommended estimate alone."""
    if results.picture.is_discrete:
        return caption("Estimate.", _SHARES)
    if results.picture.h is None:
        text = f"The recommended estimate over {_under_the_curve(results)}, with each bump graded."
        if (scale := results.bumps.picture.scale) != results.picture.scale:
            text += f" It is drawn on {scale_in_words(scale)}, where its modes were tested."
        return caption("Estimate.", text, _promise(has_band), *controls)
    return bumps(0)


def criteria(traced: bool = False) -> Node:
    """``traced`` says whether earlier samples' curves are drawn too."""
    text = "Each selector's estimate of the error, set to 0 at the h it picks. Dots are minima."
    return caption("Criteria.", text, _CLICK, " Faint: earlier samples." if traced else None)


def periodogram(of_cutoff: CutoffResults, *controls: Node) -> Node:
    cutoff = of_cutoff.in_use
    if cutoff is None:
        text = "Power never falls to c/n, so there is no cut-off Λ."
    elif of_cutoff.by_hand:
        text = f"Power past the cut-off Λ = {number(cutoff)}, set by hand, counts as noise."
    else:
        text = f"Power past the cut-off Λ = {number(cutoff)}, where it falls to c/n, counts as noise."
    if of_cutoff.differs_from_auto and not of_cutoff.by_hand:
        auto_cutoff = of_cutoff.periodogram.auto_cutoff
        if cutoff is not None and auto_cutoff > cutoff:
            text += f" It rises again, so auto cuts off at {number(auto_cutoff)}."
        else:
            text += f" The auto selector cuts off at {number(auto_cutoff)}."
    raised = ", or the raised floor for dependent rows" if of_cutoff.sample.dependence else ""
    text += f" Pure noise has power 1/n{raised}. W² is the share that your h keeps."
    return caption("Periodogram.", text, *controls)


def errors(known: TrueErrors) -> Node:
    best = [f"{number(known.best[key].h)} {name}" for key, name in _ERRORS.items() if key in known.best]
    return caption("True error.", f"Variance plus bias². The best h is {', '.join(best)}.")


def bumps(hidden: int) -> Node:
    """``hidden`` is the number of values outside the plot."""
    text = (
        "Your curve, with each bump graded. The band is ±1.96 standard errors, point by point. "
        "It shows noise but not bias, so it is not a confidence band."
    )
    if hidden:
        text += f" {counted(hidden, 'value')} off-screen may add more bumps."
    return caption("Bumps.", text)


# For the Diagnose tab's plots, by name.
EVIDENCE = {
    "mode-tree": caption(
        "Mode tree.",
        "Each line follows one bump as h changes; long lines survive more smoothing. "
        "Where bumps merge, a grade can pass to a neighbour.",
        _CLICK,
    ),
    "sizer": caption("SiZer map.", "A second opinion: where the slope is significant, at each h.", _CLICK),
    "bump-count": caption("Bumps against h.", "Any bumps above the green line could be chance."),
    "noise": caption(
        "Noise in the roughness.",
        "The roughness R(f̂″) measures how much the curve bends. Near 100%, all its wiggles are noise.",
    ),
    "roughness": caption(
        "Roughness by frequency.", "The area under the line is that roughness; the shaded part is noise."
    ),
}
