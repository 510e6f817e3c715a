"""The data that a lesson brings with it: a file in its own folder, and a sample for each student."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from kernelcore.for_app import APP_LIMITS, DataError, Table, read_table, shortened, table_of_rows
from kernelcore.model.recipe import Recipe

from ..state.changes import Changes
from ..state.settings import SETTINGS

# The keys that a step's state may have besides settings.
DATA, OWN_SAMPLE = "data", "own_sample"
# A judgement: every visitor waits while a lesson's file is first read.
_LIMITS = replace(APP_LIMITS, file_bytes=20_000_000)
_FEWEST_ROWS = 5  # in a student's own sample


@dataclass(frozen=True, eq=False)
class LessonFile:
    """A teacher's data file, which every session shares."""

    table: Table
    content: bytes = field(repr=False)


def read_data(name: str, folder: Path) -> LessonFile:
    """The file of this name in a lesson's folder. No name or link may lead out of that folder."""
    shown = f"“{shortened(name)}”"
    try:
        path = (folder / name).resolve()
        if Path(name).is_absolute() or not path.is_relative_to(folder.resolve()):
            raise DataError(f"Its data must be in the lesson's own folder, and {shown} leads out of it.")
        if not path.is_file():
            raise DataError(f"There is no data file {shown} in the lesson's folder.")
        return _read(path, path.stat().st_mtime_ns)
    except DataError:
        raise
    except (OSError, RuntimeError, ValueError):  # as for a loop of links, or a name with a null byte
        raise DataError(f"Its data file {shown} cannot be opened.") from None


@lru_cache(maxsize=20)
def _read(path: Path, changed_at: int) -> LessonFile:
    """``changed_at`` is only part of the cache's key, so that an edited file is read again."""
    try:
        _LIMITS.check_file(path.stat().st_size)
        content = path.read_bytes()
        return LessonFile(read_table(content, name=path.name, limits=_LIMITS), content)
    except DataError as error:
        raise DataError(f"Its data file “{shortened(path.name)}” cannot be read. {error}") from None


def table_of(state: Changes) -> Table | None:
    """The whole table that a step's state names. A known density has none."""
    if DATA in state:
        file: LessonFile = state[DATA]
        return file.table
    return None if "density" in state else Recipe(example=state.get("example", Recipe.example)).table


def check_own_sample(state: Changes) -> None:
    """Raise `DataError` unless the state's data can give each student the sample that it asks for."""
    size = state.get(OWN_SAMPLE, False)
    if size is False:
        return
    table = table_of(state)
    if table is None:
        if size is True:
            return
        raise DataError("With a known density, write own_sample = true, and set n in its link.")
    if table.class_column or state.get("counts"):
        raise DataError("Its data are counts, so their rows cannot be sampled; remove own_sample.")
    rows = len(table.frame)
    if not _FEWEST_ROWS <= _rows_to_draw(size, table) < rows:
        raise DataError(
            f"Its own_sample must be at least {_FEWEST_ROWS}, and under the table's {rows:,} rows."
        )


def for_student(state: Changes, sample_number: int) -> tuple[Changes, LessonFile | Table | None]:
    """A step's settings for the student with this sample number, and any file or rows that go with them."""
    settings = {name: value for name, value in state.items() if name not in (DATA, OWN_SAMPLE)}
    size = state.get(OWN_SAMPLE, False)
    if size is False:
        return settings, state.get(DATA)
    table = table_of(state)
    if table is None:
        seeds = SETTINGS["seed"].bounds[1]  # type: ignore[attr-defined]
        return settings | {"seed": (settings["seed"] + sample_number) % seeds}, None
    if DATA not in state:  # an example's usual column need not be that of its table
        settings["column"] = Recipe(example=settings["example"], column=settings["column"]).column_name
    return settings, _own_rows(table, _rows_to_draw(size, table), sample_number)


def _rows_to_draw(size: int, table: Table) -> int:
    return len(table.frame) // 2 if size is True else size


@lru_cache(maxsize=256)  # so that the steps of a lesson get the very same table, and need not load it again
def _own_rows(table: Table, size: int, sample_number: int) -> Table:
    rows = np.random.default_rng(sample_number).choice(len(table.frame), size, replace=False)
    return table_of_rows(table, np.sort(rows), f"Your sample of {table.name}")
