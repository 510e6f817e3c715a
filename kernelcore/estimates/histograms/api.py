"""The public functions for histograms."""

import math
from dataclasses import dataclass, field
from typing import Any

from ..._base.arrays import Floats, frozen
from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._engine.inputs import whole_number
from ..._engine.prepared import GivenBounds, PreparedSample
from ...sample import prepare
from ...selectors import Selection
from .binning import bins, whole_steps
from .rules import choose_binwidth, rule_named
from .shifted import MOST_SHIFTS, FineBins


@dataclass(frozen=True, eq=False)
class Histogram:
    """``heights`` between ``edges``, of area 1. A long empty stretch may be one wide bin."""

    edges: Floats = field(repr=False)
    heights: Floats = field(repr=False)
    binwidth: float
    notes: tuple[Note, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class ShiftedHistogram:
    """Heights ``y`` of bins ``step`` wide, centred on ``x``. Joining the points gives the polygon."""

    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    m: int
    step: float


def select_binwidth(
    x: Any, method: str = "wand", *, bounds: GivenBounds | None = None, scale: str = "linear", **options: Any
) -> Selection:
    """Choose a histogram's bin width.

    "wand" takes the option ``stages``, from 0 to 5; the three cross-validation rules take ``origin``.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> round(select_binwidth(load_example("old_faithful_107")).value, 3)
    0.403
    """
    sample = prepare(x, bounds, scale)
    if "origin" in options:
        options["origin"] = _placed(sample, options["origin"])
    selection = choose_binwidth(sample, method, **options)
    warn_of(selection.notes)
    return selection


def histogram(
    x: Any,
    binwidth: Any = "wand",
    *,
    origin: Any = None,
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Histogram:
    """Bin the sample. ``origin`` is any one edge, and each bin includes its left edge.

    On rounded data a rule's width becomes a whole number of steps, with edges between the values.
    A width given as a number is used as it is. With ``scale="log"`` everything is in log units.

    Examples
    --------
    >>> histogram([0.5, 1.5, 1.7, 3.1], 2.0, origin=0).heights.tolist()
    [0.375, 0.125]
    """
    sample = prepare(x, bounds, scale)
    edge = _placed(sample, origin)
    if isinstance(binwidth, str):
        width, notes = drawable_width(sample, binwidth, edge)
    else:
        width = sample.axis.width(binwidth, "The bin width")
        notes = (*sample.notes, *uneven_bins(sample, width))
    edges, heights = bins(sample, width, edge)
    warn_of(notes)
    return Histogram(frozen(edges), frozen(heights), width, notes)


def shifted_histogram(x: Any, m: int | str = "bcv", *, step: float | None = None) -> ShiftedHistogram:
    """The triweight average of ``m`` histograms of width m·step, shifted by one ``step`` each.

    ``m`` is a number, "ucv" or "bcv".
    """
    sample = prepare(x)
    if step is not None:
        step = sample.axis.width(step, "The step")
    if isinstance(m, str):
        fine = FineBins(sample, step, MOST_SHIFTS)
        shifts = fine.choose(m)
    else:
        shifts = whole_number(m, "m", 1, 1000)
        fine = FineBins(sample, step, shifts)
    warn_of(sample.notes)
    return ShiftedHistogram(frozen(fine.centres), frozen(fine.heights(shifts)), shifts, fine.step)


def drawable_width(
    sample: PreparedSample, rule: str, origin: float | None = None
) -> tuple[float, tuple[Note, ...]]:
    """A rule's width in whole steps of any rounding, for bins with an edge at ``origin``, and its notes."""
    options = {"origin": origin} if "origin" in rule_named(rule).options else {}
    selection = choose_binwidth(sample, rule, **options)
    return whole_steps(sample, selection.value), selection.notes


def uneven_bins(sample: PreparedSample, width: float) -> tuple[Note, ...]:
    step, even = sample.resolution, whole_steps(sample, width)
    if not step or width > 10 * step or math.isclose(width, even, rel_tol=1e-3):
        return ()
    message = (
        f"Values are rounded to steps of {step:.4g}, so bins of {width:.4g} hold unequal numbers of them "
        f"and show false dips; use {even:.4g}."
    )
    return (Note("uneven-bins", message, doubt=True),)


def _placed(sample: PreparedSample, origin: Any) -> float | None:
    if origin is None:
        return None
    place = sample.axis.position(origin, "The origin")
    if not math.isfinite(place):
        raise DataError("The origin must be a finite number.")
    return place
