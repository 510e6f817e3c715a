"""`kc.plot` draws the app's figure, and behaves in a user's axes as Matplotlib's own functions do."""

import io
import pickle
import subprocess
import sys
import warnings

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import kernelcore as kc
from app.state.changes import opens_on_linear_axis
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.plotting.figures.of_columns import Columns, chart_of
from kernelcore.plotting.figures.of_sample import picture_chart
from tests.plotting.drawn import in_matplotlib

RIVERS, PENGUINS = kc.load_example("rivers"), kc.load_example("penguins")
MASS, BILL, SPECIES = (PENGUINS[name] for name in ("body_mass_g", "bill_length_mm", "species"))
NORMAL, OTHER = np.random.default_rng(0).normal(size=(2, 300))
SIGNED = np.exp(2 * NORMAL) - 0.5  # skewed, with no logarithm
DATES = pd.Timestamp("2024-03-01") + pd.to_timedelta(20 * NORMAL, "D")


@pytest.fixture
def ax():
    return Figure().subplots()


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata().T


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def ticks_of(axis):
    axis.figure.draw_without_rendering()
    return {
        label.get_text(): at for at, label in zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
    }


def assert_same_marks(chart, other):
    assert (chart.x, chart.y) == (other.x, other.y)
    for mark, same in zip(chart.marks, other.marks, strict=True):
        assert mark.label == same.label
        np.testing.assert_allclose(np.r_[mark.x, mark.y], np.r_[same.x, same.y])


@pytest.mark.parametrize("example", ["rivers", "old_faithful_107", "newcomb", "chem"])
def test_one_variable_is_the_app_s_figure(example):
    results = Results(load(Recipe(example=example, picture="recommended")), methods=())
    in_app = picture_chart(results, opens_on_linear_axis(results))
    assert_same_marks(chart_of(Columns(kc.load_example(example)), None), in_app)


@pytest.mark.slow
def test_groups_and_pairs_are_their_results_figures():
    for plot, result in [
        (kc.plot(MASS, by=SPECIES), kc.by_group(MASS, SPECIES, "recommended")),
        (kc.plot({"a": NORMAL, "b": OTHER}), kc.by_group({"a": NORMAL, "b": OTHER}, "recommended")),
        (kc.plot(BILL, MASS), kc.estimate_2d(BILL, MASS)),
    ]:
        np.testing.assert_equal(in_matplotlib(plot), in_matplotlib(result.plot()))


@pytest.mark.slow
def test_a_long_tail_gets_the_log_scale_and_an_estimate_s_own_plot_stays_linear():
    estimate = kc.estimate(RIVERS)
    plots = kc.plot(RIVERS), estimate.plot(axis="auto"), estimate.plot()
    assert ["log" in in_matplotlib(plot)[1][0] for plot in plots] == [True, True, False]


@pytest.mark.parametrize(
    ("values", "scale"), [(NORMAL, "linear"), (np.exp(2 * NORMAL), "log"), (SIGNED, "function")]
)
def test_positions_are_in_the_data_s_units_and_areas_on_the_page_are_shares(ax, values, scale):
    assert kc.plot(values, ax=ax) is ax
    assert ax.get_xscale() == scale
    x, y = curve(ax, "estimate")
    along = ax.xaxis.get_transform().transform(x) * (np.log(10) if scale == "log" else 1)
    areas = np.append(0, np.cumsum(np.diff(along) * (y[1:] + y[:-1]) / 2))
    np.testing.assert_allclose(areas, kc.estimate(values).cdf(x), atol=0.003)
    for text, at in ticks_of(ax.xaxis).items():
        assert float(text.replace(",", "").replace("−", "-")) == pytest.approx(at)


def test_a_second_call_takes_the_scale_in_use_and_a_colour_of_its_own(ax):
    kc.plot(RIVERS, ax=ax)
    first = curve(ax, RIVERS.name).copy()
    kc.plot(MASS + 5000, ax=ax)
    x, y = curve(ax, MASS.name)
    assert np.trapezoid(y, np.log(x)) == pytest.approx(1, abs=0.003)
    assert np.array_equal(curve(ax, RIVERS.name), first)
    assert legend_of(ax) == [RIVERS.name, MASS.name]
    assert len({line.get_color() for line in ax.get_legend().get_lines()}) == 2
    assert ax.get_xlim()[0] < RIVERS.min() < MASS.max() + 5000 < ax.get_xlim()[1]
    assert ax.get_xlabel() == f"{RIVERS.name}; {MASS.name}, log scale"


