"""The curves on screen, as tables to download."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.results import source_of
from .._engine.spectrum.search import log_grid
from ..bivariate import Density2D
from ..bivariate.recommended.by_group import Joint
from ..diagnosis.graded_bumps import GradedBumps
from ..diagnosis.modes.api import bumps_table
from ..diagnosis.modes.table import rows_of
from ..estimates.band import BAND_LEVEL, Band
from ..estimates.picture import Picture
from ..estimates.recommended import limits_at
from ..groups.api import result_of
from ..groups.summary import Summary
from ..selectors import SELECTORS
from .dataset import Dataset
from .results import Results

if TYPE_CHECKING:
    import pandas as pd

_YOURS = "yours"  # heads the curve at the user's h


def curves_table(results: Results) -> "pd.DataFrame":
    """Any recommended estimate, the user's and each shown selector's, on one grid, as they are drawn.

    A point mass is a spike and no part of a curve, so each curve's area is the share of the other
    values. On a scale other than the linear one, the curves in the data's own units come first and
    those on that scale follow. A censored tail has no curve, but a column that holds its share. Then come the
    edges of the user's curve's variability band, and last those of the recommended estimate's 95% band, all
    in the data's own units.
    """
    import pandas as pd

    dataset, sample, pictures = results.dataset, results.sample, results.pictures or [results.picture]
    grid = _grid(pictures)
    curves = {_heading(picture): picture.heights_at(grid) for picture in pictures}
    places = sample.scale.inverse(grid)
    slope = sample.scale.slope(places)
    columns = [(_place_heading(dataset), places)]
    columns += [(label, heights * slope) for label, heights in curves.items()]
    if not sample.scale.is_linear:
        columns.append((sample.scale.formula(dataset.name), grid))
        columns += [(f"{label}, {sample.scale.name} scale", heights) for label, heights in curves.items()]
    recorded = results.of_picture.sample
    for side, tail in recorded.tails.items():
        columns.append((f"share {side} {recorded.written(tail.limit)}", np.full(len(grid), tail.share)))
    if not dataset.blocks_plain_tools and (yours := results.of_h.picture) in pictures:
        name = yours.method or _YOURS
        edges = _edges_on(grid, yours.band, f"{name} − 1.96 s.e.", f"{name} + 1.96 s.e.")
        columns += [(label, heights * slope) for label, heights in edges.items()]
    if dataset.recommendation and not dataset.recommendation.estimate.discrete:
        low, high = limits_at(dataset.recommendation.estimate, places, BAND_LEVEL)
        columns += [("recommended, 95% band from", low), ("recommended, 95% band to", high)]
    # A list, because the user's column may have the name of one of ours.
    names, values = zip(*columns, strict=True)
    table = pd.DataFrame(np.column_stack(values), columns=list(names))
    if dataset.plain.axis.kind == "datetime":
        table.isetitem(0, dataset.plain.axis.to_data_type(places))
    return table


def _place_heading(dataset: Dataset) -> str:
    """The column's name, with what its numbers count if they are not the values as they were read."""
    axis = dataset.plain.axis
    if axis.fold:
        return f"{dataset.name} ({axis.fold.unit} from {axis.fold.start})"
    if axis.kind == "duration":
        return f"{dataset.name} ({axis.time_unit})"
    if axis.origin:  # a float cannot hold the sum
        return f"{dataset.name} {'−' if axis.origin > 0 else '+'} {abs(axis.origin)}"
    return dataset.name


def _heading(picture: Picture) -> str:
    name = picture.method or _YOURS
    return f"{name} (h = {picture.h:.6g})" if picture.h else name


def _edges_on(grid: Floats, band: Band | None, low: str, high: str) -> dict[str, Floats]:
    """The edges of any band at these places, under the headings ``low`` and ``high``."""
    if band is None:
        return {}
    return {low: np.interp(grid, band.x, band.low), high: np.interp(grid, band.x, band.high)}


def modes_table(bumps: GradedBumps) -> "pd.DataFrame":
    """A curve's bumps, in the columns of `kernelcore.find_modes`. An untested bump has no p-value."""
    grading = bumps.grading
    table = bumps_table(rows_of(grading) if grading.is_discrete else bumps.rows, grading.sample.axis)
    return table.assign(p_value=table["p_value"].where(table["p_value"] > 0))


