"""Each result's plot draws that result's own numbers, in both back ends."""

import copy
import dataclasses
import pickle
import subprocess
import sys

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh import models as bm

import kernelcore as kc
from kernelcore.plotting.look import Look, style_of
from kernelcore.simulation import AdaptivePlan, run_plan
from tests.plotting.drawn import in_bokeh, in_matplotlib

FAITHFUL, RIVERS = kc.load_example("old_faithful_107"), kc.load_example("rivers")
RNG = np.random.default_rng(3)
DATES = pd.Series(pd.Timestamp("2021-01-01") + pd.to_timedelta(RNG.normal(300, 90, 300), "D"), name="day")


@pytest.fixture(params=[in_bokeh, pytest.param(in_matplotlib, marks=pytest.mark.slow)])
def read(request):
    return request.param


@pytest.fixture(scope="module")
def study():
    return kc.simulate("bimodal", [60, 120], ["ucv", "sj"], replications=8, seed=1)


@pytest.mark.parametrize("read", [in_bokeh, in_matplotlib])  # both are quick here
def test_a_density(read):
    result = kc.density(FAITHFUL, 0.2)
    drawn, labels = read(result.plot(band=True))
    assert labels == ("duration_min", "density")
    assert np.array_equal(drawn["h = 0.2"], [result.x, result.y])
    # The standard error of a mean of 107 kernels, at the tallest peak.
    peak = result.x[result.y.argmax()]
    error = np.std(np.exp(-0.5 * ((peak - FAITHFUL) / 0.2) ** 2) / (0.2 * np.sqrt(2 * np.pi))) / np.sqrt(107)
    x, y = drawn["±1.96 standard errors"]
    assert np.ptp(y[np.abs(x - peak) < 0.007]) == pytest.approx(2 * 1.96 * error, rel=0.02)


@pytest.mark.parametrize("make", [kc.estimate, lambda x: kc.density(x, scale="log")])
def test_a_curve_made_on_the_log_scale_has_area_1_on_either_axis(read, make):
    result = make(RIVERS)
    for axis, undo, label in (
        ("linear", lambda x: x, "density"),
        ("smoothed", np.log, "density on the log scale"),
    ):
        drawn, labels = read(result.plot(axis=axis))
        x, y = list(drawn.values())[-1]
        assert labels[1] == label
        assert np.trapezoid(y, undo(x)) == pytest.approx(1, abs=1e-3)
        assert y[1:-1] == pytest.approx(
            result.pdf(x[1:-1]) * (x[1:-1] if axis == "smoothed" else 1), abs=y.max() / 500
        )


def test_point_masses_and_discrete_data(read):
    drawn, _ = read(
        kc.estimate(np.r_[np.zeros(100), RNG.normal(5, 1, 300)]).plot(histogram=False, band=False)
    )
    assert list(drawn) == ["25% at 0", "recommended estimate"]
    assert np.trapezoid(*drawn["recommended estimate"][::-1]) == pytest.approx(0.75, abs=1e-3)
    drawn, labels = read(kc.estimate(np.repeat([1, 2, 3], [10, 60, 30])).plot())
    assert labels[1] == "share"
    assert set(np.round(drawn["share"][1][np.isfinite(drawn["share"][1])], 9)) == {0, 0.1, 0.6, 0.3}


@pytest.mark.parametrize("scale", ["linear", "asinh"])
def test_dates_are_drawn_as_dates(read, scale):
    result = kc.estimate(DATES, scale=scale)
    x, y = read(result.plot())[0]["recommended estimate"]
    assert x[y.argmax()] == pytest.approx(result.x[result.y.argmax()], abs=1e-3)
    assert y.max() == pytest.approx(result.y.max())


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_histogram(read, scale):
    result = kc.histogram(RIVERS, scale=scale)
    ((lefts, heights),) = read(result.plot())[0].values()
    edges = result.edges if scale == "linear" else np.exp(result.edges)
    assert lefts == pytest.approx(edges[:-1])
    assert heights * np.diff(edges) == pytest.approx(result.heights * np.diff(result.edges))


def test_a_shifted_histogram(read):
    result = kc.shifted_histogram(FAITHFUL, 8)
    assert np.array_equal(read(result.plot())[0]["average of 8 histograms"], [result.x, result.y])


def test_a_periodogram(read):
    result = kc.periodogram(FAITHFUL)
    drawn, labels = read(result.plot())
    frequency, power = drawn["sample"]
    assert power == pytest.approx(np.abs(np.exp(1j * np.outer(frequency, FAITHFUL)).mean(1)) ** 2, abs=1e-3)
    assert drawn["Λ = 3.73"][0] == pytest.approx([result.cutoff] * 2)
    assert drawn["3/n"][1] == pytest.approx([3 / 107] * 2)
    assert labels[0] == "frequency λ (radians per unit of duration_min)"


