"""The presets' tables, and small seeded runs. docs/validation/published.md has the full ones."""

import dataclasses
import math

import numpy as np
import pytest

from kernelcore import DataError
from kernelcore.simulation import PRESETS, AdaptivePlan, run_batch, run_plan
from kernelcore.simulation.jin.cells import replicate
from tests.benchmarks.published import is_met, markdown


def beside(name, **changes):
    preset = PRESETS[name]
    return preset.beside(run_plan(dataclasses.replace(preset.plan, **changes)))


def unrun(name):
    return PRESETS[name].beside(PRESETS[name].plan.collect([]))


@pytest.mark.parametrize(
    "name", [name if name.endswith("-1") else pytest.param(name, marks=pytest.mark.slow) for name in PRESETS]
)
def test_a_preset_s_table_keeps_its_shape_as_results_arrive(name):
    preset = PRESETS[name]
    plan = preset.resized(replications=2, seed=3)
    assert (plan.replications, plan.seed) == (2, 3)
    part, empty = preset.beside(plan.collect([run_batch(plan.batches()[0])])), unrun(name)
    assert part.select_dtypes(exclude="number").equals(empty.select_dtypes(exclude="number"))
    assert len(markdown(name, part).splitlines()) > 5


@pytest.mark.parametrize(
    "name", ["chiu-table-2", "chiu-table-5", "scott-terrell-table-2", "scott-terrell-table-3"]
)
def test_exact_optima_are_within_one_percent_of_the_tables(name):
    table = unrun(name).query("method == ''")
    off = table[~((table.ratio - 1).abs() < 0.01)]
    # This one entry is 1.1% under the value that test_truth.py confirms by a second method.
    assert off[["density", "n", "figure"]].to_numpy().tolist() == (
        [["chi2-4", 400, "least MISE"]] if name == "chiu-table-5" else []
    )


@pytest.mark.parametrize("name", ["scott-terrell-table-2", "scott-terrell-table-3"])
def test_scott_and_terrell_s_asymptotic_sds(name):
    table = unrun(name).query("figure == 'asymptotic SD'")
    np.testing.assert_allclose(table.ours, table.published, rtol=1e-3, atol=5e-5)  # printed to four places


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "checked"),
    [
        ("chiu-table-1", {"sizes": 100, "methods": ["stabilized", "chiu-plugin"], "replications": 500}, 4),
        ("chiu-table-4", {"densities": "chi2-8", "methods": ["ucv", "chiu-adjusted"]}, 4),
        ("scott-terrell-table-2", {"sizes": 400, "methods": "bcv", "replications": 40}, 2),
    ],
)
def test_means_and_sds_meet_the_published_ones(name, changes, checked):
    table = beside(name, **changes).query("figure in ['mean h', 'SD of h']").dropna(subset="ours")
    assert len(table) == checked
    assert [row for row in table.itertuples() if not is_met(row)] == []


def test_the_stabilized_selector_s_mean_meets_the_published_one():
    table = beside("chiu-table-1", sizes=400, methods="stabilized", replications=40)
    (row,) = table.query("figure == 'mean h'").dropna(subset="ours").itertuples()
    assert is_met(row)


def test_wand_s_stages_lessen_the_bias_and_sturges_is_too_wide():
    table = beside("wand-figure-1", densities=["strongly-skewed", "kurtotic"], replications=10)
    for _, rows in table.dropna().groupby("density"):
        none, one, two, sturges = rows["mean log ratio"]
        assert abs(two) < one < none < sturges
    assert len(table.dropna()) == 8


def test_the_review_s_bias_is_in_half_widths():
    preset = PRESETS["review-table-2"]
    study = run_plan(dataclasses.replace(preset.plan, densities="review-4", sizes=50, replications=4))
    table = preset.beside(study).dropna(subset="ours")
    assert table.query("figure == 'c1'").ours.tolist() == pytest.approx(study.summary.c1 * math.sqrt(5))
    assert table.query("figure == 'c5'").ours.tolist() == study.summary.c5.tolist()


def test_jin_s_rmse_is_that_of_the_replications():
    plan = PRESETS["jin-table-1"].resized(replications=3)
    table, cell = PRESETS["jin-table-1"].beside(run_plan(plan)), plan.cells[-1]
    errors = [replicate(cell, plan.seed, number)["adaptive"] for number in range(3)]
    assert table.ours.notna().all()
    assert table.iloc[-1].published == cell.published["adaptive"]
    assert table.iloc[-1].ours == pytest.approx(math.sqrt(np.mean(np.square(errors))))


def test_a_preset_refuses_a_study_in_other_units():
    normal = PRESETS["chiu-table-1"].plan.collect([])
    for name in "scott-terrell-table-2", "jin-table-1":
        with pytest.raises(ValueError, match="own plan"):
            PRESETS[name].beside(normal)
    with pytest.raises(DataError, match="Unknown model"):
        AdaptivePlan("scale", 10, 1)
