"""Each group's recommended estimate, what is read off the curves, and one column a group."""

import io
import json
import pickle

import holoviews as hv
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from PIL import Image
from scipy import stats

import kernelcore as kc
from kernelcore._base.results import source_of
from kernelcore.cli import main
from kernelcore.groups.names import distinct_names
from kernelcore.model.downloads import group_curves_table
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.figures.groups import GroupsView, groups_chart
from kernelcore.plotting.sizes import Size
from tests.groups.test_equality import statistic

RNG = np.random.default_rng(29)
INCOMES = {"poor": RNG.lognormal(7, 0.7, 300), "rich": RNG.lognormal(9.5, 0.6, 200)}


def recommended(*arguments, **options):
    return kc.by_group(*arguments, bandwidth="recommended", permutations=99, **options)


def chart_of(groups, layout=None):
    summary = source_of(groups)
    view = GroupsView(layout, original_units=summary.original_units, by_median=summary.by_median)
    return groups_chart(summary.comparison, view)


def mark_of(chart, label):
    return next(mark for mark in chart.marks if mark.label == label)


def codes(groups):
    return [note.code for note in groups.notes]


@pytest.mark.parametrize("option", [None, "weights", "counts", "clusters", "period"])
def test_each_estimate_is_that_of_the_group_alone(option):
    rng = np.random.default_rng(1)
    x, labels = rng.gamma(2, 20, 240) * (rng.random(240) > 0.3), rng.integers(0, 2, 240)
    columns = {"weights": rng.gamma(3, size=240), "counts": rng.integers(1, 4, 240)}
    columns["clusters"] = np.arange(240) // 3
    options = {option: columns.get(option, 360)} if option else {}
    groups = recommended(x, labels, **options)
    for label, ours in groups.estimates.items():
        own = {key: value[labels == label] if np.ndim(value) else value for key, value in options.items()}
        alone = kc.estimate(kc.Sample(x[labels == label], **own))
        assert (str(ours), ours.point_masses) == (str(alone), alone.point_masses)
        assert np.array_equal([ours.x, ours.y, *ours.band()], [alone.x, alone.y, *alone.band()])
    assert (list(groups.estimates), groups.bandwidth) == ([0, 1], None)


def test_long_tails_are_drawn_on_a_log_axis_with_their_bands():
    groups = pickle.loads(pickle.dumps(recommended(INCOMES)))
    chart = chart_of(groups)
    assert (groups.axis_scale, chart.x.log) == ("log", True)
    curve, band = mark_of(chart, "rich"), mark_of(chart, "rich, 95% band")
    assert curve.y == pytest.approx(curve.x * groups.estimates["rich"].pdf(curve.x), abs=1e-6)
    assert band.y == pytest.approx(band.x * groups.estimates["rich"].band(band.x)[1], abs=1e-6)
    assert chart.x.span[0] < INCOMES["poor"].min() < INCOMES["rich"].max() < chart.x.span[1]
    early_or_late = {name: np.r_[RNG.lognormal(3, 0.5, 120), RNG.uniform(100, 6000, 80)] for name in "ab"}
    assert recommended(early_or_late).axis_scale == "log"  # though the quartiles are far apart
    apart = {"a": RNG.normal(10, 1, 300), "b": RNG.normal(60, 1, 40)}
    assert recommended(apart).axis_scale == "linear"  # though their mixture is skewed
    assert recommended(INCOMES, scale="linear").estimates["rich"].scale == "linear"


@pytest.mark.parametrize("axis", ["linear", "smoothed"])
@pytest.mark.parametrize("bandwidth", ["recommended", "shared", "each"])
def test_the_modes_are_the_peaks_of_the_curves_drawn(bandwidth, axis):
    groups = kc.by_group(INCOMES, bandwidth=bandwidth, scale="log", axis=axis, permutations=19)
    for name, values in INCOMES.items():
        curve = mark_of(chart_of(groups, "overlaid"), name)
        assert groups.table.loc[name, "modes"] == pytest.approx((curve.x[curve.y.argmax()],))
        assert groups.table.loc[name, "median"] == pytest.approx(np.median(values))


def test_two_modes_are_listed_only_if_the_curve_has_both():
    columns = {"two": RNG.normal(np.tile([0, 8], 150)), "one": RNG.normal(4, 1, 100)}
    assert recommended(columns).table.loc["two", "modes"] == pytest.approx((0, 8), abs=0.4)
    merged = kc.by_group(columns, bandwidth=6, permutations=19).table.loc["two"]
    assert (merged["modes"], merged["supported"]) == (pytest.approx((4,), abs=0.4), 2)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.floats(0, 4), st.floats(0.3, 3), st.sampled_from(["shared", "recommended"]))
