import pickle

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.estimates.histograms import search
from kernelcore.model import Explorer
from kernelcore.model.bins import BinChoices
from kernelcore.model.dataset import dataset_of, load
from kernelcore.model.downloads import criteria_table, curves_table
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from kernelcore.selectors.registry import ALIASES

FAITHFUL = kc.load_example("old_faithful_107")


def results(explorer):
    return {
        "ucv": explorer.selection("ucv"),
        "stabilized": explorer.selection("stabilized"),
        "periodogram": explorer.periodogram(),
        "estimate": explorer.estimate()[0],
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
    results = Results(dataset_of(FAITHFUL), cutoff=400)
    ucv, stabilized = results.of_selector("ucv").criterion, results.of_selector("stabilized").criterion
    assert stabilized.minima == pytest.approx(ucv.minima, rel=2e-3)
    assert np.interp(ucv.h, stabilized.h, stabilized.excess) == pytest.approx(ucv.excess, abs=0.02)


def test_the_tables_hold_the_library_s_numbers():
    results = Results(load(Recipe(example="galaxies", scale="log")), h=0.05)
    curves, galaxies = curves_table(results), kc.load_example("galaxies")
    assert curves.iloc[:, 1].to_numpy() == pytest.approx(
        kc.density(galaxies, 0.05, scale="log", at=curves.iloc[:, 0]).y
    )
    criteria = criteria_table(Results(dataset_of(FAITHFUL)))
    assert criteria["bcv"].to_numpy() == pytest.approx(kc.criterion(FAITHFUL, "bcv", criteria["h"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"example": "hills", "column": "climb_ft", "scale": "log"},
        {"source": "known", "density": "claw", "n": 90, "replication": 3, "rounding": 0.01},
        {"source": "file", "column": 'it\'s "x"', "weights": "w", "where": ("group", "b"), "lower": 0.0},
        {"source": "file", "column": "wild", "counts": "w", "leave_out": ("outliers", "point-mass")},
        {"source": "file", "column": "day"},
        {"source": "file", "column": "wild", "weights": "w", "leave_out": ("outliers",)},
        {"source": "file", "column": "capped", "scale": "log"},
        {"source": "file", "column": "deadline"},
        {"source": "file", "column": 'it\'s "x"', "scale": "asinh"},
        {"source": "file", "column": "capped", "picture": "recommended"},
        {"source": "file", "column": "day", "picture": "recommended", "variable": False},
    ],
)
def test_the_python_reproduces_the_screen(settings, tmp_path, monkeypatch, capsys):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {'it\'s "x"': rng.gamma(2, size=200), "w": rng.integers(1, 4, 200), "group": ["a", "b"] * 100}
    )
    frame["wild"] = np.r_[1e6, np.zeros(60), rng.normal(9, 1, 139)]
    frame["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, 200), "D")
    frame["capped"] = np.minimum(rng.lognormal(12, 1, 200), 300_000.1)
    frame["deadline"] = frame["day"].where(frame.index % 3 > 0, pd.Timestamp("2021-03-31"))
    monkeypatch.chdir(tmp_path)
    frame.to_csv("data.csv", index=False)
    results, made = Results(load(Recipe(file=kc.read_table("data.csv"), **settings)), "biweight", c=2), {}
    exec(python_code(results), made)
    assert made["estimate"].bandwidth == results.h
    assert made["sample"].n == results.sample.n
    assert capsys.readouterr().out.startswith(results.of_h.diagnosis.sentence)
    places, heights = results.sample.scale.curve_in_data_units(results.of_h.picture.x, results.of_h.picture.y)
    assert made["places"] == pytest.approx(places)
    assert made["heights"] == pytest.approx(heights)
    has_spike = settings.get("column") in ("capped", "deadline") or settings.get("leave_out") == ("outliers",)
    assert ("share" in made) == has_spike
    if results.dataset.recommendation:
        assert made["recommended"].y == pytest.approx(results.dataset.recommendation.estimate.y)


@pytest.mark.parametrize("alias", ALIASES)
def test_an_alias_names_its_selector(alias):
    explorer = Explorer(FAITHFUL)
    assert explorer.selection(alias).value == kc.select_bandwidth(FAITHFUL, alias).value


def test_an_unknown_selector_is_the_caller_s_mistake():
    with pytest.raises(kc.DataError, match="Unknown method 'best'"):
        Explorer(FAITHFUL).selection("best")


def test_a_used_explorer_and_its_sample_can_be_pickled():
    sample = kc.Sample(FAITHFUL)
    explorer = Explorer(sample, h=0.1)
    table, sentence = explorer.table(), explorer.diagnosis().sentence
    pd.testing.assert_frame_equal(kc.compare(pickle.loads(pickle.dumps(sample))), table)
    assert pickle.loads(pickle.dumps(explorer)).diagnosis().sentence == sentence


def test_a_snapshot_is_not_touched_by_later_changes():
    first = Results(dataset_of(FAITHFUL), h=0.1)
    stabilized = first.of_selector("stabilized")
    second = first.changed(c=9, h=0.5)
    assert second.of_selector("stabilized").h != stabilized.h
    assert first.of_selector("stabilized") is stabilized
    assert first.of_h.diagnosis.bandwidth == 0.1


def test_bin_choices_are_the_library_s_and_compute_each_criterion_once(monkeypatch):
    expected = {rule: kc.select_binwidth(FAITHFUL, rule).value for rule in ("wand", "ucv", "bcv")}
    calls, occupied_bins = [], search.occupied_bins
    monkeypatch.setattr(search, "occupied_bins", lambda *given: calls.append(1) or occupied_bins(*given))
    choices = BinChoices(dataset_of(FAITHFUL).sample)
    assert {rule: choices.exact[rule] for rule in expected} == expected
    assert len(calls) == len(choices.criteria) * len(choices.widths)
