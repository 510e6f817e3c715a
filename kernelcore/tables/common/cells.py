"""Small operations on Arrow arrays of text. They run outside the interpreter's lock."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .patterns import LOOKALIKES

SAMPLE_SIZE = 1000
SLICE_SIZE = 250_000


def flags(mask: pa.Array) -> np.ndarray:
    """An Arrow mask as a NumPy one, false where it is null."""
    return np.asarray(mask.fill_null(False))


def spelled(cells: pa.Array, pattern: str) -> pa.Array:
    """Which cells match the pattern from end to end."""
    return pc.match_substring_regex(cells, f"^(?:{pattern})$").fill_null(False)


def only(cells: pa.Array, mask: pa.Array) -> pa.Array:
    """The cells, null where the mask is false."""
    return pc.if_else(mask, cells, pa.scalar(None, cells.type))


def present(cells: pa.Array) -> int:
    return len(cells) - cells.null_count


def sample(cells: pa.Array) -> pa.Array:
    """Some of the non-null cells, in order. Drawn at random, so that no period in the data can mislead."""
    cells = cells.drop_null()
    if len(cells) <= SAMPLE_SIZE:
        return cells
    return cells.take(np.sort(np.random.default_rng(0).choice(len(cells), SAMPLE_SIZE, replace=False)))


def slices(cells: pa.Array) -> Iterator[pa.Array]:
    """The cells in pieces small enough that working copies cost little."""
    for start in range(0, len(cells), SLICE_SIZE):
        yield cells.slice(start, SLICE_SIZE)


def tidy(cells: pa.Array) -> pa.Array:
    """Replace typographic minus signs, spaces and digits by their ASCII forms."""
    if pc.all(pc.string_is_ascii(cells)).as_py() is not False:
        return cells
    for lookalike, plain in LOOKALIKES.items():
        cells = pc.replace_substring(cells, lookalike, plain)
    return cells
