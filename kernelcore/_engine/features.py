"""What is awkward about a sample, each finding in plain words with its remedy."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.notes import Note
from .binning import Bounds
from .inputs import Axis
from .spectrum import Spectrum
from .support import Support


@dataclass(frozen=True)
class Shape:
    bulk: Bounds  # the range worth plotting
    outliers: int
    heavy_tail: bool
    likely_bounds: tuple[float | None, float | None]


def find_shape(support: Support) -> Shape:
    points = support.points
    low, high = float(points[0]), float(points[-1])
    edges = _likely_bound(support, upper=False), _likely_bound(support, upper=True)
    trim = max(0.1, 1.01 * support.floor)
    inner = support.value_at(trim), support.value_at(1 - trim)
    width = inner[1] - inner[0]
    if support.n < 5 or width <= 0:
        return Shape((low, high), 0, False, edges)
    if _has_heavy_tail(support):
        bulk = max(low, inner[0] - width), min(high, inner[1] + width)
        return Shape(bulk, 0, True, edges)
    # A far outlier lies well outside the central 80%, and across a gap as wide as that.
    first, last = np.searchsorted(points, [inner[0] - 4 * width, inner[1] + 4 * width])
    before = np.flatnonzero(np.diff(points[: first + 1]) > width)
    after = np.flatnonzero(np.diff(points[last - 1 :]) > width)
    start, stop = before[-1] + 1 if len(before) else 0, last + after[0] if len(after) else len(points)
    far = np.r_[support.all_masses[:start], support.all_masses[stop:]]
    count = round(far.sum() * support.n) if support.squares is None else int(np.sum(far > 1e-9))
    return Shape((float(points[start]), float(points[stop - 1])), count, False, edges)


def _has_heavy_tail(support: Support) -> bool:
    """Whether a tail keeps stretching at every depth, which a few stray values do not."""
    if 1 / support.floor < 100:
        return False
    median = support.value_at(0.5)
    for shares in ((0.75, 0.95, 0.99), (0.25, 0.05, 0.01)):
        near, mid, far = (abs(support.value_at(share) - median) for share in shares)
        if near > 0 and 4 * near < mid < 1000 * near and far > max(12 * near, 1.5 * mid):
            return True
    return False


def _likely_bound(support: Support, upper: bool) -> float | None:
    """A limit at which the data stop while still dense."""
    n = 1 / support.floor
    if n < 30 or len(support.points) < 15:
        return None
    share = n**-0.5
    edge = float(support.points[-1 if upper else 0])
    near, further = (abs(support.value_at(1 - s if upper else s) - edge) for s in (share, 3 * share))
    if near > 6 * share * min(support.local_scale, support.std):
        return None
    for limit in (0.0, 1.0, 100.0) if upper else (0.0,):
        room = limit - edge if upper else edge - limit
        if 0 <= room <= near / 2:
            return limit
    # Away from a natural limit, ask for more: no thinning out at all towards the edge.
    return edge if n >= 200 and near < 0.6 * (further - near) else None


def describe(spectrum: Spectrum, shape: Shape, bounds: Bounds, axis: Axis) -> list[Note]:
    notes = _tie_notes(spectrum, axis)
    if spectrum.n < 9.5:
        size = f"{spectrum.n:.3g} effective" if spectrum.support.squares is not None else spectrum.support.n
        message = f"With only {size} values any bandwidth is a rough guess; show the points themselves too."
        notes.append(Note("small-sample", message, doubt=True))
    if shape.outliers:
        low, high = map(axis.written, shape.bulk)
        subject = "1 value lies" if shape.outliers == 1 else f"{shape.outliers:,} values lie"
        message = (
            f"{subject} far outside the bulk, which runs from {low} to {high}. "
            "Rules based on the standard deviation suffer; check for errors or missing-value codes."
        )
        notes.append(Note("outliers", message))
    if shape.heavy_tail:
        positive = spectrum.support.points[0] > 0
        remedy = "Smooth on the log scale." if positive else "Bumps in the tail are single observations."
        notes.append(Note("heavy-tail", f"The tail is so long that no one bandwidth suits it all. {remedy}"))
    open_edges = [
        axis.written(edge)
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


def _tie_notes(spectrum: Spectrum, axis: Axis) -> list[Note]:
    support, ties = spectrum.support, spectrum.ties
    masses, notes = support.all_masses, []
    if ties.step and spectrum.resolution > spectrum.typical_h / 50 and len(masses) < support.n:
        message = f"Values are rounded to steps of {ties.step:.4g}; an h under half a step shows only that."
        notes.append(Note("rounded", message))
    if len(ties.point_masses):
        places = " and ".join(
            f"{masses[i]:.0%} equal {axis.written(support.points[i])}" for i in ties.point_masses
        )
        message = (
            f"Of the values, {places}: a point mass, which no density describes. "
            "'auto' is chosen for the other values; report the mass separately."
        )
        notes.append(Note("point-mass", message, doubt=True))
    if len(ties.piles):
        tallest = np.sort(support.points[ties.piles[np.argsort(-ties.pile_excess)[:3]]])
        message = (
            f"Values pile up on {len(ties.piles):,} numbers, such as "
            f"{', '.join(map(axis.written, tallest))}. Most selectors chase the piles; "
            "'auto' smooths over them."
        )
        notes.append(Note("heaped", message))
    elif ties.repeats and not len(ties.point_masses):
        message = (
            "Nearly every value repeats, which rounding does not explain; check for duplicated rows. "
            "Most selectors chase the repeats; 'auto' smooths over them."
        )
        notes.append(Note("heaped", message))
    return notes
