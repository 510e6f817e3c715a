"""`estimate_2d` and its result, `Estimate2D`."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._base.arguments import is_auto, one_of, whole_number
from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._base.results import Result
from ..._engine.dependence.declared import Declared
from ..._engine.inputs.periods import on_circle, period_as_text
from ..._engine.numerics.scales import LINEAR
from ..._engine.prepared.rows import equals_any, require_same_index
from ...estimates.recommended import Estimate
from ..api import DEFAULT_SHARES, checked_shares
from ..pairs import MIN_ROWS, Pairs, paired_rows
from .cloud import Cloud
from .description import notes_for, sentence_for
from .fit import Fit
from .fitting import fit_surface
from .margins import Margin
from .regions import Region, positions_of


@dataclass(frozen=True, eq=False)
class Estimate2D(Result):
    """A distribution fitted to two variables, as `estimate_2d` returns it. ``str()`` says what was done.

    Attributes
    ----------
    margins : tuple of Estimate
        Each variable's own recommended estimate.
    scale : tuple of str
        The scale that suits each variable: "linear", "log" or "asinh".
    bounds : tuple of tuple
        Each variable's lower and upper bound, with None for an open side.
    point_masses : tuple of dict
        For each variable, the values that hold a share of the data by themselves, with those shares.
    volume : float
        The volume under `pdf`. It is 1, less the share of the pairs in which a value is a point mass.
    n : int
        The number of pairs used.
    notes : tuple of Note
        What was left out, and what is awkward about the rest.

    Examples
    --------
    >>> import kernelcore as kc
    >>> geyser = kc.load_example("faithful_272")
    >>> estimate = kc.estimate_2d(geyser["eruptions_min"], geyser["waiting_min"])
    >>> estimate.scale, estimate.volume
    (('linear', 'linear'), 1.0)
    """

    margins: tuple[Estimate, Estimate] = field(repr=False)
    scale: tuple[str, str]
    bounds: tuple[tuple[float | None, float | None], ...]
    point_masses: tuple[dict[float, float], ...] = field(repr=False)
    volume: float = field(repr=False)
    n: int
    notes: tuple[Note, ...] = field(repr=False)
    _fit: Fit = field(repr=False)
    _shown = ("scale", "n")

    def __str__(self) -> str:
        return sentence_for(self._fit.surface, self._fit.margins)

    def pdf(self, x: Any, y: Any) -> Any:
        """The density, in the data's own units. Point masses have no height, and are not in it.

        Parameters
        ----------
        x, y : float or array_like
            Places, in the data's own terms. They are broadcast against each other.

        Returns
        -------
        float or ndarray
            The density at each place.
        """
        heights = self.volume * self._fit.surface.height(*positions_of(self._fit.margins, x, y))
        return heights if heights.ndim else float(heights)

    def rvs(self, size: int | None = None, random_state: Any = None) -> np.ndarray:
        """Draw pairs from the distribution, point masses included.

        Parameters
        ----------
        size : int, optional
            How many to draw. By default, one.
        random_state : int, Generator or RandomState, optional
            A seed, or the source of randomness.

        Returns
        -------
        ndarray, shape (size, 2) or (2,)
            A row (x, y) for each pair. If a variable holds dates or durations, it is an array of objects.
        """
        is_legacy = isinstance(random_state, np.random.RandomState)
        random = np.random.default_rng(random_state.randint(2**31, size=4) if is_legacy else random_state)
        draws = self._fit.draws(1 if size is None else whole_number(size, "The size", 0, 10**9), random)
        columns = [m.sample.axis.to_data_type(v) for m, v in zip(self._fit.margins, draws.T, strict=True)]
        are_floats = all(column.dtype.kind == "f" for column in columns)
        rows = np.column_stack(columns if are_floats else [column.astype(object) for column in columns])
        return rows if size is not None else rows[0]

    def contours(
        self, shares: Iterable[float] = DEFAULT_SHARES, *, axis: str = "linear"
    ) -> dict[float, Region]:
        """The densest regions that hold these shares of new pairs.

        Parameters
        ----------
        shares : sequence of float
            Each between 0 and 1. They are shares of the pairs in which neither value is a point mass.
        axis : {"linear", "auto", "smoothed"}
            The axes on which densities are compared. "linear" gives the regions of least area, inside which
            `pdf` is highest. The others give those that `plot` draws with the same argument.

        Returns
        -------
        dict of float to Region
            For each share, a sequence of closed lines in the data's units, with its ``area``.

        Examples
        --------
        >>> import kernelcore as kc, numpy as np
        >>> x, y = np.random.default_rng(0).normal(size=(2, 5000))
        >>> round(kc.estimate_2d(x, y).contours([0.95])[0.95].area)  # 2π·ln 20 is 18.8
        19
        """
        regions = self._fit.regions(self._fit.scales_for(axis))
        return {share: regions.region(share) for share in checked_shares(shares)}

    def plot(
        self, *, shares: Iterable[float] = DEFAULT_SHARES, axis: str = "auto", points: str = "outside"
    ) -> Any:
        """Draw the filled contours, with each variable's own curve along an edge.

        Parameters
        ----------
        shares : sequence of float
            The shares of the data that the contours enclose.
        axis : {"auto", "linear", "smoothed"}
            "smoothed" draws each variable on its ``scale``. "auto" keeps an axis linear, unless that
            would crowd most of the values into a corner, or a scale was given.
        points : {"outside", "all"}
            Whether to draw only the points outside the last contour. Under 100 pairs, all are drawn.

        Returns
        -------
        HoloViews object
        """
        all_points = one_of(points, ("outside", "all"), "points") == "all"
        return self._plotted("estimate-2d", shares=checked_shares(shares), axis=axis, all_points=all_points)


def fit_of(estimate: Estimate2D) -> Fit:
    """What the figures need of an estimate."""
    return estimate._fit  # noqa: SLF001


def estimate_2d(
    x: Any,
    y: Any,
    *,
    weights: Any = None,
    counts: Any = None,
    scale: str | tuple[str, str] = "auto",
    bounds: Any = "auto",
    period: Any = "auto",
    clusters: Any = None,
    series: bool | str = "auto",
) -> Estimate2D:
    """The best picture of two variables, with no settings needed.

    Each variable first gets its own `estimate`, which finds its scale, bounds, rounding and point masses.
    Mixtures of normal densities are then fitted to the pairs, on those scales and on the normal scores of
    those curves. Each component has its own width and tilt. Cross-validation blends the fits.

    Parameters
    ----------
    x, y : array_like
        Two columns of numbers, dates or durations. Rows with a missing value are dropped, with a note.
    weights, counts : array_like, optional
        A sampling weight for each row, or how often it occurred.
    scale : str or pair of str
        As for `estimate`, for both variables or for each.
    bounds : "auto", None or pair
        As for `estimate`; or one such value for x and one for y, as in ``((0, None), "auto")``.
    period : "auto", None, float, str or pair
        The period of x, as for `Sample`, or a pair with that of x and that of y, each of which may be None.
        "auto" joins up a variable that looks like directions or clock times, and says so, unless it is
        given a scale or bounds.
    clusters, series
        Which rows belong together, and whether they are a series, as for `Sample`. Cross-validation leaves
        such rows out together. Unasked, the rows are taken for a series only if both variables look like one.

    Returns
    -------
    Estimate2D
        It has ``pdf``, ``rvs``, ``contours`` and ``plot``, and ``str()`` says what was done.

    Raises
    ------
    DataError
        If the data or an argument cannot be used, or the points lie on a line.

    See Also
    --------
    density_2d : The plain kernel estimate, at one bandwidth for each axis.

    References
    ----------
    Smyth, P. and Wolpert, D. (1999). Linearly combining density estimators via stacking. Machine Learning
    36, 59–83.

    Examples
    --------
    >>> import kernelcore as kc
    >>> geyser = kc.load_example("faithful_272")
    >>> estimate = kc.estimate_2d(geyser["eruptions_min"], geyser["waiting_min"])
    >>> estimate.contours([0.75])[0.75].pieces  # short eruptions, and long ones
    2
    """
    is_lone = not isinstance(period, tuple | list) and period is not None and not is_auto(period)
    periods = _for_each((period, None) if is_lone else period, "period")  # a lone period is that of x
    given = [None if is_auto(each) else each for each in periods]
    require_same_index(x, clusters)
    rows = paired_rows(x, y, weights, counts, given, Declared.of(clusters, series))
    scales, limits = _for_each(scale, "scale"), _for_each(bounds, "bounds")
    if any(each is not None and np.ndim(each) == 0 and not is_auto(each) for each in limits):
        raise DataError('Give each variable its own bounds, as in bounds=((0, None), "auto").')
    may_join = [is_auto(p) and is_auto(s) and is_auto(bounds) for p, s in zip(periods, scales, strict=True)]
    result = estimate_2d_of_pairs(joined_up(Pairs.of_rows(*rows, LINEAR), may_join), scales, limits)
    warn_of(result.notes)
    return result


def estimate_2d_of_pairs(pairs: Pairs, scales: tuple[str, str], limits: tuple[Any, Any]) -> Estimate2D:
    """`estimate_2d` for pairs on the linear scale, with each variable's scale and bounds, and no warnings."""
    if pairs.n < MIN_ROWS / 2:
        raise DataError("One row has nearly all the weight, so the pairs show no shape. Check the weights.")
    first, second = (_margin(*each) for each in zip(pairs.margins, limits, scales, strict=True))
    cloud = Cloud.of(pairs)
    is_set_aside = equals_any(cloud.x, list(first.point_masses)) | equals_any(
        cloud.y, list(second.point_masses)
    )
    rest = cloud.where(~is_set_aside)
    if rest.counts.sum() < MIN_ROWS or rest.x[0] == rest.x[-1] or np.ptp(rest.y) == 0:
        raise DataError(
            f"In nearly every row, {pairs.rows[0].name} or {pairs.rows[1].name} has one of a few repeated "
            "values, so the pairs cover no area. Estimate each variable alone."
        )
    surface = fit_surface(rest, (first, second))
    if not 1e-290 < np.median(surface.unseen_heights) < 1e290:
        raise DataError("The density overflows or underflows in these units; rescale the data.")
    return Estimate2D(
        margins=(first.estimate, second.estimate),
        scale=(first.fitted.scale.name, second.fitted.scale.name),
        bounds=(first.estimate.bounds, second.estimate.bounds),
        point_masses=(first.point_masses, second.point_masses),
        volume=1 - float(cloud.masses[is_set_aside].sum()),
        n=pairs.margins[0].n,
        notes=notes_for(pairs, surface, (first, second)),
        _fit=Fit(surface, (first, second), cloud, is_set_aside),
    )


