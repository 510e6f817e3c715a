"""Helpers for Arrow arrays of text. They release the GIL, so other threads keep running."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .options import Progress
from .patterns import LOOKALIKES

_SAMPLE_SIZE = 1000  # cells from which a column's type is inferred; a judgement
_SLICE_SIZE = 250_000  # cells converted at a time, which bounds the working memory


def to_mask(mask: pa.Array) -> np.ndarray:
    """An Arrow mask as a NumPy one, false where it is null."""
    return np.asarray(mask.fill_null(False))


def not_empty(cells: pa.Array) -> np.ndarray:
    return to_mask(pc.not_equal(cells, ""))


def is_text_type(arrow_type: pa.DataType) -> bool:
    return arrow_type in (pa.string(), pa.large_string(), pa.string_view())


def fullmatches(cells: pa.Array, pattern: str) -> pa.Array:
    """Which cells match the whole pattern, as in ``re.fullmatch``."""
    return pc.match_substring_regex(cells, f"^(?:{pattern})$").fill_null(False)


def named_groups(cells: pa.Array, pattern: str) -> dict[str, pa.Array]:
    """The text of each named group of the pattern; null in the cells that do not match all of it."""
    match = pc.extract_regex(cells, f"^(?:{pattern})$")
    return {field.name: values for field, values in zip(match.type, match.flatten(), strict=True)}


def null_unless(cells: pa.Array, mask: pa.Array) -> pa.Array:
    return pc.if_else(mask, cells, pa.scalar(None, cells.type))


def count_valid(cells: pa.Array) -> int:
    return len(cells) - cells.null_count


def random_sample(cells: pa.Array) -> pa.Array:
    """A sample of the non-null cells, in order. It is random so that periodic data cannot mislead."""
    cells = cells.drop_null()
    if len(cells) <= _SAMPLE_SIZE:
        return cells
    return cells.take(np.sort(np.random.default_rng(0).choice(len(cells), _SAMPLE_SIZE, replace=False)))


def in_slices(cells: pa.Array, progress: Progress) -> Iterator[pa.Array]:
    """The cells in slices. Progress is reported before each, so that the caller can cancel."""
    for start in range(0, len(cells), _SLICE_SIZE):
        progress()
        yield cells.slice(start, _SLICE_SIZE)


def to_ascii(cells: pa.Array) -> pa.Array:
    """Replace typographic minus signs, spaces and digits by their ASCII forms."""
    if pc.all(pc.string_is_ascii(cells)).as_py() is not False:
        return cells
    for lookalike, plain in LOOKALIKES.items():
        cells = pc.replace_substring(cells, lookalike, plain)
    return cells
