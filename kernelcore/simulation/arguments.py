"""Checks of what a caller passes to a study or to a known density."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import whole_number
from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.numerics.kernels import Kernel, kernel_named


def checked_seed(seed: object) -> int:
    return whole_number(seed, "The seed", 0, 2**64 - 1)


def checked_replications(replications: object) -> int:
    return whole_number(replications, "The number of replications", 1)


def checked_kernel(kernel: Kernel | str) -> Kernel:
    """A `Kernel`, from a `Kernel` or a name."""
    return kernel if isinstance(kernel, Kernel) else kernel_named(kernel)


def as_floats(values: ArrayLike, what: str) -> Floats:
    """A number, a list or an array of any shape, as an array of floats of that shape."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise DataError(f"{what} must be numbers.") from None


def as_list(given: object, what: str) -> list[object]:
    """The items of a collection, or a single item in a list. A string is a single item."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise DataError(f"A study needs at least one {what}.")
    return items
