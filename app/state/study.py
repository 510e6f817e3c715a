"""The study that a session's settings describe, and the app's cap on its size."""

import math
from typing import Any

from kernelcore.for_app import PRESETS, DataError, Plan

from .session import Session

# All four limits are judgements: visitors share the server's processors, and the results must fit a page.
MOST_SECONDS = 120
AUTOSTART_SECONDS = 8  # a study this small starts by itself, so that no plot opens empty
_MOST_CELLS = 60
_MOST_METHODS = 12


def plan_of(session: Session) -> Any:
    """The plan of the study, of selectors or of Jin's estimators. Too large a study raises `DataError`."""
    plan: Any
    if session.preset:
        plan = PRESETS[session.preset].resized(session.replications, session.study_seed)
    else:
        plan = Plan(
            session.densities,
            session.sizes,
            session.selectors,
            session.replications,
            session.study_seed,
            session.kernel,
        )
        if len(plan.cells) > _MOST_CELLS or len(plan.methods) > _MOST_METHODS:
            raise DataError(
                f"The app takes up to {_MOST_METHODS} methods and {_MOST_CELLS} pairs of density and n."
            )
    if plan.cost > MOST_SECONDS:
        most = affordable_replications(plan)
        remedy = f"Use at most {most:,} replications" if most else "Use smaller samples"
        raise DataError(
            f"This study needs about {plan.cost:,.0f} s of computing, and the app's cap is {MOST_SECONDS} s. "
            f"{remedy}, or run it with kernelcore simulate, which has no cap."
        )
    return plan


def affordable_replications(plan: Any) -> int:
    """As many of a plan's replications as fit under the cap."""
    return min(int(plan.replications), math.floor(plan.replications * MOST_SECONDS / plan.cost))