def test_the_overlap_is_the_integral_of_the_lower_curve_in_any_unit_and_order(seed, shift, spread, way):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=80), rng.normal(shift, spread, 60)
    groups = kc.by_group({"a": a, "b": b}, bandwidth=way, permutations=19)
    x = np.linspace(-25, 30, 20_001)
    direct = np.trapezoid(np.minimum(*(each.pdf(x) for each in groups.estimates.values())), x)
    assert groups.difference.overlap == groups.overlaps.loc["b", "a"] == pytest.approx(direct, abs=2e-3)
    other = kc.by_group({"b": 1024 * b, "a": 1024 * a}, bandwidth=way, permutations=19)
    assert other.difference.overlap == pytest.approx(groups.difference.overlap, abs=1e-6)


def test_normals_differ_most_where_their_densities_cross():
    z = RNG.permutation(stats.norm.ppf((np.arange(2000) + 0.5) / 2000))
    shifted = recommended({"a": z, "near": z + 0.5, "b": z + 2}).difference
    assert (shifted.groups, shifted.low, shifted.high) == (("a", "b"), None, pytest.approx(1, abs=0.03))
    assert shifted.overlap == pytest.approx(2 * stats.norm.cdf(-1), abs=0.01)
    assert shifted.shares == pytest.approx((np.mean(z <= shifted.high), np.mean(z + 2 <= shifted.high)))
    wider, crossing = recommended({"a": z, "b": 2 * z}), np.sqrt(8 * np.log(2) / 3)
    assert (wider.difference.low, wider.difference.high) == pytest.approx((-crossing, crossing), abs=0.05)
    assert wider.difference.shares == pytest.approx(
        2 * stats.norm.cdf([crossing, crossing / 2]) - 1, abs=0.01
    )


def test_discrete_groups_are_bars_and_overlap_by_their_lesser_shares():
    groups = recommended([1, 2, 3] * 2, list("aaabbb"), counts=[50, 30, 20, 20, 70, 10])
    assert groups.difference.overlap == pytest.approx(0.2 + 0.3 + 0.1)
    assert str(groups).endswith("at 2: 30% for a and 70% for b.")
    assert groups.table["modes"].tolist() == [(1,), (2,)]
    a, b = (mark_of(chart_of(groups), name) for name in "ab")
    assert (a.y[:, 1], b.y[:, 1]) == (pytest.approx([0.5, 0.3, 0.2]), pytest.approx([0.2, 0.7, 0.1]))
    assert a.x[:, 1] == pytest.approx(b.x[:, 0])  # side by side


def test_a_pile_overlaps_another_group_s_even_if_that_is_smoothed_over():
    rng = np.random.default_rng(3)
    columns = {"zeros": np.zeros(40), "counts": rng.geometric(0.1, 1000) - 1, "few": [3, 5, 90]}
    groups = recommended(columns)
    assert not groups.estimates["counts"].point_masses
    assert groups.overlaps.loc["zeros", "counts"] == pytest.approx(np.mean(columns["counts"] == 0), abs=1e-3)
    assert groups.overlaps["few"].isna().all()
    assert {"unlike-point-masses", "small-group"} <= set(codes(groups))
    assert [mark.label for mark in chart_of(groups).marks if mark.in_legend] == [
        "zeros (100% at 0)",
        "counts",
        "few",
    ]


def test_a_small_group_keeps_its_curve_when_another_s_point_mass_is_set_aside():
    rng = np.random.default_rng(0)
    small = np.r_[rng.normal(5, 1, 9), 0, 0]
    groups = recommended({"small": small, "large": np.r_[rng.normal(5, 1, 400), np.zeros(100)]})
    assert "unlike-point-masses" in codes(groups)
    assert groups.difference.overlap > 0.6  # as spikes alone it would be 2/11


def test_a_small_rounded_group_is_smoothed_like_the_others():
    rng = np.random.default_rng(0)
    groups = recommended({"wide": rng.normal(50, 8, 500).round(), "narrow": rng.normal(50, 1.5, 60).round()})
    assert groups.estimates["narrow"].discrete
    assert "discrete-group" in codes(groups)
    assert groups.difference.overlap == pytest.approx(0.34, abs=0.06)  # that of the two normals


