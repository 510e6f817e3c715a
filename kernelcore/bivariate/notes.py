"""What is awkward about two variables, or about their estimate."""

import math
from collections.abc import Iterator

import numpy as np

from .._base.arrays import Floats
from .._base.notes import Note
from .._base.wording import counted
from .._engine.prepared.sample import PreparedSample
from .criteria import signal_in
from .grid import BinnedPairs
from .pairs import Pairs
from .selectors import choose_pair, noise_floor, normal_rule, tallest_noise

_STRONG = 0.8
_FINE = 0.2  # of the normal rule's bandwidths
_FEW = 30


def notes_on(pairs: Pairs, h: Floats, drawn_on: BinnedPairs, is_auto: bool) -> tuple[Note, ...]:
    """The notes on each variable, and then those on the two together. ``h`` is in standard units."""
    notes = [*pairs.input_notes]
    for axis, margin in enumerate(pairs.margins):
        notes += [Note(note.code, f"{margin.name}: {note.message}", note.doubt) for note in _on_one(margin)]
        if not is_auto and h[axis] < pairs.rounding[axis] / 2:
            message = f"{margin.name}: its bandwidth is under half the rounding step; use 'auto'."
            notes.append(Note("below-resolution", message, doubt=True))
    if pairs.n < _FEW:
        message = f"With only {pairs.n:.0f} pairs the contours are a rough guess; go by the points."
        notes.append(Note("small-sample", message, doubt=True))
    if drawn_on.n_off_grid:
        share = 1 - drawn_on.share
        message = (
            f"The estimate leaves out {counted(drawn_on.n_off_grid, 'row')} far from the rest, or "
            f"{100 * share:.2g}% of the data. A log or asinh scale would bring in a long tail."
        )
        notes.append(Note("off-grid", message, doubt=share > 0.01))
    if is_auto and np.prod(h / normal_rule(pairs)) < _FINE**2:
        message = (
            "The points lie in tight clumps or along thin lines, and auto follows them. For the overall "
            "shape, use the normal rule."
        )
        notes.append(Note("fine-structure", message))
    correlation = correlation_within_bumps(pairs)
    if abs(correlation) >= _STRONG:
        written = (
            f"{correlation:.2f}"
            if abs(correlation) < 0.995
            else f"{math.copysign(0.99, correlation)} or beyond"
        )
        message = (
            f"The correlation within the bumps is {written.replace('-', '−')}. A product kernel cannot tilt "
            "to follow such a ridge, so it is a poor choice here. Smooth one variable against the residuals "
            "of the other from its regression line."
        )
        notes.append(Note("correlated", message, doubt=True))
    return tuple(notes)


def _on_one(margin: PreparedSample) -> Iterator[Note]:
    """A margin's own notes, with the remedies that exist for two variables."""
    for note in margin.notes:
        if note.code == "boundary":
            yield Note(note.code, note.message.partition(" If values")[0])
        elif note.code != "small-sample":
            yield note


def correlation_within_bumps(pairs: Pairs) -> float:
    """For a normal density, its correlation. For several bumps, theirs, and not that of their places.

    It is minus the correlation of the density's two slopes, read from the periodogram's signal.
    """
    part = pairs.continuous_part
    h, grid, _ = choose_pair(part, "auto")
    # A normal's contours all have one shape, so the tallest part is enough, and noise barely enters it.
    spectrum = grid.spectrum
    level = min(tallest_noise(noise_floor(spectrum, part.n)), spectrum.power.max() / 2)
    first, second, signal = signal_in(spectrum, spectrum.power > level, level)
    # A kernel narrower than the estimate's shuts out what noise is left, and hardly rounds the ridge.
    width = np.maximum(h / 2, part.least)
    signal = signal * np.outer(np.exp(-((first * width[0]) ** 2)), np.exp(-((second * width[1]) ** 2)))
    spreads = float(first**2 @ signal.sum(axis=1)) * float(second**2 @ signal.sum(axis=0))
    return float(np.clip(-(first @ signal @ second) / math.sqrt(spreads), -1, 1)) if spreads > 0 else 0.0
