"""Statistical behaviour. `python -m tests.benchmarks adaptive` has the full tables."""

import pickle
import tracemalloc
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from kernelcore.adaptive import ERROR_LAWS, adaptive_location, adaptive_regression, draw_design
from kernelcore.simulation.jin.cells import CELLS, draw, replicate


def normals(weights, means, deviations):
    return lambda method, x: getattr(stats.norm(means, deviations), method)(x[:, None]) @ weights


def single(law):
    return lambda method, x: getattr(law, method)(x)


REFERENCE = {
    "normal": single(stats.norm()),
    "cauchy": single(stats.cauchy()),
    "t3": single(stats.t(3, scale=3**-0.5)),
    "beta": single(stats.beta(2, 2, -(5**0.5), 20**0.5)),
    "bimodal": normals([0.5, 0.5], [-3 / 10**0.5, 3 / 10**0.5], 10**-0.5),
    "contaminated": normals([0.9, 0.1], 0, [1 / 3, 3]),
    "lognormal": single(stats.lognorm(1, -((np.e - 1) ** -0.5), 1 / stats.lognorm(1).std())),
}


def rmse(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize("name", ERROR_LAWS)
def test_each_law_draws_from_the_density_whose_score_it_gives(name):
    law, reference = ERROR_LAWS[name], REFERENCE[name]
    x = law.draw(5000, np.random.default_rng(0))
    assert stats.kstest(x, lambda at: reference("cdf", at)).pvalue > 0.001
    slope = np.log(reference("pdf", x + 1e-7) / reference("pdf", x - 1e-7)) / 2e-7
    assert_allclose(law.score(x), slope, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "information", "placement"),
    [("normal", 1, "quantiles"), ("cauchy", 0.5, "quantiles"), ("t3", 2, "quantiles"), ("t3", 2, "forward")],
)
def test_large_samples_find_the_true_score_and_information(name, information, placement):
    rng, law = np.random.default_rng(0), ERROR_LAWS[name]
    y = law.draw(50_000, rng)
    x = rng.normal(size=y.size)
    for result in adaptive_location(y, placement=placement), adaptive_regression(x, y, placement=placement):
        assert result.information == pytest.approx(information, rel=0.05)
        assert np.mean((result.score(y) - law.score(y)) ** 2) < 0.05 * information


# At n = 100, where the RMSE in docs/validation/adaptive.md is well below Jin's.
DOCUMENTED = {
    ("location", "bimodal"): 0.041,
    ("regression", "bimodal"): 0.1,
    ("regression", "lognormal"): 0.046,
}


@pytest.mark.parametrize(
    "cell",
    [
        pytest.param(cell, marks=() if cell.law in ("cauchy", "lognormal") else pytest.mark.slow)
        for cell in CELLS
        if cell.n == 100 and cell.law in ("normal", "cauchy", "bimodal", "lognormal")
    ],
    ids=lambda cell: f"{cell.model}-{cell.law}",
)
def test_rmse_is_near_the_published_or_documented_one(cell):
    samples = [draw(cell, 0, index) for index in range(200)]
    if cell.model == "location":
        errors = [adaptive_location(y).estimate for _, y in samples]
    else:
        errors = [adaptive_regression(x, y).slopes[0] for x, y in samples]
    assert rmse(errors) <= 1.15 * DOCUMENTED.get((cell.model, cell.law), cell.published["adaptive"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["normal", "t3", "contaminated"])
def test_intervals_cover_and_false_alarms_are_rare(name):
    rng, covered, doubted = np.random.default_rng(0), [], []
    for _ in range(200):
        y = ERROR_LAWS[name].draw(200, rng)
        location, regression = adaptive_location(y), adaptive_regression(draw_design(200, rng), y)
        covered.append([low < 0 < high for low, high in (location.interval, regression.intervals[0])])
        doubted.append(bool(location.notes or regression.notes))
    assert np.mean(covered, axis=0).min() >= 0.9
    assert np.mean(doubted) <= 0.03


@pytest.mark.slow
def test_memory_is_in_proportion_to_the_rows():
    rng = np.random.default_rng(0)
    for n in 10_000, 100_000:
        X = rng.normal(size=(n, 10))
        y = X @ np.arange(10) + rng.standard_t(3, n)
        adaptive_location(y[:20])  # so that lazy imports are not counted
        tracemalloc.start()
        result = adaptive_regression(X, y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 8 * X.nbytes
        assert (np.abs(result.slopes - np.arange(10)) < 4 * result.standard_errors).all()


def test_a_replication_is_repeatable_silent_and_can_be_sent_to_a_process():
    assert len(set(CELLS)) == 24
    with warnings.catch_warnings(action="error"):
        for cell in CELLS:
            function, copy = pickle.loads(pickle.dumps((replicate, cell)))
            errors = replicate(cell, 1, 2)
            assert errors.keys() == cell.published.keys()
            assert errors == function(copy, 1, 2) != replicate(cell, 1, 3)
