"""Adaptive estimation of a location or of slopes, from a spline estimate of the score f′/f (Jin 1992).

Attributes
----------
ERROR_LAWS : mapping of str to ErrorLaw
    The error distributions of the paper's simulation study, by name.
PLACEMENTS : tuple of str
    The ways of placing knots that ``placement=`` takes.

Examples
--------
>>> list(ERROR_LAWS)
['normal', 'cauchy', 't3', 'beta', 'bimodal', 'contaminated', 'lognormal']
>>> PLACEMENTS
('quantiles', 'forward')
"""

from .estimators import adaptive_location, adaptive_regression
from .laws import ERROR_LAWS, ErrorLaw, draw_design
from .placement import PLACEMENTS
from .results import AdaptiveLocation, AdaptiveRegression
from .rivals import RivalLocation, RivalRegression, location_rivals, regression_rivals
from .selection import KnotSelection
from .spline import Score

__all__ = [
    "ERROR_LAWS",
    "PLACEMENTS",
    "AdaptiveLocation",
    "AdaptiveRegression",
    "ErrorLaw",
    "KnotSelection",
    "RivalLocation",
    "RivalRegression",
    "Score",
    "adaptive_location",
    "adaptive_regression",
    "draw_design",
    "location_rivals",
    "regression_rivals",
]
