"""The public `Sample`, and the functions that turn any caller's data into a `PreparedSample`."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from ._base.arguments import number_or_nan
from ._base.caching import cached_property
from ._base.errors import ArgumentError, DataError
from ._base.notes import Note
from ._engine.counting.counted import CellsTooCoarse
from ._engine.dependence.declared import Declared
from ._engine.fitting.recommended import FitOptions, best_asinh, fitted_curve
from ._engine.inputs.columns import name_of
from ._engine.inputs.notes import input_notes
from ._engine.inputs.periods import period_in_words
from ._engine.numerics.scales import LINEAR, LOG, Scale
from ._engine.prepared.bounds import GivenBounds
from ._engine.prepared.building import build_sample
from ._engine.prepared.rows import require_same_index, require_same_order
from ._engine.prepared.sample import PreparedSample
from ._engine.support.classes import checked_classes, ungrouped

SCALES = ("linear", "log", "asinh", "auto")
Answer = TypeVar("Answer")


class Sample:
    """One column of data, cleaned and prepared once for any number of selectors and estimates.

    Every function that takes a sample also takes a plain column. Make a `Sample` to give weights or
    counts, or to ask several questions of the same data without preparing them again.

    Parameters
    ----------
    values : array_like or scipy.stats.CensoredData
        One column of numbers, dates or durations. Missing and infinite entries are left out, and a
        note counts them. A large Dask array or series is counted where it lies, and not gathered.
    weights : array_like, optional
        A sampling weight for each value, on any scale.
    counts : array_like, optional
        How often each value occurred.
    period : float, str or timedelta, optional
        The length of one turn, if the values lie on a circle: 360 for degrees, ``2 * math.pi`` for radians
        or 24 for hours. Times take "day", "week", "year" or a duration, and are folded by their local clock.
        Curves then join up. They run from 0 to the period, or are centred on 0 if the values are.
    censored : array_like, optional
        Which values are only a limit. True, 1, ">" or "right" says that the true value is above it, as when
        follow-up ends or at a cap. −1, "<" or "left" says that it is below, as at a detection limit. False,
        0 or "" marks an exact value. `estimate`, `find_modes` and `histogram` count the censored values.
        Other functions refuse them, and take `uncensored`.
    clusters : array_like, optional
        An id for each value. Rows with one id belong together, as one person's repeated measures do.
        `estimate`, its band, `find_modes` and `diagnose` allow for that, and the selectors do not.
    series : "auto" or bool, optional
        Whether each value depends on those before it, as in a time series or a Markov chain. That is allowed
        for as clusters are. "auto" checks the rows' order, and a note says if they are a series. With True,
        ``values`` may be several chains: a list of columns, or a matrix with a row for each.

    Raises
    ------
    DataError
        If there are not two different values, or any argument is unusable.

    Notes
    -----
    A sample can be shared between threads, copied and pickled.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.Sample([1.5, 2.0, None, 4.5], counts=[2, 1, 1, 3])
    Sample(n=6, from 1.5 to 4.5)
    >>> kc.Sample([350, 355, 5, 20], period=360)
    Sample(n=4, on a circle of period 360)
    >>> kc.Sample([15, 15, 18, 21, 30], censored=["<", "<", "", "", ""])
    Sample(n=5, 2 censored, from 18 to 30)
    """

    def __init__(
        self,
        values: Any,
        *,
        weights: Any = None,
        counts: Any = None,
        period: Any = None,
        censored: Any = None,
        clusters: Any = None,
        series: bool | str = "auto",
    ) -> None:
        require_same_index(values, clusters)
        require_same_order(values, weights, counts, censored)
        declared = Declared.of(clusters, series)
        self._prepared = build_sample(
            values, weights, counts, period, censored=censored, declared=declared, allow_cells=True
        )

    @classmethod
    def _of(cls, prepared: PreparedSample) -> "Sample":
        sample = cls.__new__(cls)
        sample._prepared = prepared  # noqa: SLF001
        return sample

    @classmethod
    def from_classes(cls, edges: Any, counts: Any) -> "Sample":
        """A sample from a table of classes, of any widths, and the number of values in each.

        `histogram` draws these classes. For curves, each count is spread over its class under a smooth
        density, so that the edges do not show. Modes are tested on the counts themselves.

        Parameters
        ----------
        edges : array_like
            The increasing edges, one more than there are classes. Ages "10–19" and "20–29" have the edges 10,
            20 and 30. An infinite first or last edge makes an open class. That is taken to be twice as
            wide as its neighbour, and a note says so.
        counts : array_like
            How many values each class holds. Nothing is repeated in memory.

        Returns
        -------
        Sample

        Raises
        ------
        DataError
            If the edges do not increase, a count is negative or fractional, or under two counts are above 0.

        Examples
        --------
        >>> import kernelcore as kc
        >>> ages = kc.Sample.from_classes([0, 10, 20, 40, 80], [10, 30, 40, 20])
        >>> ages.n, kc.histogram(ages).heights.round(3).tolist()
        (100, [0.01, 0.03, 0.02, 0.005])
        """
        return cls._of(prepare_classes(edges, counts, name_of(edges)))

    @property
    def uncensored(self) -> "Sample":
        """The exact values alone, with a doubt that says so. It is the sample itself if none is censored."""
        return self._of(self._prepared.uncensored) if self._prepared.censoring else self

    @property
    def name(self) -> str | None:
        """The name of the column that the values came from, if it had one."""
        return self._prepared.name

    @name.setter
    def name(self, name: str | None) -> None:
        self._prepared = replace(self._prepared, name=name)

    @property
    def period(self) -> float | None:
        """The length of one turn, if the values lie on a circle. For times it is in `time_unit`."""
        circle = self._prepared.circle
        return circle.period if circle else None

    @property
    def n(self) -> int:
        """The number of observations used, censored ones included."""
        return (self._prepared.censoring or self._prepared).n

    @property
    def effective_n(self) -> float:
        """(Σw)²/Σw², which is n without sampling weights. Censoring weights the exact values too."""
        return self._prepared.effective_n

    @property
    def std(self) -> float:
        """The standard deviation, with the divisor n − 1. On a circle, distances run along the arc."""
        return _uncensored(self._prepared).exact.std

    @property
    def resolution(self) -> float | None:
        """The step to which the values are rounded, if any."""
        return self._prepared.exact.resolution

    @property
    def time_unit(self) -> str | None:
        """For dates and durations, the unit of every bandwidth and position."""
        return self._prepared.axis.time_unit

    @property
    def point_masses(self) -> dict[float, float]:
        """The value of each point mass, with its share of the data."""
        return self._prepared.point_masses

    @property
    def notes(self) -> tuple[Note, ...]:
        """Notes on the rows that were left out, and on ties, outliers, edges and the like."""
        return compute_on_sample(self._prepared, lambda sample: sample.notes)

    def quantile(self, p: float) -> float:
        """The value below which a given share of the data lies.

        Parameters
        ----------
        p : float
            The share, from 0 to 1.

        Returns
        -------
        float
            The quantile, interpolated linearly between neighbouring values. It is NaN if it lies among
            censored values whose places are unknown.

        Raises
        ------
        DataError
            If p is not between 0 and 1, or the sample is circular.

        Examples
        --------
        >>> import kernelcore as kc
        >>> kc.Sample([1.0, 2.0, 4.0, 8.0]).quantile(0.5)
        3.0
        """
        if self._prepared.circle:
            raise DataError("On a circle no value lies below another, so circular data have no quantiles.")
        share = number_or_nan(p)
        if not 0 <= share <= 1:
            error = ArgumentError if math.isnan(share) else DataError
            raise error(f"A quantile needs p between 0 and 1, not {p!r}.")
        if censoring := self._prepared.censoring:
            share = (share - (censoring.below.share if censoring.below else 0)) / censoring.known_share
            if not -1e-9 <= share <= 1 + 1e-9:
                return math.nan
        return self._prepared.exact.support.quantile(min(max(share, 0), 1))

    def __repr__(self) -> str:
        edges = self._prepared.class_edges
        points = self._prepared.support.points if edges is None else edges
        name = f"{self.name!r}, " if self.name else ""
        if self._prepared.circle:
            return f"Sample({name}n={self.n:,}, {period_in_words(self._prepared.axis)})"
        censoring = self._prepared.censoring
        censored = f"{sum(censoring.counts):,} censored, " if censoring else ""
        return f"Sample({name}n={self.n:,}, {censored}from {points[0]:.4g} to {points[-1]:.4g})"


def prepare(
    x: Any, bounds: GivenBounds | None = None, scale: str = "linear", *, allow_censored: bool = False
) -> PreparedSample:
    """The sample as it is to be smoothed: within ``bounds``, and on the ``scale`` of that name."""
    if isinstance(x, Sample):
        sample = x._prepared.exact  # noqa: SLF001
    elif isinstance(x, PreparedSample):
        sample = x
    else:
        sample = build_sample(x)
    if not (allow_censored or isinstance(x, PreparedSample)):
        sample = _uncensored(sample)
    if bounds is not None:
        sample = sample.within(bounds)
    return sample.on_scale(scale_named(sample, scale))


def prepare_unsorted(x: Any, scale: str = "linear") -> PreparedSample:
    """The cleaned sample, which may be counted in cells, and may share the caller's array."""
    if isinstance(x, Sample):
        return _uncensored(x._prepared)  # noqa: SLF001
    if isinstance(x, PreparedSample):
        return x
    return _uncensored(build_sample(x, allow_cells=_is_linear(scale), copy=False))


