"""Read the lessons: those in this folder, and a teacher's own."""

import os
import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from kernelcore._base.errors import DataError, KernelcoreError

from ..state import links
from ..state.changes import Changes
from .facts import FACTS, NAME_IN_BRACES


@dataclass(frozen=True)
class Step:
    """The app is put in the state ``before`` to ask the question, and ``after`` to answer it."""

    before: Changes
    predict: str
    after: Changes
    look: str
    focus: str


@dataclass(frozen=True)
class Lesson:
    """The content of one file."""

    title: str
    summary: str
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class FaultyLesson:
    """Stands in the list of lessons for a file that cannot be used."""

    file_name: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file_name} cannot be used. {self.reason}"


def lessons() -> dict[str, Lesson | FaultyLesson]:
    """Every lesson, under its file's name less the leading number."""
    folders = [Path(__file__).parent]
    if own_folder := os.environ.get("KERNELCORE_LESSONS"):
        folders.append(Path(own_folder))
    found = {}
    for folder in folders:
        for path in sorted(folder.glob("*.toml")):
            found[re.sub(r"^\d+-", "", path.stem)] = _read(path, path.stat().st_mtime_ns)
    return found


@lru_cache(maxsize=200)
def _read(path: Path, changed_at: int) -> Lesson | FaultyLesson:
    """``changed_at`` is there so that an edited file is read again."""
    try:
        return _lesson(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (KernelcoreError, tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        return FaultyLesson(path.name, str(error))
    except OSError as error:
        return FaultyLesson(path.name, error.strerror or "It cannot be read.")


def _lesson(content: dict[str, Any]) -> Lesson:
    tables = content.get("step")
    if not isinstance(tables, list) or not tables or not all(isinstance(table, dict) for table in tables):
        raise DataError("It needs at least one [[step]].")
    steps = []
    after: Changes = {}
    for table in tables:
        before = _followed_by(after, _text(table, "set", ""))
        after = _followed_by(before, _text(table, "then", ""))
        predict, look = _text(table, "predict"), _text(table, "look")
        steps.append(Step(before, predict, after, look, _text(table, "focus", "")))
    return Lesson(_text(content, "title"), _text(content, "summary", ""), tuple(steps))


def _text(table: dict[str, Any], key: str, default: str | None = None) -> str:
    text = table.get(key, default)
    if not isinstance(text, str):
        raise DataError(f'It lacks a line {key} = "…".')
    for name in NAME_IN_BRACES.findall(text):
        if name not in FACTS:
            raise DataError(f"There is no figure called {{{name}}}.")
    return text


def _followed_by(state: Changes, link: str) -> Changes:
    """Settings carry over from step to step, until other data are named. ``link`` may be just its query."""
    query = dict(parse_qsl(link.rpartition("?")[2], keep_blank_values=True))
    query.pop("lesson", None)
    query.pop("step", None)
    changes, bad = links.parse(query)
    if bad:
        raise DataError(f"It sets {bad[0]}")
    if "example" in changes or "density" in changes:
        return changes
    return state | changes
