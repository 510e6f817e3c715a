"""From rows of which some are only a limit to a weighted support, with a record of what was censored."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import join_with_and, percent
from ..counting.build import build_support
from ..inputs.columns import Axis, column_and_dtype
from ..inputs.given import OrderedRows
from ..inputs.notes import input_notes
from ..inputs.sides import CensoredParts, checked_sides, parts_of_scipy
from ..inputs.weighting import checked_rows, select_rows, usable_rows
from ..numerics.scales import Scale
from ..numerics.shares import finer_in_the_tails
from ..recording.censoring import Limits, Tail, completed
from ..recording.spreading import Intervals, spread
from ..support.binning import Bounds
from ..support.classes import ungrouped
from ..support.support import Support

_WIDE = 0.5  # interquartile ranges; wider intervals visibly blur a normal density
_NO_INTERVALS = np.empty((0, 2))
_FEWEST_CLASSES, _MOST_CLASSES = 16, 128  # between these, n intervals are counted in √n classes
# Intervals that are wide beside the data's spread take more rounds to draw apart than heaped values do,
# and an estimate that is smoothed over less than their width: this share of the interquartile range.
_ROUNDS, _MOST_SMOOTHING = 300, 0.15


@dataclass(frozen=True, eq=False)
class Censoring:
    """What is censored in a sample. The tails and the ``bounds`` between them are on the sample's scale."""

    n: int  # all the observations
    counts: tuple[int, int, int]  # of those below a limit, above one, and between two
    below: Tail | None
    above: Tail | None
    bounds: Bounds
    exact: OrderedRows = field(repr=False)  # in the data's units

    @property
    def share(self) -> float:
        """The share of the observations that are censored."""
        return sum(self.counts) / self.n

    @property
    def tails(self) -> dict[str, Tail]:
        """The tails that there are, under "below" and "above"."""
        return {side: tail for side, tail in (("below", self.below), ("above", self.above)) if tail}

    @property
    def known_share(self) -> float:
        """The share of the data between the tails."""
        return 1 - sum(tail.share for tail in self.tails.values())

    def on_scale(self, scale: Scale) -> "Censoring":
        """The same, with its limits transformed."""
        below, above = (
            tail and tail._replace(limit=float(scale.forward(np.array(tail.limit))))
            for tail in (self.below, self.above)
        )
        low, high = scale.forward(np.array(self.bounds)).tolist()
        return replace(self, below=below, above=above, bounds=(low, high))

    def thinned(self, kept: float) -> "Censoring":
        """The same, if only this share of the data between the tails is kept."""
        total = 1 - self.known_share * (1 - kept)
        below, above = (tail and tail._replace(share=tail.share / total) for tail in (self.below, self.above))
        return replace(self, below=below, above=above)

    def within(self, bounds: Bounds, axis: Axis) -> Bounds:
        """A caller's bounds, narrowed to the range between the tails. They must not cut a tail off."""
        low, high = self.bounds
        if (self.below and bounds[0] > low) or (self.above and bounds[1] < high):
            raise DataError(f"The bounds leave no room for the censored values: {self.tails_in_words(axis)}.")
        return max(bounds[0], low), min(bounds[1], high)

    def side_in_words(self, side: str) -> str:
        """Such as "above", or "at or above" if the limit is a rounded value that is itself in the tail."""
        if side == "below":
            return "at or below" if self.below and self.bounds[0] > self.below.limit else side
        return "at or above" if self.above and self.bounds[1] < self.above.limit else side

    def tails_in_words(self, axis: Axis) -> str:
        """Such as "12% lie below 15 and 3% lie above 200", or nothing if there is no tail."""
        unit = f" {axis.time_unit}" if axis.kind == "duration" else ""
        return " and ".join(
            f"{percent(tail.share)} lie {self.side_in_words(side)} {axis.format_bound(tail.limit)}{unit}"
            for side, tail in self.tails.items()
        )

    def note(self, axis: Axis) -> Note:
        """The note that says how many values are censored, and what became of them."""
        places = ("below a limit", "above a limit", "between two limits")
        (count, place), *others = (each for each in zip(self.counts, places, strict=True) if each[0])
        first = (
            f"{count:,} of the {self.n:,} values {'is' if count == 1 else 'are'} known only to lie {place}"
        )
        message = join_with_and([first, *(f"{count:,} {place}" for count, place in others)]) + "."
        message += " The recommended estimate and the modes count them."
        if tails := self.tails_in_words(axis):
            message += f" In all, {tails}, where the data say too little to draw a shape."
        return Note("censored", message)

    @property
    def exact_only_note(self) -> Note:
        """The doubt on any result from the exact values alone."""
        message = (
            f"This uses the exact values alone. The {sum(self.counts):,} of {self.n:,} that are censored are "
            "left out, so it does not describe the whole sample."
        )
        return Note("exact-only", message, doubt=True)


