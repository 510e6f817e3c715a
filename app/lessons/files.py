"""Lessons are TOML files. The numbers in their text are named in braces and computed when shown."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from kernelcore._base.errors import DataError, NoSelectionError
from kernelcore._base.wording import number
from kernelcore.estimates.histograms import BIN_RULES, drawable_width
from kernelcore.model import Explorer
from kernelcore.selectors import SELECTORS

from ..runtime.startup import lesson_folders
from ..state import settings

_NAMED = re.compile(r"\{([^{}]*)\}")


@dataclass(frozen=True)
class Step:
    """The app is put in the state ``before`` to ask the question, and ``after`` to answer it."""

    before: dict[str, Any]
    predict: str
    after: dict[str, Any]
    look: str
    focus: str


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]


def _selected(name: str) -> Callable[[Explorer], float | None]:
    return lambda explorer: getattr(explorer.selection(name), "value", None)


def _best(kind: str) -> Callable[[Explorer], float | None]:
    return lambda explorer: (
        errors.best[kind].h if (errors := explorer._errors()) and kind in errors.best else None
    )


def _binwidth(rule: str) -> Callable[[Explorer], float]:
    return lambda explorer: drawable_width(explorer._sample, rule)[0]


FACTS: dict[str, Callable[[Explorer], Any]] = {
    "h": lambda explorer: explorer.h,
    "n": lambda explorer: explorer._sample.n,
    "step": lambda explorer: explorer._sample.resolution,
    "verdict": lambda explorer: explorer.diagnosis().verdict,
    "bumps": lambda explorer: len(explorer.diagnosis().modes),
    "supported": lambda explorer: explorer.diagnosis().supported_count,
    "noise": lambda explorer: f"{explorer.diagnosis().noise_share:.0%}",
    "cutoff": lambda explorer: explorer.cutoff or explorer.periodogram().cutoff,
    "auto-cutoff": lambda explorer: explorer.periodogram().auto_cutoff,
    **{name: _selected(name) for name in SELECTORS},
    **{f"best-{kind}": _best(kind) for kind in ("mise", "ise", "amise")},
    **{f"bins-{rule}": _binwidth(rule) for rule in BIN_RULES},
}


def filled(text: str, explorer: Explorer) -> str:
    def fact(match: re.Match[str]) -> str:
        try:
            value = FACTS[match[1]](explorer)
        except NoSelectionError:
            value = None
        return number(value) if isinstance(value, float) else "no answer" if value is None else str(value)

    return " ".join(_NAMED.sub(fact, text).split())


def lessons() -> dict[str, Lesson | str]:
    """Every lesson by its file's name or, in its place, what is wrong with the file."""
    paths = [path for folder in lesson_folders() for path in sorted(folder.glob("*.toml"))]
    return {re.sub(r"^\d+-", "", path.stem): _read(path, path.stat().st_mtime_ns) for path in paths}


@lru_cache(maxsize=200)
def _read(path: Path, changed_at: int) -> Lesson | str:
    try:
        content = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        given = content.get("step")
        if not isinstance(given, list) or not given or not all(isinstance(step, dict) for step in given):
            raise DataError("It needs at least one [[step]].")
        steps: list[Step] = []
        for step in given:
            before = _with(steps[-1].after if steps else {}, _text(step, "set", ""))
            after = _with(before, _text(step, "then", ""))
            steps.append(
                Step(before, _text(step, "predict"), after, _text(step, "look"), _text(step, "focus", ""))
            )
        return Lesson(_text(content, "title"), _text(content, "summary", ""), tuple(steps))
    except (ValueError, OSError) as reason:
        return f"{path.name} cannot be used. {getattr(reason, 'strerror', reason)}"


def _text(table: dict[str, Any], key: str, default: str | None = None) -> str:
    text = table.get(key, default)
    if not isinstance(text, str):
        raise DataError(f'It lacks a line {key} = "…".')
    for name in _NAMED.findall(text):
        if name not in FACTS:
            raise DataError(f"There is no figure called {{{name}}}.")
    return text


def _with(state: dict[str, Any], query: str) -> dict[str, Any]:
    """Settings carry over from step to step, until other data are named. A whole link will do as a query."""
    texts = dict(parse_qsl(query.rpartition("?")[2], keep_blank_values=True))
    changes, complaints = settings.parse(
        {k: v for k, v in texts.items() if k not in ("lesson", "step", "theme")}
    )
    if complaints:
        raise DataError(complaints[0].replace("Skipped", "It sets", 1))
    return changes if set(changes) & {"example", "density"} else state | changes