def _for_each(setting: Any, name: str) -> tuple[Any, Any]:
    """A setting for x and one for y."""
    if isinstance(setting, str) or setting is None:
        return setting, setting
    if isinstance(setting, tuple | list) and len(setting) == 2:
        return setting[0], setting[1]
    raise DataError(f"Give one {name} for both variables, or a pair with one for x and one for y.")


def _margin(sample: Any, bounds: Any, scale: str) -> Margin:
    try:
        return Margin.of(sample, bounds, scale)
    except DataError as error:
        raise DataError(f"In {sample.name}: {error}") from None


def joined_up(pairs: Pairs, may_join: list[bool]) -> Pairs:
    """The pairs, with each variable that looks like directions or clock times put on its circle."""
    columns, notes = list(pairs.rows), []
    for axis, (rows, sample) in enumerate(zip(pairs.rows, pairs.margins, strict=True)):
        if may_join[axis] and (suspected := sample.suspected_period):
            values, circle, _ = on_circle(rows.axis.to_data_type(rows.values), suspected.period)
            columns[axis] = replace(rows, values=values, axis=circle)
            message = (
                f"{rows.name}: these look like {suspected.kind}, so the two ends of the period of "
                f"{period_as_text(suspected.period)} were joined. To keep them apart, choose the linear "
                "scale."
            )
            notes.append(Note("joined", message))
    if not notes:
        return pairs
    return replace(Pairs.of_rows(columns[0], columns[1], LINEAR), input_notes=(*pairs.input_notes, *notes))
