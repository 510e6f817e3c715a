"""The spline, its knots and the choice of k, against the paper's sums written out slowly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from kernelcore.adaptive import ERROR_LAWS, PLACEMENTS, adaptive_location, adaptive_regression
from kernelcore.adaptive.placement import KnotLayout
from kernelcore.adaptive.robust import best_trimmed_mean, robust_scale
from kernelcore.adaptive.selection import KnotSearch, training_ranks
from kernelcore.adaptive.spline import fit_spline, optimism

both_models = pytest.mark.parametrize("odd", [True, False], ids=["location", "regression"])


def basis(x, knots, odd):
    """B(x) and B′(x), a row for each x. The derivative is numerical, so it shares nothing with the code."""

    def hats(at):
        return np.column_stack([np.interp(at, knots, unit) for unit in np.eye(len(knots))[int(odd) :]])

    return hats(x), (hats(x + 1e-7) - hats(x - 1e-7)) / 2e-7


def moments(x, knots, odd):
    heights, slopes = basis(x, knots, odd)
    return sum(np.outer(row, row) for row in heights) / len(x), slopes.mean(axis=0)


def slow_fit(x, knots, odd):
    a, d = moments(x, knots, odd)
    return -np.linalg.solve(a, d)


def layout_of(law, n, odd, placement="quantiles", seed=0):
    errors = ERROR_LAWS[law].draw(n, np.random.default_rng(seed))
    errors = errors - np.median(errors)
    errors /= robust_scale(errors)
    return KnotLayout(np.sort(np.abs(errors) if odd else errors), odd, placement, 0.0)


@both_models
@pytest.mark.parametrize("k", [0, 1, 4])
def test_fit_information_and_optimism_match_direct_sums(odd, k):
    layout = layout_of("t3", 150, odd)
    x, knots = layout.values, layout.knots(k)
    spline = fit_spline(x, knots, odd)
    a, d = moments(x, knots, odd)
    assert_allclose(spline.heights[int(odd) :], -np.linalg.solve(a, d), rtol=1e-6)
    assert spline.information == pytest.approx(d @ np.linalg.solve(a, d))

    heights, slopes = basis(x, knots, odd)
    terms = heights * (heights @ slow_fit(x, knots, odd))[:, None] + slopes
    expected = np.trace(np.linalg.solve(a, np.cov(terms.T, ddof=0).reshape(a.shape))) / len(x)
    assert optimism(x, spline, odd) == pytest.approx(expected)


@both_models
@pytest.mark.parametrize("k", [0, 2])
def test_cross_validation_matches_direct_sums(odd, k):
    layout = layout_of("bimodal", 120, odd)
    x, knots = layout.values, layout.knots(k)

    def loss(ranks):
        fitted = slow_fit(x[ranks], knots, odd)
        a, d = moments(np.delete(x, ranks), knots, odd)
        return fitted @ a @ fitted + 2 * fitted @ d

    expected = [np.median([loss(ranks) for ranks in split]) for split in training_ranks(120)]
    assert_allclose(KnotSearch(layout).cross_validation(k), expected, rtol=1e-6)


@pytest.mark.parametrize(("n", "size"), [(11, 5), (36, 18), (100, 30), (10_000, 300)])
def test_the_two_splits_are_disjoint_and_of_the_papers_size(n, size):
    for first, second in zip(*training_ranks(n), strict=True):
        assert len(first) == len(second) == size
        assert len({*first, *second}) == 2 * size


@both_models
def test_stationary_correction_matches_direct_sums(odd):
    layout = layout_of("cauchy", 150, odd)
    x, (lower, upper) = layout.values, layout.knots(0)
    scores = [basis(x, layout.knots(j), odd)[0] @ slow_fit(x, layout.knots(j), odd) for j in range(4)]
    inside = (lower <= x) & (x <= upper)
    expected = np.mean([np.mean(inside * (score - scores[3]) ** 2) for score in scores[:3]])
    assert KnotSearch(layout).stationary(3) == pytest.approx(expected)


@both_models
@pytest.mark.parametrize("law", ["normal", "cauchy", "bimodal"])
@pytest.mark.parametrize("seed", range(3))
def test_the_picks_can_be_read_off_the_curves(odd, law, seed):
    search = KnotSearch(layout_of(law, 300, odd, seed=seed))
    curves, ahead = search.curves(), 1 if odd else 2
    for curve, pick in (curves.first_split, curves.first_k), (curves.second_split, curves.second_k):
        assert pick == next(k for k in curves.k if (curve[k] < curve[k + 1 : k + 1 + ahead]).all())
    low, high = sorted([curves.first_k, curves.second_k])
    rises = [k for k in curves.k[:-1] if k >= low and curves.stationary[k] < curves.stationary[k + 1]]
    assert curves.stationary_k == min([*rises, high**2])
    candidates = {max(curves.stationary_k - 1, 0), curves.stationary_k}
    assert curves.chosen_k == max(candidates, key=lambda k: search.spline(k).information)


@both_models
def test_quantile_knots_share_the_residuals_equally(odd):
    layout = layout_of("t3", 500, odd)
    for k in range(8):
        assert np.ptp(np.histogram(layout.values, layout.knots(k))[0]) <= 1


@both_models
def test_forward_knots_are_nested_midpoints_entered_by_their_gain(odd):
    layout = layout_of("bimodal", 4000, odd, "forward")
    for k in range(7):
        assert set(layout.knots(k)) < set(layout.knots(k + 1))
    assert_allclose(layout.knots(3), np.linspace(*layout.knots(0), 5), atol=0.05)

    def information(knot):
        a, d = moments(layout.values, np.sort([*layout.knots(3), knot]), odd)
        return d @ np.linalg.solve(a, d)

    gains = [information(*set(layout.knots(k + 1)) - set(layout.knots(k))) for k in range(3, 7)]
    assert gains == sorted(gains, reverse=True)


def test_knots_continue_into_the_tails_only_in_large_samples():
    small, large = layout_of("cauchy", 100, False), layout_of("cauchy", 20_000, False)
    assert_allclose(small.enlarged(3), small.knots(3))
    assert set(large.knots(3)) < set(large.enlarged(3)[1:-1])


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_location_takes_the_papers_step(placement):
    y = 7 + 3 * np.random.default_rng(1).standard_t(3, 90)
    result, start = adaptive_location(y, knots=2, placement=placement), best_trimmed_mean(y)
    knots = result.score.positions[result.score.positions >= 0]
    a, d = moments(np.abs(y - start), knots, True)
    score = np.sign(y - start) * (basis(np.abs(y - start), knots, True)[0] @ -np.linalg.solve(a, d))
    assert_allclose(result.score(y - start), score, atol=1e-6)
    assert result.estimate == pytest.approx(start - score.mean() / (d @ np.linalg.solve(a, d)))


def test_a_further_regression_step_is_the_papers_step():
    rng = np.random.default_rng(2)
    X = rng.normal(size=(120, 3)) @ rng.normal(size=(3, 3))
    y = X @ [1, 2, 3] - rng.lognormal(size=120)
    one, two = (adaptive_regression(X, y, knots=2, steps=steps) for steps in (1, 2))
    a, d = moments(one.residuals, two.score.positions, False)
    score = basis(one.residuals, two.score.positions, False)[0] @ -np.linalg.solve(a, d)
    variance = np.cov(X.T, ddof=0)
    step = np.linalg.solve(variance, (X - X.mean(axis=0)).T @ score) / (120 * d @ np.linalg.solve(a, d))
    assert_allclose(one.slopes - two.slopes, step, rtol=1e-5)
    assert_allclose(two.standard_errors**2, np.diag(np.linalg.inv(variance)) / (120 * two.information))
    assert_allclose(two.residuals, y - two.intercept - X @ two.slopes, atol=1e-10)