def _uncensored(sample: PreparedSample) -> PreparedSample:
    """The sample, which must have no censored values."""
    if sample.censoring:
        raise DataError(
            f"{sum(sample.censoring.counts):,} of the values are censored, and this method has no form for "
            "those. estimate and find_modes count them; for the exact values alone, use Sample.uncensored."
        )
    return sample


class SortedOnDemand:
    """``prepare(x, bounds, scale)``, except that a large sample is sorted only if some work needs that."""

    def __init__(self, x: Any, bounds: GivenBounds | None, scale: str) -> None:
        self._unsorted = prepare_unsorted(x, scale)
        self._bounds, self._scale = bounds, scale

    @cached_property
    def _sorted(self) -> PreparedSample:
        return prepare(self._unsorted.exact, self._bounds, self._scale)

    def compute(self, work: Callable[[PreparedSample], Answer]) -> Answer:
        """``work(sample)``. It is tried on the cells first, and run again if they are too coarse.

        The sample may share the caller's array, so a result must store only `PreparedSample.for_drawing`.
        """
        if self._unsorted.is_counted and _is_linear(self._scale):
            with suppress(CellsTooCoarse):
                return work(prepare(self._unsorted, self._bounds))
        return work(self._sorted)


def compute_on_sample(
    x: Any, work: Callable[[PreparedSample], Answer], bounds: GivenBounds | None = None, scale: str = "linear"
) -> Answer:
    """`SortedOnDemand.compute`, for a single piece of work."""
    return SortedOnDemand(x, bounds, scale).compute(work)


