"""A sample, cleaned and sorted once, that carries everything computed from it."""

import copy
import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Floats
from .binning import UNBOUNDED, Bounds
from .features import Shape, describe, find_shape
from .inputs import Axis, as_column
from .notes import DataError, Note
from .spectrum import Spectrum
from .support import Support, build_support, merge_ties
from .ties import Ties, find_ties

Limits = tuple[Any, Any]


class Sample:
    """One column of data, ready for any number of selectors and estimates.

    Parameters
    ----------
    values
        Any 1-D array-like of numbers, dates or durations. Missing and infinite entries are
        dropped and counted.
    weights
        Sampling weights, on any scale.
    counts
        How often each value occurred.

    Notes
    -----
    Threads may share a sample: each cached part is stored whole, so at worst it is built twice.

    Examples
    --------
    >>> Sample([1.5, 2.0, None, 4.5], counts=[2, 1, 1, 3]).n
    6
    """

    def __init__(self, values: Any, *, weights: Any = None, counts: Any = None) -> None:
        column, axis = as_column(values)
        if not len(column):
            raise DataError("The sample is empty.")
        if weights is None and counts is None:
            support = build_support(column, None, None)
            dropped = len(column) - support.n
        else:
            support, dropped = _weighted_support(column, weights, counts)
        name = getattr(values, "name", None)
        self.name: str | None = name if isinstance(name, str) and name else None
        self._axis: Axis = axis
        self._support: Support = support
        self._bounds: Bounds = UNBOUNDED
        self._logged = False
        self._input_notes = _input_notes(dropped, len(column), axis)
        self._variants: dict[str, Sample] = {}

    @property
    def n(self) -> int:
        """The number of observations used."""
        return self._support.n

    @property
    def effective_n(self) -> float:
        """(Σw)²/Σw², which is n without sampling weights."""
        return float(self.n) if self._support.squares is None else 1 / self._support.floor

    @property
    def std(self) -> float:
        return self._support.std

    @property
    def resolution(self) -> float | None:
        """The step to which the values are rounded, if any."""
        return self._ties.step

    @property
    def time_unit(self) -> str | None:
        """For dates and durations, the unit of every bandwidth and position."""
        return self._axis.time_unit

    @property
    def point_masses(self) -> dict[float, float]:
        """Each value that holds a share of the data by itself, with that share."""
        support = self._support
        return {float(support.points[i]): float(support.all_masses[i]) for i in self._ties.point_masses}

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        return (*self._input_notes, *describe(self._spectrum, self._shape, self._bounds, self._axis))

    def quantile(self, p: float) -> float:
        if not 0 <= p <= 1:
            raise ValueError(f"A quantile needs p between 0 and 1, not {p!r}.")
        return self._support.quantile(p)

    def __repr__(self) -> str:
        points = self._support.points
        name = f"{self.name!r}, " if self.name else ""
        return f"Sample({name}n={self.n:,}, from {points[0]:.4g} to {points[-1]:.4g})"

    @cached_property
    def _ties(self) -> Ties:
        return find_ties(self._support)

    @cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self._support, self._ties, self._bounds)

    @cached_property
    def _shape(self) -> Shape:
        shape = find_shape(self._continuous_part()._support)
        places = [*shape.bulk, *self.point_masses]
        return replace(shape, bulk=(min(places), max(places)))

    def _continuous_part(self) -> "Sample":
        """The sample without its point masses, if enough is left to smooth."""
        size, masses = len(self._support.points), self._ties.point_masses
        if not len(masses) or size - len(masses) < 2:
            return self
        if "continuous" not in self._variants:
            rest = self._support.keeping(~np.isin(np.arange(size), masses))
            self._variants["continuous"] = self._variant(_support=rest)
        rest_sample = self._variants["continuous"]
        return rest_sample if rest_sample._support.floor < 0.99 else self

    def _bounded(self, bounds: Limits) -> "Sample":
        checked = _checked_bounds(self, bounds)
        # One set of bounds is kept at a time, since each holds its own spectra.
        variant = self._variants.get("bounded")
        if variant is None or variant._bounds != checked:
            variant = self._variants["bounded"] = self._variant(_bounds=checked)
        return variant

    def _log(self) -> "Sample":
        if "log" not in self._variants:
            support = self._support
            if self._axis.kind == "datetime" or self._axis.origin:
                raise DataError("Dates and time stamps have no natural zero, so no log scale.")
            if support.points[0] <= 0:
                raise DataError(f"The log scale needs positive values; the least is {support.points[0]:.4g}.")
            logs = replace(support, points=np.log(support.points))
            if logs.span < 1e-12 * abs(logs.points[0]):
                raise DataError("The values are too close together to differ on the log scale.")
            low, high = (math.log(bound) if bound > 0 else -math.inf for bound in self._bounds)
            self._variants["log"] = self._variant(
                _support=merge_ties(logs),
                _bounds=(low, high),
                _axis=Axis(),
                _logged=True,
                _input_notes=tuple(note for note in self._input_notes if note.code == "dropped"),
            )
        return self._variants["log"]

    def _variant(self, **changes: Any) -> "Sample":
        variant = copy.copy(self)
        for cached in ("notes", "_ties", "_spectrum", "_shape"):
            variant.__dict__.pop(cached, None)
        variant.__dict__.update(changes, _variants={})
        return variant


