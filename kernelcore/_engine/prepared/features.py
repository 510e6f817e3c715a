"""What is awkward about a sample, each finding in plain words with its remedy."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..numerics.scales import Scale
from ..recording.conversion import Conversion
from ..spectrum.spectrum import Spectrum
from ..support.binning import Bounds
from ..support.support import Support

Writer = Callable[[float], str]
_NATURAL_LOWER_LIMITS = (0.0,)
_NATURAL_UPPER_LIMITS = (0.0, 1.0, 100.0)  # of negative quantities, shares and percentages
_MOST_IN_CLASSES = 1000  # how many observations a table of classes is worth, as to how its values end
DISCRETE = Note(
    "discrete", "There are too few distinct values for a curve; draw each one's share as a bar.", doubt=True
)


@dataclass(frozen=True)
class Shape:
    """How a sample ends on each side."""

    bulk: Bounds  # the range worth plotting
    outliers: int  # how many observations lie far outside the bulk
    heavy_tail: bool
    likely_bounds: tuple[float | None, float | None]  # where the data stop abruptly, below and above
    lone_outlier: float | None = None  # its place, if there is just one


def find_shape(support: Support) -> Shape:
    """Look for abrupt ends, then for a heavy tail, and without one for outliers."""
    points = support.points
    least, greatest = float(points[0]), float(points[-1])
    likely_bounds = (_likely_bound(support, upper=False), _likely_bound(support, upper=True))
    # The centre is the middle 80%, or less if that is needed to leave out one observation on each side.
    trim = max(0.1, 1.01 * support.floor)
    centre_low, centre_high = support.value_at(trim), support.value_at(1 - trim)
    width = centre_high - centre_low
    if support.n < 5 or width <= 0:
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
    # A long class is no outlier, and a table is drawn whole.
    return Shape(outermost, outliers=0, heavy_tail=shape.heavy_tail, likely_bounds=(lower, upper))


def _without_outliers(points: Floats, centre_low: float, centre_high: float) -> tuple[int, int]:
    """The start and stop of the slice of points that leaves out the outliers.

    An outlier is more than four times the centre's width away from the centre, and a gap wider than
    the centre separates it from the rest.
    """
    width = centre_high - centre_low
    first_near, first_beyond = np.searchsorted(points, [centre_low - 4 * width, centre_high + 4 * width])
    gaps_below = np.flatnonzero(np.diff(points[: first_near + 1]) > width)
    gaps_above = np.flatnonzero(np.diff(points[first_beyond - 1 :]) > width)
    start = gaps_below[-1] + 1 if len(gaps_below) else 0
    stop = first_beyond + gaps_above[0] if len(gaps_above) else len(points)
    return int(start), int(stop)


def _has_heavy_tail(support: Support) -> bool:
    """Whether a tail keeps stretching at every depth, which a few stray values do not."""
    if 1 / support.floor < 100:
        return False
    median = support.value_at(0.5)
    for shares in ((0.75, 0.95, 0.99), (0.25, 0.05, 0.01)):
        # For a normal density these distances from the median are in the ratio 1 : 2.4 : 3.4.
        near, mid, far = (abs(support.value_at(share) - median) for share in shares)
        stretches = 4 * near < mid < 1000 * near  # any further out is a separate cluster, not a tail
        keeps_stretching = far > max(12 * near, 1.5 * mid)
        if near > 0 and stretches and keeps_stretching:
            return True
    return False


def _likely_bound(support: Support, upper: bool) -> float | None:
    """A limit at which the data stop while still dense, at the upper end or the lower."""
    n = 1 / support.floor
    if n < 30 or len(support.points) < 15:
        return None
    edge = float(support.points[-1 if upper else 0])

    def room_taken_by(share: float) -> float:
        """How far from the edge the outermost ``share`` of the data reaches."""
        return abs(support.value_at(1 - share if upper else share) - edge)

    share = n**-0.5  # the outermost √n observations
    outer = room_taken_by(share)
    thins_out = outer > 6 * share * min(support.local_scale, support.std)
    if thins_out:
        return None
    for limit in _NATURAL_UPPER_LIMITS if upper else _NATURAL_LOWER_LIMITS:
        clearance = limit - edge if upper else edge - limit
        if 0 <= clearance <= outer / 2:
            return limit
    # Away from a natural limit, ask for more evidence. Where the density is flat, the outermost √n
    # observations take half the room of the next 2√n.
    inner = room_taken_by(3 * share) - outer
    return edge if n >= 200 and outer < 0.6 * inner else None


def describe(spectrum: Spectrum, shape: Shape, bounds: Bounds, scale: Scale, written: Writer) -> list[Note]:
    """The notes on a sample's ties, size, outliers, tails and unbounded abrupt ends.

    ``written`` gives a place on the ``scale`` in the data's own terms.
    """
    notes = _tie_notes(spectrum, scale, written)
    if spectrum.cycle:
        message = (
            f"The density rises and falls in a cycle of about {spectrum.cycle * spectrum.unit:.3g}. Only a "
            "plain curve with a small h can follow it, so the recommended estimate and the modes may miss it."
        )
        notes.append(Note("cycle", message))
    if spectrum.n < 9.5:
        size = f"{spectrum.n:.3g} effective" if spectrum.support.squares is not None else spectrum.support.n
        message = f"With only {size} values any bandwidth is a rough guess; show the points themselves too."
        notes.append(Note("small-sample", message, doubt=True))
    if shape.outliers:
        low, high = map(written, shape.bulk)
        lone = shape.lone_outlier
        subject = f"{shape.outliers:,} values lie" if lone is None else f"1 value, {written(lone)}, lies"
        message = (
            f"{subject} far outside the bulk, which runs from {low} to {high}. "
            "Rules based on the standard deviation suffer; check for errors or missing-value codes."
        )
        notes.append(Note("outliers", message))
    if shape.heavy_tail:
        if not scale.is_linear:
            remedy = "Bumps in the tail are single observations."
        else:
            remedy = f"Smooth on the {'log' if spectrum.support.points[0] > 0 else 'asinh'} scale."
        notes.append(Note("heavy-tail", f"The tail is so long that no one bandwidth suits it all. {remedy}"))
    open_edges = [
        written(edge)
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


def note_on(conversion: Conversion) -> Note:
    """What a change of unit between two roundings has done."""
    message = (
        "The counts go up and down in a regular comb, which comes from the recording: the values seem "
        "to have been rounded in another unit, then converted and rounded again. The first step was "
        f"about {conversion.old_step:.3g}. 'auto', the default histogram and the modes allow for it."
    )
    return Note("converted-units", message)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else f"{100 * share:.1g}%"


def _tie_notes(spectrum: Spectrum, scale: Scale, written: Writer) -> list[Note]:
    """The notes on rounding, point masses and heaping."""
    support, ties = spectrum.support, spectrum.ties
    masses = support.all_masses
    notes = []
    coarse_enough_to_matter = spectrum.resolution > spectrum.typical_h / 50
    if ties.step and scale.is_linear and coarse_enough_to_matter and support.has_ties:
        many = f", and many of them to {ties.second_step:.4g}" if ties.second_step else ""
        message = (
            f"Values are rounded to steps of {ties.step:.4g}{many}; an h under half a step shows only that."
        )
        notes.append(Note("rounded", message))
    elif ties.grain and not (ties.step or ties.in_classes) and coarse_enough_to_matter and support.has_ties:
        message = (
            f"Values are rounded, and on this scale the steps are up to {ties.grain:.3g} wide; an h under "
            "half of that shows only the rounding."
        )
        notes.append(Note("rounded", message))
    for index in ties.caps:
        extreme, kind, beyond = ("greatest", "cap", "larger") if index else ("least", "floor", "smaller")
        message = (
            f"Values pile up on the {extreme}, {written(support.points[index])}. That looks like a {kind}: "
            f"any {beyond} ones were recorded as this, so the pile is no mode, and the shape beyond it is "
            "unknown."
        )
        notes.append(Note("cap", message))
    if len(ties.point_masses):
        places = " and ".join(
            f"{_percent(masses[i])} equal {written(support.points[i])}" for i in ties.point_masses
        )
        message = (
            f"Of the values, {places}: a point mass, which no density describes. "
            "'auto' is chosen for the other values; report the mass separately."
        )
        notes.append(Note("point-mass", message, doubt=True))
    if len(ties.piles):
        tallest_first = ties.piles[np.argsort(-ties.pile_excess)]
        tallest = np.sort(support.points[tallest_first[:3]])
        message = (
            f"Values pile up on {len(ties.piles):,} numbers, such as "
            f"{', '.join(map(written, tallest))}. Most selectors chase the piles; "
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
