"""Find a sample's outliers, heavy tails and abrupt ends, and word the notes on them.

The *centre* is the middle 80% of the data. A threshold with no derivation beside it is a judgement.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..numerics.scales import Scale
from ..recording.notes import pile_notes, rounding_notes
from ..spectrum.spectrum import Spectrum
from ..support.binning import Bounds
from ..support.support import Support

_NATURAL_LOWER_LIMITS = (0.0,)
_NATURAL_UPPER_LIMITS = (0.0, 1.0, 100.0)  # of negative quantities, shares and percentages
_MOST_IN_CLASSES = 1000  # a table of classes says no more about its ends than this many observations would
_SMALL_SAMPLE = 9.5  # under ten observations, which under weights need not be a whole number
_TRIM = 0.1  # the share of the data on each side of the centre
_FEWEST_FOR_OUTLIERS, _OUTLIER_DISTANCE = 5, 4  # observations; and widths of the centre, beyond it
# From the median, a normal density's 75th, 95th and 99th percentiles lie at distances of 1 : 2.4 : 3.4. In a
# heavy tail the 95th is past 4, but not past 1000 as a separate cluster is, and the 99th is past 12 and past
# 1.5 times the 95th. It takes 100 observations to have a 99th percentile.
_HEAVY_95, _CLUSTER_95, _HEAVY_99, _HEAVY_GROWTH, _FEWEST_FOR_A_TAIL = 4, 1000, 12, 1.5, 100
_FEWEST_FOR_A_BOUND, _FEWEST_DISTINCT = 30, 15
_THIN_END = 6  # an end thins out if its density is under 1/(this × the spread), or 42% of a normal's peak
# A bound that is no natural limit needs more evidence. The outermost √n observations must span under 0.6 of
# the range of the next 2√n. A flat density gives 0.5.
_FEWEST_FOR_ANY_BOUND, _FLAT_END = 200, 0.6
DISCRETE = Note(
    "discrete", "There are too few distinct values for a curve; draw each one's share as a bar.", doubt=True
)


@dataclass(frozen=True)
class Shape:
    """A sample's outliers, tails and abrupt ends."""

    bulk: Bounds  # the range worth plotting
    outliers: int  # how many observations lie far outside the bulk
    heavy_tail: bool
    likely_bounds: tuple[float | None, float | None]  # where the data stop abruptly, below and above
    lone_outlier: float | None = None  # its value, if there is just one


def find_shape(support: Support) -> Shape:
    """Look for abrupt ends, then for a heavy tail, and without one for outliers."""
    points = support.points
    least, greatest = support.ends
    likely_bounds = (_likely_bound(support, upper=False), _likely_bound(support, upper=True))
    trim = max(_TRIM, 1.01 * support.floor)  # at least one observation on each side
    centre_low, centre_high = support.value_at(trim), support.value_at(1 - trim)
    width = centre_high - centre_low
    if support.n < _FEWEST_FOR_OUTLIERS or width <= 0:
        return Shape((least, greatest), outliers=0, heavy_tail=False, likely_bounds=likely_bounds)
    if _has_heavy_tail(support):
        bulk = (max(least, centre_low - width), min(greatest, centre_high + width))
        return Shape(bulk, outliers=0, heavy_tail=True, likely_bounds=likely_bounds)
    start, stop = _without_outliers(points, centre_low, centre_high)
    outlying = np.concatenate([support.all_masses[:start], support.all_masses[stop:]])
    # Under sampling weights a mass is not a count, so count the values that have any weight to speak of.
    weighted = support.squares is not None
    outliers = int(np.sum(outlying > 1e-9)) if weighted else round(outlying.sum() * support.n)
    bulk = (float(points[start]), float(points[stop - 1]))
    for end in bulk:
        support.require_exact(end)
    lone = float(np.r_[points[:start], points[stop:]][outlying.argmax()]) if outliers == 1 else None
    return Shape(bulk, outliers, heavy_tail=False, likely_bounds=likely_bounds, lone_outlier=lone)


def shape_of_classes(support: Support, edges: Floats) -> Shape:
    """`find_shape` for a table of classes, whose values reach as far as the edges and no further."""
    shape = find_shape(replace(support, floor=max(support.floor, 1 / _MOST_IN_CLASSES)))
    outermost = float(edges[edges < support.points[0]].max()), float(edges[edges > support.points[-1]].min())
    lower, upper = (
        None if found is None else outermost[side] for side, found in enumerate(shape.likely_bounds)
    )
    # A wide class is not an outlier, so the bulk is the whole table.
    return Shape(outermost, outliers=0, heavy_tail=shape.heavy_tail, likely_bounds=(lower, upper))


