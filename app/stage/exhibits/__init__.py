"""The plots that a step can name."""

from . import adaptive, bins, modes, points, samples, smoothing
from .base import Exhibit

# By the names in `lessons.names.PLOTS`.
EXHIBITS: dict[str, type[Exhibit]] = {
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
    "bumps": modes.Bumps,
    "mode-tree": modes.ModeTree,
    "sizer": modes.Sizer,
    "bins": bins.Bins,
    "shifted": bins.Shifted,
    "sturges": bins.Sturges,
    "scott": bins.Scott,
    "wand": bins.Wand,
    "score": adaptive.Score,
    "intervals": adaptive.Intervals,
    "splits": adaptive.Splits,
}
