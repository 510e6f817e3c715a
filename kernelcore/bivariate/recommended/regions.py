"""The densest regions of a surface, and their outlines."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..._engine.numerics.scales import Scale
from .margins import Margin
from .views import Surface

# These are judgements.
_DRAWS = 8000  # from the surface, which show where the grid is needed
_WORTH_OF_DRAWS = 30  # observations, when a level is set; they matter only in a small sample
# The grid has as many nodes on each axis as this many evaluations of a component allow, within limits.
_EVALUATIONS, _FEWEST_NODES, _MOST_NODES = 5e7, 260, 600
_USUAL_GAPS = 0.997  # of those between the draws; a wider one is empty space, with a node at each end
_LEAST_PIECE = 0.002  # of a region's mass; a smaller piece is a ripple, or a ridge's tip that the grid cuts


@dataclass(frozen=True, eq=False)
class Region(Sequence[Floats]):
    """The densest region that holds a share of the data, as a sequence of closed lines.

    Attributes
    ----------
    lines : tuple of ndarray
        Each has a row (x, y) for each vertex, in the data's units. It runs anticlockwise around a piece, and
        clockwise around a hole. On a circle, a piece that crosses the end of the turn is cut there.
    share : float
        The share of new pairs that it is expected to hold, apart from those on a point mass.
    area : float
        Its area, in the unit of x times that of y.
    pieces : int
        How many separate pieces it has, as it is drawn.

    Examples
    --------
    >>> import kernelcore as kc
    >>> geyser = kc.load_example("faithful_272")
    >>> region = kc.estimate_2d(geyser["eruptions_min"], geyser["waiting_min"]).contours([0.5])[0.5]
    >>> region.pieces, bool(region.contains(4.4, 80)), bool(region.contains(3.0, 70))
    (2, True, False)
    """

    lines: tuple[Floats, ...] = field(repr=False)
    share: float
    area: float
    pieces: int
    _regions: "Regions" = field(repr=False)

    def __getitem__(self, index: Any) -> Any:
        return self.lines[index]

    def __len__(self) -> int:
        return len(self.lines)

    def contains(self, x: Any, y: Any) -> np.ndarray:
        """Whether each point lies in the region.

        Parameters
        ----------
        x, y : float or array_like
            Places, in the data's own terms.

        Returns
        -------
        ndarray of bool
        """
        return holds(self, *positions_of(self._regions.margins, x, y))


def holds(region: Region, x: Floats, y: Floats) -> np.ndarray:
    """`Region.contains` for plain numbers."""
    regions = region._regions  # noqa: SLF001
    return np.asarray(regions.height(x, y) >= regions.level(region.share))


def positions_of(margins: tuple[Margin, Margin], x: Any, y: Any) -> tuple[Floats, Floats]:
    """A caller's places as plain numbers, in the shapes that they were given."""
    first, second = (
        margin.sample.axis.positions(values, name).reshape(np.shape(values))
        for margin, values, name in zip(margins, (x, y), "xy", strict=True)
    )
    try:
        np.broadcast_shapes(first.shape, second.shape)
    except ValueError:
        raise DataError(f"x has the shape {first.shape} and y {second.shape}, which do not match.") from None
    return first, second


