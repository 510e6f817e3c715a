"""The recommended estimate as a method of a study."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate

import kernelcore as kc
from kernelcore.simulation import Plan, known_density, study_method, truth_of

OTHERS = ["ucv", "stabilized", "hist:wand"]


def ise_by_quadrature(estimate, density):
    def squared_error(x):
        return (estimate.pdf(x) - density.pdf(x)) ** 2

    cuts = np.unique([-np.inf, 0, *estimate.ppf([0, 1]), *estimate.x, np.inf])
    return sum(integrate.quad(squared_error, a, b, epsabs=1e-11)[0] for a, b in pairwise(cuts))


@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("lognormal", 100),
        pytest.param("normal", 100, marks=pytest.mark.slow),
        pytest.param("cauchy", 100, marks=pytest.mark.slow),
        pytest.param("chi2-4", 400, marks=pytest.mark.slow),
        pytest.param("N(0, 1) + N(1, 0.01)", 10, marks=pytest.mark.slow),
    ],
)
def test_its_ise_agrees_with_quadrature(name, n):
    study = kc.simulate(name, n, "estimate", replications=1, seed=3)
    expected = ise_by_quadrature(kc.estimate(study.sample(name, n, 0)), known_density(name))
    assert study.runs["ise"][0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.slow
def test_its_ise_counts_the_step_at_a_bound():
    density = known_density("chi2-4")
    estimate = kc.estimate(density.draw(200, seed=1) + 0.3, bounds=(0.3, None), scale="linear")
    assert estimate.y[0] > 0.05
    expected = ise_by_quadrature(estimate, density)
    assert truth_of(density).estimate_ise(estimate) == pytest.approx(expected, rel=1e-5)


def test_it_has_errors_but_no_h():
    study = kc.simulate("lognormal", 200, ["estimate", "auto"], replications=6, seed=1)
    ours, plain = (study.runs[study.runs["method"] == method] for method in study.plan.methods)
    assert ours[["h", "best_h", "cutoff"]].isna().all(axis=None)
    assert ours["best_ise"].tolist() == plain["best_ise"].tolist()
    row, gap = study.summary.iloc[0], (ours["ise"] - ours["best_ise"]).to_numpy()
    assert row[["optimal_h", "mean", "sd", "mse", "c1"]].isna().all()
    expected = [
        0,
        ours["ise"].mean(),
        ours["ise"].mean(),
        ours["ise"].std(),
        np.mean(gap**2),
        abs(gap).mean(),
    ]
    assert row[["no_answer", "mean_ise", "c2", "c3", "c4", "c5"]].tolist() == pytest.approx(expected)
    assert row["mean_ise"] < study.summary["mean_ise"][1]


@pytest.mark.slow
def test_it_leaves_the_other_methods_as_they_are():
    without, beside = (
        kc.simulate(["claw", "cauchy"], 80, methods, replications=3, seed=2)
        for methods in (OTHERS, ["estimate", *OTHERS])
    )
    for table in ("runs", "summary"):
        kept = getattr(beside, table).query("method != 'estimate'").reset_index(drop=True)
        assert kept.equals(getattr(without, table))


@pytest.mark.parametrize(
    ("name", "rounding", "discrete"), [("normal", 1, True), ("0.3 N(0, 0.002) + 0.7 N(0, 0.9)", 0.02, False)]
)
def test_a_point_mass_is_no_answer(name, rounding, discrete):
    study = kc.simulate(name, 400, "estimate", replications=2, seed=1, rounding=rounding)
    estimate = kc.estimate(study.sample(name, 400, 0))
    assert estimate.discrete == discrete
    assert study.runs["ise"].isna().all()
    assert study.summary["no_answer"].tolist() == [1]
    with pytest.raises(kc.DataError, match="no ISE"):
        truth_of(known_density(name)).estimate_ise(estimate)


def test_it_takes_no_options_and_has_a_cost():
    assert study_method("estimate").label == "Recommended estimate"
    with pytest.raises(kc.DataError, match="it takes none"):
        study_method("estimate:c=2")
    with pytest.raises(kc.DataError):
        study_method("hist:estimate")
    assert Plan("normal", 400, "estimate", 100, 1).cost > 3 * Plan("normal", 400, "auto", 100, 1).cost
