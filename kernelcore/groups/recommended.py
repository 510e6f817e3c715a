"""The groups' recommended estimates as pictures on one axis, and the choice of that axis."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.errors import DataError
from .._engine.fitting.recommended import best_asinh
from .._engine.numerics.scales import LINEAR, LOG, Scale
from .._engine.prepared.rows import equals_any
from .._engine.prepared.sample import PreparedSample
from ..estimates.picture import RECOMMENDED, Picture, bounds_of, recommended_picture
from ..estimates.recommended import Estimate
from ..sample import prepare
from .split import FEWEST_VALUES, Group

_WORTH_A_SCALE = 1.5  # a judgement: the factor by which a scale must widen the typical group on the page
_TWELFTHS = np.arange(1, 12) / 12  # the quantiles among which a group's narrowest third is sought
_PLACES_ON_AXIS = 400  # enough for a straight piece of a curve to bend smoothly on another scale
_MOST_BARS = 25  # distinct values; a judgement of how many bars can be compared between groups
# Judgements. Beside curves, a discrete group is spikes if it has so few values, or one holds over this share.
_MOST_SPIKES, _DOMINANT = 3, 0.5
_NOTICEABLE = 0.01  # a judgement: a smaller share at another group's point mass hardly changes an overlap

Fitter = Callable[..., Estimate]  # a group's recommended estimate, with any further options


def common_scale(whole: PreparedSample, groups: list[Group]) -> Scale:
    """The scale of the axis: log or asinh if the typical group's peak then takes up far more of it.

    The pooled values alone cannot decide, since groups that lie apart make their mixture look skewed.
    """
    samples = [group.sample for group in groups if group.sample is not None]
    are_few_steps = whole.support.span <= _MOST_BARS * (whole.continuous_part.resolution or 0)
    if not whole.axis.has_zero or whole.is_discrete or are_few_steps or not samples:
        return LINEAR
    try:
        scale = LOG if whole.support.points[0] > 0 else best_asinh(whole)
        if not whole.on_scale(scale).needs_scaled_axis:
            return LINEAR
    except DataError:  # floats cannot hold the values on that scale
        return LINEAR
    quantiles = np.array([[each.continuous_part.support.quantile(p) for p in _TWELFTHS] for each in samples])
    quantiles = quantiles[quantiles[:, 0] < quantiles[:, -1]]
    ends = np.array([each.shape.bulk for each in samples])

    def typical_width(on: Scale) -> float:
        places = on.forward(quantiles)
        thirds = places[:, 4:] - places[:, :-4]
        narrowest = np.where(thirds > 0, thirds, np.inf).min(axis=1)  # a third on one value has no width
        return float(np.exp(np.log(narrowest).mean()) / np.ptp(on.forward(ends)))

    return (
        scale if len(quantiles) and typical_width(scale) > _WORTH_A_SCALE * typical_width(LINEAR) else LINEAR
    )


def recommended_pictures(
    whole: PreparedSample, groups: list[Group], estimates: dict[Group, Estimate], fit: Fitter
) -> dict[Group, Picture]:
    """A picture on the scale of ``whole`` for each group that is not shown as points.

    A group that is discrete only for being small is given a curve if the others have one. As spikes, it could
    not be compared with them, and would seem not to overlap them at all.
    """
    plain, fits = whole.in_data_units, estimates.values()
    has_few_values = len(plain.support.points) <= min(_MOST_BARS, plain.n / 2)
    # Among few values, a pile may be a point mass in one group and not in the next. Bars treat all alike.
    if (has_few_values and any(each.point_masses and not each.discrete for each in fits)) or (
        plain.is_discrete and all(each.discrete for each in fits)
    ):
        return {group: _shares(group) for group in groups if group.rows.n >= FEWEST_VALUES}
    drawn = (group for group in groups if group in estimates or group.is_constant)
    return {group: _beside_curves(group, estimates.get(group), fit) for group in drawn}


def _beside_curves(group: Group, estimate: Estimate | None, fit: Fitter) -> Picture:
    if estimate is not None and estimate.discrete:
        shares = estimate.point_masses.values()
        estimate = (
            fit(group, variable=False) if len(shares) > _MOST_SPIKES and max(shares) <= _DOMINANT else None
        )
    return _shares(group) if estimate is None else _curve(group, estimate)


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


def with_like_point_masses(pictures: dict[Group, Picture], fit: Fitter) -> dict[Group, Picture]:
    """The pictures, with a value that is a point mass in one group set aside in the others too.

    Otherwise two groups with nearly the same pile would not overlap there at all.
    """
    alike = dict(pictures)
    for group, shares in smoothed_over(pictures).items():
        masses = pictures[group].point_masses | shares
        rest = replace(group, rows=group.rows.take(~equals_any(group.on_scale, list(masses))))
        refitted = _beside_curves(rest, fit(rest), fit) if rest.sample else None
        if refitted is None or refitted.is_discrete:  # too little is left, so the first curve is kept
            refitted = replace(pictures[group], point_masses={})
        area = max(1 - sum(masses.values()), 0)
        masses |= {place: area * share for place, share in refitted.point_masses.items()}
        height = max(1 - sum(masses.values()), 0) / np.trapezoid(refitted.y, refitted.x)
        alike[group] = replace(refitted, y=height * refitted.y, point_masses=masses)
    return alike


def _curve(group: Group, estimate: Estimate) -> Picture:
    whole = group.whole
    sample = prepare(group.rows.prepared(), bounds_of(estimate)).on_scale(whole.scale)
    if whole.scale.is_linear:
        return recommended_picture(estimate, sample)
    low, high = whole.support.ends
    margin = (high - low) / 2
    through = whole.scale.inverse(np.linspace(low - margin, high + margin, _PLACES_ON_AXIS))
    picture = recommended_picture(estimate, sample, through)
    places = whole.scale.forward(np.array(list(estimate.point_masses))).tolist()
    return replace(picture, point_masses=dict(zip(places, estimate.point_masses.values(), strict=True)))


def _shares(group: Group) -> Picture:
    """Each value's share, with no curve."""
    values, which = np.unique(group.on_scale, return_inverse=True)
    shares = dict(zip(values.tolist(), np.bincount(which, group.masses).tolist(), strict=True))
    return Picture(group.sample or group.whole, np.empty(0), np.empty(0), shares, np.zeros_like, RECOMMENDED)