def test_what_the_user_set_is_kept(ax):
    (line,) = ax.plot([0, 2000], [0, 0.001], label="mine")
    ax.set(xlim=(0, 1500), xlabel="miles", title="Rivers", xticks=[0, 700])
    legend = ax.legend()
    settings = {key: mpl.rcParams._get(key) for key in mpl.rcParams}
    kc.plot(RIVERS, ax=ax)
    assert (ax.get_xscale(), ax.get_xlim(), ax.get_xlabel()) == ("linear", (0, 1500), "miles")
    assert (ax.get_title(), ax.get_legend(), list(ticks_of(ax.xaxis))) == ("Rivers", legend, ["0", "700"])
    x, y = curve(ax, RIVERS.name)
    np.testing.assert_allclose(y[1:-1], kc.estimate(RIVERS).pdf(x[1:-1]), rtol=1e-6)
    assert mpl.colors.same_color([line.get_color(), ax.plot([1], [0])[0].get_color()], ["C0", "C1"])
    assert settings == {key: mpl.rcParams._get(key) for key in mpl.rcParams}


def test_outliers_do_not_set_the_limits_but_a_later_line_does(ax):
    kc.plot(np.append(NORMAL, 1e4), ax=ax)
    assert ax.get_xlim()[1] < 10
    assert "1 value beyond the axis" in ax.get_xlabel()
    ax.plot([50], [0.1])
    assert ax.get_xlim()[1] >= 50


def test_other_axes_are_left_alone_and_shared_ones_agree():
    left, right = Figure().subplots(1, 2)
    kc.plot(RIVERS, ax=left)
    assert (right.has_data(), right.get_xscale(), right.get_xlabel()) == (False, "linear", "")
    top, bottom = Figure().subplots(2, sharex=True)
    kc.plot(MASS, ax=top)
    kc.plot(RIVERS, ax=bottom)
    assert top.get_xscale() == bottom.get_xscale() == "linear"


def test_cleared_axes_start_afresh(ax):
    kc.plot(SIGNED, ax=ax)
    ax.clear()
    kc.plot(MASS, ax=ax)
    assert (ax.get_xscale(), ax.get_xlabel(), ax.get_legend()) == ("linear", MASS.name, None)


def test_ticks_follow_a_zoom_and_the_figure_can_be_pickled(ax):
    kc.plot(SIGNED, ax=ax).set_xlim(3.1, 3.9)
    (copy,) = pickle.loads(pickle.dumps(ax.figure)).axes
    assert len([at for at in ticks_of(copy.xaxis).values() if 3.1 <= at <= 3.9]) >= 3


def test_dates_stay_dates(ax):
    kc.plot(DATES, ax=ax).axvline(pd.Timestamp("2024-03-01"))
    x, y = curve(ax, "estimate")
    assert x[y.argmax()] == pytest.approx(ax.lines[-1].get_xydata()[0, 0], abs=10)
    assert "Mar" in ticks_of(ax.xaxis)


def test_circular_censored_and_discrete_data():
    around, censored, discrete = Figure(figsize=(18, 4)).subplots(1, 3)
    assert "Mon" in ticks_of(kc.plot(DATES, period="week", ax=around).xaxis)
    kc.plot(kc.Sample(np.minimum(NORMAL, 1), censored=NORMAL > 1), ax=censored)
    assert censored.texts[0].get_text().split() == [f"{np.mean(NORMAL > 1):.0%}", "above", "1"]
    with warnings.catch_warnings(action="error"):
        kc.plot([1, 2, 4], counts=[10, 20, 70], ax=discrete)
    assert [path.vertices[:, 1].max() for path in discrete.collections[0].get_paths()] == [0.1, 0.2, 0.7]


@pytest.mark.slow
def test_groups_take_a_log_axis_that_the_user_chose(ax):
    ax.set_xscale("log")
    kc.plot(MASS, by=SPECIES, ax=ax)
    assert legend_of(ax) == ["Adelie", "Chinstrap", "Gentoo"]
    x, y = curve(ax, "Gentoo")
    np.testing.assert_allclose(y / x, kc.estimate(MASS[SPECIES == "Gentoo"]).pdf(x), atol=1e-6)


