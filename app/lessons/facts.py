"""The figures that a lesson's text may name in braces. They are computed from what is on screen."""

import re
from collections.abc import Callable
from functools import partial

from kernelcore._base.errors import NoSelectionError
from kernelcore._base.wording import number
from kernelcore.diagnosis.modes.wording import modes_sentence
from kernelcore.estimates.histograms import BIN_RULES, drawable_width
from kernelcore.model.results import Results
from kernelcore.selectors import SELECTORS

NAME_IN_BRACES = re.compile(r"\{([^{}]*)\}")


def _selected(name: str, results: Results) -> float | None:
    return results.of_selector(name).h


def _best(error: str, results: Results) -> float | None:
    known = results.of_sample.true_errors
    if known is None or error not in known.best:
        return None
    return known.best[error].h


def _binwidth(rule: str, results: Results) -> float | None:
    try:
        width, _ = drawable_width(results.sample, rule)
    except NoSelectionError:
        return None
    return width


# Each gives None where there is no answer.
FACTS: dict[str, Callable[[Results], object]] = {
    "h": lambda results: results.h,
    "n": lambda results: results.sample.n,
    "step": lambda results: results.sample.resolution,
    "verdict": lambda results: results.of_h.verdict,
    "bumps": lambda results: len(results.of_h.tops),
    "supported": lambda results: results.of_sample.evidence.supported_count,
    "modes": lambda results: modes_sentence(results.of_sample.evidence.grading, results.sample.scale),
    "noise": lambda results: f"{results.of_h.noise_share:.0%}",
    "cutoff": lambda results: results.of_cutoff.in_use,
    "auto-cutoff": lambda results: results.of_cutoff.periodogram.auto_cutoff,
    **{name: partial(_selected, name) for name in SELECTORS},
    **{f"best-{error}": partial(_best, error) for error in ("mise", "ise", "amise")},
    **{f"bins-{rule}": partial(_binwidth, rule) for rule in BIN_RULES},
}


def filled(text: str, results: Results) -> str:
    """The text on one line, with each name in braces replaced by its figure."""

    def figure(match: re.Match[str]) -> str:
        value = FACTS[match[1]](results)
        if value is None:
            return "no answer"
        return number(value) if isinstance(value, float) else str(value)

    return " ".join(NAME_IN_BRACES.sub(figure, text).split())