def _signed_area(line: Floats) -> float:
    x, y = (line - line[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


@dataclass(frozen=True, eq=False)
class Regions:
    """A surface's regions. What is densest depends on the ``scales`` on which the density is measured."""

    surface: Surface
    margins: tuple[Margin, Margin]
    scales: tuple[Scale, Scale]
    _traced: dict[float, list[Floats]] = field(default_factory=dict)  # a figure and its table share them

    @np.errstate(all="ignore")
    def height(self, x: Floats, y: Floats) -> Floats:
        """The density on the scales, at points in the data's units."""
        return self._on_scales(self.surface.height(x, y), x, y)

    def _on_scales(self, heights: Floats, x: Floats, y: Floats) -> Floats:
        return np.where(heights > 0, heights / self.scales[0].slope(x) / self.scales[1].slope(y), 0.0)

    @cached_property
    def _draws(self) -> Floats:
        return self.surface.draws(_DRAWS, np.random.default_rng(0))

    @cached_property
    def _drawn_heights(self) -> Floats:
        return self.height(*self._draws.T)

    @cached_property
    def _heights_and_shares(self) -> tuple[Floats, Floats]:
        """The heights at new pairs, the highest first, and the share of new pairs that are at least as high.

        Left-out points stand for new pairs, so a region holds its share even where the surface is wrong.
        """
        surface = self.surface
        unseen = self._on_scales(surface.unseen_heights, *surface.unseen.T)
        heights = np.r_[unseen, self._drawn_heights]
        weights = np.r_[surface.weights, np.full(_DRAWS, _WORTH_OF_DRAWS / _DRAWS)]
        order = np.argsort(-heights)
        return heights[order], (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()

    def level(self, share: float) -> float:
        """The height at the edge of the region that holds this share."""
        heights, shares = self._heights_and_shares
        # A stray point's height may be next to nothing, which would make the region endless.
        return max(float(np.interp(share, shares, heights)), float(self._drawn_heights.min()))

    @cached_property
    def _grid(self) -> tuple[Floats, Floats, Floats]:
        """The nodes on each scale, and the log heights, with a row for each y."""
        x, y = (self._nodes(axis) for axis in (0, 1))
        heights = self.height(x[None, :], y[:, None])
        return self.scales[0].forward(x), self.scales[1].forward(y), np.log(np.maximum(heights, 1e-308))

    def _nodes(self, axis: int) -> Floats:
        """Places in the data's units, which are closest together where the surface has most of its mass."""
        margin = self.margins[axis]
        count = int(np.clip(np.sqrt(_EVALUATIONS / self.surface.cost), _FEWEST_NODES, _MOST_NODES))
        scale = margin.fitted.scale
        draws = np.sort(scale.forward(self._draws[:, axis]))
        draws = draws[np.isfinite(draws)]
        # Equal steps in the roots of the gaps lie between equal steps of length and equal steps of mass.
        gaps = np.diff(draws)
        widest = np.quantile(gaps, _USUAL_GAPS)
        progress = np.r_[0, np.cumsum(np.sqrt(np.minimum(gaps, widest)))]
        steps = np.searchsorted(progress[:-1], np.linspace(0, progress[-1], count // 2))
        before_gaps = np.flatnonzero(gaps > widest)
        room = 0.1 * (draws[-1] - draws[0])
        even = np.linspace(draws[0] - room, draws[-1] + room, count // 2)
        nodes = scale.inverse(np.r_[draws[steps], draws[before_gaps], draws[before_gaps + 1], even])
        nodes = np.unique(np.clip(nodes, *margin.bounds))
        return nodes[self.scales[axis].slope(nodes) > 0]

    def _most_mass(self, line: Floats) -> float:
        """The area inside a closed line on the scales, times the greatest height near it."""
        x, y, log_heights = self._grid
        across, up = (
            slice(max(np.searchsorted(nodes, values.min()) - 1, 0), np.searchsorted(nodes, values.max()) + 1)
            for nodes, values in zip((x, y), line.T, strict=True)
        )
        return abs(_signed_area(line)) * float(np.exp(log_heights[up, across].max()))

    def _trace(self, share: float) -> list[Floats]:
        """The closed lines of a region, on the scales."""
        import contourpy

        generator = contourpy.contour_generator(*self._grid, fill_type="OuterOffset")
        least, lines = _LEAST_PIECE * share, []
        for vertices, offsets in zip(*generator.filled(np.log(self.level(share)), np.inf), strict=True):
            outline, *holes = np.split(vertices, offsets[1:-1])
            if self._most_mass(outline) > least:
                lines += [outline, *(hole for hole in holes if self._most_mass(hole) > least)]
        return lines

    def region(self, share: float) -> Region:
        """The densest region that holds this share of the pairs."""
        if share not in self._traced:
            self._traced[share] = self._trace(share)
        x_scale, y_scale = self.scales
        lines = [
            np.column_stack([x_scale.inverse(x), y_scale.inverse(y)])
            for x, y in map(np.transpose, self._traced[share])
        ]
        areas = [_signed_area(line) for line in lines]
        return Region(tuple(lines), share, float(sum(areas)), sum(area > 0 for area in areas), self)
