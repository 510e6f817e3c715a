"""Read the lessons: those in this folder, and a teacher's own."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from kernelcore.for_app import DataError, KernelcoreError

from .columns import missing_column
from .data import OWN_SAMPLE
from .fields import Fields
from .steps import Step, data_named, read_step
from .toml_text import parse_toml

_FORMATS = (1, 2)
_NOT_LESSONS = (".#", "._")  # how Emacs begins the name of a lock, and macOS that of a file's attributes


@dataclass(frozen=True)
class Lesson:
    """The content of one file. ``remarks`` tell its author of mistakes that do not keep it from opening."""

    title: str
    summary: str
    steps: tuple[Step, ...]
    recap: tuple[str, ...] = ()
    source: str = ""
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class FaultyLesson:
    """The entry in the list of lessons for a file that cannot be used."""

    file_name: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file_name} cannot be used. {self.reason}"


def lessons() -> dict[str, Lesson | FaultyLesson]:
    """Every lesson, by its name in a link. A teacher's lesson replaces a built-in one of the same name."""
    folders = [Path(__file__).parent]
    if own_folder := os.environ.get("KERNELCORE_LESSONS"):
        folders.append(Path(own_folder))
    found: dict[str, Lesson | FaultyLesson] = {}
    for folder in folders:
        data_changed = _last_change_to_data(folder) if folder is not folders[0] else 0
        found |= {name: _current(path, data_changed) for name, path in _files_in(folder).items()}
    return found


def _last_change_to_data(folder: Path) -> int:
    """When a file beside the lessons, or one folder down, was last added, removed or edited."""
    latest = 0
    for path in (folder, *folder.glob("*"), *folder.glob("*/*")):
        with suppress(OSError):
            latest = max(latest, 0 if path.suffix == ".toml" else path.stat().st_mtime_ns)
    return latest


def _files_in(folder: Path) -> dict[str, Path]:
    """Each file by its name without the leading number. Of files that share one, only the last drops it."""
    files: dict[str, Path] = {}
    for path in sorted(folder.glob("*.toml"), reverse=True):
        if not path.name.startswith(_NOT_LESSONS):
            names = re.sub(r"^\d+-", "", path.stem), path.stem
            files[next((name for name in names if name not in files), path.name)] = path
    return dict(reversed(files.items()))


def _current(path: Path, data_changed: int) -> Lesson | FaultyLesson:
    try:
        return _read(path, path.stat().st_mtime_ns, data_changed)
    except FileNotFoundError:
        return FaultyLesson(path.name, "It is a link to a file that does not exist.")
    except OSError as error:
        return FaultyLesson(path.name, f"It cannot be read: {error.strerror}.")


@lru_cache(maxsize=200)
def _read(path: Path, changed_at: int, data_changed: int) -> Lesson | FaultyLesson:
    """Read one file. The two times are only part of the cache's key, so that an edit shows."""
    try:
        return _lesson(parse_toml(path.read_bytes()), path.parent)
    except KernelcoreError as error:
        return FaultyLesson(path.name, str(error))


def _lesson(content: dict[str, Any], folder: Path) -> Lesson:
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
    state = data_named(fields, folder) if version > 1 else {}
    usual = {OWN_SAMPLE: state[OWN_SAMPLE]} if OWN_SAMPLE in state else {}
    for number, table in enumerate(tables, start=1):
        step_fields = Fields(table)
        try:
            steps.append(read_step(step_fields, state, version, folder, usual))
        except DataError as error:
            raise DataError(f"Step {number}: {error}") from None
        state = steps[-1].after
        unread |= step_fields.unread
    title, summary = fields.text("title"), fields.text("summary", "")
    remarks = _remarks_on_columns(steps)
    if version == 1:
        if unread:
            remarks += (f"Without format = 2, its field {min(unread)!r} is ignored.",)
        return Lesson(title, summary, tuple(steps), remarks=remarks)
    lesson = Lesson(title, summary, tuple(steps), fields.texts("recap"), fields.text("source", ""), remarks)
    fields.refuse_unread()
    return lesson


def _remarks_on_columns(steps: list[Step]) -> tuple[str, ...]:
    """A remark on the first step that names a missing column, since later steps inherit its settings."""
    for number, step in enumerate(steps, start=1):
        if sentence := missing_column(step.before) or missing_column(step.after):
            return (f"Step {number}: {sentence}",)
    return ()
