"""Notes on features of two variables that affect their estimate."""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.notes import Note
from .._base.wording import counted
from .criteria import weighted_signal
from .grid import BinnedPairs
from .pairs import MAX_OFF_GRID, SMALL_SAMPLE, Pairs, small_sample_note
from .selectors import noise_floor, noise_peak_threshold, normal_rule, select_bandwidths_2d

# When each note is given. These thresholds are judgements.
_STRONG_CORRELATION = 0.8
_FINE_STRUCTURE = 0.2  # auto's bandwidths over the normal rule's, as a geometric mean


def notes_for(pairs: Pairs, h: Floats, grid: BinnedPairs, is_auto: bool) -> tuple[Note, ...]:
    """The notes on each variable, and then those on the two together. ``h`` is in standard units."""
    notes = [*pairs.input_notes]
    for axis, margin in enumerate(pairs.margins):
        for note in margin.notes:
            if note.code == "boundary":  # its last sentence suggests bounds, which two variables lack
                notes.append(Note(note.code, f"{margin.name}: {note.message.rpartition('. ')[0]}."))
            elif note.code != "small-sample":
                notes.append(Note(note.code, f"{margin.name}: {note.message}", note.doubt))
        if not is_auto and h[axis] < pairs.rounding[axis] / 2:
            message = f"{margin.name}: its bandwidth is under half the rounding step; use 'auto'."
            notes.append(Note("below-resolution", message, doubt=True))
    if pairs.n < SMALL_SAMPLE:
        notes.append(small_sample_note(pairs))
    if grid.n_off_grid:
        share = 1 - grid.share
        message = (
            f"The estimate leaves out {counted(grid.n_off_grid, 'row')} far from the rest, or "
            f"{100 * share:.2g}% of the data. For a long tail, use a log or asinh scale."
        )
        notes.append(Note("off-grid", message, doubt=share > MAX_OFF_GRID))
    if is_auto and np.prod(h / normal_rule(pairs)) < _FINE_STRUCTURE**2:
        message = (
            "The points lie in tight clumps or along thin lines, and auto follows them. For the overall "
            "shape, use the normal rule."
        )
        notes.append(Note("fine-structure", message))
    correlation = correlation_within_bumps(pairs)
    if abs(correlation) >= _STRONG_CORRELATION:
        written = f"{correlation:.2f}".replace("1.00", "0.99 or beyond").replace("-", "−")
        message = (
            f"The correlation within the bumps is {written}. A product kernel cannot tilt to follow such a "
            "ridge, so it is a poor choice here. The recommended estimate, estimate_2d, follows it."
        )
        notes.append(Note("correlated", message, doubt=True))
    return tuple(notes)


def correlation_within_bumps(pairs: Pairs) -> float:
    """The correlation within the density's bumps, whatever their positions; for a normal, its correlation.

    It is minus the correlation of the density's two partial derivatives, estimated from the periodogram.
    """
    part = pairs.continuous_part
    h, grid, _ = select_bandwidths_2d(part, "auto")
    # A normal's contours all have one shape, so the periodogram's top is enough, and has little noise.
    spectrum = grid.spectrum
    level = min(noise_peak_threshold(noise_floor(spectrum, part.n)), spectrum.power.max() / 2)
    first, second, signal = weighted_signal(spectrum, spectrum.power > level, level)
    # A kernel narrower than the estimate's damps the remaining noise, and hardly blurs the ridge.
    width = np.maximum(h / 2, part.min_bandwidths)
    signal = signal * np.outer(np.exp(-((first * width[0]) ** 2)), np.exp(-((second * width[1]) ** 2)))
    variances = float(first**2 @ signal.sum(axis=1)) * float(second**2 @ signal.sum(axis=0))
    return float(np.clip(-(first @ signal @ second) / math.sqrt(variances), -1, 1)) if variances > 0 else 0.0
