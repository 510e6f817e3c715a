"""The periodogram in the data's own units, with its cut-offs."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.errors import NoSelectionError
from .._base.notes import Note, warn_of
from .._engine.inputs import positive_number
from .._engine.prepared import GivenBounds, PreparedSample
from ..sample import prepare
from ..selectors.auto import auto_cutoff


@dataclass(frozen=True, eq=False)
class Periodogram:
    """``power`` = |φ̃(λ)|² at each ``frequency`` λ, in radians per unit of the data.

    ``cutoff`` is Chiu's Λ, the first λ with power ≤ c·``noise_floor``; it is None, and a note says why,
    where there is no such λ. ``auto_cutoff`` is the one that "auto" uses.
    """

    frequency: Floats = field(repr=False)
    power: Floats = field(repr=False)
    cutoff: float | None
    auto_cutoff: float
    noise_floor: float
    c: float
    notes: tuple[Note, ...] = field(repr=False)


def periodogram(
    x: Any,
    c: float = 3.0,
    *,
    up_to: float | None = None,
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Periodogram:
    """The squared modulus of the sample's characteristic function, well past its cut-off or ``up_to``.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> round(periodogram(load_example("old_faithful_107")).cutoff, 3)
    3.73
    """
    result = periodogram_of(prepare(x, bounds, scale), positive_number(c, "c"), up_to)
    warn_of(result.notes)
    return result


def periodogram_of(sample: PreparedSample, c: float, up_to: float | None) -> Periodogram:
    s, rest, notes = sample.spectrum, sample.continuous_part.spectrum, sample.notes
    try:
        cutoff: float | None = s.bands.cutoff(c) / s.unit
    except NoSelectionError as reason:
        cutoff, notes = None, (*notes, Note("no-cutoff", str(reason), doubt=True))
    ours = auto_cutoff(rest) / rest.unit
    top = 4 * max(cutoff or 0.0, ours) if up_to is None else positive_number(up_to, "up_to")
    frequency, power = s.bands.up_to(top * s.unit)
    return Periodogram(
        frozen(frequency / s.unit), frozen(np.maximum(power, 0)), cutoff, ours, 1 / s.n, c, notes
    )
