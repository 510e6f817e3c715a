"""The figures that a lesson's text may name in braces. They are computed from the session's state."""

import re
from collections.abc import Callable, Iterable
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
from kernelcore.model.coverage import MEASURES, SAMPLES

from ..state.session import Session
from . import sums
from .coverage import coverage_task, design_of

NAME_IN_BRACES = re.compile(r"\{([^{}]*)\}")


def _selector_h(name: str, session: Session) -> float | None:
    return session.results.of_selector(name).h


def _optimal_h(error: str, session: Session) -> float | None:
    known = session.results.of_sample.true_errors
    return known.best[error].h if known is not None and error in known.best else None


def _binwidth(rule: str, session: Session) -> float | None:
    try:
        return drawable_width(session.results.sample, rule)[0]
    except NoSelectionError:
        return None


def _picture_bumps(session: Session) -> int | None:
    picture = session.results.of_sample.recommended
    return None if picture is None or picture.is_discrete else len(peaks(picture.y))


def _points_ucv(session: Session) -> float | None:
    minima = sums.local_minima("ucv", session.points)
    return min(minima, key=lambda minimum: minimum.value).h if minima else None


def _modes(session: Session) -> str:
    results = session.results
    return modes_sentence(results.of_sample.evidence.grading, results.sample.scale)


def _rows(session: Session) -> int | None:
    design = design_of(session)
    return None if design is None else design.rows


def _of_coverage(count: str, session: Session) -> int | None:
    design = design_of(session)
    return None if design is None else getattr(coverage_task(session, design)(), count)


# These take seconds when they are first asked for. See `slow_task`.
_SLOW = {"hits": partial(_of_coverage, "hits"), "whole-hits": partial(_of_coverage, "whole_hits")}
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
    "samples": lambda session: SAMPLES,
    "measures": lambda session: MEASURES,
    "rows": _rows,
    **_SLOW,
    **{name: partial(_selector_h, name) for name in SELECTORS},
    **{f"best-{error}": partial(_optimal_h, error) for error in ("mise", "ise", "amise")},
    **{f"bins-{rule}": partial(_binwidth, rule) for rule in BIN_RULES},
}
FACTS: dict[str, Callable[[Session], object]] = {
    **NUMBERS,
    "verdict": lambda session: session.results.of_h.verdict,
    "modes": _modes,
    "noise": lambda session: f"{session.results.of_h.noise_share:.0%}",
}


def slow_task(texts: Iterable[str], session: Session) -> Callable[[], object] | None:
    """Any work to do in the background, after which the figures in these texts are quick to compute."""
    is_needed = any(name in _SLOW for text in texts for name in NAME_IN_BRACES.findall(text))
    design = design_of(session) if is_needed else None
    return None if design is None else coverage_task(session, design)


def format_figure(value: object) -> str:
    """A figure as a lesson shows it."""
    if value is None:
        return "no answer"
    if isinstance(value, int):
        return f"{value:,}"
    return number(value) if isinstance(value, float) else str(value)


def fill_figures(text: str, session: Session) -> str:
    """The text on one line, with each name in braces replaced by its figure."""
    return " ".join(NAME_IN_BRACES.sub(lambda match: format_figure(FACTS[match[1]](session)), text).split())
