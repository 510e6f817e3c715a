"""The plots that a step can name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ...state.session import Session
from . import adaptive, bins, coverage, modes, points, samples, smoothing
from .base import Exhibit

# By the names in `lessons.names.PLOTS`.
EXHIBITS: dict[str, Callable[[Session], Exhibit[Any]]] = {
    "bells": points.Bells,
    "bells-score": points.BellsScore,
    "bells-criteria": points.BellsCriteria,
    "bells-periodogram": points.BellsPeriodogram,
    "estimates": smoothing.Estimates,
    "waves": smoothing.Waves,
    "criteria": smoothing.Criteria,
    "errors": smoothing.Errors,
    "periodogram": smoothing.Periodogram,
    "cloud": samples.Cloud,
    "choices": samples.Choices,
    "confidence": coverage.Confidence,
    "hits": coverage.Hits,
    "misses": coverage.Misses,
    "bumps": modes.Bumps,
    "mode-tree": modes.ModeTree,
    "sizer": modes.Sizer,
    "bins": bins.Bins,
    "shifted": bins.Shifted,
    **{rule: partial(bins.ByRule, rule) for rule in ("sturges", "scott", "wand")},
    "score": adaptive.Score,
    "intervals": adaptive.Intervals,
    "splits": adaptive.Splits,
}
