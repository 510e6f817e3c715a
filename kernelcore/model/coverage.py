"""How often the recommended curve's band holds a known density, with and without repeated measures."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from .._base.arrays import Floats, Ints, frozen
from .._base.caching import cached_property
from ..estimates.recommended import estimate_quietly
from ..sample import Sample
from ..simulation.densities import KnownDensity

SAMPLES = 100  # so that a count reads as a percentage
MEASURES = 12  # of each person, as in a year of monthly visits
# The SD of a person's measures, as a share of that between persons, both on the scale of normal scores. Found
# by trial: with much less the curve is a comb of needles, and with twice as much it has few false bumps.
_SCATTER = 0.07
_PLACES = 400  # about one for every two pixels of a plot
_TAIL = 0.001  # the share of the density that lies beyond each end of the places, unless its tail is heavy
_FAR_OUT = 3  # IQRs beyond a quartile, which is Tukey's outer fence
# The knots of a table of quantiles, in each component's own scale. They are under 0.01 apart at its centre.
_KNOTS = np.sinh(np.linspace(-15, 15, 4001))


class SampleBand(NamedTuple):
    """One sample's ``values``, and its recommended curve and 95% band at the places of its `Design`."""

    values: Floats
    curve: Floats
    low: Floats
    high: Floats
    misses: np.ndarray  # whether the true density is outside the band, at each place


class Coverage(NamedTuple):
    """The bands of `SAMPLES` samples, in the order of their replications.

    ``curve``, ``low`` and ``high`` are those at the marked place. ``misses`` has a column for every place.
    """

    curve: Floats
    low: Floats
    high: Floats
    holds_at_mark: np.ndarray
    misses: np.ndarray

    @property
    def hits(self) -> int:
        """How many of the bands hold the true density at the marked place."""
        return int(self.holds_at_mark.sum())

    @property
    def whole_hits(self) -> int:
        """How many of the bands hold the true density at every place."""
        return int(np.sum(~self.misses.any(axis=1)))


@dataclass(frozen=True)
class Design:
    """Samples of so many ``people`` from a known density.

    With ``repeats``, each is measured `MEASURES` times. The estimate then takes the rows as independent if
    that is "ignored", and is given each row's person if it is "named".
    """

    density: KnownDensity
    people: int
    seed: int
    repeats: Literal["ignored", "named"] | None = None

    @property
    def rows(self) -> int:
        """The number of values in a sample."""
        return self.people * (MEASURES if self.repeats else 1)

    @cached_property
    def x(self) -> Floats:
        """The places at which each band is compared with the truth."""
        first, lower, upper, last = self._quantiles(np.array([_TAIL, 0.25, 0.75, 1 - _TAIL]))
        reach = _FAR_OUT * (upper - lower)
        return frozen(np.linspace(max(first, lower - reach), min(last, upper + reach), _PLACES))

    @cached_property
    def truth(self) -> Floats:
        """The true density at each place."""
        return frozen(self.density.pdf(self.x))

    @property
    def mark(self) -> int:
        """The index of the marked place. It is the highest peak, or the first of several as high."""
        return int(np.isclose(self.truth, self.truth.max(), rtol=1e-6, atol=0).argmax())

    def draw(self, replication: int) -> tuple[Floats, Ints]:
        """A sample's values, and the person of each. A replication has the same people in every design.

        The scatter is added to normal scores, so that each measure has the known density, not a blur of it.
        """
        own = self.density.draw(self.people, self.seed, replication)
        if self.repeats is None:
            return own, np.arange(self.people)
        rng = np.random.default_rng([self.seed, self.people, replication])
        # Shuffled, or the estimate would take the rows for a series, and allow for the repeats unasked.
        persons = rng.permutation(np.repeat(np.arange(self.people), MEASURES))
        scores = special.ndtri(self.density.cdf(own))[persons] + _SCATTER * rng.standard_normal(self.rows)
        return self._quantiles(special.ndtr(scores / np.hypot(1, _SCATTER))), persons

    def band(self, replication: int) -> SampleBand:
        """Fit one sample."""
        values, persons = self.draw(replication)
        estimate = estimate_quietly(Sample(values, clusters=persons if self.repeats == "named" else None))
        low, high = estimate.band(self.x)
        misses = (self.truth < low) | (self.truth > high)
        return SampleBand(values, estimate.pdf(self.x), low, high, misses)

    def coverage(self) -> Coverage:
        """Fit the first `SAMPLES` samples, which takes a second or two."""
        bands = [self.band(replication) for replication in range(SAMPLES)]
        at_mark = np.array([(band.curve, band.low, band.high) for band in bands])[:, :, self.mark]
        curve, low, high = at_mark.T.copy()
        misses = np.array([band.misses for band in bands])
        return Coverage(curve, low, high, ~misses[:, self.mark], misses)

    @cached_property
    def _quantile_table(self) -> tuple[Floats, Floats]:
        knots = np.unique([part.location + part.scale * _KNOTS for part in self.density.components])
        shares = self.density.cdf(knots)
        is_inside = (shares > 0) & (shares < 1)
        return shares[is_inside], knots[is_inside]

    def _quantiles(self, shares: Floats) -> Floats:
        return np.interp(shares, *self._quantile_table)
