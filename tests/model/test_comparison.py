import numpy as np
import pytest

import kernelcore as kc
from kernelcore.model.adaptive import (
    AdaptiveComparison,
    default_predictors,
    kernel_score,
    loaded_problem,
    simulated_problem,
)
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe

ROWS = np.random.default_rng(0).normal(size=60)
TABLE = kc.read_table(
    ("id,y,k,group\n" + "".join(f"{i + 1},{y},{i % 3},{'ab'[i % 2]}\n" for i, y in enumerate(ROWS))).encode()
)


def problem(**settings):
    return loaded_problem(load(Recipe(source="file", file=TABLE, **settings)), None)


def test_the_filter_and_the_counts_are_honoured():
    expected = np.repeat(ROWS, np.arange(60) % 3 * (np.arange(60) % 2))
    assert problem(where=("group", "b"), counts="k").y.to_numpy() == pytest.approx(expected)


def test_sampling_weights_are_refused_and_not_ignored():
    with pytest.raises(kc.DataError, match="no sampling weights"):
        problem(weights="k")


def test_a_row_number_is_no_predictor():
    assert default_predictors(TABLE, "y") == ("k",)


@pytest.mark.parametrize(("law", "regression"), [("t3", False), ("lognormal", True)])
def test_the_three_scores_agree_in_a_large_sample(law, regression):
    comparison = AdaptiveComparison(simulated_problem(law, 20_000, 1, regression))
    x = np.linspace(-0.15, 0.8, 9)
    truth = comparison.true_score(x)
    assert comparison.fit.score(x) == pytest.approx(truth, abs=0.35)
    assert np.median(np.abs(np.interp(x, *kernel_score(comparison.fit.residuals, (-1, 2))) - truth)) < 0.7
    assert comparison.estimates[0].low < comparison.problem.truth < comparison.estimates[0].high