def test_the_table_of_curves_holds_all_of_each_group():
    groups = recommended({name: np.r_[values, np.zeros(100)] for name, values in INCOMES.items()})
    rich = group_curves_table(source_of(groups)).query("group == 'rich'")
    assert rich["point mass"].sum() == pytest.approx(1 / 3)
    assert np.trapezoid(rich["density"], rich["value"]) == pytest.approx(2 / 3, abs=2e-3)


@pytest.mark.parametrize("h", [1e9, 1e-9])
def test_the_test_does_not_follow_an_absurd_bandwidth(h):
    columns = {"a": RNG.normal(size=100), "b": RNG.normal(1, 1, 100)}
    groups, usual = kc.by_group(columns, bandwidth=h), kc.by_group(columns)
    assert (groups.statistic, groups.p_value, groups.bandwidth) == (usual.statistic, 0.001, h)
    assert "test-bandwidth" in codes(groups)


def test_the_statistic_of_many_groups_is_that_of_direct_sums():
    x, labels = RNG.normal(np.repeat([0, 1], 70)), np.repeat(np.arange(20), 7)
    groups = kc.by_group(x, labels, 0.8, permutations=99)
    assert (groups.statistic, groups.p_value) == (pytest.approx(statistic(x, labels, 0.8), rel=0.02), 0.01)


@pytest.mark.slow
def test_many_equal_groups_are_rejected_about_one_time_in_twenty():
    labels = np.repeat(np.arange(30), 5)
    p = [kc.by_group(RNG.gamma(3, size=150), labels, permutations=99, seed=i).p_value for i in range(300)]
    assert 0.02 <= np.mean(np.array(p) <= 0.05) <= 0.08


@pytest.mark.slow
def test_sixty_groups_are_ridgelines_in_a_taller_figure(tmp_path):
    centres = RNG.permutation(60)
    groups = recommended(RNG.normal(np.repeat(centres, 30), 0.1), np.repeat(np.arange(60), 30), sort="median")
    assert list(groups.table.index) == list(groups.estimates) == np.argsort(centres).tolist()
    assert chart_of(groups).y.rows == tuple(map(str, np.argsort(centres)))
    assert len(chart_of(groups, "panels").panel_names) == 60
    assert chart_of(groups, "overlaid").title == "The 12 largest of the 60 groups"
    for options, height in (({}, 35), ({"size": "16 x 10 cm"}, 10)):
        kc.plotting.save(groups, tmp_path / "a.png", dpi=127, **options)
        assert Image.open(tmp_path / "a.png").size == (800, 50 * height)


AWKWARD = {
    "dates": pd.Timestamp("2021-01-01") + pd.to_timedelta(RNG.integers(0, 700, 120), "D"),
    "durations": pd.to_timedelta(RNG.lognormal(3, 1.5, 120), "s"),
    "offset": 10**17 + RNG.integers(0, 10**6, 120),
    "outlier": np.r_[RNG.normal(size=119), 1e12],
    "zeros": np.r_[RNG.lognormal(0, 2, 80), np.zeros(40)],
    "negative": -RNG.lognormal(0, 2, 120),
    "binary": RNG.integers(0, 2, 120),
    "constant": np.tile([1.0, 2.0, 4.0], 40),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_groups_are_drawn_and_exported_in_every_layout(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", pyplot.close)
    groups = recommended(AWKWARD[name], ["a", "b", "c"] * 39 + ["d"] * 3, sort="median")
    assert groups.table["median"].is_monotonic_increasing
    assert 0 <= groups.difference.overlap <= 1
    assert len(group_curves_table(source_of(groups)))
    for layout in ("overlaid", "ridgelines", "panels"):
        hv.render(groups.plot(layout), backend="bokeh")
        chart, size = chart_of(groups, layout), Size.of("16 x 10 cm")
        assert export_chart(chart, "svg", size)[0]
        assert len(pd.read_csv(io.BytesIO(export_chart(chart, "csv", size)[0])))
        exec(export_chart(chart, "py", size)[0], {})


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.text("ab ", max_size=40), min_size=2, max_size=8, unique=True))
def test_shortened_names_stay_distinct(middles):
    short = distinct_names([f"{'start ' * 5}{middle}{' end' * 5}" for middle in middles], 28)
    assert len(set(short)) == len(middles)
    assert max(map(len, short)) <= 32


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, dict])
def test_one_column_a_group_is_the_same_as_a_column_of_labels(kind):
    columns = {"z": RNG.normal(size=40), "a": np.r_[RNG.normal(1, 1, 30), [np.nan] * 10]}
    weights = RNG.gamma(3, size=40)
    wide = kc.by_group(kind(columns), weights=weights, permutations=99)
    labels = pd.Categorical(np.repeat(["z", "a"], 40), ["z", "a"])
    long = kc.by_group(
        np.concatenate(list(columns.values())), labels, weights=np.tile(weights, 2), permutations=99
    )
    assert wide.table.equals(long.table)
    assert (wide.statistic, wide.p_value) == (long.statistic, long.p_value)


