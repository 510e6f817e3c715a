"""The choices made from the data, each as a chip that says why it was made and can be switched off."""

import math
from typing import Any

from kernelcore.for_app import bounds_in_words, reason_for_bounds
from kernelcore.model.recommendation import Recommendation

from ..components.nodes import Node, button, el
from ..state.session import Session
from .scale_in_view import groups_find_own_shape, plots_use_sample_scale

# For each choice: its label, a short reason, and a longer one for the tooltip.
_SCALES = {
    "log": (
        "Log scale",
        "for smoothing the long tail",
        "The logarithms are smoothed, so the kernels are narrow among small values and wide among large.",
    ),
    "asinh": (
        "Asinh scale",
        "like a log, for smoothing long tails",
        "Logarithmic in the tails and linear in the middle, so it also takes zero and negative values.",
    ),
}
_BOUNDS_TOOLTIP = "The curve ends at the bound. Otherwise it would spill past it and be too low near it."
_WIDTH = ("to keep peaks sharp", "Each region gets the bandwidth that best predicts its values.")

_SERIES_TOOLTIP = (
    "In a time series or a chain, each row repeats part of the one before. The recommended picture, its band "
    "and the tests allow for that."
)


def picture_chips(session: Session, recommendation: Recommendation) -> list[Node]:
    """A chip for each choice that is in effect, or that the user has switched off."""
    estimate = recommendation.estimate
    chips = []
    if estimate.scale != "linear":
        if plots_use_sample_scale(session):
            chips.append(_chip(session, *_SCALES[estimate.scale], on=True, scale="linear"))
    elif recommendation.automatic_scale != "linear":
        chips.append(_chip(session, *_SCALES[recommendation.automatic_scale], on=False, scale=None))

    low, high = estimate.bounds
    found = (
        -math.inf if low is None or session.lower is not None or estimate.below else low,
        math.inf if high is None or session.upper is not None or estimate.above else high,
    )
    if (words := bounds_in_words(found, recommendation.plain.axis)) and not groups_find_own_shape(session):
        why = reason_for_bounds(found, recommendation.plain), _BOUNDS_TOOLTIP
        chips.append(_chip(session, words[0].upper() + words[1:], *why, on=True, find_bounds=False))
    elif not session.find_bounds:
        why = "at the data's limits", _BOUNDS_TOOLTIP
        chips.append(_chip(session, "Bounds", *why, on=False, find_bounds=True))

    # The other tabs draw curves with a single bandwidth, as Diagnose does unless many values are censored.
    is_drawn = session.tab == "explore" or (session.tab == "diagnose" and session.tab_is_blocked)
    if is_drawn and (estimate.variable or not session.variable):
        on = session.variable
        chips.append(_chip(session, "Varying width", *_WIDTH, on=on, variable=not on))
    return chips


def series_chips(session: Session) -> list[Node]:
    """A chip if the rows are taken as a series, or if the user has said whether they are."""
    dependence = session.dataset.recorded.dependence
    if dependence and dependence.kind == "series":
        reason = "since rows follow on from each other"
    elif session.series == "on":
        reason = "covered by the clusters"
    elif session.series == "off":
        reason = "the rows' order is ignored"
    else:
        return []
    on = session.series != "off"
    return [_chip(session, "Series", reason, _SERIES_TOOLTIP, on=on, series="off" if on else "on")]


def _chip(session: Session, label: str, reason: str, detail: str, on: bool, **changes: Any) -> Node:
    """A click applies ``changes``."""
    hint = f"{detail} Click to switch it {'off' if on else 'on'}."
    chip = button(label, session.setter(**changes), "chip", aria_pressed=on, title=hint)
    return el("span.reasoned", chip, el("span.muted", f" {reason}"))
