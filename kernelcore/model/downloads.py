"""The curves on screen, as tables to download."""

from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Floats
from .._engine.prepared import PreparedSample
from .._engine.search import log_grid
from ..diagnosis.modes.api import modes_of
from ..diagnosis.noise import variability_band
from ..estimates.curves import values_at
from .results import Results

if TYPE_CHECKING:
    import pandas as pd


def curves_table(results: Results) -> "pd.DataFrame":
    """Any recommended estimate, the user's and each shown selector's, on one grid, as they are drawn.

    A point mass is a spike and no part of a curve, so each curve's area is the share of the other
    values. On a scale other than the linear one, the curves in the data's own units come first and
    those on that scale follow. The last two columns are the edges of the user's curve's variability band,
    in the data's own units.
    """
    import pandas as pd

    dataset, sample = results.dataset, results.sample
    bandwidths = {"yours": results.h}
    for shown in results.shown:
        if shown.h is not None:
            bandwidths[shown.selector.name] = shown.h
    grid = _grid(sample, min(bandwidths.values()), max(bandwidths.values()))

    curves: dict[str, Floats] = {}
    if dataset.picture and not dataset.picture.estimate.discrete:
        values = sample.scale.inverse(grid)
        heights = dataset.picture.estimate.pdf(dataset.plain.axis.in_own_terms(values))
        curves["recommended"] = heights / sample.scale.slope(values)
    for name, h in bandwidths.items():
        heights = values_at(sample.continuous_part, h, results.kernel, grid)
        curves[f"{name} (h = {h:.6g})"] = dataset.continuous_share * heights

    places = sample.scale.inverse(grid)
    slope = sample.scale.slope(places)
    columns = [(dataset.name, places), *((label, heights * slope) for label, heights in curves.items())]
    if not sample.scale.is_linear:
        columns.append((sample.scale.formula(dataset.name), grid))
        columns += [(f"{label}, {sample.scale.name} scale", heights) for label, heights in curves.items()]
    x, low, high = variability_band(sample.continuous_part, results.h, results.kernel)
    for label, edge in (("yours − 1.96 s.e.", low), ("yours + 1.96 s.e.", high)):
        columns.append((label, dataset.continuous_share * slope * np.interp(grid, x, edge)))
    # A list, because the user's column may have the name of one of ours.
    names, values = zip(*columns, strict=True)
    return pd.DataFrame(np.column_stack(values), columns=list(names))


def modes_table(results: Results) -> "pd.DataFrame":
    """The table of modes, as `kernelcore.find_modes` gives it."""
    return modes_of(results.of_sample.evidence.grading).table


def criteria_table(results: Results) -> "pd.DataFrame":
    """The shown criteria against h, as `kernelcore.criterion` gives them."""
    import pandas as pd

    h = log_grid(*results.of_sample.h_range, 18)
    columns = {"h": h}
    for shown in results.shown:
        if shown.criterion is not None:
            columns[shown.selector.name] = shown.criterion_at(h)
    return pd.DataFrame(columns)


def _grid(sample: PreparedSample, least_h: float, greatest_h: float) -> Floats:
    """Places across the bulk of the data, about four to the least bandwidth."""
    low, high = sample.shape.bulk
    low = max(low - 3 * greatest_h, sample.bounds[0])
    high = min(high + 3 * greatest_h, sample.bounds[1])
    size = int(np.clip(4 * (high - low) / least_h, 512, 20_000))
    return np.linspace(low, high, size)
