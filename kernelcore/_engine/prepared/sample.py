"""A sample as the library works on it: cleaned and put in order once, with all that is computed from it."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..._base.notes import Note
from ..counting.cells import count_cells
from ..counting.counted import CountedSupport
from ..inputs.columns import Axis, column_and_dtype, name_of
from ..inputs.given import Given, WeightedRows, given_as
from ..inputs.notes import input_notes
from ..inputs.periods import on_circle
from ..inputs.serial import serial_notes
from ..inputs.weighting import checked_rows, only, rows_that_count
from ..numerics.circle import Circle
from ..numerics.scales import LINEAR, Scale
from ..recording.ties import Ties, find_ties, stretched_steps, ties_of_classes, ties_on_scale
from ..spectrum.circular import CircularSpectrum
from ..spectrum.spectrum import Spectrum
from ..support.binning import UNBOUNDED, Bounds
from ..support.classes import class_masses, edges_on_scale, ungrouped
from ..support.support import Support, build_support, merge_ties
from ..support.unrolling import in_turn, turn_of, unrolled
from .circular_signs import Suspicion, suspected_circle
from .features import DISCRETE, Shape, describe, find_shape, note_on, shape_of_classes

GivenBounds = tuple[Any, Any]  # (lower, upper) in the data's own terms, with None for an open side
_LOPSIDED = 4.0  # the scale's slope at the 5th percentile, over that at the 95th
_FEW_VALUES = 10
_DOMINANT_VALUES, _DOMINANT_SHARE = 5, 0.9
_MOST_BARS = 200


@dataclass(frozen=True, eq=False)
class PreparedSample:
    """The values to smooth. ``support`` and ``bounds`` are on the ``scale``; ``axis`` gives their meaning.

    On a circle the support is unrolled, and may reach beyond the bounds; `shown` has it between them.

    Each derived part is built when first asked for. Threads may share a sample: a part is stored
    whole, so at worst it is built twice.
    """

    support: Support
    axis: Axis
    name: str | None = None
    input_notes: tuple[Note, ...] = ()
    bounds: Bounds = UNBOUNDED
    scale: Scale = LINEAR
    # On any scale but the linear, the whole sample that this one was made from.
    made_from: "PreparedSample | None" = field(default=None, repr=False)
    given: Given = field(default_factory=Given, repr=False)
    class_edges: Floats | None = field(default=None, repr=False)  # on the scale, if it is a table of classes
    set_aside: tuple[float, ...] = field(default=(), repr=False)  # where point masses were taken out
    rounded_once: bool = field(default=False, repr=False)  # whether a change of unit is ruled out
    _on_scales: dict[Scale, "PreparedSample"] = field(default_factory=dict, init=False, repr=False)
    # Only the latest set of bounds is kept, since each holds its own spectra.
    _latest_bounded: dict[Bounds, "PreparedSample"] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(
        cls,
        values: Any,
        weights: Any = None,
        counts: Any = None,
        period: Any = None,
        *,
        may_count: bool = False,
        borrows: bool = False,
    ) -> "PreparedSample":
        """Clean what a caller passed, and sort it. With ``may_count``, a large sample may be left in cells.

        A sample that ``borrows`` the caller's array keeps no copy, so it must not outlive the call.
        """
        if period is not None:
            places, axis, notes = on_circle(values, period)
            sample = cls.of(places, weights, counts).on_axis(axis, places if counts is None else None)
            return replace(sample, name=name_of(values), input_notes=(*sample.input_notes, *notes))
        column, axis, dtype = column_and_dtype(values)
        if not len(column):
            raise DataError("The sample is empty.")
        is_a_copy = column.base is None  # it was converted to floats
        every_row = checked_rows(column if borrows or is_a_copy else column.copy(), weights, counts)
        is_weighted = weights is not None or counts is not None
        used, dropped = rows_that_count(every_row) if is_weighted else (every_row, 0)
        in_cells = count_cells(used.values, used.weights) if may_count and counts is None else None
        support = in_cells or build_support(*used)
        rows = None
        if is_weighted:
            with_values = only(every_row, np.isfinite(column)) if dropped else every_row
            rows = WeightedRows(*with_values, support.points)
        else:
            dropped = len(column) - support.n
        given = given_as(values, dtype, column if dropped else column[:0])
        given = replace(given, rows=rows, used=used, ends=support.ends)
        notes = input_notes(dropped, len(column), axis)
        if counts is None:  # the rows of a table of counts are in no order of time
            notes += serial_notes(column)
        return cls(support, axis, name_of(values), notes, given=given)

    @property
    def is_counted(self) -> bool:
        """Whether the values are in cells, so that work on them may raise `CellsTooCoarse`."""
        return isinstance(self.support, CountedSupport)

    @property
    def exact(self) -> "PreparedSample":
        """The same sample with its values sorted, if they are in cells."""
        return self._sorted if self.is_counted else self

    def on_axis(self, axis: Axis, in_order: Floats | None) -> "PreparedSample":
        """The same numbers, as places on this axis. If it is a circle, they must lie within its turn.

        ``in_order`` has them as they were given, if that may be an order of time.
        """
        if axis.circle is None:
            return replace(self, axis=axis)
        support = unrolled(self.support, axis.circle)
        # A series that drifts across the start of the turn makes no jump there.
        notes = tuple(note for note in self.input_notes if note.code != "serial")
        if in_order is not None:
            notes += serial_notes(turn_of(support).wrapped(in_order))
        given = replace(self.given, ends=support.ends)
        return replace(self, support=support, axis=axis, bounds=axis.circle, input_notes=notes, given=given)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A copy or a pickle leaves out the derived parts, which are large and quickly built again."""
        return type(self), tuple(getattr(self, part.name) for part in fields(self) if part.init)

    @property
    def bare(self) -> "PreparedSample":
        """The same values without the derived parts, for a result to keep."""
        return replace(self, made_from=self.made_from and self.made_from.bare)

    def for_drawing(self, keeps_rows: bool = False) -> "PreparedSample":
        """`bare`, with no part of an array that was borrowed. The rows are copied, or else left out."""
        support = self.support.for_drawing if isinstance(self.support, CountedSupport) else self.support
        used = self.given.used if keeps_rows else None
        used = used and used._replace(values=used.values.copy())
        made_from = self.made_from and self.made_from.for_drawing(keeps_rows)
        given = replace(self.given, used=used)
        return replace(self, support=support, made_from=made_from, given=given)

    @property
    def circle(self) -> Circle | None:
        """The turn in which results are given, if the values have a period."""
        return self.axis.circle

    @cached_property
    def shown(self) -> Support:
        """The support as it lies between the bounds."""
        return in_turn(self.support, self.circle) if self.circle else self.support

    @property
    def n(self) -> int:
        """The number of observations."""
        return self.support.n

    @property
    def effective_n(self) -> float:
        """(Σw)²/Σw², which is n without sampling weights."""
        return float(self.n) if self.support.squares is None else 1 / self.support.floor

    @property
    def std(self) -> float:
        """The standard deviation, with the divisor n − 1."""
        return self.support.std

    @property
    def resolution(self) -> float | None:
        """The step to which the values are rounded, if any."""
        return self.ties.step

    @property
    def point_masses(self) -> dict[float, float]:
        """Each value that holds a share of the data by itself, with that share."""
        support, at = self.support, self.ties.point_masses
        places = self.axis.wrapped(support.points[at])
        return dict(sorted(zip(places.tolist(), support.all_masses[at].tolist(), strict=True)))

    @cached_property
    def ties(self) -> Ties:
        """Why values repeat."""
        if self.class_edges is not None:
            return ties_of_classes(self.support, self.class_edges)
        own = find_ties(self.support, self.set_aside, self.rounded_once)
        if self.made_from is not None and own.step is None:  # doublings do have a step on the log scale
            for plain in (self.made_from, self.made_from.continuous_part):
                if plain.resolution and len(plain.support.points) == len(self.support.points):
                    return ties_on_scale(plain.support, plain.ties, self.scale)
        return own

    def grain_at(self, places: Floats) -> Floats:
        """The width of the class or the stretched rounding step at each place, or 0 on an even lattice."""
        if self.class_edges is not None:
            return np.diff(self.class_edges)[np.searchsorted(self.class_edges[1:-1], places)]
        plain = self.made_from and self.made_from.continuous_part
        if plain is None or not plain.resolution:
            return np.zeros(len(places))
        values = np.clip(self.scale.inverse(places), *plain.support.points[[0, -1]])
        return stretched_steps(values, plain.resolution, self.scale)

    @property
    def is_discrete(self) -> bool:
        """Whether there are a few repeated values, or counts of which a few hold nearly all the data."""
        distinct = len(self.support.points)
        if self.n < 2 * distinct or distinct > _MOST_BARS:
            return False
        rest = self.continuous_part
        commonest = np.sort(rest.support.all_masses)[-_DOMINANT_VALUES:]
        return distinct <= _FEW_VALUES or bool(rest.resolution and commonest.sum() >= _DOMINANT_SHARE)

    @cached_property
    def spectrum(self) -> Spectrum:
        """The sums over pairs, and the periodogram."""
        if self.circle:
            return CircularSpectrum(self.support, self.ties)
        return Spectrum(self.support, self.ties, self.bounds)

    @cached_property
    def shape(self) -> Shape:
        """Outliers, tails and edges. The bulk is widened to take in any point mass."""
        if self.circle:
            return Shape(self.circle, outliers=0, heavy_tail=False, likely_bounds=(None, None))
        if self.class_edges is not None:
            return shape_of_classes(self.support, self.class_edges)
        shape = find_shape(self.continuous_part.support)
        places = [*shape.bulk, *self.point_masses]
        return replace(shape, bulk=(min(places), max(places)))

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What was left out, and what is awkward about the rest."""
        offer = [self.suspicion.note] if self.suspicion else []
        notes = describe(self.spectrum, self.shape, self.bounds, self.scale, self.written)
        if conversion := self.in_data_units.ties.conversion:
            notes.append(note_on(conversion))
        if self.in_data_units.is_discrete:
            notes.append(DISCRETE)
        return (*self.input_notes, *offer, *notes)

    @cached_property
    def suspicion(self) -> Suspicion | None:
        """The period that the values seem to have, if none was given."""
        can_take_one = self.scale.is_linear and self.class_edges is None
        return suspected_circle(self.support, self.axis, self.name) if can_take_one else None

    @property
    def continuous_part(self) -> "PreparedSample":
        """The sample without its point masses, if enough is left to smooth, and otherwise itself."""
        return self._without_point_masses or self

    @property
    def continuous_share(self) -> float:
        """The share of the data in `continuous_part`, and so the area of a curve beside the spikes."""
        return 1.0 if self.continuous_part is self else 1 - sum(self.point_masses.values())

    @property
    def unconverted(self) -> "PreparedSample":
        """The continuous part, without the comb that a change of unit between two roundings leaves."""
        return self._without_comb or self.continuous_part

    def keeping(self, keep: np.ndarray) -> "PreparedSample":
        """The observations at those of the support's points where ``keep`` is true."""
        return replace(self, support=self.support.keeping(keep))

    def within(self, bounds: GivenBounds) -> "PreparedSample":
        """The same values, to be reflected at these bounds."""
        if self.circle:
            if isinstance(bounds, tuple | list) and all(bound is None for bound in bounds):
                return self
            raise DataError("A circle has no ends, so circular data take no bounds.")
        checked = _checked_bounds(self, bounds)
        bounded = self._latest_bounded.get(checked)
        if bounded is None:
            bounded = replace(self, bounds=checked)
            self._latest_bounded.clear()
            self._latest_bounded[checked] = bounded
        return bounded

    def on_scale(self, scale: Scale) -> "PreparedSample":
        """T of the values, and of the bounds."""
        if scale.is_linear:
            return self
        if scale not in self._on_scales:
            self._on_scales[scale] = self._transformed(scale)
        return self._on_scales[scale]

    @property
    def in_data_units(self) -> "PreparedSample":
        """The sample before it was put on its scale."""
        return self.made_from or self

    @property
    def is_lopsided(self) -> bool:
        """Whether the scale shortens the upper tail so much that a linear axis would crowd the rest."""
        ends = np.array([self.support.value_at(0.05), self.support.value_at(0.95)])
        slopes = self.scale.slope(self.scale.inverse(ends))
        return bool(slopes[0] > _LOPSIDED * slopes[1])

    def written(self, place: float) -> str:
        """A place on the scale, in the data's own terms."""
        return self.in_data_units.axis.written(float(self.scale.inverse(np.array(place))))

    def _transformed(self, scale: Scale) -> "PreparedSample":
        with np.errstate(over="ignore"):
            support = replace(self.support, points=scale.forward(self.support.points))
            low, high = scale.forward(np.array(self.bounds)).tolist()
        if not 1e-12 * abs(support.points[0]) <= support.span < math.inf:
            raise DataError(
                f"The values are too close together, or too far apart, for the {scale.name} scale."
            )
        edges = None
        if self.class_edges is None:
            support = merge_ties(support)
        else:
            edges = edges_on_scale(self.class_edges, scale, self.bounds)
            support = ungrouped(edges, class_masses(support, edges), self.n)
        # These two notes are about the data's units, which this scale does not have.
        notes = tuple(note for note in self.input_notes if note.code not in ("time-unit", "origin"))
        notes += (Note("scale", f"Bandwidths and bin widths are in units of {scale.formula()}."),)
        # A copy holds no cache that leads back here, so both are freed as soon as they are unused.
        return PreparedSample(
            support, Axis(), self.name, notes, (low, high), scale, replace(self), class_edges=edges
        )

    @cached_property
    def _sorted(self) -> "PreparedSample":
        assert self.given.used is not None
        support = build_support(*self.given.used)
        rows = self.given.rows and self.given.rows._replace(points=support.points)
        return replace(self, support=support, given=replace(self.given, rows=rows, ends=support.ends))

    @cached_property
    def _without_comb(self) -> "PreparedSample | None":
        rest = self.in_data_units.continuous_part
        if rest.ties.conversion is None:
            return None
        undone = replace(rest, support=rest.ties.conversion.undone(rest.support), rounded_once=True)
        return undone.on_scale(self.scale)

    @cached_property
    def _without_point_masses(self) -> "PreparedSample | None":
        size = len(self.support.points)
        point_masses = self.ties.point_masses
        if not len(point_masses) or size - len(point_masses) < 2:
            return None
        keep = np.ones(size, dtype=bool)
        keep[point_masses] = False
        rest = replace(self.keeping(keep), set_aside=tuple(self.support.points[point_masses].tolist()))
        one_has_all_the_weight = rest.support.floor >= 0.99 or rest.support.all_masses.max() > 1 - 1e-12
        return None if one_has_all_the_weight else rest


def _checked_bounds(sample: PreparedSample, bounds: GivenBounds) -> Bounds:
    """The bounds as positions on the sample's axis, with ±∞ for an open side."""
    is_sequence = isinstance(bounds, tuple | list) or (isinstance(bounds, np.ndarray) and bounds.ndim > 0)
    if not is_sequence or len(bounds) != 2:
        raise DataError("Bounds must be a pair (lower, upper), with None for an open side.")
    lower, upper = bounds
    low = -math.inf if lower is None else sample.axis.position(lower, "A bound")
    high = math.inf if upper is None else sample.axis.position(upper, "A bound")
    least, greatest = sample.support.points[[0, -1]]
    write = sample.axis.written
    if not low < high:
        raise DataError("The lower bound must be below the upper bound.")
    if least < low:
        raise DataError(f"The least value, {write(least)}, is below the lower bound {write(low)}.")
    if greatest > high:
        raise DataError(f"The greatest value, {write(greatest)}, is above the upper bound {write(high)}.")
    return low, high
