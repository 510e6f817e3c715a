"""The recommended estimate: the best picture of a sample that needs no settings."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._engine.fitting.recommended import Request, fitted_curve, is_discrete
from .._engine.inputs import Axis
from .._engine.polygon import Polygon
from .._engine.scales import LINEAR
from ..sample import prepare, scale_named
from .description import Choices, notes_on, sentence_for

_UNDRAWN_TAIL = 1e-4  # any more of a long tail would squeeze the rest of a plot into a corner


@dataclass(frozen=True, eq=False)
class Estimate:
    """A distribution fitted to a sample: a curve, and any point masses. ``str()`` says what was done.

    It has the methods of a frozen SciPy distribution, which work in the data's own units: for dates
    they take and give dates. The attributes hold plain numbers, which for dates count the sample's
    ``time_unit`` from 1970.

    Attributes
    ----------
    x, y : ndarray
        The curve, to be drawn with straight pieces. Its area and the point masses add up to 1, less
        0.0001 at most in each tail: these two stop there, though the methods go further.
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
        return _shaped_like(x, self._curve.height(self._axis.place(x, "x")))

    def cdf(self, x: Any) -> Any:
        """The share of the distribution at or below each place, point masses included.

        Parameters
        ----------
        x : float or array_like
            Places, in the data's own terms.

        Returns
        -------
        float or ndarray
            Shares from 0 to 1, in the shape of ``x``.
        """
        places = self._axis.place(x, "x")
        values, masses_before = self._masses
        shares = self._curve.area_below(places) + masses_before[np.searchsorted(values, places, "right")]
        return _shaped_like(x, shares / (self._curve.areas[-1] + masses_before[-1]))

    def ppf(self, q: Any) -> Any:
        """The quantile function: the least value at which `cdf` reaches each share.

        Parameters
        ----------
        q : float or array_like
            Shares from 0 to 1. Any other gives NaN, as in SciPy.

        Returns
        -------
        float or ndarray
            Values in the data's own terms, in the shape of ``q``.
        """
        shares = Axis().place(q, "q")
        values, masses_before = self._masses
        wanted = shares * (self._curve.areas[-1] + masses_before[-1])
        curve_before = self._curve.area_below(values)
        # The slack keeps a share that cdf gave for a point mass from landing on the next one.
        passed = np.searchsorted(curve_before + masses_before[1:], wanted - 1e-13)
        on_curve = wanted - masses_before[passed]
        reached = on_curve >= np.append(curve_before, math.inf)[passed] - 1e-13
        places = np.where(reached, np.append(values, math.nan)[passed], self._curve.place_with_area(on_curve))
        places = np.where((shares >= 0) & (shares <= 1), places, math.nan)
        return _shaped_like(q, self._axis.in_own_terms(places))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Draw values from the distribution.

        Parameters
        ----------
        size : int or tuple of int, optional
            How many to draw. By default, one.
        random_state : int, Generator or RandomState, optional
            A seed, or the source of randomness.

        Returns
        -------
        float or ndarray
            Values in the data's own terms.
        """
        is_legacy = isinstance(random_state, np.random.RandomState)
        source = random_state if is_legacy else np.random.default_rng(random_state)
        return self.ppf(source.random(size))

    @cached_property
    def _masses(self) -> tuple[Floats, Floats]:
        """The point masses' values, and the total of those before each and of all."""
        values = np.array(list(self.point_masses), dtype=float)
        return values, np.append(0.0, np.cumsum(list(self.point_masses.values())))


def estimate(x: Any, *, bounds: Any = "auto", scale: str = "auto", variable: bool | str = "auto") -> Estimate:
    """The best picture of a sample, with no settings needed.

    Near each place, a parabola is fitted to the logarithm of the density, at a ladder of kernel widths.
    Each stretch of the data takes the widths that best predict its values when those are left out.
    A log or asinh scale, and a bound where the data stop abruptly, are kept if they pass the same test.
    Point masses are set aside, and data with only a few distinct values are not smoothed at all.

    Parameters
    ----------
    x : array_like or Sample
        The data. Make a `Sample` to give weights or counts.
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
    """
    result = estimate_quietly(x, bounds, scale, variable)
    warn_of(result.notes)
    return result


def estimate_quietly(x: Any, bounds: Any = "auto", scale: str = "auto", variable: Any = "auto") -> Estimate:
    """`estimate`, issuing no warning."""
    given, find = _split_bounds(bounds)
    sample = prepare(x, given)
    request = Request(None if _is_auto(scale) else scale_named(sample, scale), find, _variation(variable))
    support = sample.support
    if request.scale is None and request.variable is None and is_discrete(sample):
        masses = dict(zip(support.points.tolist(), support.all_masses.tolist(), strict=True))
        whole = drawn = Polygon(support.points, np.zeros(len(masses)))
        choices = Choices(LINEAR, sample.bounds, variable=False, discrete=True, point_masses=masses)
    else:
        curve, rest = fitted_curve(sample, request), sample.continuous_part
        masses = {} if rest is sample else sample.point_masses
        first, last = np.searchsorted(support.points, curve.beyond)
        for far in (slice(first), slice(last, None)):
            masses.update(zip(support.points[far].tolist(), support.all_masses[far].tolist(), strict=True))
        whole = Polygon(curve.polygon.x, curve.polygon.y * (1 - math.fsum(masses.values())))
        drawn = whole.without_tails(_UNDRAWN_TAIL, rest.support.points[[0, -1]])
        choices = Choices(curve.scale, curve.bounds, curve.variable, False, dict(sorted(masses.items())))
    low, high = (bound if math.isfinite(bound) else None for bound in choices.bounds)
    return Estimate(
        x=frozen(drawn.x),
        y=frozen(drawn.y),
        scale=choices.scale.name,
        bounds=(low, high),
        variable=choices.variable,
        discrete=choices.discrete,
        point_masses=choices.point_masses,
        notes=notes_on(sample, choices),
        origin=sample.axis.origin,
        _sentence=sentence_for(choices, sample.axis),
        _axis=sample.axis,
        _curve=whole,
    )


def _is_auto(setting: Any) -> bool:
    return isinstance(setting, str) and setting == "auto"


def _split_bounds(bounds: Any) -> tuple[Any, tuple[bool, bool]]:
    """The bounds that are given, and the sides on which one is to be found."""
    if bounds is None or _is_auto(bounds):
        return None, (bounds is not None, bounds is not None)
    if not isinstance(bounds, tuple | list | np.ndarray) or np.ndim(np.array(bounds, object)) != 1:
        raise DataError('Bounds must be "auto", None, or a pair (lower, upper).')
    given = tuple(None if _is_auto(bound) else bound for bound in bounds)
    return given, (len(bounds) > 0 and _is_auto(bounds[0]), len(bounds) > 1 and _is_auto(bounds[1]))


def _variation(variable: Any) -> bool | None:
    if _is_auto(variable):
        return None
    if not isinstance(variable, bool | np.bool_):
        raise DataError(f'variable must be "auto", True or False, not {variable!r}.')
    return bool(variable)


def _shaped_like(given: Any, values: np.ndarray) -> Any:
    """One value for one value, as SciPy gives."""
    if np.ndim(given):
        return values
    return float(values[0]) if values.dtype.kind == "f" else values[0]
