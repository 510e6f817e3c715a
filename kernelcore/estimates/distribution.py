"""A curve with any point masses, as a distribution with SciPy's methods."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arguments import number_or_nan
from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import Result
from .._engine.inputs.columns import Axis
from .._engine.numerics.polygon import Polygon
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.support.binning import UNBOUNDED, Bounds
from .densest import SLACK, densest_region

_IN_A_TAIL = Note(
    "censored", "In a censored tail the cdf is unknown; this is its value at the limit.", doubt=True
)
_ON_A_POINT_MASS = Note(
    "point-mass",
    "A point mass has no height, so logpdf there is that of the other values' curve.",
    doubt=True,
)
_AT_A_TAIL = Note(
    "censored",
    "This region runs into a censored tail. It holds its share, but the densest may go on past the limit.",
    doubt=True,
)


@dataclass(frozen=True, eq=False)
class CurveAndMasses:
    """A ``curve`` and ``point_masses`` on an ``axis``, and the shares in any censored ``tails``."""

    axis: Axis
    curve: Polygon
    point_masses: dict[float, float]
    tails: tuple[float, float] = (0.0, 0.0)

    @property
    def total(self) -> float:
        """The sum of all the parts, which is 1 but for rounding and any part of the curve that is cut off."""
        return float(self.curve.areas[-1] + self.masses[1][-1] + sum(self.tails))

    @cached_property
    def masses(self) -> tuple[Floats, Floats]:
        """The point masses' values, and their cumulative shares, starting from 0."""
        values = np.array(list(self.point_masses), dtype=float)
        return values, np.append(0.0, np.cumsum(list(self.point_masses.values())))


class Distribution(Result):
    """The methods that follow from a result's `CurveAndMasses`."""

    @property
    def _parts(self) -> CurveAndMasses:
        raise NotImplementedError

    def pdf(self, x: Any) -> Any:
        """The height of the curve."""
        raise NotImplementedError

    def logpdf(self, x: Any) -> Any:
        """The natural logarithm of `pdf`. It is −∞ where the curve is 0, as it is beyond its ends.

        Point masses have no height, and are not in it; asking at one gives a warning. For held-out scores
        that are always finite, use `kernelcore.sklearn.DensityEstimator`.

        Parameters
        ----------
        x : float or array_like
            Places, in the data's own terms.

        Returns
        -------
        float or ndarray
            The log density at each place, in the shape of ``x``.

        Examples
        --------
        >>> import kernelcore as kc
        >>> kc.estimate(kc.load_example("rivers")).logpdf([300, -5]).round(1).tolist()
        [-6.1, -inf]
        """
        parts = self._parts
        if np.isin(parts.axis.wrapped(parts.axis.positions(x, "x")), parts.masses[0]).any():
            warn_of([_ON_A_POINT_MASS])
        with np.errstate(divide="ignore"):
            return shaped_like(x, np.log(np.atleast_1d(self.pdf(x))))

    def hdr(self, share: float) -> list[tuple[Any, Any]]:
        """The highest density region: the shortest set of intervals that holds a share of the distribution.

        Parameters
        ----------
        share : float
            Between 0 and 1.

        Returns
        -------
        list of (from, to)
            The intervals from left to right, in the data's own terms. On a circle, an arc across the ends
            of the period comes as the first interval and the last.

        Raises
        ------
        DataError
            If the share is not between 0 and 1.

        Examples
        --------
        >>> import kernelcore as kc
        >>> [(round(a, 2), round(b, 2)) for a, b in kc.density([0, 10], 1).hdr(0.95)]
        [(-1.96, 1.96), (8.04, 11.96)]
        """
        return self._densest(share, LINEAR)

    def _densest(self, share: float, scale: Scale, reach: Bounds = UNBOUNDED) -> list[tuple[Any, Any]]:
        """`hdr` on this scale. A point mass beyond the ``reach`` of the curve is only a stray value."""
        parts, wanted = self._parts, number_or_nan(share)
        if not 0 < wanted < 1:
            raise DataError(f"The share of a region is between 0 and 1, such as 0.9, and not {share!r}.")
        known = 1 - sum(parts.tails) / parts.total
        if wanted > known + SLACK:
            raise DataError(
                f"Only {math.floor(1000 * known) / 10:g}% of the distribution lies outside the censored "
                "tails, whose shape is unknown; ask for a share no larger than that."
            )
        masses = {at: mass for at, mass in parts.point_masses.items() if reach[0] <= at <= reach[1]}
        strays = {at: mass for at, mass in parts.point_masses.items() if at not in masses}
        pieces = densest_region(parts.curve, scale, masses, strays, wanted * parts.total)
        reached = pieces[0, 0] <= parts.curve.x[0], pieces[-1, 1] >= parts.curve.x[-1]
        if any(tail and is_reached for tail, is_reached in zip(parts.tails, reached, strict=True)):
            warn_of([_AT_A_TAIL])
        ends = parts.axis.to_data_type(pieces)
        return [(start, end) for start, end in (ends if ends.dtype.kind in "mM" else ends.tolist())]

    def cdf(self, x: Any) -> Any:
        """The share of the distribution at or below each place, point masses included.

        Within a censored tail it is unknown, and keeps its value at the limit, with a warning.

        Parameters
        ----------
        x : float or array_like
            Places, in the data's own terms.

        Returns
        -------
        float or ndarray
            Shares from 0 to 1, in the shape of ``x``.
        """
        parts = self._parts
        places = parts.axis.positions(x, "x")
        values, masses_before = parts.masses
        shares = parts.curve.area_below(places) + masses_before[np.searchsorted(values, places, "right")]
        ends = np.r_[parts.curve.x[[0, -1]], values]
        beyond = [places < ends.min(), places > ends.max()]
        if any(
            share and np.any(side & np.isfinite(places))
            for share, side in zip(parts.tails, beyond, strict=True)
        ):
            warn_of([_IN_A_TAIL])
        shares += parts.tails[0] * (places > -math.inf) + parts.tails[1] * (places == math.inf)
        return shaped_like(x, shares / parts.total)

    def ppf(self, q: Any) -> Any:
        """The quantile function: the least value at which `cdf` reaches each share.

        Parameters
        ----------
        q : float or array_like
            Shares from 0 to 1. Any other gives NaN, as in SciPy, and so does one in a censored tail.

        Returns
        -------
        float or ndarray
            Values in the data's own terms, in the shape of ``q``.
        """
        parts = self._parts
        shares = Axis().positions(q, "q")
        values, masses_before = parts.masses
        wanted = shares * parts.total - parts.tails[0]
        curve_before = parts.curve.area_below(values)
        # The slack keeps a share that cdf gave for a point mass from landing on the next one.
        passed = np.searchsorted(curve_before + masses_before[1:], wanted - 1e-13)
        on_curve = wanted - masses_before[passed]
        reached = on_curve >= np.append(curve_before, math.inf)[passed] - 1e-13
        places = np.where(reached, np.append(values, math.nan)[passed], parts.curve.inverse_area(on_curve))
        is_known = (wanted >= -1e-13) & (wanted <= parts.total - sum(parts.tails) + 1e-13)
        places = np.where((shares >= 0) & (shares <= 1) & is_known, places, math.nan)
        return shaped_like(q, parts.axis.to_data_type(places))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Draw values from the distribution. One that falls in a censored tail is NaN.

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


def shaped_like(given: Any, values: np.ndarray) -> Any:
    """A scalar if the caller gave a scalar, as in SciPy, and otherwise the array."""
    if np.ndim(given):
        return values
    return float(values[0]) if values.dtype.kind == "f" else values[0]
