"""How many knots: two-split cross-validation, then the stationary correction (Jin 1992, §6)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats, Ints, frozen
from .placement import MAX_KNOTS, KnotLayout
from .spline import Spline, basis_sums, fit_spline, solve_coefficients

_SHUFFLES = 15  # each split is repeated this often, to steady its loss; a judgement, as Jin splits once
_PLOTTED_KNOTS = 10


@dataclass(frozen=True, eq=False, repr=False)
class KnotSelection:
    """The criteria for the number of interior knots k, and the k that each selects.

    The curves are for residuals in robust standard deviations, so they have no units.

    Attributes
    ----------
    k : ndarray of int
        0 to 10: fewer if the residuals have no room for 10 knots, and more if a selected k is larger.
        Each is a valid ``knots=``.
    first_split, second_split : ndarray
        The two cross-validation curves L(k).
    stationary : ndarray
        The stationary-correction curve ST(k). It is NaN at k = 0, where it is not defined.
    first_k, second_k : int
        The first local minimiser of each cross-validation curve. In regression it must be lower than
        the next two values.
    stationary_k : int
        The first local minimiser of ST from the smaller of those two to the square of the larger.
    chosen_k : int
        Whichever of ``stationary_k`` and the k before it has more information: the automatic choice.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §6.

    Examples
    --------
    >>> import kernelcore as kc
    >>> fit = kc.adaptive_location(np.random.default_rng(0).standard_cauchy(300))
    >>> fit.selection.chosen_k == fit.knots
    True
    >>> fit.selection.k[:3].tolist()
    [0, 1, 2]
    """

    k: Ints
    first_split: Floats
    second_split: Floats
    stationary: Floats
    first_k: int
    second_k: int
    stationary_k: int
    chosen_k: int

    def __repr__(self) -> str:
        return (
            f"KnotSelection(first_k={self.first_k}, second_k={self.second_k}, "
            f"stationary_k={self.stationary_k}, chosen_k={self.chosen_k})"
        )


@lru_cache(maxsize=8)
def training_ranks(n: int) -> Ints:
    """The ranks that train each split, shaped (2, shuffles, n₁): the first and last n₁ of each shuffle.

    n₁ = min(3√n, n/2) is Jin's (§6). He splits in row order. Shuffling the *ranks* with a fixed seed is
    just as random a split, and gives the same answer however the rows are ordered.
    """
    size = int(min(3 * np.sqrt(n), n / 2))
    rng = np.random.default_rng(0)
    ends = np.array([rng.choice(n, 2 * size, replace=False) for _ in range(_SHUFFLES)])
    return np.stack([ends[:, :size], ends[:, size:]])


class SelectedK(NamedTuple):
    """The k selected by each split's cross-validation and by the stationary correction, and the final k."""

    first: int
    second: int
    stationary: int
    chosen: int


class KnotSearch:
    """The criteria for one knot layout, computed on demand for each k."""

    def __init__(self, layout: KnotLayout) -> None:
        self.layout = layout
        self._splines: dict[int, Spline] = {}
        self._losses: dict[int, Floats] = {}

    def spline(self, k: int) -> Spline:
        """The score fitted to all the residuals with ``k`` interior knots."""
        if k not in self._splines:
            self._splines[k] = fit_spline(self.layout.values, self.layout.knots(k), self.layout.odd)
        return self._splines[k]

    def cross_validation(self, k: int) -> Floats:
        """L(k) = âᵀAâ + 2âᵀD for the two splits, with â from n₁ residuals and A and D from the rest."""
        if k not in self._losses:
            values = self.layout.values
            full = self.spline(k)
            training = values[training_ranks(values.size)].reshape(2 * _SHUFFLES, -1)
            gram, slope_sums = basis_sums(training, full.knots, self.layout.odd)
            a = solve_coefficients(gram, slope_sums)
            # Held-out sums are the full sample's minus the training sample's. s indexes the training samples.
            losses = np.einsum("si,sij,sj->s", a, full.gram - gram, a)
            losses += 2 * np.einsum("si,si->s", a, full.slope_sums - slope_sums)
            # The median, since a split that leaves a cell nearly empty has an enormous loss.
            held_out = values.size - training.shape[1]
            self._losses[k] = np.median(losses.reshape(2, _SHUFFLES), axis=1) / held_out
        return self._losses[k]

    def stationary(self, k: int) -> float:
        """ST(k): the mean squared distance on (b_l, b_r) from this score to those with fewer knots."""
        if k == 0:
            return np.nan

        def score(j: int) -> Floats:
            return np.interp(self.layout.inside, self.spline(j).knots, self.spline(j).heights)

        latest = score(k)
        return float(sum(np.sum((score(j) - latest) ** 2) for j in range(k))) / (k * self.layout.values.size)

    def select(self) -> SelectedK:
        """Choose the number of knots."""
        # Symmetric errors need their knots in pairs: one at the centre adds only variance. So a regression
        # looks past a single rise, or it would keep k = 0 for Cauchy errors however many rows it had.
        lookahead = 1 if self.layout.odd else 2
        first = self._first_minimiser(lambda k: self.cross_validation(k)[0], 0, lookahead=lookahead)
        second = self._first_minimiser(lambda k: self.cross_validation(k)[1], 0, lookahead=lookahead)
        if first == second == 0:
            return SelectedK(0, 0, 0, 0)
        start = max(min(first, second), 1)
        stop = max(first, second) ** 2
        stationary = self._first_minimiser(self.stationary, start, stop)
        chosen = max(stationary - 1, stationary, key=lambda k: self.spline(k).information)
        return SelectedK(first, second, stationary, chosen)

    def curves(self) -> KnotSelection:
        """The criteria over a range of k that is wide enough to plot."""
        ks = self.select()
        last = self.layout.capped(max(_PLOTTED_KNOTS, max(ks) + 2))
        first, second = np.transpose([self.cross_validation(k) for k in range(last + 1)])
        stationary = np.array([self.stationary(k) for k in range(last + 1)])
        return KnotSelection(np.arange(last + 1), frozen(first), frozen(second), frozen(stationary), *ks)

    def _first_minimiser(
        self, criterion: Callable[[int], float], start: int, stop: int = MAX_KNOTS, lookahead: int = 1
    ) -> int:
        """The first k from ``start`` at which the criterion is lower than its next ``lookahead`` values."""
        best = k = start
        minimum = criterion(start)
        while k < min(stop, best + lookahead) and self.layout.capped(k + 1) > k:
            k += 1
            if (value := criterion(k)) <= minimum:
                best, minimum = k, value
        return best
