"""A sample as the library works on it: cleaned and sorted once, with a cache of what follows from it."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..._base.errors import DataError, NoSelectionError
from ..._base.notes import Note
from ..dependence.noise import UnitTable, unit_table
from ..dependence.units import Dependence
from ..inputs.columns import Axis
from ..inputs.given import RawInput
from ..numerics.circle import Circle
from ..numerics.scales import LINEAR, Scale
from ..recording.censoring import Tail
from ..recording.holes import NO_HOLES
from ..recording.intervals import Recorded, as_recorded
from ..recording.notes import conversion_note, heaping_in_words, heaping_note, missing_code_note
from ..recording.piles import one_observation
from ..recording.point_masses import looks_like_a_code
from ..recording.rounding import step_with_float_rounding
from ..recording.ties import (
    STEPS_IN_A_CLASS,
    Ties,
    find_ties,
    stretched_steps,
    ties_of_classes,
    ties_on_scale,
)
from ..spectrum.circular import CircularSpectrum
from ..spectrum.spectrum import Spectrum
from ..support.binning import UNBOUNDED, Bounds
from ..support.classes import class_masses, edges_on_scale, ungrouped
from ..support.support import Support, merge_ties, sorted_support
from ..support.unrolling import wrapped_into
from .bounds import GivenBounds, checked_bounds
from .censored import Censoring
from .circular_signs import SuggestedPeriod, suggest_period
from .cleaning import clean
from .features import DISCRETE, Shape, find_shape, sample_notes, shape_of_classes

NEEDS_ROWS = "No answer: this method needs the rows themselves, and only their counts were kept."
# These values are judgements.
_LOPSIDED = 4.0  # the scale's slope at the 5th percentile, over that at the 95th
_FEW_VALUES = 10  # a sample with no more distinct values, each twice on average, is discrete
_DOMINANT_VALUES, _DOMINANT_SHARE = 5, 0.9  # so is a rounded one if this many values hold this share
_MOST_DISCRETE_VALUES = 200  # but never one with more distinct values than this
_ONE_OBSERVATION = 0.99  # a noise floor this high means an effective sample size of 1


@dataclass(frozen=True, eq=False)
class PreparedSample:
    """The values to smooth. ``support`` and ``bounds`` are on the ``scale``; ``axis`` has the data's units.

    On a circle the support is unrolled, and may reach beyond the bounds. `wrapped_support` does not.
    With ``censoring`` it has the exact values between the tails, weighted to stand for the censored ones too.

    Derived values are cached on first use. Threads may share a sample: at worst a value is computed twice.
    """

    support: Support
    axis: Axis
    name: str | None = None
    input_notes: tuple[Note, ...] = ()
    bounds: Bounds = UNBOUNDED
    scale: Scale = LINEAR
    # On any scale but the linear, the whole sample before it was transformed.
    untransformed: "PreparedSample | None" = field(default=None, repr=False)
    given: RawInput = field(default_factory=RawInput, repr=False)
    class_edges: Floats | None = field(default=None, repr=False)  # on the scale, if it is a table of classes
    set_aside: tuple[float, ...] = field(default=(), repr=False)  # the values of removed point masses
    rounded_once: bool = field(default=False, repr=False)  # whether a change of unit is ruled out
    censoring: Censoring | None = field(default=None, repr=False)
    dependence: Dependence | None = field(default=None, repr=False)  # its rows are in the data's units
    _on_scales: dict[Scale, "PreparedSample"] = field(default_factory=dict, init=False, repr=False)
    # Only the latest set of bounds is kept, since each holds its own spectra.
    _latest_bounded: dict[Bounds, "PreparedSample"] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _exact_values_alone(self) -> "PreparedSample":
        whole = self.in_data_units
        assert whole.censoring is not None
        if len(np.unique(whole.censoring.exact.values)) < 2:
            raise DataError("Fewer than two different values are known exactly, so they show no shape alone.")
        notes = (*(n for n in whole.input_notes if n.code != "censored"), whole.censoring.exact_only_note)
        support, _, _, given, _ = clean(*whole.censoring.exact, allow_cells=False, copy=True)
        return PreparedSample(support, whole.axis, self.name, notes, given=given, dependence=whole.dependence)

    @property
    def uncensored(self) -> "PreparedSample":
        """The sample itself or, if it is censored, its exact values alone, with no bounds or scale."""
        return self._exact_values_alone if self.censoring else self

    @property
    def known_share(self) -> float:
        """The share of the data that the support stands for, which is all but any censored tails."""
        return self.censoring.known_share if self.censoring else 1.0

    @property
    def tails(self) -> dict[str, Tail]:
        """The censored tails that there are, under "below" and "above"."""
        return self.censoring.tails if self.censoring else {}

    @property
    def range_with_a_shape(self) -> Bounds:
        """From the least value to the greatest, or to the limit where a censored tail starts."""
        limits, (least, greatest) = {side: tail.limit for side, tail in self.tails.items()}, self.support.ends
        return limits.get("below", least), limits.get("above", greatest)

    @property
    def is_counted(self) -> bool:
        """Whether the values are in cells, so that work on them may raise `CellsTooCoarse`."""
        return self.support.is_counted

    @property
    def exact(self) -> "PreparedSample":
        """The same sample with its values sorted, if they are in cells."""
        return self._sorted if self.is_counted else self

    def require_exact_values(self) -> None:
        """Raise `NoSelectionError` if a column beyond memory was counted into cells."""
        if self.support.has_shared_cells:
            raise NoSelectionError(NEEDS_ROWS)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A copy or a pickle leaves out the caches, which are large and quickly built again."""
        return type(self), tuple(getattr(self, part.name) for part in fields(self) if part.init)

    @property
    def without_caches(self) -> "PreparedSample":
        """The same sample with empty caches, for a result to store."""
        return replace(self, untransformed=self.untransformed and self.untransformed.without_caches)

    def for_drawing(self, keep_rows: bool = False) -> "PreparedSample":
        """A copy with no caches, which shares nothing with the caller's array. It may leave out the rows."""
        used = self.given.used if keep_rows else None
        given = replace(self.given, used=used and used._replace(values=used.values.copy()))
        untransformed = self.untransformed and self.untransformed.for_drawing(keep_rows)
        support = self.support.for_drawing()
        dependence = self.dependence and self.dependence.detached()
        return replace(self, support=support, untransformed=untransformed, given=given, dependence=dependence)

    @property
    def circle(self) -> Circle | None:
        """The turn in which results are given, if the values have a period."""
        return self.axis.circle

    @cached_property
    def wrapped_support(self) -> Support:
        """The support as it is plotted: on a circle, wrapped into the turn in which results are given."""
        return wrapped_into(self.support, self.circle) if self.circle else self.support

    @property
    def n(self) -> int:
        """The number of observations."""
        return self.support.n

    @property
    def effective_n(self) -> float:
        """(Σw)²/Σw², which is n without sampling weights."""
        return float(self.n) if self.support.squares is None else 1 / self.support.floor

    @property
    def independent_n(self) -> float:
        """How many independent values would give as sure a curve: `effective_n`, but for dependence."""
        return self.effective_n / (self.unit_table.usual_design_effect if self.unit_table else 1)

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
        """The value of each point mass, with its share of the data."""
        support, at = self.support, self.ties.point_masses
        positions = self.axis.wrapped(support.points[at])
        return dict(
            sorted(zip(positions.tolist(), (self.known_share * support.all_masses[at]).tolist(), strict=True))
        )

    @cached_property
    def ties(self) -> Ties:
        """The rounding, heaping and point masses that explain any repeated values."""
        if self.class_edges is not None:
            return ties_of_classes(self.support, self.class_edges)
        ties = find_ties(self.support, self.set_aside, self.rounded_once)
        # A scale makes a lattice uneven, but it can also make one: powers of 2 have a step on the log scale.
        if self.untransformed is not None and ties.step is None:
            for original in (self.untransformed, self.untransformed.continuous_part):
                is_explained = original.resolution or original.ties.explains_piles
                if is_explained and len(original.support.points) == len(self.support.points):
                    return ties_on_scale(original.support, original.ties, self.scale)
        return ties

    def resolution_at(self, positions: Floats) -> Floats:
        """The class width or the transformed rounding step at each position, or 0 on an even lattice."""
        if self.class_edges is not None:
            return np.diff(self.class_edges)[np.searchsorted(self.class_edges[1:-1], positions)]
        original = self.untransformed and self.untransformed.continuous_part
        if original is None or not original.resolution:
            return np.zeros(len(positions))
        values = np.clip(self.scale.inverse(positions), *original.support.ends)
        return stretched_steps(values, original.resolution, self.scale)

    @property
    def is_discrete(self) -> bool:
        """Whether there are only a few distinct values, or a few rounded ones hold nearly all the data."""
        distinct = len(self.support.points)
        if self.n < 2 * distinct or distinct > _MOST_DISCRETE_VALUES:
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
        positions = [*shape.bulk, *self.point_masses]
        return replace(shape, bulk=(min(positions), max(positions)))

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Notes on the rows that were dropped, and on ties, outliers, edges and the like."""
        on_period = [self.suspected_period.note] if self.suspected_period else []
        notes = sample_notes(
            self.spectrum, self.shape, self.bounds, self.scale, self.written, self.known_share
        )
        if self.heaping_in_words:
            notes.append(heaping_note(self.heaping_in_words))
        if conversion := self.in_data_units.ties.conversion:
            notes.append(conversion_note(conversion))
        if (code := self.in_data_units.suspected_code) is not None:
            notes.append(
                missing_code_note(self.in_data_units.axis.format(code), self.in_data_units.point_masses[code])
            )
        if self.in_data_units.is_discrete:
            notes.append(DISCRETE)
        return (*self.input_notes, *on_period, *notes)

    @cached_property
    def heaping_in_words(self) -> str:
        """A sentence on any heaping or repeats, or nothing."""
        whole = self.in_data_units
        words = heaping_in_words(whole.support, whole.ties, whole.axis)
        return "" if words and self.dependence_explains_ties else words

    @cached_property
    def dependence_explains_ties(self) -> bool:
        """Whether most of the ties that nothing else explains are within a cluster, or a chain's stays."""
        whole = self.in_data_units
        if self.dependence is None or whole.ties.explains_piles:
            return False
        rest, floor = whole.continuous_part, whole.support.floor
        unexplained = (rest.ties.noise_floor - rest.support.floor) * whole.continuous_share**2
        return unexplained > 0 and self.dependence.ties_within_units() - floor > unexplained / 2

    @cached_property
    def suspected_code(self) -> float | None:
        """The point mass that looks most like a code for a missing value, if any does."""
        rest = self.continuous_part
        if rest is self or self.circle:
            return None
        codes = [value for value in self.point_masses if looks_like_a_code(value, *rest.shape.bulk)]
        return max(codes, key=self.point_masses.__getitem__, default=None)

    @cached_property
    def suspected_period(self) -> SuggestedPeriod | None:
        """The period that the values seem to have, if none was given."""
        could_be_circular = self.scale.is_linear and self.class_edges is None and not self.censoring
        return suggest_period(self.support, self.axis, self.name) if could_be_circular else None

    @property
    def continuous_part(self) -> "PreparedSample":
        """The sample without its point masses, if enough is left to smooth, and otherwise itself."""
        return self._without_point_masses or self

    @property
    def continuous_share(self) -> float:
        """The share of the data in `continuous_part`, and so the area of a curve beside the spikes."""
        return self.known_share - (0 if self.continuous_part is self else sum(self.point_masses.values()))

    @property
    def conversion_undone(self) -> "PreparedSample":
        """The continuous part, without the uneven counts left by rounding, converting and rounding again."""
        return self._with_conversion_undone or self.continuous_part

    @cached_property
    def unit_table(self) -> UnitTable | None:
        """If the rows are dependent, how their units differ, without the point masses."""
        rest = self.in_data_units.continuous_part
        if rest is not self:
            return rest.unit_table
        return unit_table(self.dependence, self.support, self.set_aside) if self.dependence else None

    @cached_property
    def recorded(self) -> Recorded:
        """What each observation stands for, in the data's units and without the point masses."""
        whole = self.in_data_units
        if whole is not self:
            return whole.recorded
        recorded, table = self._recorded_if_independent(), self.unit_table
        return recorded.with_design_effects(table.at_shares) if table else recorded

    def _recorded_if_independent(self) -> Recorded:
        if self.class_edges is not None:
            steps = self.resolution_at(self.support.points) / STEPS_IN_A_CLASS
            single = one_observation(self.support)
            return Recorded(self.support, single, single, steps, is_spread=True)
        rest = self.conversion_undone
        step = step_with_float_rounding(rest.support, rest.resolution)
        holes = NO_HOLES
        if self.continuous_part is not self:
            share = 1 - self.support.all_masses[self.ties.point_masses].sum()
            holes = self.ties.holes._replace(lacking=self.ties.holes.lacking / share)
        return as_recorded(rest.support, rest.ties, step, np.array(rest.set_aside), holes)

    def subset(self, keep: np.ndarray) -> "PreparedSample":
        """The subsample at the support's points where ``keep`` is true."""
        censoring = self.censoring and self.censoring.thinned(float(self.support.all_masses[keep].sum()))
        return replace(self, support=self.support.subset(keep), censoring=censoring)

    def within(self, bounds: GivenBounds) -> "PreparedSample":
        """The same values, to be reflected at these bounds."""
        if self.circle:
            if isinstance(bounds, tuple | list) and all(bound is None for bound in bounds):
                return self
            raise DataError("A circle has no ends, so circular data take no bounds.")
        checked = checked_bounds(bounds, self.support, self.axis)
        if self.censoring:
            checked = self.censoring.within(checked, self.axis)
        bounded = self._latest_bounded.get(checked)
        if bounded is None:
            bounded = replace(self, bounds=checked)
            self._latest_bounded.clear()
            self._latest_bounded[checked] = bounded
        return bounded

    def on_scale(self, scale: Scale) -> "PreparedSample":
        """The sample with its values and bounds transformed to this scale."""
        if scale.is_linear:
            return self
        if scale not in self._on_scales:
            self._on_scales[scale] = self._transformed(scale)
        return self._on_scales[scale]

    @property
    def in_data_units(self) -> "PreparedSample":
        """The sample before it was transformed to its scale."""
        return self.untransformed or self

    @property
    def needs_scaled_axis(self) -> bool:
        """Whether the scale shortens the upper tail so much that a linear axis would crowd the rest."""
        ends = np.array([self.support.value_at(0.05), self.support.value_at(0.95)])
        slopes = self.scale.slope(self.scale.inverse(ends))
        return bool(slopes[0] > _LOPSIDED * slopes[1])

    def written(self, position: float) -> str:
        """A position on the scale, as text in the data's units."""
        value = float(self.scale.inverse(np.array(position)))
        is_zero = (
            not self.scale.is_linear and self.scale.forward(np.array(0.0)) == position
        )  # but for rounding
        return self.in_data_units.axis.format(0.0 if is_zero else value)

    def _transformed(self, scale: Scale) -> "PreparedSample":
        with np.errstate(over="ignore"):
            support = replace(self.support, points=scale.forward(self.support.points))
            low, high = scale.forward(np.array(self.bounds)).tolist()
        if not 1e-12 * abs(support.points[0]) <= support.span < math.inf:
            raise DataError(f"The values are too close together or too far apart for the {scale.name} scale.")
        edges = None
        if self.class_edges is None:
            support = merge_ties(support)
        else:
            edges = edges_on_scale(self.class_edges, scale, self.bounds)
            support = ungrouped(edges, class_masses(support, edges), self.n)
        # These two notes are about the data's units, which this scale does not have.
        notes = tuple(note for note in self.input_notes if note.code not in ("time-unit", "origin"))
        notes += (Note("scale", f"Bandwidths and bin widths are in units of {scale.formula()}."),)
        whole = replace(self)  # with empty caches, to avoid a reference cycle that would delay freeing both
        censoring = self.censoring and self.censoring.on_scale(scale)
        return PreparedSample(
            support,
            Axis(),
            self.name,
            notes,
            (low, high),
            scale,
            whole,
            class_edges=edges,
            censoring=censoring,
            dependence=self.dependence,
        )

    @cached_property
    def _sorted(self) -> "PreparedSample":
        assert self.given.used is not None
        support = sorted_support(*self.given.used)
        rows = self.given.rows and self.given.rows._replace(points=support.points)
        return replace(self, support=support, given=replace(self.given, rows=rows, ends=support.ends))

    @cached_property
    def _with_conversion_undone(self) -> "PreparedSample | None":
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
        rest = replace(self.subset(keep), set_aside=tuple(self.support.points[point_masses].tolist()))
        is_one_value = rest.support.floor >= _ONE_OBSERVATION or rest.support.all_masses.max() > 1 - 1e-12
        return None if is_one_value else rest
