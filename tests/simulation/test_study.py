import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import KERNELS
from kernelcore.simulation import Plan, Study, known_density, run_batch, simulate, study_method, truth_of

METHODS = ["ucv", "bcv", "stabilized:c=2", "hist:wand:stages=3"]


@pytest.fixture(scope="module")
def study():
    return simulate(["normal", "claw"], [15, 200], METHODS, replications=12, seed=5)


def test_runs_has_a_row_for_every_choice(study):
    keys = ["density", "n", "method", "replication"]
    expected = pd.MultiIndex.from_product([["gaussian", "claw"], [15, 200], METHODS, range(12)])
    assert list(study.runs) == [*keys, "h", "ise", "best_h", "best_ise", "cutoff"]
    assert list(study.runs.set_index(keys).index) == list(expected)


@pytest.mark.parametrize(("kernel", "rounding"), [("gaussian", None), ("biweight", 0.1)])
def test_a_replication_can_be_reopened(kernel, rounding):
    study = simulate("bimodal", 150, METHODS[2:], replications=3, seed=9, kernel=kernel, rounding=rounding)
    x, truth = study.sample("mw6", 150, 2), truth_of(known_density("bimodal"))
    assert np.array_equal(x, known_density("bimodal").draw(150, 9, 2, rounding))
    smooth, binned = study.runs[study.runs.replication == 2].itertuples()
    assert smooth.h == kc.select_bandwidth(x, "stabilized", kernel=kernel, c=2).value
    assert smooth.cutoff == pytest.approx(kc.periodogram(x, c=2).cutoff)
    ise = truth.ise(kc.Sample(x), KERNELS[kernel])
    assert ise(np.array([smooth.h, smooth.best_h])) == pytest.approx([smooth.ise, smooth.best_ise], rel=1e-4)
    assert smooth.best_ise <= ise(np.geomspace(0.02, 3, 80)).min() * (1 + 1e-4)
    assert binned.h == kc.select_binwidth(x, "wand", stages=3).value
    for width, error in (binned.h, binned.ise), (binned.best_h, binned.best_ise):
        drawn = kc.histogram(x, width)
        assert error == pytest.approx(truth.histogram_ise(drawn.edges, drawn.heights))


def test_the_summary_is_taken_over_the_answers(study):
    assert study.summary.no_answer.max() > 0
    for row in study.summary.itertuples():
        runs = study.runs.query("density == @row.density and n == @row.n and method == @row.method")
        assert row.no_answer == runs.h.isna().mean()
        assert runs.h.isna().equals(runs.ise.isna())
        assert runs.best_h.notna().all()
        excess = runs.ise - runs.best_ise
        expected = {
            "mean": runs.h.mean(),
            "sd": runs.h.std(),
            "mse": ((runs.h - row.optimal_h) ** 2).mean(),
            "mean_ise": runs.ise.mean(),
            "ise_se": runs.ise.sem(),
            "c1": (runs.h - runs.best_h).mean(),
            "c2": runs.ise.mean(),
            "c3": runs.ise.std(),
            "c4": (excess**2).mean(),
            "c5": excess.abs().mean(),
        }
        assert {key: getattr(row, key) for key in expected} == pytest.approx(expected, nan_ok=True)


def test_bin_widths_have_their_own_optimum(study):
    truth = truth_of(known_density("claw"))
    rows = study.summary.query("density == 'claw' and n == 200")
    assert rows.optimal_h.tolist() == [truth.mise_optimum(200).h] * 3 + [truth.histogram_optimum(200).h]


def test_a_cell_does_not_depend_on_the_rest_of_the_plan(study):
    alone = simulate("claw", 200, "ucv", replications=5, seed=5).runs
    within = study.runs.query("density == 'claw' and n == 200 and method == 'ucv' and replication < 5")
    pd.testing.assert_frame_equal(alone, within.reset_index(drop=True), rtol=1e-12)
    assert not np.isin(simulate("claw", 200, "ucv", replications=5, seed=6).runs.h, alone.h).any()


def test_batches_cover_the_plan_once_and_every_cell_early():
    plan = Plan(["normal", "cauchy"], [50, 50_000], ["ucv", "oscv"], 300, 1)
    jobs = plan.batches()
    assert [(job.density, job.n) for job in jobs[:4]] == plan.cells
    for cell in plan.cells:
        assert [r for job in jobs if (job.density, job.n) == cell for r in job.replications] == list(
            range(300)
        )
    assert pickle.loads(pickle.dumps(jobs)) == jobs
    assert len(pickle.dumps(jobs[0])) < 500


