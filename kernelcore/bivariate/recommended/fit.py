"""A fitted distribution of two variables: a surface, and a line for each point mass."""

from dataclasses import dataclass, field

import numpy as np

from ..._base.arguments import one_of
from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..._engine.numerics.scales import LINEAR, Scale
from ..._engine.prepared.rows import equals_any
from ...estimates.recommended import Estimate, estimate_quietly
from ...sample import Sample
from .cloud import Cloud
from .margins import Margin
from .regions import Regions
from .views import Surface


@dataclass(frozen=True, eq=False)
class Fit:
    """What lies behind an `Estimate2D`. ``is_set_aside`` marks the ``cloud``'s pairs on a point mass."""

    surface: Surface
    margins: tuple[Margin, Margin]
    cloud: Cloud
    is_set_aside: np.ndarray
    _regions: dict[tuple[Scale, Scale], Regions] = field(default_factory=dict)

    def scales_for(self, axis: str) -> tuple[Scale, Scale]:
        """The scales of the two axes, for the ``axis`` argument of `Estimate2D.plot`."""
        axis = one_of(axis, ("auto", "linear", "smoothed"), "axis")
        first, second = (
            each.axis_scale if axis == "auto" else each.fitted.scale if axis == "smoothed" else LINEAR
            for each in self.margins
        )
        return first, second

    def regions(self, scales: tuple[Scale, Scale]) -> Regions:
        return self._regions.setdefault(scales, Regions(self.surface, self.margins, scales))

    def edge_curve(self, axis: int) -> tuple[Floats, Floats]:
        """One variable's own density, among the pairs that the surface describes."""
        margin = self.margins[axis]
        if self.margins[1 - axis].point_masses:
            rest = _along(self.cloud.where(~self.is_set_aside), margin, axis)
            if isinstance(rest, Estimate) and not rest.discrete:
                return rest.x, rest.y
        return margin.fitted.polygon.x, margin.fitted.polygon.y

    def draws(self, size: int, random: np.random.Generator) -> Floats:
        """Random pairs as plain numbers, a row for each."""
        shares = np.array([self.cloud.masses[~self.is_set_aside].sum(), *(line[0] for line in self.lines)])
        first, *sizes = random.multinomial(size, shares / shares.sum())
        parts = [self.surface.draws(first, random)]
        for (_, axis, value, along), count in zip(self.lines, sizes, strict=True):
            others = along.rvs(count, random) if isinstance(along, Estimate) else np.full(count, along)
            parts.append(np.insert(others[:, None], axis, value, axis=1))
        return random.permutation(np.vstack(parts))

    @cached_property
    def lines(self) -> list[tuple[float, int, float, Estimate | float]]:
        """For each point mass: its share, its axis, its value, and the other variable's estimate or value."""
        lines, rest = [], self.cloud.where(self.is_set_aside)
        for axis, margin in enumerate(self.margins):
            for value in margin.point_masses:
                is_on_line = equals_any(rest[axis], [value])  # type: ignore[arg-type]
                if is_on_line.any():
                    line, rest = rest.where(is_on_line), rest.where(~is_on_line)
                    along = _along(line, self.margins[1 - axis], 1 - axis)
                    lines.append((float(line.masses.sum()), axis, value, along))
        return lines


def _along(line: Cloud, margin: Margin, axis: int) -> Estimate | float:
    values, circle = (line.x, line.y)[axis], margin.sample.circle
    try:
        weights = line.masses / line.counts
        sample = Sample(
            values, weights=weights, counts=line.counts, period=circle and circle.period, series=False
        )
        limits = np.minimum(margin.bounds[0], values.min()), np.maximum(margin.bounds[1], values.max())
        return estimate_quietly(
            sample, None if circle else tuple(b if np.isfinite(b) else "auto" for b in limits)
        )
    except DataError:  # there is one value, or one has nearly all the weight
        return float(values[line.masses.argmax()])
