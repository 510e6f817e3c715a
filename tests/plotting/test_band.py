"""The recommended estimate is drawn in its own confidence band."""

import holoviews as hv
import numpy as np
import pytest
from bokeh import models as bm
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import kernelcore as kc
from kernelcore.plotting.look import RECOMMENDED, Look
from kernelcore.plotting.results import _CHARTS

RIVERS = kc.load_example("rivers")
BAND = "pointwise 95% band"


def chart_of(estimate, axis="linear", band=True):
    return _CHARTS["estimate"](estimate, axis=axis, histogram=True, band=band, label=None)


def band_of(chart):
    (band,) = (mark for mark in chart.marks if mark.label == BAND)
    return band


def axes_of(plot):
    figure = Figure()
    axes = figure.add_subplot()
    hv.Store.renderers["matplotlib"].get_plot(plot, fig=figure, axis=axes)
    return axes


@pytest.mark.parametrize("axis", ["linear", "smoothed"])
def test_the_band_is_the_estimate_s_on_either_axis(axis):
    estimate = kc.estimate(RIVERS)
    band = band_of(chart_of(estimate, axis))
    expected = np.array(estimate.band()) * (estimate.x if axis == "smoothed" else 1)
    assert band.x == pytest.approx(estimate.x)
    assert np.array([band.base, band.y]) == pytest.approx(expected)


def test_it_is_on_by_default_and_is_not_computed_when_off():
    estimate, modes = kc.estimate(RIVERS), kc.find_modes(RIVERS)
    for result in (estimate, modes):
        assert BAND not in [part.label for part in result.plot(band=False)]
    assert "_uncertainty" not in vars(estimate)
    for result in (estimate, modes):
        assert BAND in [part.label for part in result.plot()]


def test_the_frame_holds_the_band_unless_that_would_flatten_the_curve():
    chart = chart_of(kc.estimate(kc.load_example("buffalo_snowfall")))
    assert chart.y.span[1] == pytest.approx(1.03 * band_of(chart).y.max())
    few = kc.estimate([1.0, 2.1, 4.3])
    chart = chart_of(few)
    assert band_of(chart).y.max() > chart.y.span[1] == pytest.approx(2.2 * few.y.max())


def test_estimates_side_by_side_keep_their_own_heights():
    estimates = kc.estimate(kc.load_example("galaxies")), kc.estimate(RIVERS)
    layout = hv.render(estimates[0].plot() + estimates[1].plot(), backend="bokeh")
    tops = sorted(figure.y_range.end for figure in layout.select({"type": bm.Plot}))
    assert tops == pytest.approx([chart_of(estimate).y.span[1] for estimate in estimates])


@pytest.mark.slow
def test_in_an_overlay_each_band_has_its_curve_s_colour():
    overlay = hv.Overlay([kc.estimate(k * RIVERS).plot(label=f"site {k}") for k in (1, 2, 3)])
    glyphs = {each.name: each.glyph for each in hv.render(overlay, backend="bokeh").renderers}
    colours = [glyphs[f"site {k}"].line_color for k in (1, 2, 3)]
    assert len(set(colours)) == 3
    assert [glyphs[f"site {k}, {BAND}"].fill_color for k in (1, 2, 3)] == colours
    axes = axes_of(overlay)
    printed = [to_hex(line.get_color()) for line in axes.lines if line.get_label().startswith("site")]
    assert [to_hex(band.get_facecolor()[0]) for band in axes.collections[1::2]] == printed
    assert len(set(printed)) == 3


@pytest.mark.slow
def test_a_polar_band_is_printed_in_the_curve_s_colour():
    angles = kc.Sample(np.random.default_rng(0).vonmises(0, 2, 300), period=2 * np.pi)
    bars, band = axes_of(kc.estimate(angles).plot(polar=True)).collections
    assert to_hex(bars.get_facecolor()[0]) == Look().colour("grey")
    assert to_hex(band.get_facecolor()[0]) == Look().colour(RECOMMENDED.colour)