def selectors_table(results: Results) -> "pd.DataFrame":
    """Every selector's answer as `kernelcore.compare` gives it, with the families named as on the page."""
    return results.table().assign(family=[selector.family_label for selector in SELECTORS.values()])


def criteria_table(results: Results) -> "pd.DataFrame":
    """The shown criteria against h, as `kernelcore.criterion` gives them."""
    import pandas as pd

    h = log_grid(*results.of_sample.h_range, 18)
    columns = {"h": h}
    for shown in results.shown:
        if shown.criterion is not None:
            columns[shown.selector.name] = shown.criterion_at(h)
    return pd.DataFrame(columns)


def groups_table(summary: Summary) -> "pd.DataFrame":
    """The table of groups as `kernelcore.by_group` gives it, with each group's modes in one cell."""
    table = result_of(summary).table
    return table.assign(modes=["; ".join(map(str, places)) for places in table["modes"]])


def overlaps_table(summary: Summary) -> "pd.DataFrame":
    """The overlap coefficient of each two groups, with a row and a column for each."""
    import pandas as pd

    names = [group.name for group in summary.groups]
    return pd.DataFrame(summary.overlaps, pd.Index(names, name=summary.comparison.by), names)


def group_curves_table(summary: Summary) -> "pd.DataFrame":
    """Each smoothed group's curve and bands in the data's own units, one group under another.

    A curve's area is the share of its group that is not at a point mass. A recommended estimate has a row
    for each of those too.
    """
    import pandas as pd

    comparison, parts = summary.comparison, []
    whole = comparison.whole
    for group in summary.groups:
        picture = comparison.pictures.get(group)
        if picture is None:
            continue
        if comparison.is_recommended:
            grid = np.union1d(picture.x, list(picture.point_masses))
            curves = {"density": np.interp(grid, picture.x, picture.y, 0, 0) if len(picture.x) else 0 * grid}
            edges = _edges_on(grid, picture.band, "95% band from", "95% band to")
            curves |= {name: np.where(np.isin(grid, picture.x), edge, np.nan) for name, edge in edges.items()}
        else:
            grid = _grid([picture])
            curves = {"density": picture.heights_at(grid)}
            curves |= _edges_on(grid, picture.band, "less 1.96 s.e.", "plus 1.96 s.e.")
            curves |= _edges_on(grid, comparison.reference_bands.get(group), "if equal, from", "if equal, to")
        places = whole.scale.inverse(grid)
        slope = whole.scale.slope(places)
        columns: dict[str, Any] = {
            "group": group.name,
            "value": whole.in_data_units.axis.to_data_type(places),
        }
        columns |= {name: slope * heights for name, heights in curves.items()}
        if comparison.is_recommended:
            columns["point mass"] = [picture.point_masses.get(place, 0.0) for place in grid.tolist()]
        parts.append(pd.DataFrame(columns))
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
    x, y = np.meshgrid(first.axis.to_data_type(estimate.x[across]), second.axis.to_data_type(estimate.y[up]))
    table = pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "z": estimate.z[up, across].ravel()})
    return table.set_axis([first.name, second.name, "density"], axis=1)


def contours_table(joint: Joint, axis: str = "auto") -> "pd.DataFrame":
    """A row for each vertex of each region's lines, in the data's own terms."""
    import pandas as pd

    first, second = map(source_of, joint.whole.margins)
    parts = []
    for name, regions in joint.regions(axis).items():
        for region in regions:
            for number, line in enumerate(region, 1):
                x, y = first.axis.to_data_type(line[:, 0]), second.axis.to_data_type(line[:, 1])
                parts.append(pd.DataFrame(dict(enumerate([name, region.share, number, x, y]))))
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=range(5))
    table = table.set_axis([joint.by, "share", "line", first.name, second.name], axis=1)
    return table if joint.by else table.iloc[:, 1:]


def _grid(pictures: list[Picture]) -> Floats:
    """Even places across the bulk of the pictures' sample, about four to the least bandwidth."""
    sample, bandwidths = pictures[0].sample, [picture.h for picture in pictures if picture.h]
    margin = 3 * max(bandwidths, default=0)
    low, high = sample.shape.bulk
    low, high = max(low - margin, sample.bounds[0]), min(high + margin, sample.bounds[1])
    size = int(np.clip(4 * (high - low) / min(bandwidths, default=np.inf), 512, 20_000))
    return np.linspace(low, high, size)
