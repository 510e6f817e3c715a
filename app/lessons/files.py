"""Read the lessons: those in this folder, and a teacher's own."""

import os
import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from kernelcore.for_app import DataError, KernelcoreError

from ..state.changes import Changes
from .fields import Fields
from .steps import Step, read_step

_FORMATS = (1, 2)


@dataclass(frozen=True)
class Lesson:
    """The content of one file. ``unread`` names the fields of its steps that format 1 ignores."""

    title: str
    summary: str
    steps: tuple[Step, ...]
    recap: tuple[str, ...] = ()
    source: str = ""
    unread: tuple[str, ...] = ()


@dataclass(frozen=True)
class FaultyLesson:
    """The entry in the list of lessons for a file that cannot be used."""

    file_name: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file_name} cannot be used. {self.reason}"


def lessons() -> dict[str, Lesson | FaultyLesson]:
    """Every lesson, by its file's name without the leading number."""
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
    """Read one file. ``changed_at`` is only part of the cache's key, so that an edited file is read again."""
    try:
        return _lesson(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (KernelcoreError, tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        return FaultyLesson(path.name, str(error))
    except OSError as error:
        return FaultyLesson(path.name, error.strerror or "It cannot be read.")


def _lesson(content: dict[str, Any]) -> Lesson:
    fields = Fields(content)
    version = fields.value("format", 1)
    if isinstance(version, int) and version > max(_FORMATS):
        raise DataError(f"It is in format {version}, and this version reads up to format {max(_FORMATS)}.")
    if version not in _FORMATS:  # format 1 ignores unknown fields, so its files may hold any "format"
        version = 1
    tables = fields.value("step")
    if not isinstance(tables, list) or not tables or not all(isinstance(table, dict) for table in tables):
        raise DataError("It needs at least one [[step]].")
    steps, unread = [], set()
    state: Changes = {}
    for number, table in enumerate(tables, start=1):
        step_fields = Fields(table)
        try:
            steps.append(read_step(step_fields, state, version))
        except DataError as error:
            raise DataError(f"Step {number}: {error}") from None
        state = steps[-1].after
        unread |= step_fields.unread
    title, summary = fields.text("title"), fields.text("summary", "")
    if version == 1:
        return Lesson(title, summary, tuple(steps), unread=tuple(sorted(unread)))
    lesson = Lesson(title, summary, tuple(steps), fields.texts("recap"), fields.text("source", ""))
    fields.refuse_unread()
    return lesson
