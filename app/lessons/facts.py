"""The figures that a lesson's text may name in braces. They are computed from what is on screen."""

import re
from collections.abc import Callable
from functools import partial

from kernelcore.for_app import (
    BIN_RULES,
    SELECTORS,
    NoSelectionError,
    drawable_width,
    modes_sentence,
    number,
    peaks,
)

from ..state.session import Session
from . import sums

NAME_IN_BRACES = re.compile(r"\{([^{}]*)\}")


def _selected(name: str, session: Session) -> float | None:
    return session.results.of_selector(name).h


def _best(error: str, session: Session) -> float | None:
    known = session.results.of_sample.true_errors
    if known is None or error not in known.best:
        return None
    return known.best[error].h


def _binwidth(rule: str, session: Session) -> float | None:
    try:
        width, _ = drawable_width(session.results.sample, rule)
    except NoSelectionError:
        return None
    return width


def _picture_bumps(session: Session) -> int | None:
    picture = session.results.of_sample.recommended
    return None if picture is None or picture.is_discrete else len(peaks(picture.y))


def _points_ucv(session: Session) -> float | None:
    dips = sums.dips("ucv", session.points)
    return min(dips, key=lambda dip: dip.value).h if dips else None


def _modes(session: Session) -> str:
    results = session.results
    return modes_sentence(results.of_sample.evidence.grading, results.sample.scale)


# Each gives None where there is no answer.
NUMBERS: dict[str, Callable[[Session], float | None]] = {
    "h": lambda session: session.h,
    "n": lambda session: session.dataset.sample.n,
    "step": lambda session: session.dataset.sample.resolution,
    "bumps": lambda session: len(session.results.of_h.bumps.tops),
    "picture-bumps": _picture_bumps,
    "supported": lambda session: session.results.of_sample.evidence.grading.supported,
    "supported-modes": lambda session: session.results.of_sample.evidence.grading.supported,
    "likely-modes": lambda session: session.results.of_sample.evidence.grading.likely,
    "cutoff": lambda session: session.results.of_cutoff.in_use,
    "auto-cutoff": lambda session: session.results.of_cutoff.periodogram.auto_cutoff,
    "floor": lambda session: session.results.of_cutoff.periodogram.noise_floor,
    "points": lambda session: len(session.points),
    "points-ucv": _points_ucv,
    **{name: partial(_selected, name) for name in SELECTORS},
    **{f"best-{error}": partial(_best, error) for error in ("mise", "ise", "amise")},
    **{f"bins-{rule}": partial(_binwidth, rule) for rule in BIN_RULES},
}
FACTS: dict[str, Callable[[Session], object]] = {
    **NUMBERS,
    "verdict": lambda session: session.results.of_h.verdict,
    "modes": _modes,
    "noise": lambda session: f"{session.results.of_h.noise_share:.0%}",
}


def written(value: object) -> str:
    """A figure as a lesson shows it."""
    if value is None:
        return "no answer"
    if isinstance(value, int):
        return f"{value:,}"
    return number(value) if isinstance(value, float) else str(value)


def filled(text: str, session: Session) -> str:
    """The text on one line, with each name in braces replaced by its figure."""
    return " ".join(NAME_IN_BRACES.sub(lambda match: written(FACTS[match[1]](session)), text).split())
