"""Sums over pairs of observations, as short sums over frequencies.

A `Spectrum` works in standard units: lengths are divided by ``unit``, so no formula overflows
whatever the data's scale. Bandwidths are grouped in tiers, each eight times wider than the last. A tier has
a grid to suit its bandwidths, which is built on first use.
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
from ..counting.counted import binner_for
from ..numerics.kernels import GAUSSIAN, gaussian_derivative_at_zero
from ..recording.ties import Ties
from ..support.binning import UNBOUNDED, Bounds
from ..support.support import OVERSMOOTHED, SPREAD_LIMIT, Support
from .bands import TOP_ANGLE, Bands
from .cycles import find_cycle
from .pairs import binning_response, distinct_pair_masses

Value = TypeVar("Value")
Transform = Callable[[Floats], Floats]
_REACH = 80  # a tier counts pairs up to 80 of its narrowest bandwidths apart, which is 10 of its widest
_FIRST_TIER = -33
_TIER_STARTS = 8.0 ** np.arange(_FIRST_TIER, 68) * (1 - 2e-9)  # in units of tier 0's narrowest bandwidth
# These values are judgements. The tests compare the results with direct sums.
_SEARCH_BELOW, _SEARCH_ABOVE = 100, 4  # a search runs from h_os/100 to 4·h_os, where h_os is oversmoothed
_SHARED_CELLS_PER_H = 8  # with fewer, the cells of 10⁹ values make false minima
_AVERAGED_OUT = 100_000  # distinct values, from which the errors of binning cancel
FADE_OCTAVES = 0.5  # of h, over which one grid fades into the next
_FEWEST_HALVINGS = 2  # of a tier's narrowest bandwidth, to give the step of its grid
_LONGEST_SPAN = 25  # in standard units; a longer range is taken to be mostly gaps, which get shortened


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
        The standard deviation, the interquartile range, and the finest detail that the recorded values can
        show, which is usually the rounding step or 0.
    typical_h
        The oversmoothed bandwidth for a standard deviation of one standard unit.
    bounds
        In the data's units. A bound too far from the data to matter is replaced by ±∞.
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
        self.typical_h = OVERSMOOTHED * self.n**-0.2
        self._finest = self.typical_h / _SEARCH_BELOW
        self.binner = binner_for(support, self._finest * self.unit)
        # A bound that no kernel reaches changes no sum.
        margin = 2 * self.typical_h * self.unit
        least, greatest = support.ends
        low = bounds[0] if least - bounds[0] < margin else -math.inf
        high = bounds[1] if bounds[1] - greatest < margin else math.inf
        self.bounds: Bounds = (low, high)
        self._tiers: dict[int, Floats] = {}
        self._cache: dict[tuple[Any, ...], Any] = {}

    def cached(self, function: Callable[..., Value], *arguments: Any) -> Value:
        """``function(self, *arguments)``, computed once for all the selectors that need it."""
        key = (function, *arguments)
        if key not in self._cache:
            self._cache[key] = function(self, *arguments)
        return cast(Value, self._cache[key])

    def scale(self, normal_iqr: float = 1.349) -> float:
        """σ̂ = min(s, IQR/1.349), or s where ties make the IQR zero."""
        return min(self.std, self.iqr / normal_iqr) if self.iqr > 0 else self.std

    @property
    def oversmoothed(self) -> float:
        """The largest h that any density with this standard deviation calls for."""
        return self.typical_h * self.std

    @property
    def search_range(self) -> tuple[float, float]:
        """The range of h that a search scans first."""
        low = max(
            self._finest, self.resolution * (_SHARED_CELLS_PER_H if self.support.has_shared_cells else 0.5)
        )
        return low, max(_SEARCH_ABOVE * self.typical_h * min(self.std, SPREAD_LIMIT), 1.5 * low)

    @property
    def is_averaged_out(self) -> bool:
        """Whether there are so many distinct values that their errors of binning cancel."""
        return min(self.n, self.support.distinct) > _AVERAGED_OUT

    @property
    def is_reflected(self) -> bool:
        """Whether the values are reflected at a bound."""
        return self.bounds != UNBOUNDED and not self.support.period

    @property
    def flat_h(self) -> float:
        """The h beyond which the estimate no longer changes. Only a circle has one."""
        return math.inf

    @property
    def tie_mass(self) -> float:
        """The mass of the pairs of different observations that have the same value."""
        excess = self.support.coincidence - self.support.floor
        # A table of classes may spread one observation over several points, so its excess can be negative.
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
        return self._gaussian_sum(g, order, self.tie_mass)

    def all(self, g: float | Floats, order: int = 0) -> Floats:
        """The same sum with i = j included: ψ̂_order(g)."""
        return self._gaussian_sum(g, order, self.support.coincidence)

    def off_by_transform(
        self, h: Floats, transform: Transform, at_zero: float, top: float = math.inf
    ) -> Floats:
        """n⁻² Σ_{i≠j} γ((Xᵢ − Xⱼ)/h)/h, for any even function γ.

        γ is given by its value ``at_zero`` and its Fourier ``transform``, which is negligible past ``top``.
        """
        of_ties = self.tie_mass * self.at_distance_zero(h, transform, at_zero, top)
        return (self._sum(h, transform, top) + of_ties) / h

    def at_distance_zero(self, h: Floats, transform: Transform, at_zero: float, top: float) -> Floats | float:
        """γ for a pair at distance zero. On a circle this includes the copies of γ from other turns."""
        return at_zero

    @cached_property
    def _base(self) -> float:
        """The narrowest bandwidth of tier 0."""
        return self.binner.base / self.unit

    def _gaussian_sum(self, width: float | Floats, order: int, coincident: float) -> Floats:
        """The sum of φ_width^(order) over pairs, with the mass ``coincident`` at distance zero."""

        def transform(t: Floats) -> Floats:
            weights = GAUSSIAN.transform(t)
            if order:
                factor = -t * t
                for _ in range(order // 2):
                    weights *= factor
            return weights

        g = np.asarray(width, dtype=float)
        top = GAUSSIAN.band + order / 4  # the factor t^order makes the transform vanish later
        total = self._sum(g.ravel(), transform, top).reshape(g.shape)
        at_zero = self.at_distance_zero(g, transform, float(gaussian_derivative_at_zero(order)), top)
        return np.asarray((total + coincident * at_zero) / g ** (order + 1))

    def _sum(self, h: Floats, transform: Transform, top: float) -> Floats:
        """Σ wᵢwⱼ γ((Xᵢ − Xⱼ)/h) over pairs of different values, or NaN for an h beyond all the tiers.

        By Poisson's summation formula, it is a sum over frequencies of γ's transform times that of the pairs.
        """
        ratio = h / self._base
        tiers = np.searchsorted(_TIER_STARTS, ratio)
        if not self.is_averaged_out:
            return self._sum_in_tiers(tiers, ratio, transform, top)
        # Over the last `FADE_OCTAVES` of a tier, fade into the next.
        octaves_in = FADE_OCTAVES + np.log2(ratio / _TIER_STARTS.take(tiers, mode="clip"))
        fading = np.flatnonzero(octaves_in > 0)
        both = np.concatenate([tiers, tiers[fading] + 1]), np.concatenate([ratio, ratio[fading]])
        sums = self._sum_in_tiers(*both, transform, top)
        total, in_next = sums[: len(h)], sums[len(h) :]
        total[fading] = cross_fade(total[fading], in_next, octaves_in[fading])
        return total

    def _sum_in_tiers(self, tiers: Ints, ratio: Floats, transform: Transform, top: float) -> Floats:
        """`_sum` at each ``ratio`` of h to the base. ``tiers`` index each tier's end in `_TIER_STARTS`."""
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
            span = min(self.support.span / self.unit, _LONGEST_SPAN)
            halvings = _halvings(span / narrowest, self.is_averaged_out)
            while halvings > _FEWEST_HALVINGS and 3 * tier - halvings < self.binner.finest_level:
                halvings -= 1
            lags = _REACH * 2**halvings
            masses = distinct_pair_masses(self.binner, 3 * tier - halvings, lags, self.bounds)
            self._tiers[tier] = fft.dct(masses, type=1) * _frequency_weights(lags)
        return self._tiers[tier]


def cross_fade(on_finer: Any, on_coarser: Any, octaves_in: Any) -> Any:
    """Interpolate between a quantity's values on two grids, as h moves through `FADE_OCTAVES`.

    A large sample's criteria are so flat that even the tiny jump between two grids would move a minimum.
    """
    return on_finer + octaves_in / FADE_OCTAVES * (on_coarser - on_finer)


def _halvings(bandwidths_across: float, is_averaged_out: bool) -> int:
    """How often to halve a bandwidth to get its grid's step: from 5 for a short grid to 2 for a long one.

    The limits trade accuracy for time. A large sample needs at most 4, but its flat criteria seldom allow 2.
    """
    limits = ((2048, 4), (8192, 3)) if is_averaged_out else ((256, 5), (512, 4), (8192, 3))
    return next((halvings for limit, halvings in limits if bandwidths_across < limit), _FEWEST_HALVINGS)


@cache
def _frequency_weights(lags: int) -> Floats:
    """Trapezoid weights over a tier's frequencies, divided by the damping that binning causes."""
    weights = 1 / binning_response(np.linspace(0, math.pi, lags + 1))
    weights[[0, -1]] /= 2
    return weights