@pytest.mark.parametrize(
    ("method", "label", "options"), [("ucv", "UCV", {}), ("stabilized", "Stabilized", {"c": 1.5})]
)
def test_a_selection_s_criterion(read, method, label, options):
    result = kc.select_bandwidth(FAITHFUL, method, **options)
    drawn, _ = read(result.plot())
    h, excess = drawn[label]
    assert h[excess.argmin()] == pytest.approx(result.value)
    assert np.corrcoef(excess, kc.criterion(FAITHFUL, method, h, **options))[0, 1] == pytest.approx(1)
    assert drawn[f"h = {result:.3g}"][0] == pytest.approx([result.value] * 2)


def test_a_selection_with_no_criterion_and_a_bin_width(read):
    drawn, _ = read(kc.select_bandwidth(FAITHFUL, "silverman").plot())
    h, error = drawn["estimated error"]
    assert h[error.argmin()] == pytest.approx(kc.select_bandwidth(FAITHFUL).value, rel=0.2)
    assert drawn["Silverman, h = 0.368"][0][0] == pytest.approx(0.368, abs=1e-3)
    result = kc.select_binwidth(FAITHFUL, "ucv", origin=1.5)
    drawn, _ = read(result.plot())
    assert "BCV" not in drawn
    assert drawn[f"width {result:.3g}"][0] == pytest.approx([result.value] * 2)


@pytest.mark.slow
def test_a_diagnosis(read):
    result = kc.diagnose(FAITHFUL, 0.08)
    drawn, _ = read(result.plot())
    for grade in ("supported", "could be chance"):
        assert np.sort(drawn[grade][0]) == pytest.approx(result.modes[np.array(result.grades) == grade])
        assert drawn[grade][1] == pytest.approx(kc.density(FAITHFUL, 0.08).pdf(drawn[grade][0]), rel=1e-3)
    places, h = read(result.plot("mode-tree"))[0]["supported"]
    assert set(places[np.abs(np.log(h / 0.2)) < 0.05].round(0)) == {2, 4}
    places, h = read(result.plot("sizer"))[0]["rising"]
    widest = kc.density(FAITHFUL, 1)
    assert np.nanmax(places[h > 1]) < widest.x[widest.y.argmax()]


def test_the_modes(read):
    result = kc.find_modes(kc.load_example("galaxies"))
    drawn, _ = read(result.plot())
    for grade, rows in result.table.groupby("grade"):
        assert drawn[grade][0] == pytest.approx(rows["place"].to_numpy())
        assert drawn[grade][1] == pytest.approx(np.interp(drawn[grade][0], *drawn["recommended estimate"]))


def test_a_check_of_another_tool(read):
    check = kc.check_plot(FAITHFUL, "seaborn")
    x, y = read(check.plot())[0]["seaborn, h = 0.409"]
    assert y == pytest.approx(kc.density(FAITHFUL, check.used).pdf(x), abs=1e-3)
    x, y = read(kc.check_histogram(FAITHFUL, "matplotlib", 50).plot())[0]["best bins, width 0.4"]
    assert np.array_equal(y[1:-1:2], kc.histogram(FAITHFUL).heights)


def test_a_study(read, study):
    runs = study.runs.query("n == 120 and method == 'ucv'")
    assert np.array_equal(read(study.plot("choices", n=120))[0]["UCV"][0], runs["h"])
    assert np.array_equal(read(study.plot("against-best", n=120))[0]["UCV"], runs[["best_h", "h"]].T)
    summary = study.summary.query("method == 'sj'")
    assert read(study.plot("spread"))[0]["Sheather–Jones"][1] == pytest.approx(summary.sd / summary.optimal_h)


def test_a_study_s_box_plots(study):
    medians = study.runs.query("n == 60").groupby("method")["ise"].median()
    figure = hv.render(study.plot(), backend="bokeh")
    upper = next(each.data_source.data for each in figure.renderers if isinstance(each.glyph, bm.HBar))
    assert dict(zip(upper["index"], upper["top"], strict=True)) == pytest.approx(
        {"UCV": medians["ucv"], "Sheather–Jones": medians["sj"]}
    )
    assert figure.xaxis[0].axis_label == "integrated squared error (ISE)"
    whole = hv.Store.renderers["matplotlib"].get_plot(study.plot())
    rows = [label.get_text() for label in whole.handles["axis"].get_yticklabels()]
    assert dict(
        zip(rows, (line.get_xdata()[0] for line in whole.handles["medians"]), strict=True)
    ) == pytest.approx({"UCV": medians["ucv"], "Sheather–Jones": medians["sj"]})


def test_adaptive_fits(read):
    hills = kc.load_example("hills")
    for fit in (
        kc.adaptive_location(kc.load_example("newcomb")),
        kc.adaptive_regression(hills["dist_miles"], hills["time_min"]),
    ):
        assert np.array_equal(read(fit.plot())[0]["knots"], [fit.score.positions, fit.score.heights])
        assert np.array_equal(
            read(fit.plot("splits"))[0]["first split"][1], fit.selection.first_split, equal_nan=True
        )
        assert np.array_equal(
            read(fit.plot("stationary"))[0]["change"][1], fit.selection.stationary, equal_nan=True
        )


