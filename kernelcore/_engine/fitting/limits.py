"""Candidate bounds: where a sample's values cannot go, and where they may stop abruptly."""

import math
import re
from typing import NamedTuple

import numpy as np

from ..prepared.sample import PreparedSample

_CEILINGS = (1.0, 100.0)  # of shares and percentages
_FEWEST_ON_A_CEILING = 2.5  # observations; a fraction, since weights make counts so
_SAYS_SHARE = re.compile(r"%|(?<![a-z])(pct|perc|percent|percentage|prop|proportion|share|fraction)(?![a-z])")
# Data that run up to a limit leave an exponential gap to it, which is under 3 mean spacings 95% of the time.
_WITHIN_SPACINGS = 3
_OUTERMOST = 8  # the mean spacing is measured over this many gaps at the end
_VISIBLE_SHARE = 0.02  # with this share of the data on a limit, cutting its rounding step in half would show


class Side(NamedTuple):
    """One side's ``limit``, which always applies, and a tighter ``edge``, used if it improves the fit."""

    limit: float
    edge: float


def candidate_bounds(sample: PreparedSample, upper: bool) -> Side:
    """The limit and the edge on the upper or the lower side.

    The limit is 0 for data of one sign, 1 or 100 for shares or percentages that crowd against it, or a point
    mass at the extreme. The edge lies just beyond the extreme. The lower side is handled by negating it.
    """
    sign, step = (1 if upper else -1), sample.continuous_part.resolution or 0.0
    extreme = sign * sample.support.ends[upper]
    spacing, share_on_extreme = _spacing_at_end(sample.continuous_part, upper)
    margin = max(step / 2, spacing)
    if sample.class_edges is not None:  # the values reach to the edge of the outermost class
        outer = sign * sample.class_edges
        margin = float(outer[outer > extreme].min()) - extreme
        spacing = max(spacing, margin)
    limit = math.inf
    if sample.axis.has_zero and extreme <= 0:
        limit = 0.0
    elif sample.axis.kind == "number" and upper and sample.support.points[0] >= 0:
        limit = _ceiling(sample)
    if sample.continuous_part is not sample and sign * extreme in sample.point_masses:  # a cap or a floor
        limit = min(limit, extreme)
    # A rounded value on the limit stands for the half step beyond it too.
    continuous_extreme = sign * sample.continuous_part.support.ends[upper]
    if limit - continuous_extreme < step / 2 and share_on_extreme >= _VISIBLE_SHARE:
        limit = continuous_extreme + step / 2
    edge = max(continuous_extreme + margin, extreme)
    if limit - continuous_extreme <= _WITHIN_SPACINGS * spacing:
        edge = limit
    return Side(sign * limit + 0.0, sign * min(edge, limit) + 0.0)  # adding 0.0 turns −0.0 into 0.0


def _ceiling(sample: PreparedSample) -> float:
    """1 or 100, if the values crowd against it or are known to be shares. Otherwise ∞."""
    support = sample.support
    top = next((top for top in _CEILINGS if top / 2 < support.ends[1] <= top), math.inf)
    are_shares = sample.ties.ratio_width or _SAYS_SHARE.search((sample.name or "").lower())
    are_on_it = support.ends[1] == top and support.all_masses[-1] > _FEWEST_ON_A_CEILING * support.floor
    # Among heaped values a pile on 100 is no crowd, but one round number of many.
    are_crowded = (are_on_it or sample.shape.likely_bounds[1] == top) and not sample.ties.heaping
    return top if are_shares or are_crowded else math.inf


def _spacing_at_end(sample: PreparedSample, upper: bool) -> tuple[float, float]:
    """The mean spacing of the outermost observations, and the share of the data on the extreme itself."""
    support = sample.support
    inward = slice(None, -_OUTERMOST - 2, -1) if upper else slice(_OUTERMOST + 1)
    values, masses = support.points[inward], support.all_masses[inward]
    observations = max(float(np.sum(masses[:-1])) / support.floor, len(values) - 1)
    return abs(float(values[-1] - values[0])) / observations, float(masses[0])