def test_cost_grows_with_the_work():
    plan = Plan("normal", 100, "ucv", 100, 1)
    assert dataclasses.replace(plan, replications=300).cost == pytest.approx(3 * plan.cost)
    for change in {"sizes": 10**6}, {"kernel": "triweight"}, {"methods": ["ucv", "oscv"]}:
        assert dataclasses.replace(plan, **change).cost > 2 * plan.cost


def test_any_part_of_the_results_makes_a_study(study):
    plan = study.plan
    first, second = (run_batch(job) for job in plan.batches()[:2])
    part = Study.of(plan, [second, first, second])
    assert part.done == len(first.batch.replications) + len(second.batch.replications)
    pd.testing.assert_frame_equal(part.runs, study.runs.merge(part.runs.iloc[:, :4]))
    assert f"{part.done} of 48 samples" in repr(part)
    empty = Study.of(plan, [])
    assert empty.runs.empty
    assert empty.summary["mean"].isna().all()
    assert empty.summary.optimal_h.equals(study.summary.optimal_h)
    with pytest.raises(ValueError, match="another plan"):
        Study.of(dataclasses.replace(plan, seed=6), [first])


def test_a_study_is_frozen_readable_and_can_be_saved(study):
    with pytest.raises(dataclasses.FrozenInstanceError):
        study.plan = None
    assert repr(study).startswith("Study(12 replications, seed 5, gaussian kernel)\n")
    assert pickle.loads(pickle.dumps(study)).summary.equals(study.summary)
    assert [study_method(text).label for text in METHODS[2:]] == [
        "Stabilized, c = 2",
        "Wand bins, stages = 3",
    ]


def test_samples_rounded_to_one_value_give_no_answer():
    study = simulate("normal", 20, ["sj", "hist:wand"], replications=3, seed=1, rounding=100)
    assert study.summary.no_answer.tolist() == [1, 1]


def test_tiny_heavy_tailed_samples_still_have_errors():
    runs = simulate("cauchy", 2, ["oversmoothed", "hist:sturges"], replications=30, seed=1).runs
    assert (runs[["h", "ise", "best_h", "best_ise"]] > 0).all().all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"densities": []}, "at least one density"),
        ({"densities": "gauss"}, "Unknown density"),
        ({"densities": 3}, "A density is a name"),
        ({"densities": dataclasses.replace(known_density("claw"), name="bimodal")}, "not the one called"),
        ({"sizes": 1}, "sample size must be a whole number from 2"),
        ({"sizes": [100, 2.5]}, "not 2.5"),
        ({"methods": "wand"}, "like hist:wand"),
        ({"methods": [None]}, "A method is a name"),
        ({"methods": "hist:sj"}, "Unknown bin-width rule"),
        ({"methods": "ucv:c=2"}, "takes none"),
        ({"methods": "stabilized:k=2"}, "takes c and cutoff"),
        ({"methods": "stabilized:c=0"}, "positive number"),
        ({"methods": "stabilized:c"}, "positive number"),
        ({"methods": "hist:wand:stages=9"}, "from 0 to 5"),
        ({"replications": 0}, "replications must be"),
        ({"replications": True}, "replications must be"),
        ({"seed": -1}, "seed must be"),
        ({"seed": None}, "seed must be"),
        ({"kernel": "box"}, "Unknown kernel"),
        ({"rounding": 0}, "rounding step"),
    ],
)
def test_a_bad_plan_is_refused_before_any_work(change, message):
    with pytest.raises(kc.DataError, match=message):
        dataclasses.replace(Plan("normal", 100, "ucv", 10, 1), **change)


def test_a_plan_takes_arrays_and_drops_repeats():
    plan = Plan(["normal", known_density("mw1")], np.array([1e2, 1e3, 1e2]), ("ucv", " ucv"), np.int64(4), 0)
    assert plan == Plan("gaussian", [100, 1000], "ucv", 4, 0)


@pytest.mark.parametrize("place", [("bimodal", 15, 0), ("claw", 16, 0), ("claw", 15, 12)])
def test_only_the_study_s_own_samples_can_be_asked_for(study, place):
    with pytest.raises(kc.DataError):
        study.sample(*place)