@pytest.mark.slow
def test_a_study_of_adaptive_estimates(read):
    jin = run_plan(AdaptivePlan("location", replications=2, seed=1))
    assert np.array_equal(read(jin.plot())[0]["Mean"][0], jin.summary.query("estimator == 'Mean'")["rmse"])


def test_plots_overlay_and_lay_out_with_the_app_s_colours_and_one_hover_tool():
    overlay = (
        kc.histogram(FAITHFUL).plot() * kc.density(FAITHFUL, 0.05).plot() * kc.density(FAITHFUL, 1).plot()
    )
    figure = hv.render(overlay * kc.density(FAITHFUL, "ucv").plot(), backend="bokeh")
    colours = [renderer.glyph.line_color for renderer in figure.renderers[1:]]
    assert len(set(colours[:2])) == 2
    assert colours[2] == Look().colour(style_of("ucv").colour)
    (hover,) = figure.select(bm.HoverTool)
    assert hover.renderers == figure.renderers
    assert figure.y_range.end > kc.density(FAITHFUL, 0.05).y.max()  # the frame holds every part
    assert figure.x_range.start < 0
    left, right = hv.render(kc.density(FAITHFUL).plot() + kc.density(RIVERS).plot(), backend="bokeh").select(
        {"type": bm.Plot}
    )
    assert left.y_range is not right.y_range


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study: study.plot("pie"), "choose from errors, choices"),
        (lambda study: study.plot(n=7), "choose from 60, 120"),
        (lambda study: study.plot(density="claw"), "choose from bimodal"),
        (lambda study: kc.density(FAITHFUL).plot(axis="log"), "choose from linear, smoothed"),
        (lambda study: kc.Selection(0.3, "sj").plot(), "work it out again from the data"),
    ],
)
def test_a_bad_request_names_its_cause(study, call, message):
    with pytest.raises(kc.DataError, match=message):
        call(study)


def test_the_data_that_a_result_keeps_are_no_field_of_it_but_go_with_a_copy():
    selection = kc.select_bandwidth(FAITHFUL, "sj")
    assert list(dataclasses.asdict(selection)) == ["value", "method", "notes", "standard_error", "minima"]
    assert selection == kc.Selection(selection.value, "sj", selection.notes)
    for again in (copy.deepcopy(selection), pickle.loads(pickle.dumps(selection))):
        assert "estimated error" in in_bokeh(again.plot())[0]


@pytest.mark.slow
def test_in_jupyter_a_result_is_a_table_in_which_text_stays_text():
    fit = kc.adaptive_regression(pd.DataFrame({"<b>x</b>": RNG.normal(size=50)}), RNG.normal(size=50))
    assert "&lt;b&gt;x" in fit._repr_html_()
    assert '<td style="text-align: left">0.1005</td>' in kc.select_bandwidth(FAITHFUL, "ucv")._repr_html_()
    assert "could be chance" in kc.find_modes(FAITHFUL)._repr_html_()
    for make in (kc.density, kc.estimate, kc.histogram, kc.periodogram, kc.diagnose, kc.adaptive_location):
        assert type(make(RIVERS)).__name__ in make(RIVERS)._repr_html_()


def test_importing_the_library_loads_no_plotting_library():
    code = "import sys, kernelcore; print({'holoviews', 'matplotlib', 'bokeh', 'pandas'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_named_curves_take_colours_of_their_own():
    for make in (kc.density, kc.estimate):
        options = {"histogram": False, "band": False} if make is kc.estimate else {}
        overlay = hv.Overlay([make(FAITHFUL + k).plot(label=f"site {k}", **options) for k in range(3)])
        assert (
            len({renderer.glyph.line_color for renderer in hv.render(overlay, backend="bokeh").renderers})
            == 3
        )


@pytest.mark.parametrize(
    "pair",
    [
        lambda: (kc.density(pd.to_timedelta(FAITHFUL, "min")), kc.density(pd.to_timedelta(FAITHFUL, "D"))),
        lambda: (kc.density(10**18 + RIVERS), kc.density(2 * 10**18 + RIVERS)),
        lambda: (kc.histogram(RIVERS), kc.find_modes(RIVERS)),
    ],
)
def test_an_overlay_of_different_units_is_warned_of(read, pair):
    first, second = pair()
    with pytest.warns(kc.KernelcoreWarning, match="different units"):
        read(first.plot() * second.plot())


def test_axes_of_times_give_their_unit_and_zone():
    assert in_bokeh(kc.estimate(DATES.dt.tz_localize("Asia/Tokyo")).plot())[1] == (
        "day (UTC)",
        "density (per day)",
    )