def _without_outliers(points: Floats, centre_low: float, centre_high: float) -> tuple[int, int]:
    """The start and stop of the slice of points that leaves out the outliers."""
    width = centre_high - centre_low
    first, last = np.searchsorted(points, [centre_low - width, centre_high + width])
    may_be_apart = len(points) >= _FEWEST_FOR_A_BOUND

    def count(inwards: Floats, centre_end: float, other_end: float) -> int:
        """An outlier is far from the centre across a wide gap, or across one wider than all the rest."""
        if len(inwards) < 2:
            return 0
        gaps = np.abs(np.diff(inwards))
        is_far = (np.abs(inwards[:-1] - centre_end) > _OUTLIER_DISTANCE * width) & (gaps > width)
        outliers = np.flatnonzero(is_far | (may_be_apart & (gaps > np.abs(other_end - inwards[1:]))))
        return int(outliers[-1]) + 1 if len(outliers) else 0

    below = count(points[: first + 1], centre_low, points[-1])
    return below, len(points) - count(points[last - 1 :][::-1], centre_high, points[below])


def _has_heavy_tail(support: Support) -> bool:
    """Whether a tail is long at both the 95th and the 99th percentile. A few outliers do not make it so."""
    if 1 / support.floor < _FEWEST_FOR_A_TAIL:
        return False
    median = support.value_at(0.5)
    for shares in ((0.75, 0.95, 0.99), (0.25, 0.05, 0.01)):
        near, mid, far = (abs(support.value_at(share) - median) for share in shares)
        is_long = _HEAVY_95 * near < mid < _CLUSTER_95 * near
        if is_long and far > max(_HEAVY_99 * near, _HEAVY_GROWTH * mid):
            return True
    return False


def _likely_bound(support: Support, upper: bool) -> float | None:
    """A limit at which the data stop while still dense, at the upper end or the lower."""
    n = 1 / support.floor
    if n < _FEWEST_FOR_A_BOUND or len(support.points) < _FEWEST_DISTINCT:
        return None
    edge = support.ends[upper]

    def range_of_outermost(share: float) -> float:
        """How far from the edge the outermost ``share`` of the data reaches."""
        return abs(support.value_at(1 - share if upper else share) - edge)

    share = n**-0.5  # the outermost √n observations
    outer = range_of_outermost(share)
    if outer > _THIN_END * share * min(support.local_scale, support.std):
        return None
    for limit in _NATURAL_UPPER_LIMITS if upper else _NATURAL_LOWER_LIMITS:
        clearance = limit - edge if upper else edge - limit
        if 0 <= clearance <= outer / 2:
            return limit
    inner = range_of_outermost(3 * share) - outer
    return edge if n >= _FEWEST_FOR_ANY_BOUND and outer < _FLAT_END * inner else None


def sample_notes(
    spectrum: Spectrum,
    shape: Shape,
    bounds: Bounds,
    scale: Scale,
    write: Callable[[float], str],
    share: float,
) -> list[Note]:
    """The notes on a sample. ``write`` formats a position on the ``scale`` in the data's own units.

    The spectrum's values are this ``share`` of the data, and the rest are censored.
    """
    support, ties = spectrum.support, spectrum.ties
    notes = rounding_notes(support, ties, scale, spectrum.resolution / spectrum.typical_h)
    notes += pile_notes(support, ties, write, share)
    if spectrum.cycle:
        message = (
            f"The density rises and falls in a cycle of about {spectrum.cycle * spectrum.unit:.3g}. Only a "
            "plain curve with a small h can follow it, so the recommended estimate and the modes may miss it."
        )
        notes.append(Note("cycle", message))
    if spectrum.n < _SMALL_SAMPLE:
        size = f"{spectrum.n:.3g} effective" if support.squares is not None else support.n
        message = f"With only {size} values any bandwidth is a rough guess; show the points themselves too."
        notes.append(Note("small-sample", message, doubt=True))
    if shape.outliers:
        low, high = map(write, shape.bulk)
        lone = shape.lone_outlier
        subject = f"{shape.outliers:,} values lie" if lone is None else f"1 value, {write(lone)}, lies"
        message = (
            f"{subject} far outside the bulk, which runs from {low} to {high}. "
            "Outliers inflate rules based on the standard deviation; check for errors or missing-value codes."
        )
        notes.append(Note("outliers", message))
    if shape.heavy_tail:
        if not scale.is_linear:
            remedy = "Bumps in the tail are single observations."
        else:
            remedy = f"Smooth on the {'log' if support.points[0] > 0 else 'asinh'} scale."
        notes.append(Note("heavy-tail", f"The tail is so long that no one bandwidth suits it all. {remedy}"))
    open_edges = [
        write(edge)
        for edge, bound in zip(shape.likely_bounds, bounds, strict=True)
        if edge is not None and math.isinf(bound)
    ]
    if open_edges:
        message = (
            f"The data stop abruptly at {' and '.join(open_edges)}, where the estimate spills over and is "
            "too low. If values cannot go further, set bounds."
        )
        notes.append(Note("boundary", message))
    return notes
