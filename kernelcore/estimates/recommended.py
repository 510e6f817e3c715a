"""The recommended estimate: the best picture of a sample that needs no settings."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arguments import is_auto, number_or_nan, one_of
from .._base.arrays import Floats, frozen
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import source_of, with_source
from .._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from .._engine.fitting.uncertainty import Uncertainty, uncertainty_of
from .._engine.inputs.columns import Axis
from .._engine.numerics.polygon import Polygon
from .._engine.numerics.scales import LINEAR
from .._engine.prepared.rows import require_same_index
from .._engine.support.binning import UNBOUNDED
from ..sample import Sample, prepare, scale_named
from .description import Choices, notes_on, sentence_for
from .distribution import CurveAndMasses, Distribution, shaped_like

_UNDRAWN_TAIL = 1e-4  # the share cut from each tail, which would else squeeze a plot into a corner


@dataclass(frozen=True, eq=False)
class Estimate(Distribution):
    """A distribution fitted to a sample: a curve, and any point masses. ``str()`` says what was done.

    It has the methods of a frozen SciPy distribution, which work in the data's own units: for dates
    they take and give dates. The attributes hold plain numbers, which for dates count the sample's
    ``time_unit`` from 1970.

    Attributes
    ----------
    x, y : ndarray
        The curve, to be drawn with straight pieces. Its area, the point masses and any censored shares add
        up to 1, less at most 0.0001 cut from each tail. The methods include those tails.
    scale : str
        "linear", "log" or "asinh": the scale on which the values were smoothed.
    bounds : tuple of (float or None)
        Where the curve is cut off below and above, with None for an open side.
    variable : bool
        Whether the width of the smoothing varies from place to place.
    discrete : bool
        Whether there are so few distinct values that each is a point mass. The curve is then zero.
    point_masses : dict of float to float
        Each value that holds a share of the data by itself, with that share.
    notes : tuple of Note
        What was left out, and what is awkward about the rest.
    origin : int
        What ``x``, ``bounds`` and the point masses count from. It is 0 unless a note says otherwise.
    below, above : tuple of (float, float) or None
        For censored data, a limit and the share of the data beyond it, where too little is known to draw
        a curve.

    Examples
    --------
    >>> import kernelcore as kc
    >>> lengths = kc.estimate(kc.load_example("rivers"))
    >>> lengths.scale, round(lengths.cdf(1000), 2)
    ('log', 0.88)
    """

    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    scale: str
    bounds: tuple[float | None, float | None]
    variable: bool
    discrete: bool
    point_masses: dict[float, float]
    notes: tuple[Note, ...] = field(repr=False)
    origin: int = field(repr=False)
    _sentence: str = field(repr=False)
    _axis: Axis = field(repr=False)
    _curve: Polygon = field(repr=False)
    below: tuple[float, float] | None = field(default=None, repr=False)
    above: tuple[float, float] | None = field(default=None, repr=False)
    _fitted: FittedCurve | None = field(default=None, repr=False)
    _shown = ("scale", "bounds", "variable", "point_masses")

    def __str__(self) -> str:
        return self._sentence

    def pdf(self, x: Any) -> Any:
        """The height of the curve. Point masses have no height, and are not in it.

        Parameters
        ----------
        x : float or array_like
            Places, in the data's own terms.

        Returns
        -------
        float or ndarray
            The density at each place, in the shape of ``x``.
        """
        return shaped_like(x, self._curve.height(self._axis.wrapped(self._axis.positions(x, "x"))))

    def hdr(self, share: float, *, axis: str = "linear") -> list[tuple[Any, Any]]:
        """The highest density region: the shortest set of intervals that holds a share of the distribution.

        A point mass is denser than any curve, so those come first, the heaviest first and equal ones
        together. Each is an interval (value, value), unless another interval holds it. A point mass is never
        split, so the region may hold more than the share. Censored tails are never in it, and a warning says
        if it runs into one.

        Parameters
        ----------
        share : float
            Between 0 and 1.
        axis : {"linear", "smoothed"}
            The axis on which densities are compared. "linear" gives the region in which `pdf` is highest.
            "smoothed" gives the one under the highest parts of ``plot(axis="smoothed")``.

        Returns
        -------
        list of (from, to)
            The intervals from left to right, in the data's own terms. On a circle, an arc across the ends
            of the period comes as the first interval and the last.

        Raises
        ------
        DataError
            If the share is not between 0 and 1, or is more than lies outside the censored tails.

        References
        ----------
        Hyndman, R. J. (1996). Computing and graphing highest density regions. The American Statistician 50,
        120–126.

        Examples
        --------
        >>> import kernelcore as kc
        >>> eruptions = kc.estimate(kc.load_example("old_faithful_107"))
        >>> [(round(start, 1), round(end, 1)) for start, end in eruptions.hdr(0.8)]
        [(1.7, 2.1), (3.4, 4.7)]
        >>> kc.estimate([1, 2, 2, 3, 3, 3, 3, 3]).hdr(0.8)
        [(2.0, 2.0), (3.0, 3.0)]
        """
        is_linear, fitted = one_of(axis, ("linear", "smoothed"), "axis") == "linear", self._fitted
        if fitted is None:
            return self._densest(share, LINEAR)
        return self._densest(share, LINEAR if is_linear else fitted.scale, fitted.drawable_range)

    def band(self, at: Any = None, level: float = 0.95) -> tuple[Any, Any]:
        """Confidence limits for the true density, which allow for the curve's bias as well as its noise.

        The level holds at each place alone, and not for the whole curve at once. The limits allow for
        weights, bounds, scales, heaping, censoring, clusters and series. They cannot allow for detail that
        the sample is too small to show at all. They are worked out on the first call.

        Parameters
        ----------
        at : float or array_like, optional
            Places, in the data's own terms. The default is ``x``.
        level : float
            The chance that the limits at a place hold the true density there.

        Returns
        -------
        low, high : float or ndarray
            The limits, on either side of `pdf`. Both are 0 beyond a bound, and for discrete data, which have
            no curve. In a censored tail, where the shape is unknown, they are 0 and ∞.

        Raises
        ------
        DataError
            If the level is not between 0 and 1.

        Examples
        --------
        >>> import kernelcore as kc
        >>> eruptions = kc.estimate(kc.load_example("old_faithful_107"))
        >>> low, high = eruptions.band(4.0)
        >>> round(low, 1), round(eruptions.pdf(4.0), 1), round(high, 1)
        (0.4, 0.6, 0.8)
        """
        chance = number_or_nan(level)
        if not 0 < chance < 1:
            raise DataError(f"The level of a band is between 0 and 1, such as 0.95, and not {level!r}.")
        x = self.x if at is None else self._axis.wrapped(self._axis.positions(at, "at"))
        low, high = (each.reshape(x.shape) for each in limits_at(self, x.ravel(), chance))
        return (low, high) if at is None else (shaped_like(at, low), shaped_like(at, high))

    def plot(
        self,
        *,
        axis: str = "linear",
        histogram: bool = True,
        band: bool = True,
        label: str | None = None,
        polar: bool = False,
    ) -> Any:
        """Draw the curve and any point masses. Discrete data are drawn as bars.

        Parameters
        ----------
        axis : {"linear", "smoothed", "auto"}
            "smoothed" draws on the estimate's own ``scale``, where a long tail has room. Heights are then
            densities on that scale, so lay it only over other plots on the same scale. "auto" does that
            only if a linear axis would crowd the data, as `kernelcore.plot` does.
        histogram : bool
            Whether to draw the data under the curve: a rug, and a histogram or, for up to 100 values, a
            dot for each.
        band : bool
            Whether to shade the 95% `band`, which holds at each place alone and not for the whole curve.
        label : str, optional
            Its name in a legend. In an overlay, each curve that has one takes a colour of its own.
        polar : bool
            Whether to draw circular data around their circle.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("estimate", axis=axis, histogram=histogram, band=band, label=label, polar=polar)

    @cached_property
    def _uncertainty(self) -> Uncertainty | None:
        if self._fitted is None:
            return None
        sample = source_of(self)
        return uncertainty_of(self._fitted, float(self._curve.areas[-1]), sample.unit_table, sample.circle)

    @cached_property
    def _parts(self) -> CurveAndMasses:
        below, above = (tail[1] if tail else 0.0 for tail in (self.below, self.above))
        return CurveAndMasses(self._axis, self._curve, self.point_masses, (below, above))