def test_stacking_columns_makes_no_series_but_a_column_can_be_one():
    x = np.random.default_rng(0).normal(size=60)
    assert "by a permutation test" in str(kc.by_group({"a": x, "b": x + 1}))
    walks = np.cumsum(RNG.normal(size=(2, 300)), axis=1)
    assert "series" in str(kc.by_group(dict(enumerate(walks))))


def test_a_column_keeps_its_name_and_text_is_left_out():
    frame = pd.DataFrame({"percent": 100 * RNG.beta(4, 1.5, 60), "b": RNG.normal(60, 9, 60), "who": "x"})
    groups = kc.by_group(frame, "recommended", permutations=19)
    assert np.array_equal(groups.estimates["percent"].x, kc.estimate(frame["percent"]).x)
    assert "columns-left-out" in codes(groups)


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        ([1, 2, 3], {}, "each value's label"),
        (pd.DataFrame({"x": [1, 2], "g": ["a", "b"]}), {}, "pass those two"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), {}, "Two columns are named 'a'"),
        ({"a": [1, 2], "b": pd.date_range("2020", periods=2)}, {}, "'b' holds dates"),
        ({"a": [1, 2], "b": 3}, {}, "one plain column"),
        (INCOMES, {"weights": np.ones(300)}, "one entry for each row"),
        (INCOMES, {"kernel": "biweight"}, "no choice of kernel"),
        (INCOMES, {"sort": "mean"}, "sort"),
        (INCOMES, {"sort": "median", "period": 360}, "no median"),
    ],
)
def test_bad_input_names_its_cause(x, options, words):
    with pytest.raises(kc.DataError, match=words):
        recommended(x, **options)


def test_the_command_compares_columns(tmp_path, capsys):
    frame = pd.DataFrame({name: pd.Series(values) for name, values in reversed(INCOMES.items())})
    frame.assign(rich=frame["rich"].fillna(-99)).to_csv(tmp_path / "a.csv", index=False)
    line = "--column poor --column rich --missing -99 --recommended --sort median --json"
    assert main(["diagnose", str(tmp_path / "a.csv"), *line.split()]) == 0
    printed, groups = json.loads(capsys.readouterr().out), kc.by_group(INCOMES, bandwidth="recommended")
    assert (printed["sentence"], printed["axis_scale"]) == (groups.sentence, "log")
    assert printed["difference"]["overlap"] == pytest.approx(groups.difference.overlap)
    assert [row["median"] for row in printed["groups"]] == pytest.approx(groups.table["median"].tolist())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("select penguins --recommended", "--by"),
        ("select penguins --by sex --recommended --each", "give one of"),
        ("select penguins --by sex --recommended --kernel biweight", "no choice of kernel"),
        ("select penguins --column year --column body_mass_g --by sex", "give one"),
        ("select penguins --column year --column sex", "holds text"),
        ("plot penguins --by sex --recommended --band equal", "needs one bandwidth"),
    ],
)
def test_a_mistake_in_the_shell_is_one_line(line, words, capsys):
    assert main(line.split()) == 2
    assert words in capsys.readouterr().err


def test_small_groups_of_counts_overlap_as_their_ranges_do():
    # Beall's (1942) insects after sprays A, B and C.
    counts = {
        "A": [10, 7, 20, 14, 14, 12, 10, 23, 17, 20, 14, 13],
        "B": [11, 17, 21, 11, 16, 14, 17, 17, 19, 21, 7, 13],
        "C": [0, 1, 7, 2, 3, 1, 2, 1, 3, 0, 1, 4],
    }
    overlaps = kc.by_group(counts, bandwidth="recommended").overlaps
    assert overlaps.loc["A", "B"] > 0.8
    assert overlaps.loc["A", "C"] < 0.2
