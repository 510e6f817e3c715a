"""A density in the plane as a sum of views: each is a normal mixture on a pair of transformed axes."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..._base.arrays import Floats
from .mixtures import WEIGHT, component_densities, draws_from, mass_within, monomials
from .transforms import TURN, AroundCircle, Transform

_TURNS = 2  # on each side; a component that is as wide as half a turn has 1e-4 of its mass further out
_NO_HEIGHT = 1e-120  # just above the floor that `component_densities` gives every point
_CELLS_AT_A_TIME = 100_000  # components times points, so that the work stays in the processor's cache


def turns_of(transforms: tuple[Transform, Transform], each_side: int) -> Floats:
    """The shifts along the two axes that lead to the same point, a row for each, starting with no shift."""
    turns = sorted(range(-each_side, each_side + 1), key=abs)
    return TURN * np.array(
        list(product(*(turns if isinstance(t, AroundCircle) else [0] for t in transforms)))
    )


@dataclass(frozen=True, eq=False)
class View:
    """A ``mixture`` on two transformed axes. Its mass between their limits is its ``share`` of the whole."""

    transforms: tuple[Transform, Transform]
    mixture: Floats
    share: float

    @classmethod
    def of(cls, transforms: tuple[Transform, Transform], mixture: Floats, share: float) -> "View":
        """The view with the mixture's weights rescaled, so that no mass is lost beyond the limits."""
        mixture = mixture.copy()
        mixture[:, WEIGHT] *= share / mass_within(mixture, transforms[0].limits, transforms[1].limits)
        return cls(transforms, mixture, share)

    def height(self, x: Floats, y: Floats) -> Floats:
        """The density in the data's units. The coordinates are broadcast against each other."""
        (u, u_slope), (v, v_slope) = self.transforms[0].forward(x), self.transforms[1].forward(y)
        u, v = (each.ravel() for each in np.broadcast_arrays(u, v))
        heights = np.zeros(len(u))
        step = max(_CELLS_AT_A_TIME // len(self.mixture), 1)
        for (u_shift, v_shift), start in product(turns_of(self.transforms, _TURNS), range(0, len(u), step)):
            part = slice(start, start + step)
            points = monomials(u[part] + u_shift, v[part] + v_shift)
            heights[part] += component_densities(self.mixture, points).sum(axis=0)
        heights[heights < _NO_HEIGHT] = 0
        return heights.reshape(np.broadcast_shapes(x.shape, y.shape)) * u_slope * v_slope

    def draws(self, size: int, random: np.random.Generator) -> Floats:
        """Random points in the data's units, a row for each."""
        kept = np.empty((0, 2))
        low, high = np.transpose([each.limits for each in self.transforms])
        while len(kept) < size:
            new = np.column_stack(draws_from(self.mixture, size - len(kept), random))
            kept = np.vstack([kept, new[((new > low) & (new < high)).all(axis=1)]])
        return np.column_stack([each.inverse(z) for each, z in zip(self.transforms, kept.T, strict=True)])


@dataclass(frozen=True, eq=False)
class Surface:
    """A density of volume 1, and the evidence on which its regions' levels are set.

    ``unseen`` are the fitted points, a row for each, and ``unseen_heights`` the density at each by the fits
    that left it out. Their ``weights`` count observations. With ``is_swapped``, the views have y first.
    """

    views: tuple[View, ...]
    unseen: Floats
    unseen_heights: Floats
    weights: Floats
    components: float  # the mean number in a mixture
    is_swapped: bool = False

    @property
    def cost(self) -> int:
        """How many normal densities are evaluated for one height."""
        return sum(len(view.mixture) * len(turns_of(view.transforms, _TURNS)) for view in self.views)

    @np.errstate(all="ignore")
    def height(self, x: Floats, y: Floats) -> Floats:
        """The density at these points, and NaN where a coordinate is."""
        heights = sum(view.height(y, x) if self.is_swapped else view.height(x, y) for view in self.views)
        return np.where(np.isnan(x) | np.isnan(y), np.nan, np.where(np.isnan(heights), 0.0, heights))

    @np.errstate(all="ignore")
    def draws(self, size: int, random: np.random.Generator) -> Floats:
        """Random points, a row for each, in no order."""
        shares = np.array([view.share for view in self.views])
        sizes = random.multinomial(size, shares / shares.sum())
        parts = [view.draws(count, random) for view, count in zip(self.views, sizes, strict=True)]
        return random.permutation(np.vstack(parts))[:, :: -1 if self.is_swapped else 1]