def fitted_of(estimate: Estimate) -> FittedCurve | None:
    """The estimate's curve with the choices that gave it, or None if the data are discrete."""
    return estimate._fitted  # noqa: SLF001


def limits_at(estimate: Estimate, positions: Floats, level: float) -> tuple[Floats, Floats]:
    """`Estimate.band` at positions, which are plain numbers like its ``x``."""
    low = high = np.where(np.isnan(positions), np.nan, 0.0)
    if uncertainty := estimate._uncertainty:  # noqa: SLF001
        area = estimate._curve.areas[-1]  # noqa: SLF001
        low, high = (area * limit for limit in uncertainty.limits(positions, level))
    lower, upper = estimate.bounds
    if estimate.below and lower is not None:
        high = np.where(positions < lower, np.inf, high)
    if estimate.above and upper is not None:
        high = np.where(positions > upper, np.inf, high)
    return low, high


def estimate(
    x: Any,
    *,
    weights: Any = None,
    counts: Any = None,
    bounds: Any = "auto",
    scale: str = "auto",
    variable: bool | str = "auto",
) -> Estimate:
    """The best picture of a sample, with no settings needed.

    It is a local likelihood estimate: near each place, a parabola is fitted to the logarithm of the density.
    Leave-one-out cross-validation chooses the bandwidth, separately in each part of the data.
    A log or asinh scale, and a bound where the data stop abruptly, are kept if they pass the same test.
    Point masses are set aside, and data with only a few distinct values are not smoothed at all. A rounded,
    heaped or censored value counts for the whole range that it stands for, and rows of one cluster or of a
    series count for as much as they are worth. A curve whose shares miss the
    data's carries the doubt ``misfit``.

    Parameters
    ----------
    x : array_like or Sample
        The data. Make a `Sample` to give a period or clusters, or to say which values are censored.
    weights, counts : array_like, optional
        A sampling weight for each value, or how often it occurred. A `Sample` has its own.
    bounds : "auto", None or tuple, optional
        None for no bounds, or (lower, upper), each a value, None or "auto".
    scale : {"auto", "linear", "log", "asinh"}, optional
        The scale on which to smooth. The result is always in the data's own units.
    variable : "auto" or bool, optional
        Whether the width may vary from place to place.

    Returns
    -------
    Estimate
        It acts like a SciPy distribution, and ``str()`` says what was done. Setting ``scale`` or
        ``variable`` asks for a curve, even of data that would be called discrete.

    See Also
    --------
    density : The plain kernel estimate at one bandwidth.

    References
    ----------
    Loader, C. R. (1996). Local likelihood density estimation. Annals of Statistics 24, 1602–1618.

    Examples
    --------
    >>> import kernelcore as kc
    >>> print(kc.estimate(kc.load_example("rivers")))
    Smoothed on the log scale, with a width that varies.
    >>> kc.estimate([1, 2, 2, 3, 3, 3, 3, 3]).point_masses
    {1.0: 0.125, 2.0: 0.25, 3.0: 0.625}
    >>> kc.estimate([1, 2, 3], counts=[1, 2, 5]).point_masses
    {1.0: 0.125, 2.0: 0.25, 3.0: 0.625}
    """
    if weights is not None or counts is not None:
        if isinstance(x, Sample):
            raise DataError("A Sample is already prepared; give the weights or counts when you make it.")
        require_same_index(x, weights, counts)
        x = Sample(x, weights=weights, counts=counts)
    result = estimate_quietly(x, bounds, scale, variable)
    warn_of(result.notes)
    return result


