"""A curve with any point masses, as a distribution with SciPy's methods."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.notes import Note, warn_of
from .._base.results import Result
from .._engine.inputs.columns import Axis
from .._engine.numerics.polygon import Polygon

_IN_A_TAIL = Note(
    "censored", "In a censored tail the cdf is unknown; this is its value at the limit.", doubt=True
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
