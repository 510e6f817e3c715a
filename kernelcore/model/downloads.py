"""The curves on screen, as tables to download."""

from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Floats
from .._base.results import source_of
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import log_grid
from ..bivariate import Density2D
from ..diagnosis.modes.api import modes_of
from ..diagnosis.noise import variability_band
from ..estimates.curves import values_at
from ..groups.api import result_of
from ..groups.comparison import Comparison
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
    """The table of modes, as `kernelcore.find_modes` gives it. The untested tallest bump has no p-value."""
    table = modes_of(results.of_sample.evidence.grading).table
    return table.assign(p_value=table["p_value"].where(table["p_value"] > 0))


def criteria_table(results: Results) -> "pd.DataFrame":
    """The shown criteria against h, as `kernelcore.criterion` gives them."""
    import pandas as pd

    h = log_grid(*results.of_sample.h_range, 18)
    columns = {"h": h}
    for shown in results.shown:
        if shown.criterion is not None:
            columns[shown.selector.name] = shown.criterion_at(h)
    return pd.DataFrame(columns)


def groups_table(comparison: Comparison, is_own_h: bool) -> "pd.DataFrame":
    """The table of groups as `kernelcore.by_group` gives it, with each group's modes in one cell."""
    table = result_of(comparison, is_own_h).table
    return table.assign(modes=["; ".join(map(str, places)) for places in table["modes"]])


def group_curves_table(comparison: Comparison, is_own_h: bool) -> "pd.DataFrame":
    """Each smoothed group's curve and bands in the data's own units, one group under another.

    A curve's area is the share of its group that is not at a point mass.
    """
    import pandas as pd

    whole, parts = comparison.whole, []
    for group, evidence in comparison.evidence.items():
        sample, h = evidence.sample, comparison.h_of(group, is_own_h)
        assert h is not None
        grid = _grid(sample, h, h)
        x, low, high = variability_band(sample, h, comparison.kernel)
        curves = {"density": values_at(sample, h, comparison.kernel, grid)}
        curves |= {"less 1.96 s.e.": np.interp(grid, x, low), "plus 1.96 s.e.": np.interp(grid, x, high)}
        if not is_own_h and group in comparison.reference:
            x, low, high = comparison.reference[group]
            curves |= {"if equal, from": np.interp(grid, x, low), "if equal, to": np.interp(grid, x, high)}
        places = whole.scale.inverse(grid)
        factor = group.smoothed_share * whole.scale.slope(places)
        columns = {"group": group.name, "value": whole.in_data_units.axis.in_own_terms(places)}
        parts.append(pd.DataFrame(columns | {name: factor * heights for name, heights in curves.items()}))
    return (
        pd.concat(parts, ignore_index=True)
        if parts
        else pd.DataFrame({"group": [], "value": [], "density": []})
    )


def surface_table(estimate: Density2D) -> "pd.DataFrame":
    """A row for each place of the grid, which is thinned to some 200 along each axis."""
    import pandas as pd

    across, up = (slice(None, None, len(places) // 200 + 1) for places in (estimate.x, estimate.y))
    first, second = (margin.in_data_units for margin in source_of(estimate)[0].pairs.margins)
    x, y = np.meshgrid(first.axis.in_own_terms(estimate.x[across]), second.axis.in_own_terms(estimate.y[up]))
    table = pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "z": estimate.z[up, across].ravel()})
    return table.set_axis([first.name, second.name, "density"], axis=1)


def _grid(sample: PreparedSample, least_h: float, greatest_h: float) -> Floats:
    """Places across the bulk of the data, about four to the least bandwidth."""
    low, high = sample.shape.bulk
    low = max(low - 3 * greatest_h, sample.bounds[0])
    high = min(high + 3 * greatest_h, sample.bounds[1])
    size = int(np.clip(4 * (high - low) / least_h, 512, 20_000))
    return np.linspace(low, high, size)