@pytest.mark.slow
def test_regions_of_two_variables_hold_the_pairs_in_their_own_units(ax):
    x, y = SIGNED, np.exp(2 * (NORMAL + OTHER))
    kc.plot(x, y, ax=ax)
    assert (ax.get_xscale(), ax.get_yscale()) == ("function", "log")
    innermost = ax.patches[0].get_path()
    assert innermost.contains_points(np.column_stack([x, y])).mean() == pytest.approx(0.25, abs=0.06)


@pytest.mark.slow
def test_two_variables_in_groups_skip_missing_rows_without_shifting_the_labels(ax):
    kc.plot(BILL, MASS, by=SPECIES, ax=ax)
    for name, rows in PENGUINS.groupby("species"):
        x, y = curve(ax, name)
        assert np.nanmin(x) < rows["bill_length_mm"].median() < np.nanmax(x)
        assert np.nanmin(y) < rows["body_mass_g"].median() < np.nanmax(y)


def test_names_stay_text(ax):
    name, groups = r"$\bad$ <b>", np.where(OTHER > 0, r"$\a$", "_hidden")
    kc.plot(pd.Series(NORMAL, name=name), by=groups, ax=ax)
    with mpl.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(drawn := io.StringIO(), format="svg")
    assert all(text in drawn.getvalue() for text in (r"$\bad$ &lt;b&gt;", r"$\a$", "_hidden"))


def test_heights_in_other_units_draw_a_warning(ax):
    kc.plot(NORMAL, ax=ax)
    with pytest.warns(kc.KernelcoreWarning, match="different units"):
        kc.plot([1, 2, 2] * 9, ax=ax)


@pytest.mark.slow
def test_rows_of_groups_are_not_relabelled():
    left, right = Figure().subplots(1, 2, sharey=True)
    kc.plot(NORMAL, by=np.arange(300) % 6, ax=left)
    assert list(ticks_of(left.yaxis)) == list("012345")
    with pytest.raises(kc.DataError, match="vertical axis of their own"):
        kc.plot(NORMAL, by=np.arange(300) % 6 + 10, ax=right)


@pytest.mark.parametrize("arguments", [{}, {"y": OTHER}, {"by": OTHER > 0}])
def test_a_log_axis_refuses_negative_values_before_anything_is_drawn(ax, arguments):
    ax.set_xscale("log")
    with pytest.raises(kc.DataError, match="already has the log scale"):
        kc.plot(NORMAL, **arguments, ax=ax)
    assert not ax.has_data()


@pytest.mark.parametrize(
    ("x", "arguments", "cause"),
    [
        (PENGUINS, {"by": "species"}, "columns themselves"),
        (MASS, {"y": "bill_length_mm"}, "columns themselves"),
        (MASS, {"by": "species"}, "not a column's name"),
        (MASS, {"by": SPECIES, "label": "a"}, "own labels"),
        (MASS, {"y": BILL, "by": SPECIES[:9]}, "9 labels"),
        (SPECIES, {}, "text"),
        (kc.Sample(NORMAL), {"period": 24}, "already prepared"),
        (NORMAL, {"ax": Figure()}, "of type Figure"),
        (NORMAL, {"ax": Figure().add_subplot(polar=True)}, "PolarAxes"),
    ],
)
def test_a_mistake_is_named(x, arguments, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.plot(x, **arguments)


@pytest.mark.slow
def test_drawing_into_axes_loads_neither_pyplot_nor_holoviews():
    code = (
        "import sys, kernelcore as kc; from matplotlib.figure import Figure; "
        "kc.plot(kc.load_example('rivers'), ax=Figure().subplots()); "
        "print({'matplotlib.pyplot', 'holoviews', 'bokeh'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.slow
def test_the_names_of_many_rows_shrink_to_fit_or_give_a_warning():
    x, groups = np.random.default_rng(0).normal(size=600), np.arange(600) % 20
    with pytest.warns(kc.KernelcoreWarning, match="20 groups need axes at least 1.8 inches high"):
        axes = kc.plot(x, by=groups, ax=Figure(figsize=(4, 2)).subplots())
    boxes = [label.get_window_extent() for label in axes.get_yticklabels()]
    assert max(box.height for box in boxes) < 1.1 * axes.bbox.height / 20