class CensoredRows(NamedTuple):
    """The usable rows, by what is known of them. ``between`` has a pair of limits in each row."""

    exact: OrderedRows
    below: OrderedRows
    above: OrderedRows
    between: Floats
    axis: Axis
    notes: tuple[Note, ...]
    is_whole_column: bool = False  # whether they are all the rows of a plain column
    every_row: OrderedRows | None = None  # in their given order, if that is known; NaN if incomplete

    @property
    def has_limits(self) -> bool:
        """Whether any value is censored."""
        return bool(len(self.below.values) or len(self.above.values) or len(self.between))

    @classmethod
    def of_sides(cls, values: Any, weights: Any, counts: Any, censored: Any) -> "CensoredRows":
        """From a column, and the side of each of its values."""
        column, axis, _ = column_and_dtype(values)
        sides = checked_sides(censored, len(column))
        if not len(column):
            raise DataError("The sample is empty.")
        rows = checked_rows(column, weights, counts)
        is_complete = np.isfinite(sum((factor for factor in rows[1:] if factor is not None), column + sides))
        every_row = rows if is_complete.all() else rows._replace(values=np.where(is_complete, column, np.nan))
        if weights is not None or counts is not None:
            # The rows' numbers stand in for their values, to learn which are usable.
            numbered = rows._replace(values=np.where(is_complete, np.arange(len(column)), np.nan))
            usable = usable_rows(numbered)[0].values.astype(np.intp)
            rows, sides = rows.take(usable), sides[usable]
        elif not is_complete.all():
            rows, sides = select_rows(rows, is_complete), sides[is_complete]
        exact, below, above = (rows.take(np.flatnonzero(sides == side)) for side in (0, -1, 1))
        notes = input_notes(int(np.sum(~is_complete)), len(column), axis)
        return cls(exact, below, above, _NO_INTERVALS, axis, notes, bool(is_complete.all()), every_row)

    @classmethod
    def of_parts(cls, parts: CensoredParts) -> "CensoredRows":
        """From the parts of SciPy's `CensoredData`, which may have infinite values but no missing ones."""
        exact, below, above = (
            select_rows(OrderedRows(part), np.isfinite(part))
            for part in (parts.exact, parts.below, parts.above)
        )
        between = parts.between[np.isfinite(parts.between).all(axis=1)]
        given = sum(map(len, parts))
        dropped = given - len(between) - sum(len(rows.values) for rows in (exact, below, above))
        notes = input_notes(dropped, given, Axis()) + _notes_on_width(exact.values, between)
        return cls(exact, below, above, between, Axis(), notes)


def _notes_on_width(exact: Floats, between: Floats) -> tuple[Note, ...]:
    """A doubt if most values are known only to intervals that are wide beside the data's spread."""
    if len(between) <= len(exact):
        return ()
    width = float(np.median(np.diff(between)))
    if width <= _WIDE * np.ptp(np.quantile(np.append(exact, between.mean(axis=1)), [0.25, 0.75])):
        return ()
    message = (
        f"The intervals are about {width:.3g} wide, over half the interquartile range. The curve may be "
        "too flat, and may merge modes that are closer than that."
    )
    return (Note("wide-intervals", message, doubt=True),)