def _is_linear(scale: Any) -> bool:
    return isinstance(scale, str) and scale == "linear"


def prepare_classes(
    edges: Any, counts: Any, name: str | None = None, notes: Iterable[Note] = ()
) -> PreparedSample:
    """A table of classes as a sample. ``notes`` are any from reading its file."""
    edges, counts, axis, on_open_classes = checked_classes(edges, counts)
    message = (
        f"The values are known only by their {len(counts):,} classes. Curves spread each count smoothly "
        "over its class, and cannot show finer detail."
    )
    notes = (*notes, *input_notes(0, 0, axis), Note("classes", message), *on_open_classes)
    support = ungrouped(edges, counts, int(counts.astype("int64").sum()))
    return PreparedSample(support, axis, name, notes, class_edges=edges)


def scale_named(sample: PreparedSample, name: str) -> Scale:
    """The scale of that name for this sample. "auto" is the one that the recommended estimate takes."""
    if not isinstance(name, str) or name not in SCALES:
        raise DataError(f"Unknown scale {name!r}; choose from {', '.join(SCALES)}.")
    if sample.circle and name in ("log", "asinh"):
        raise DataError(f"Circular data have no {name} scale, since its two ends would not join up.")
    if name == "auto":
        return LINEAR if sample.is_discrete else fitted_curve(sample, FitOptions()).scale
    if name == "asinh":
        return best_asinh(sample)
    if name == "linear":
        return LINEAR
    least = sample.support.points[0]
    if not sample.axis.has_zero:
        raise DataError("Dates and time stamps have no natural zero, so they have no log scale.")
    if least <= 0:
        raise DataError(f"The log scale needs positive values, and the least is {least:.4g}; use asinh.")
    return LOG
