"""Compare what our code drew in a tool with what we said, by direct sums that use none of our estimators."""

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._base.wording import number
from kernelcore.diagnosis import Evidence
from kernelcore.diagnosis.other_tools.drawing import ToolBars, density_drawing
from kernelcore.sample import prepare

R_TOOLS = ("r", "ggplot2")


def kernel_estimate(places, values, shares, h):
    points, which = np.unique(values, return_inverse=True)
    masses = np.bincount(which, shares)
    sums = [np.exp(-0.5 * ((place - points) / h) ** 2) @ masses for place in places]
    return np.array(sums) / (h * np.sqrt(2 * np.pi))


def _axis_units(column, tool):
    """The units of the drawn axis in one of the sample's."""
    return column.unit / (1 if tool in R_TOOLS else 86400) if column.is_date else 1


def assert_draws_the_density(drawn, column, tool, check):
    plan = density_drawing(Evidence(prepare(column.sample)))
    values, shares = column.usable
    unit = _axis_units(column, tool)
    if isinstance(plan, ToolBars):
        places, which = np.unique(values, return_inverse=True)
        assert drawn.x / unit == pytest.approx(places, abs=1e-3 * np.diff(places).min())
        assert drawn.y == pytest.approx(np.bincount(which, shares))
        return
    said = [note.message for note in check.notes if note.code == "code-draws"]
    assert f"h = {number(plan.h)}" in said[0] if said else plan.h == check.recommended
    scale = plan.sample.scale
    assert drawn.logged == (scale.name == "log")
    places, heights = drawn.x / unit, drawn.y * unit
    if drawn.logged:
        places, heights = np.log(places), heights / np.log(10)
    smooth = ~np.isin(values, list(plan.point_masses))
    values, shares = scale.forward(values[smooth]), shares[smooth] / shares[smooth].sum()
    images = [values, *(2 * bound - values for bound in plan.sample.bounds if np.isfinite(bound))]
    expected = sum(kernel_estimate(places, image, shares, plan.h) for image in images)
    # R bins the values on its grid, and before 4.4 its curve is also 0.1% too high.
    assert heights == pytest.approx(expected, abs=(5e-3 if tool in R_TOOLS else 1e-4) * expected.max())
    assert np.diff(places).max() < plan.h / 2
    low, high = plan.sample.bounds
    assert low - plan.h / 100 <= places[0] < places[-1] <= high + plan.h / 100
    unseen = shares[(values < places[0] - plan.h / 100) | (values > places[-1] + plan.h / 100)].sum()
    assert not unseen or "code-crops" in [note.code for note in check.notes]


def assert_draws_the_histogram(drawn, column, tool, check):
    unit = _axis_units(column, tool)
    assert drawn.widths / unit == pytest.approx(check.recommended, rel=1e-5)
    ours = kc.histogram(column.sample)
    bins = np.searchsorted(ours.edges, drawn.x / unit) - 1
    inside = (bins >= 0) & (bins < len(ours.heights))
    expected = np.where(inside, ours.heights[bins.clip(0, len(ours.heights) - 1)], 0)
    covered = expected.sum() * check.recommended
    assert drawn.y * unit == pytest.approx(expected / covered, rel=1e-5)
    assert (covered < 1 - 1e-7) == ("code-crops" in [note.code for note in check.notes])
