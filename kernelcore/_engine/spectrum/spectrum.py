"""Sums over pairs of observations, as short sums over frequencies.

A `Spectrum` works in standard units: lengths are divided by ``unit``, so no formula overflows
whatever the data's scale. Bandwidths are served in tiers, each eight times wider than the last and
with a grid of its own, built when first asked for.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from scipy import fft

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..counting.counted import CountedBinner, CountedSupport
from ..numerics.kernels import GAUSSIAN, gaussian_derivative_at_zero
from ..recording.ties import Ties
from ..support.binning import Binner, Bounds
from ..support.support import OVERSMOOTHED, SPREAD_LIMIT, Support
from .bands import TOP_ANGLE, Bands
from .cycles import find_cycle
from .pairs import binning_response, distinct_pair_masses

Value = TypeVar("Value")
_REACH = 80  # a tier counts pairs up to 80 of its narrowest bandwidths apart, which is 10 of its widest
_FIRST_TIER = -33
_TIER_STARTS = 8.0 ** np.arange(_FIRST_TIER, 68) * (1 - 2e-9)  # in units of tier 0's narrowest bandwidth
_AVERAGED_OUT = 100_000  # distinct values
_BLENDED = 0.5  # octaves of h
_FEWEST_HALVINGS = 2  # of a tier's narrowest bandwidth, to give the step of its grid


class Spectrum:
    """What the selectors see of a sample. Every length here is in standard units.

    Attributes
    ----------
    n
        The effective sample size, (Σw)²/Σw².
    unit
        The standard unit, in the data's units. It is the standard deviation, unless outliers or gaps
        inflate that; then it is the support's local scale.
    std, iqr, resolution
        The standard deviation, the interquartile range, and the finest detail that the recording
        shows. That is usually the rounding step, or 0.
    bounds
        Those of the bounds that are near enough to the data to matter. They are in the data's units.
    """

    def __init__(self, support: Support, ties: Ties, bounds: Bounds) -> None:
        self.support = support
        self.ties = ties
        self.n = 1 / support.floor
        self.unit = support.unit
        if self.unit < 1e-285 or support.span / self.unit > 1e250:
            raise DataError("The values span too many orders of magnitude; smooth their logarithms instead.")
        self.std = support.std / self.unit
        self.iqr = (support.quantile(0.75) - support.quantile(0.25)) / self.unit
        self.resolution = max(ties.step or 0.0, ties.grain) / self.unit
        self.typical_h = OVERSMOOTHED * self.n**-0.2  # the oversmoothed bandwidth of an ordinary sample
        self._finest = self.typical_h / 100
        base = self._finest * self.unit
        self.binner = (
            CountedBinner(support, base) if isinstance(support, CountedSupport) else Binner(support, base)
        )
        # A bound that no kernel reaches changes no sum.
        margin = 2 * self.typical_h * self.unit
        low = bounds[0] if support.points[0] - bounds[0] < margin else -math.inf
        high = bounds[1] if bounds[1] - support.points[-1] < margin else math.inf
        self.bounds: Bounds = (low, high)
        self._tiers: dict[int, Floats] = {}
        self._remembered: dict[tuple[Any, ...], Any] = {}

    def remembered(self, function: Callable[..., Value], *arguments: Any) -> Value:
        """``function(self, *arguments)``, worked out once for all the selectors that need it."""
        key = (function, *arguments)
        if key not in self._remembered:
            self._remembered[key] = function(self, *arguments)
        return cast(Value, self._remembered[key])

    def scale(self, normal_iqr: float = 1.349) -> float:
        """σ̂ = min(s, IQR/1.349), or s where ties make the IQR zero."""
        return min(self.std, self.iqr / normal_iqr) if self.iqr > 0 else self.std

    @property
    def oversmoothed(self) -> float:
        """The largest h that any density with this standard deviation calls for."""
        return self.typical_h * self.std

    @property
    def search_range(self) -> tuple[float, float]:
        """The least and the greatest h at which a search starts."""
        low = max(self._finest, self.resolution / 2)
        return low, max(4 * self.typical_h * min(self.std, SPREAD_LIMIT), 1.5 * low)

    @property
    def is_averaged_out(self) -> bool:
        """Whether so many values differ that their errors of binning cancel. Those of rounded ones add up."""
        return min(self.n, self.support.distinct) > _AVERAGED_OUT

    @property
    def flat_h(self) -> float:
        """The h beyond which the estimate no longer changes. Only a circle has one."""
        return math.inf

    @property
    def tie_mass(self) -> float:
        """The mass of the pairs of different observations that have the same value."""
        excess = self.support.coincidence - self.support.floor
        # In a class, one observation may be spread over several points, whose pairs are then its own.
        return excess if self.ties.in_classes else max(excess, 0.0)

    @cached_property
    def bands(self) -> Bands:
        """The periodogram."""
        return Bands(self.binner, self.unit, self.bounds, self.resolution, TOP_ANGLE / self._finest)

    @cached_property
    def cycle(self) -> float | None:
        """The period of any strong, fast cycle in the density."""
        period = find_cycle(self.support, self.ties)
        return None if period is None else period / self.unit

    def off(self, g: float | Floats, order: int = 0) -> Floats:
        """n⁻² Σ_{i≠j} φ_g^(order)(Xᵢ − Xⱼ)."""
        return self._gaussian(g, order, self.tie_mass)

    def all(self, g: float | Floats, order: int = 0) -> Floats:
        """The same sum with i = j included: ψ̂_order(g)."""
        return self._gaussian(g, order, self.support.coincidence)

    def off_shape(
        self, h: Floats, transform: Callable[[Floats], Floats], at_zero: float, top: float = math.inf
    ) -> Floats:
        """n⁻² Σ_{i≠j} γ((Xᵢ − Xⱼ)/h)/h, for any even function γ.

        γ is given by its value ``at_zero`` and its Fourier ``transform``, which is negligible past ``top``.
        """
        return (
            self._sum(h, transform, top) + self.tie_mass * self.with_itself(h, transform, at_zero, top)
        ) / h

    def with_itself(
        self, h: Floats, transform: Callable[[Floats], Floats], at_zero: float, top: float
    ) -> Floats | float:
        """γ for a pair at distance zero. On a circle, a wide γ also comes round to meet itself."""
        return at_zero

    @cached_property
    def _base(self) -> float:
        """The narrowest bandwidth of tier 0."""
        return self.binner.base / self.unit

    def _gaussian(self, width: float | Floats, order: int, coincident: float) -> Floats:
        """The sum of φ_width^(order) over pairs, with the mass ``coincident`` at distance zero."""

        def transform(t: Floats) -> Floats:
            weights = GAUSSIAN.transform(t)
            if order:
                factor = -t * t
                for _ in range(order // 2):
                    weights *= factor
            return weights

        g = np.asarray(width, dtype=float)
        top = GAUSSIAN.band + order / 4  # a power of t puts off the point at which the transform vanishes
        total = self._sum(g.ravel(), transform, top).reshape(g.shape)
        at_zero = self.with_itself(g, transform, float(gaussian_derivative_at_zero(order)), top)
        return np.asarray((total + coincident * at_zero) / g ** (order + 1))

    def _sum(self, h: Floats, transform: Callable[[Floats], Floats], top: float) -> Floats:
        """Σ wᵢwⱼ γ((Xᵢ − Xⱼ)/h) over pairs of different values, or NaN for an h out of all proportion.

        By Poisson's summation formula, this is a sum over frequencies of γ's transform times the pairs' own.
        """
        ratio = h / self._base
        tiers = np.searchsorted(_TIER_STARTS, ratio)
        if not self.is_averaged_out:
            return self._sum_in_tiers(tiers, ratio, transform, top)
        # A large sample's criteria are so flat that the tiny jump from one tier to the next would move a
        # minimum. So towards the end of a tier, the next one is faded in.
        share_of_next = 1 + np.log2(ratio / _TIER_STARTS.take(tiers, mode="clip")) / _BLENDED
        fading = np.flatnonzero(share_of_next > 0)
        both = np.concatenate([tiers, tiers[fading] + 1]), np.concatenate([ratio, ratio[fading]])
        sums = self._sum_in_tiers(*both, transform, top)
        total, in_next = sums[: len(h)], sums[len(h) :]
        total[fading] += share_of_next[fading] * (in_next - total[fading])
        return total

    def _sum_in_tiers(
        self, tiers: Ints, ratio: Floats, transform: Callable[[Floats], Floats], top: float
    ) -> Floats:
        """`_sum` for each ``ratio`` of h to the base, in the tier that ends at that one of `_TIER_STARTS`."""
        total = np.full(len(ratio), np.nan)
        for index in sorted(set(tiers.tolist())):
            if not 0 < index < len(_TIER_STARTS):
                continue
            rows = tiers == index
            tier = _FIRST_TIER + index - 1
            spacing = ratio[rows] * (math.pi / _REACH / 8.0**tier)  # of the tier's frequencies, times h
            power = self._tier(tier)
            power = power[: int(min(top / spacing.min() + 1, len(power)))]
            weights = transform(spacing[:, None] * np.arange(len(power), dtype=float))
            total[rows] = np.einsum("ij,j", weights, power) * (spacing / math.pi)
        return total

    def _tier(self, tier: int) -> Floats:
        """The cosine transform of the pair distances, on a grid that suits this tier's bandwidths."""
        if tier not in self._tiers:
            narrowest = self._base * 8.0**tier
            halvings = _halvings(min(self.support.span / self.unit, 25) / narrowest, self.is_averaged_out)
            while halvings > _FEWEST_HALVINGS and 3 * tier - halvings < self.binner.finest_level:
                halvings -= 1
            lags = _REACH * 2**halvings
            masses = distinct_pair_masses(self.binner, 3 * tier - halvings, lags, self.bounds)
            self._tiers[tier] = fft.dct(masses, type=1) * _unbinning(lags)
        return self._tiers[tier]


def _halvings(bandwidths_across: float, is_averaged_out: bool) -> int:
    """How often to halve a bandwidth to get its grid's step: from 5 for a short grid to 2 for a long one.

    A large sample needs no more than 4. But its criteria are so flat that it should seldom have fewer.
    """
    limits = ((2048, 4), (8192, 3)) if is_averaged_out else ((256, 5), (512, 4), (8192, 3))
    for limit, halvings in limits:
        if bandwidths_across < limit:
            return halvings
    return _FEWEST_HALVINGS


@cache
def _unbinning(lags: int) -> Floats:
    """Trapezoid weights over a tier's frequencies, times what undoes the damping by binning."""
    weights = 1 / binning_response(np.linspace(0, math.pi, lags + 1))
    weights[[0, -1]] /= 2
    return weights
