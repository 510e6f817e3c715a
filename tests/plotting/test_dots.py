"""A small sample has a dot for each value under its curve, and any other has the histogram."""

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh import models as bm
from scipy.spatial.distance import pdist

import kernelcore as kc
from kernelcore.model.dataset import dataset_of
from kernelcore.model.results import Results
from kernelcore.plotting.export.numbers import table_of
from kernelcore.plotting.figures.dots import dots_mark, stacks
from kernelcore.plotting.figures.estimate import EstimatePlot
from kernelcore.plotting.figures.polar import polar_chart
from kernelcore.plotting.results import _CHARTS
from tests.plotting.drawn import days, in_bokeh, in_matplotlib

RNG = np.random.default_rng(2)
X = np.sort(RNG.normal(10, 2, 101))
DOTS = "one dot per value"


def chart_of(sample, axis="linear", **options):
    return _CHARTS["estimate"](
        kc.estimate(sample, **options), axis=axis, histogram=True, band=False, label=None
    )


def dots_of(chart):
    (dots,) = (mark for mark in chart.marks if mark.kind == "dots")
    return dots


def test_stacks_are_centred_on_their_values_and_keep_apart():
    centres, counts = stacks(np.array([0, 0.2, 0.8, 1.1, 5, 5, 9]), 1)
    assert centres == pytest.approx([0.4, 1.4, 5, 9])
    assert counts.tolist() == [3, 1, 2, 1]
    assert stacks(np.array([0, 0.8, 1.1]), 1)[0] == pytest.approx([0.4, 1.1])  # not past the greatest


@pytest.mark.parametrize("ties", [1, 20, 31, 99])
def test_a_stack_fits_the_frame_and_overlaps_only_if_it_must(ties):
    dots = dots_mark(np.r_[np.zeros(ties), 1], (-1, 2), (0, 10))
    assert dots.y.min() == dots.diameter / 2
    assert dots.y.max() + dots.diameter / 2 < 7.2
    assert np.all(np.diff(dots.y[:ties]) >= 0.999 * dots.diameter) == (ties <= 31)


@pytest.mark.parametrize("n", [5, 100])
@pytest.mark.parametrize("scale", ["linear", "log", "asinh"])
def test_each_value_has_a_dot_near_it_on_any_axis(n, scale):
    values = X[:100][:: 100 // n]
    chart = chart_of(values, "smoothed", scale=scale)
    dots, on_axis = dots_of(chart), np.log if scale == "log" else np.asarray
    start, end = on_axis(chart.x.span)
    assert "histogram" not in [mark.label for mark in chart.marks]
    assert np.abs(on_axis(dots.x) - on_axis(chart.x.scale.forward(values))).max() < (end - start) / 80
    assert dots.y.max() + dots.diameter / 2 < chart.y.span[1]


@pytest.mark.parametrize("read", [in_bokeh, pytest.param(in_matplotlib, marks=pytest.mark.slow)])
def test_dates_have_dots_in_both_back_ends(read):
    dates = pd.Series(pd.Timestamp("2021-01-01") + pd.to_timedelta(100 * X[::4], "D"))
    plot = kc.estimate(dates).plot()
    x, _ = read(plot)[0][DOTS]
    half_a_stack = np.ptp(days(np.array(plot.range("x")))) / 80
    assert x == pytest.approx(days(dates), rel=0, abs=half_a_stack)


def test_in_a_notebook_the_dots_of_a_stack_touch():
    renderer = hv.render(kc.estimate(X[:100]).plot(), backend="bokeh").select_one({"name": DOTS})
    assert (type(renderer.glyph), renderer.glyph.radius_dimension) == (bm.Circle, "y")
    assert np.diff(np.unique(renderer.data_source.data["y"])) == pytest.approx(2 * renderer.glyph.radius)


def test_counts_are_dots_and_a_point_mass_is_not():
    counts = np.arange(20) % 3 + 1
    assert len(dots_of(chart_of(kc.Sample(X[:100:5], counts=counts))).x) == counts.sum()
    chart = chart_of(np.r_[np.zeros(30), X[:100:2]])
    assert dots_of(chart).x == pytest.approx(X[:100:2], abs=0.3)
    assert "38% at 0" in [mark.label for mark in chart.marks]


@pytest.mark.parametrize(
    "make",
    [
        lambda: X,
        lambda: kc.Sample(X[::2], counts=np.full(51, 2)),
        lambda: kc.Sample(X[::2], weights=np.linspace(1, 2, 51)),
        lambda: kc.Sample(X[::2], censored=np.arange(51) % 5 == 2),
        lambda: kc.Sample.from_classes([0, 10, 20, 30, 40], [5, 30, 25, 8]),
    ],
)
def test_bars_stay_where_a_dot_would_not_be_one_observation_or_there_are_many(make):
    labels = [mark.label for mark in chart_of(make()).marks]
    assert "histogram" in labels
    assert DOTS not in labels


def test_polar_dots_hang_from_the_rim_at_their_angles():
    angles = np.repeat([10, 100, 200, 340], [1, 2, 3, 1]) + np.arange(7) / 10
    dots = dots_of(polar_chart(chart_of(kc.Sample(angles, period=360))))
    assert np.degrees(np.arctan2(dots.x, dots.y)) % 360 == pytest.approx(angles, abs=0.2)
    assert np.hypot(dots.x, dots.y).max() == pytest.approx(1 - dots.diameter / 2)
    assert pdist(np.column_stack([dots.x, dots.y])).min() == pytest.approx(dots.diameter)


def test_the_numbers_have_a_row_for_each_dot_with_no_height():
    rows = table_of(chart_of(X[::10])).query("series == @DOTS")
    assert rows["x"].to_numpy() == pytest.approx(X[::10], abs=0.3)
    assert rows["density"].isna().all()


def test_the_dots_keep_their_size_as_the_frame_follows_h():
    results = Results(dataset_of(X[::2]), h=0.02)
    plot = EstimatePlot(lambda: results)
    plot.show_data()
    before = plot.chart()
    results = results.changed(h=1)
    plot.show_h()
    after = plot.chart()
    assert after.y.span[1] < before.y.span[1] / 2
    for chart in (before, after):
        assert dots_of(chart).diameter == pytest.approx(np.ptp(chart.y.span) / 25)