def censored_rows(values: Any, weights: Any, counts: Any, censored: Any) -> CensoredRows | None:
    """The rows of SciPy's `CensoredData`, or of a column with its sides. None for a plain column."""
    parts = parts_of_scipy(values)
    if parts is None:
        return None if censored is None else CensoredRows.of_sides(values, weights, counts, censored)
    if not (weights is None and counts is None and censored is None):
        raise DataError(
            "CensoredData does not keep its rows in order, so it takes no weights, counts or censored; pass "
            "the values themselves, with censored=."
        )
    return CensoredRows.of_parts(parts)


def clean_censored(rows: CensoredRows) -> tuple[Support, Censoring, Floats | None]:
    """The support between the tails, the record of the censoring, and the edges if it is known by classes."""
    sizes = [_size(part) for part in (rows.exact, rows.below, rows.above)]
    n, edges = sum(sizes) + len(rows.between), None
    if len(rows.between):
        support, edges = _in_classes(rows.exact.values, rows.between)
    elif sizes[0] < 2 or np.ptp(rows.exact.values) == 0:
        raise DataError(
            f"{sizes[1] + sizes[2]:,} of the {n:,} values are censored; a shape needs at least two different "
            "ones that are known exactly."
        )
    else:
        support = build_support(rows.exact, allow_cells=False)
    greatest = max(1.0 if part.weights is None else part.weights.max(initial=0) for part in rows[:3])
    weights = [_weights(part, greatest) for part in (rows.exact, rows.below, rows.above)]
    total = n if weights[0] is None else sum(float(part.sum()) for part in weights if part is not None)
    below, above = (
        Limits.of(rows.below.values, weights[1], total),
        Limits.of(rows.above.values, weights[2], total),
    )
    whole = completed(support, below, above, n)
    counts = sizes[1], sizes[2], len(rows.between)
    if edges is not None:
        edges = np.unique(np.clip(edges, *whole.bounds))
    return whole.support, Censoring(n, counts, whole.below, whole.above, whole.bounds, rows.exact), edges


def _in_classes(exact: Floats, between: Floats) -> tuple[Support, Floats]:
    """Values and intervals as a table of classes: the intervals' own if they are few, or else by quantile."""
    low, high = np.append(exact, between[:, 0]), np.append(exact, between[:, 1])
    n, edges = len(low), np.unique(np.append(low, high))
    count = int(np.clip(n**0.5, _FEWEST_CLASSES, _MOST_CLASSES))
    if len(edges) > count + 1:
        ends = np.sort(np.append(low, high))
        by_share = np.quantile(
            ends, finer_in_the_tails(np.linspace(0, 1, count + 1), strength=1.0), method="nearest"
        )
        edges = np.unique(np.append(by_share, ends[[0, -1]]))
        widths = np.diff(edges)  # a sliver beside a common limit would be all noise
        is_sliver = widths[1:-1] < np.minimum(widths[:-2], widths[2:]) / 4
        edges = np.delete(edges, np.flatnonzero(is_sliver) + 1)
    widest = _MOST_SMOOTHING * float(np.ptp(np.quantile(low / 2 + high / 2, [0.25, 0.75])))
    # Intervals whose ends agree to an eighth of a class are merged, so a round costs the same at any n.
    fine = np.interp(np.arange(8 * len(edges) - 7) / 8, np.arange(len(edges)), edges)
    nearest = np.searchsorted(fine[1:] / 2 + fine[:-1] / 2, [low, high])
    pairs, sizes = np.unique(nearest[0] * len(fine) + nearest[1], return_counts=True)
    low, high = fine[pairs // len(fine)], fine[pairs % len(fine)]
    cells = spread(Intervals(low, high, sizes / n, sizes / n**2, sizes / n**2), edges, 1 / n, _ROUNDS, widest)
    if np.count_nonzero(cells.masses) < 2:
        raise DataError(
            "All the values that are not beyond a limit lie in one interval, which shows no shape."
        )
    return ungrouped(edges, cells.masses, n), edges


def _size(rows: OrderedRows) -> int:
    return len(rows.values) if rows.counts is None else int(rows.counts.sum())


def _weights(rows: OrderedRows, greatest: float) -> Floats | None:
    """Each row's weight times its count, or None if the rows have neither."""
    if rows.weights is None:
        return rows.counts
    return rows.weights / greatest * (1 if rows.counts is None else rows.counts)
