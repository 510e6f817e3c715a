import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.model import Explorer
from kernelcore.model.recipe import Recipe
from kernelcore.model.takeaway import criteria_table, curves_table, python_code

FAITHFUL = kc.load_example("old_faithful_107")


def results(explorer):
    return {
        "ucv": explorer.selection("ucv"),
        "stabilized": explorer.selection("stabilized"),
        "periodogram": explorer.periodogram(),
        "estimate": explorer.estimate(),
        "diagnosis": explorer.diagnosis(),
    }


@pytest.mark.parametrize(
    ("change", "recomputed"),
    [
        ({"h": 0.3}, {"estimate", "diagnosis"}),
        ({"c": 8}, {"stabilized", "periodogram"}),
        ({"kernel": "biweight"}, {"ucv", "stabilized", "estimate", "diagnosis"}),
        ({"methods": ["sj"]}, set()),
        ({"data": FAITHFUL * 2}, {"ucv", "stabilized", "periodogram", "estimate", "diagnosis"}),
    ],
)
def test_a_change_recomputes_only_what_depends_on_it(change, recomputed):
    explorer = Explorer(FAITHFUL)
    before = results(explorer)
    explorer.param.update(**change)
    assert {name for name, result in results(explorer).items() if result is not before[name]} == recomputed


def test_it_agrees_with_the_functions():
    explorer = Explorer(FAITHFUL, kernel="triweight", c=2, h=0.1)
    assert (
        explorer.selection("stabilized").value
        == kc.select_bandwidth(FAITHFUL, "stabilized", kernel="triweight", c=2).value
    )
    assert explorer.diagnosis().sentence == kc.diagnose(FAITHFUL, 0.1, kernel="triweight").sentence
    pd.testing.assert_frame_equal(Explorer(FAITHFUL).table(), kc.compare(FAITHFUL))


def test_a_distant_cutoff_turns_the_stabilized_criterion_into_ucv():
    explorer = Explorer(FAITHFUL, cutoff=400)
    ucv, stabilized = explorer._criterion("ucv"), explorer._criterion("stabilized")
    assert stabilized.minima == pytest.approx(ucv.minima, rel=2e-3)
    assert np.interp(ucv.h, stabilized.h, stabilized.excess) == pytest.approx(ucv.excess, abs=0.02)


def test_the_tables_hold_the_library_s_numbers():
    explorer = Explorer(Recipe(example="galaxies", log=True), h=0.05)
    curves, galaxies = curves_table(explorer), kc.load_example("galaxies")
    assert curves.iloc[:, 1].to_numpy() == pytest.approx(
        kc.density(galaxies, 0.05, scale="log", at=curves.iloc[:, 0]).y
    )
    criteria = criteria_table(Explorer(FAITHFUL))
    assert criteria["bcv"].to_numpy() == pytest.approx(kc.criterion(FAITHFUL, "bcv", criteria["h"]))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"example": "hills", "column": "climb_ft", "log": True},
        {"source": "known", "density": "claw", "n": 90, "replication": 3, "rounding": 0.01},
        {"source": "file", "column": 'it\'s "x"', "weights": "w", "where": ("group", "b"), "lower": 0.0},
        {"source": "file", "column": "wild", "counts": "w", "leave_out": ("outliers", "point-mass")},
        {"source": "file", "column": "day"},
    ],
)
def test_the_python_reproduces_the_screen(settings, tmp_path, monkeypatch, capsys):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {'it\'s "x"': rng.gamma(2, size=200), "w": rng.integers(1, 4, 200), "group": ["a", "b"] * 100}
    )
    frame["wild"] = np.r_[1e6, np.zeros(60), rng.normal(9, 1, 139)]
    frame["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, 200), "D")
    monkeypatch.chdir(tmp_path)
    frame.to_csv("data.csv", index=False)
    explorer, made = Explorer(Recipe(file=kc.read_table("data.csv"), **settings), kernel="biweight", c=2), {}
    exec(python_code(explorer), made)
    assert made["estimate"].bandwidth == explorer.h
    assert made["sample"].n == explorer._sample.n
    assert capsys.readouterr().out.startswith(explorer.diagnosis().sentence)