def as_sample(x: Any, bounds: Limits | None = None, scale: str = "linear") -> Sample:
    """The sample as it is to be smoothed: within ``bounds``, and on the log scale if asked."""
    if scale not in ("linear", "log"):
        raise ValueError(f"Unknown scale {scale!r}; choose linear or log.")
    sample = x if isinstance(x, Sample) else Sample(x)
    if bounds is not None:
        sample = sample._bounded(bounds)
    return sample._log() if scale == "log" else sample


def _checked_bounds(sample: Sample, bounds: Limits) -> Bounds:
    if not isinstance(bounds, tuple | list | np.ndarray) or len(bounds) != 2:
        raise DataError("Bounds must be a pair (lower, upper), with None for an open side.")
    low, high = (
        open_side if bound is None else sample._axis.position(bound, "A bound")
        for bound, open_side in zip(bounds, UNBOUNDED, strict=True)
    )
    (first, last), write = sample._support.points[[0, -1]], sample._axis.written
    if not low < high:
        raise DataError("The lower bound must be below the upper bound.")
    if first < low:
        raise DataError(f"The least value, {write(first)}, is below the lower bound {write(low)}.")
    if last > high:
        raise DataError(f"The greatest value, {write(last)}, is above the upper bound {write(high)}.")
    return low, high


def _weighted_support(column: Floats, weights: Any, counts: Any) -> tuple[Support, int]:
    own, repeats = _factor(weights, "Weights", len(column)), _factor(counts, "Counts", len(column))
    factors = [factor for factor in (own, repeats) if factor is not None]
    present = np.isfinite(column) & np.all(np.isfinite(factors), axis=0)
    if repeats is not None and np.any(repeats[present] % 1):
        raise DataError("Counts must be whole numbers; pass fractions as weights.")
    if repeats is not None and np.sum(np.minimum(repeats[present], 1e19)) > 1e18:
        raise DataError("The counts add up to more than 1e18; pass them as weights.")
    if not present.any():
        raise DataError(f"All {len(column):,} rows lack a value or its weight, so there is nothing to use.")
    # A weight this small changes no sum, and its square could underflow.
    keep = present & np.all([f > 1e-100 * f[present].max() for f in factors], axis=0)
    if not keep.any():
        raise DataError(f"All the {'counts' if own is None else 'weights'} are zero.")
    kept = (None if factor is None else factor[keep] for factor in (own, repeats))
    return build_support(column[keep], *kept), int(np.sum(~present))


def _factor(values: Any, what: str, size: int) -> Floats | None:
    if values is None:
        return None
    factor, axis = as_column(values, f"The column of {what.lower()}")
    if axis.kind == "datetime" or (axis.kind == "duration" and what == "Counts"):
        raise DataError(f"{what} must be numbers, not times.")
    factor = factor + axis.origin
    if len(factor) != size:
        raise DataError(f"There are {size:,} values but {len(factor):,} {what.lower()}.")
    if np.any(factor < 0):
        raise DataError(f"{what} cannot be negative, but one is {np.nanmin(factor):g}.")
    return factor


def _input_notes(dropped: int, given: int, axis: Axis) -> tuple[Note, ...]:
    notes = []
    if dropped:
        notes.append(Note("dropped", f"Left out {dropped:,} of {given:,} entries as missing or infinite."))
    if axis.time_unit:
        start = ", and positions count them from 1970-01-01" if axis.kind == "datetime" else ""
        notes.append(Note("time-unit", f"Bandwidths and bin widths are in {axis.time_unit}{start}."))
    if axis.origin:
        message = (
            f"These integers are too large for floats to tell apart; positions count from {axis.origin}."
        )
        notes.append(Note("origin", message))
    return tuple(notes)
