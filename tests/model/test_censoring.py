"""Censored values reach the recommended estimate and the modes, and no other tool."""

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.model import Explorer
from kernelcore.model.adaptive import loaded_problem
from kernelcore.model.censoring import NoCensoredForm
from kernelcore.model.columns import comparison_of, pairs_of
from kernelcore.model.dataset import load
from kernelcore.model.downloads import curves_table
from kernelcore.model.methods import methods_of
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from tests.censored import CSV, FRAME, LEAD, TABLE, N

FOLLOW_UP = {"column": "time", "status": ("status", "0")}


def dataset(picture="recommended", **settings):
    return load(Recipe(source="file", file=TABLE, picture=picture, **settings))


def codes(data):
    return {note.code for note in data.notes}


def test_the_estimate_counts_cells_below_a_limit():
    data = dataset(column="lead")
    assert data.recommendation.estimate.below == pytest.approx((15, np.mean(LEAD < 15)))
    assert (data.n, data.plain.n) == (N, np.sum(LEAD >= 15))


@pytest.mark.parametrize("settings", [{"column": "lead"}, FOLLOW_UP, {"column": "income", "cap": 99.999}])
def test_no_plain_tool_works_on_censored_values(settings):
    with pytest.raises(NoCensoredForm, match="exact values alone"):
        dataset("plain", **settings)
    data = dataset(**settings)
    results = Results(data)
    assert results.pictures == [results.of_sample.recommended]
    for tool in (
        lambda: comparison_of(data, "site", results.kernel),
        lambda: pairs_of(data, "score", "linear"),
        lambda: loaded_problem(data, None),
    ):
        with pytest.raises(NoCensoredForm):
            tool()


def test_an_explorer_refuses_a_censored_sample():
    with pytest.raises(kc.DataError, match="censored"):
        Explorer(kc.Sample(FRAME["time"], censored=FRAME["status"] == 0))


def test_the_exact_values_alone_are_the_same_rows_in_every_tool():
    data = dataset("plain", **FOLLOW_UP, leave_out=("censored",))
    exact = FRAME["time"][FRAME["status"] == 1]
    assert Results(data).h == pytest.approx(kc.select_bandwidth(exact).value)
    assert loaded_problem(data, None).y.tolist() == exact.tolist()
    assert comparison_of(data, "site", Results(data).kernel).whole.n == len(exact)
    assert "exact-only" in codes(data)
    assert "Censored values were left out" in methods_of(Results(data)).text


@pytest.mark.parametrize("picture", ["plain", "recommended"])
def test_a_few_censored_cells_block_nothing_and_the_modes_count_them(picture):
    data = dataset(picture, column="zinc")
    results = Results(data)
    assert "exact-only" in codes(data)
    assert results.sample.n == np.sum(LEAD >= 6) < N
    assert results.of_sample.evidence.grading.sample.censoring.n == N
    assert (results.picture.sample.censoring is not None) == (picture == "recommended")


def test_a_code_for_missing_is_left_out_of_every_tool():
    data = dataset(column="score", missing=(99.0,))
    others = FRAME["score"][FRAME["score"] != 99]
    assert (data.n, data.recommendation.estimate.point_masses) == (len(others), {})
    assert loaded_problem(data, None).y.tolist() == others.tolist()


def test_a_period_needs_the_exact_values_alone():
    recipe = Recipe(source="file", file=TABLE, picture="recommended", **FOLLOW_UP)
    with pytest.raises(kc.DataError, match="censored values take no period"):
        load(recipe.changed(period="360"))
    data = load(recipe.changed(leave_out=("censored",)).changed(period="360"))
    assert (data.sample.circle.period, data.n) == (360, FRAME["status"].sum())
    assert "exact-only" in codes(data)


def test_what_is_said_of_a_column_goes_with_it():
    recipe = Recipe(source="file", file=TABLE, **FOLLOW_UP, cap=9.0, floor=1.0, missing=(5.0,))
    assert recipe.changed(column="lead").recording == Recipe().recording
    assert recipe.changed(source="example").recording == Recipe().recording
    assert recipe.changed(period="360").recording == recipe.recording


def test_cells_that_cannot_be_counted_leave_the_file_usable():
    table = kc.read_table(("x\n" + "<50\n" * 300 + "\n".join(map(str, LEAD[LEAD < 40][:12]))).encode())
    data = load(Recipe(source="file", file=table))
    assert (data.n, data.censored) == (12, None)
    assert any(note.code == "not-counted" and note.doubt for note in data.notes)


def test_the_download_has_the_share_and_no_curve_beyond_the_limit():
    data = dataset(column="lead", scale="linear")
    table, edges = curves_table(Results(data)), ["recommended, 95% band from", "recommended, 95% band to"]
    assert list(table) == ["lead", "recommended", "share below 15", *edges]
    assert np.transpose(table[edges].to_numpy()) == pytest.approx(
        np.array(data.recommendation.estimate.band(table["lead"]))
    )
    assert not table["recommended"][table["lead"] < 14.99].any()
    area = np.trapezoid(table["recommended"], table["lead"])
    assert area + table["share below 15"][0] == pytest.approx(1, abs=0.01)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")
@pytest.mark.parametrize(
    "settings",
    [
        {"column": "lead"},
        {"column": "lead", "cap": 60.0, "where": ("site", "a"), "lower": 0.0},
        {"column": "zinc"},
        {"column": "zinc", "scale": "log", "leave_out": ("censored",)},
        {"column": "wild", "leave_out": ("outliers", "point-mass")},
        FOLLOW_UP,
        FOLLOW_UP | {"leave_out": ("censored",)},
        {"column": "income", "cap": 99.999, "floor": 30.0, "status": ("site", "b")},
        {"column": "score", "missing": (99.0,)},
        {"column": "score", "missing": (99.0,), "cap": 2.0},
    ],
)
def test_the_python_reproduces_the_screen(settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_bytes(CSV)
    data, made = dataset(**settings), {}
    exec(python_code(Results(data)), made)
    shown, again = data.recommendation.estimate, made["recommended"]
    assert again.y == pytest.approx(shown.y)
    assert (again.below, again.above) == (shown.below, shown.above)
    assert ("h" in made) != data.blocks_plain_tools
    assert data.blocks_plain_tools or made["sample"].n == data.sample.n


@pytest.mark.slow
def test_the_python_reads_a_column_of_flags_with_blanks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = np.select([LEAD < 15, LEAD > 70], ["<", ">"], "")
    pd.DataFrame({"side": LEAD.clip(15, 70), "flag": flags}).to_csv("data.csv", index=False)
    recipe = Recipe("file", file=kc.read_table("data.csv"), picture="recommended", status=("flag", "<"))
    made = {}
    exec(python_code(Results(load(recipe))), made)
    assert made["recommended"].below == pytest.approx((15, np.mean(LEAD < 15)))
    assert made["recommended"].above == pytest.approx((70, np.mean(LEAD > 70)))


def test_one_censored_cell_does_not_hide_the_doubt_on_a_series():
    walk = 100 + np.random.default_rng(0).normal(size=1000).cumsum().round(2)
    table = kc.read_table("\n".join(["x", *map(str, walk), "<50"]).encode())
    assert "serial" in codes(load(Recipe(source="file", file=table, picture="recommended")))