def estimate_quietly(x: Any, bounds: Any = "auto", scale: str = "auto", variable: Any = "auto") -> Estimate:
    """`estimate`, issuing no warning."""
    given, find = split_bounds(bounds)
    sample = prepare(x, given, allow_censored=True)
    request = FitOptions(
        None if is_auto(scale) else scale_named(sample, scale), find, _checked_variable(variable)
    )
    support, known = sample.wrapped_support, sample.known_share
    curve = None
    if request.scale is None and request.variable is None and sample.is_discrete:
        masses = dict(zip(support.points.tolist(), (known * support.all_masses).tolist(), strict=True))
        whole = drawn = Polygon(support.points, np.zeros(len(masses)))
        ends = UNBOUNDED if sample.circle else sample.bounds
        choices = Choices(LINEAR, ends, variable=False, discrete=True, point_masses=masses)
    else:
        curve, rest = fitted_curve(sample, request), sample.continuous_part
        masses = {} if rest is sample else sample.point_masses
        first, last = np.searchsorted(support.points, curve.drawable_range)
        for far in (slice(first), slice(last, None)):
            shares = known * support.all_masses[far]
            masses.update(zip(support.points[far].tolist(), shares.tolist(), strict=True))
        whole = Polygon(curve.polygon.x, curve.polygon.y * (known - math.fsum(masses.values())))
        drawn = whole.without_tails(_UNDRAWN_TAIL, np.array(sample.circle or rest.support.points[[0, -1]]))
        masses = dict(sorted(masses.items()))
        choices = Choices(curve.scale, curve.bounds, curve.variable, False, masses, curve.misfit)
    low, high = (bound if math.isfinite(bound) else None for bound in choices.bounds)
    result = Estimate(
        x=frozen(drawn.x),
        y=frozen(drawn.y),
        scale=choices.scale.name,
        bounds=(low, high),
        variable=choices.variable,
        discrete=choices.discrete,
        point_masses=choices.point_masses,
        notes=notes_on(sample, choices),
        origin=sample.axis.origin,
        _sentence=sentence_for(choices, sample),
        _axis=sample.axis,
        _curve=whole,
        _fitted=curve,
        below=sample.censoring.below if sample.censoring else None,
        above=sample.censoring.above if sample.censoring else None,
    )
    return with_source(sample.without_caches, result)


def split_bounds(bounds: Any) -> tuple[Any, tuple[bool, bool]]:
    """The bounds that the caller gave, and for each side whether to find one from the data."""
    if bounds is None or is_auto(bounds):
        return None, (bounds is not None, bounds is not None)
    if not isinstance(bounds, tuple | list | np.ndarray) or np.ndim(np.array(bounds, object)) != 1:
        raise DataError('Bounds must be "auto", None, or a pair (lower, upper).')
    given = tuple(None if is_auto(bound) else bound for bound in bounds)
    return given, (len(bounds) > 0 and is_auto(bounds[0]), len(bounds) > 1 and is_auto(bounds[1]))


def _checked_variable(variable: Any) -> bool | None:
    if is_auto(variable):
        return None
    if not isinstance(variable, bool | np.bool_):
        raise DataError(f'variable must be "auto", True or False, not {variable!r}.')
    return bool(variable)
