"""The groups' recommended estimates as pictures on one axis, and the choice of that axis."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.fitting.recommended import best_asinh
from .._engine.numerics.scales import LINEAR, LOG, Scale
from .._engine.prepared.rows import equals_any
from .._engine.prepared.sample import PreparedSample
from ..estimates.picture import RECOMMENDED, Picture, bounds_of, recommended_picture
from ..estimates.recommended import Estimate
from ..sample import prepare
from .split import Group

_WORTH_A_SCALE = 1.5  # a judgement: the factor by which a scale must widen the typical group on the page
_BODY = (0.25, 0.75)  # the quantiles between which a group's width is measured
_PLACES_ON_AXIS = 400  # enough for a straight piece of a curve to bend smoothly on another scale
_PIECES_OF_A_BAR = 8  # likewise for a bar's top
_MOST_BARS = 25  # distinct values; a judgement of how many bars can be compared between groups
_DOMINANT = 0.5  # a judgement: a value with more than this share of a discrete group is a spike, not a bar
_NOTICEABLE = 0.01  # a judgement: a smaller share at another group's point mass hardly changes an overlap


def common_scale(whole: PreparedSample, groups: list[Group]) -> Scale:
    """The scale of the axis: log or asinh if the typical group then takes up far more of it.

    The pooled values alone cannot decide, since groups that lie apart make their mixture look skewed.
    """
    samples = [group.sample for group in groups if group.sample is not None]
    if not whole.axis.has_zero or whole.is_discrete or not samples:
        return LINEAR
    try:
        scale = LOG if whole.support.points[0] > 0 else best_asinh(whole)
        if not whole.on_scale(scale).needs_scaled_axis:
            return LINEAR
    except DataError:  # floats cannot hold the values on that scale
        return LINEAR
    bodies = np.array([[each.continuous_part.support.quantile(p) for p in _BODY] for each in samples])
    bodies = bodies[bodies[:, 0] < bodies[:, 1]]
    ends = np.array([each.shape.bulk for each in samples])

    def typical_width(on: Scale) -> float:
        return float(np.exp(np.log(np.diff(on.forward(bodies))).mean()) / np.ptp(on.forward(ends)))

    return scale if len(bodies) and typical_width(scale) > _WORTH_A_SCALE * typical_width(LINEAR) else LINEAR


def recommended_pictures(
    whole: PreparedSample, groups: list[Group], estimates: dict[Group, Estimate]
) -> dict[Group, Picture]:
    """A picture on the scale of ``whole`` for each group that is not shown as points."""
    plain = whole.in_data_units
    # With few values, one group's pile may pass for a point mass and the next one's not. Bars treat all alike.
    has_few_values = len(plain.support.points) <= min(_MOST_BARS, plain.n / 2)
    if plain.is_discrete or has_few_values:
        are_discrete = [each.discrete for each in estimates.values()]
        are_spiked = any(each.point_masses for each in estimates.values())
        if (plain.is_discrete and all(are_discrete)) or (has_few_values and are_spiked):
            return {group: _shares(group, whole) for group in groups}
    curves = {group: _curve(group, each, whole) for group, each in estimates.items() if not each.discrete}
    others = {g: _shares(g, whole) for g in groups if g not in curves and (g in estimates or g.is_constant)}
    spikes = {place for picture in curves.values() for place in picture.point_masses}
    spikes |= {at for each in others.values() for at, share in each.point_masses.items() if share > _DOMINANT}
    if curves:
        others = {group: _spread(picture, group, whole, spikes) for group, picture in others.items()}
    return {group: picture for group in groups if (picture := curves.get(group) or others.get(group))}


def smoothed_over(pictures: dict[Group, Picture]) -> dict[Group, dict[float, float]]:
    """For each group that has them, its shares at others' point masses which its own curve smooths over."""
    spikes = sorted({place for picture in pictures.values() for place in picture.point_masses})
    found = {}
    for group, picture in pictures.items():
        if not picture.is_discrete:
            shares = {at: group.share_at(at) for at in spikes if at not in picture.point_masses}
            if noticeable := {at: share for at, share in shares.items() if share >= _NOTICEABLE}:
                found[group] = noticeable
    return found


def with_like_point_masses(
    pictures: dict[Group, Picture], fit: Callable[[Group], Estimate]
) -> dict[Group, Picture]:
    """The pictures, with a value that is a point mass in one group set aside in the others too.

    Otherwise two groups with nearly the same pile would not overlap there at all.
    """
    alike = dict(pictures)
    for group, shares in smoothed_over(pictures).items():
        masses = pictures[group].point_masses | shares
        rest = replace(group, rows=group.rows.take(~equals_any(group.on_scale, list(masses))))
        estimate = fit(rest) if rest.sample else None
        if estimate is None or estimate.discrete:
            alike[group] = _shares(group, group.whole)
            continue
        picture, area = _curve(rest, estimate, group.whole), 1 - sum(masses.values())
        masses |= {place: area * share for place, share in picture.point_masses.items()}
        alike[group] = replace(picture, y=area * picture.y, point_masses=masses)
    return alike


def _curve(group: Group, estimate: Estimate, whole: PreparedSample) -> Picture:
    sample = prepare(group.rows.prepared(), bounds_of(estimate)).on_scale(whole.scale)
    if whole.scale.is_linear:
        return recommended_picture(estimate, sample)
    low, high = whole.support.ends
    margin = (high - low) / 2
    through = whole.scale.inverse(np.linspace(low - margin, high + margin, _PLACES_ON_AXIS))
    picture = recommended_picture(estimate, sample, through)
    places = whole.scale.forward(np.array(list(estimate.point_masses))).tolist()
    return replace(picture, point_masses=dict(zip(places, estimate.point_masses.values(), strict=True)))


def _shares(group: Group, whole: PreparedSample) -> Picture:
    """Each value's share, with no curve."""
    values, which = np.unique(group.on_scale, return_inverse=True)
    shares = dict(zip(values.tolist(), np.bincount(which, group.masses).tolist(), strict=True))
    return Picture(group.sample or whole, np.empty(0), np.empty(0), shares, np.zeros_like, RECOMMENDED)


def _spread(picture: Picture, group: Group, whole: PreparedSample, spikes: set[float]) -> Picture:
    """A discrete group beside curves. Each share is spread over the rounding step, as the curves' are.

    Otherwise it could not be read on their axis, and would seem not to overlap them at all.
    """
    scale = whole.scale
    own = group.sample.in_data_units.continuous_part.resolution if group.sample else None
    step = own or whole.in_data_units.continuous_part.resolution
    spread = {place: share for place, share in picture.point_masses.items() if place not in spikes}
    if not step or not spread:
        return picture
    values = scale.inverse(np.array(list(spread)))
    half = min(step, np.diff(values).min(initial=np.inf)) / 2
    # Each bar is a hair narrower than its step, so that the places rise from one bar to the next.
    offsets = half * (1 - 1e-6) * np.r_[-1, np.linspace(-1, 1, _PIECES_OF_A_BAR + 1), 1]
    tops = np.r_[0, np.ones(_PIECES_OF_A_BAR + 1), 0] / (2 * half)
    x, y = scale.curve_on_scale(
        np.add.outer(values, offsets).ravel(), np.outer(list(spread.values()), tops).ravel()
    )

    def heights_at(places: Floats) -> Floats:
        return np.asarray(np.interp(places, x, y, 0, 0))

    masses = {place: share for place, share in picture.point_masses.items() if place in spikes}
    return replace(picture, x=x, y=y, point_masses=masses, heights_at=heights_at)
