"""The two tests' fast sums, against slow and obvious ones."""

import math

import numpy as np
import pytest
from scipy import stats

from kernelcore._engine.numerics.scales import LINEAR
from kernelcore.diagnosis.modes import multiscale, unimodality
from kernelcore.diagnosis.modes.spacings import spacings_of
from kernelcore.sample import prepare


def valleys_of(x):
    return multiscale.valleys_in(spacings_of(prepare(x), LINEAR))


def test_without_ties_the_spacings_are_those_of_the_order_statistics():
    x = np.random.default_rng(0).normal(size=50)
    spacings = spacings_of(prepare(x), LINEAR)
    assert spacings.on_scale(spacings.edges) == pytest.approx(np.sort(x))
    assert np.diff(spacings.mass) == pytest.approx(1 / 50)
    assert spacings.size == pytest.approx(49)


def test_the_score_is_the_root_of_the_binomial_likelihood_ratio():
    before, after, first, second = 30, 12, 1.0, 0.8
    at_best = stats.binom.logpmf(before, before + after, before / (before + after))
    if_flat = stats.binom.logpmf(before, before + after, first / (first + second))
    expected = math.sqrt(2 * (at_best - if_flat))
    score = multiscale._signed_root_deviance
    assert score(*np.array([before, after, first, second])) == pytest.approx(expected)
    assert score(*np.array([after, before, second, first])) == pytest.approx(-expected)


@pytest.mark.slow
@pytest.mark.parametrize("n", [40, 300, 3000])
def test_a_false_valley_is_rare_where_one_true_slope_would_complete_it(n):
    """A flat stretch and then a step up is the worst case: any false fall on the flat makes a valley."""
    rng = np.random.default_rng(n)
    samples = (np.r_[rng.random(n), 1 + 0.01 * rng.random(n // 4)] for _ in range(600))
    found = [any(valley.is_supported for valley in valleys_of(x)) for x in samples]
    assert np.mean(found) <= 0.07


@pytest.mark.parametrize("n", [80, pytest.param(400, marks=pytest.mark.slow)])
def test_two_false_slopes_are_rarer_than_the_square_of_one(n):
    rng = np.random.default_rng(n)
    assert np.mean([bool(valleys_of(rng.random(n))) for _ in range(500)]) <= 0.05


def test_the_distance_to_the_envelope_against_a_direct_sum():
    rng = np.random.default_rng(0)
    masses, lengths, width = rng.random(20), rng.uniform(0.5, 2, 20), 1 / 16
    roots = []
    for centre in range(20):
        weights = stats.norm.pdf(np.arange(20) / 20, centre / 20, width)
        roots.append(math.sqrt(weights @ masses / (weights @ lengths)))
    depths = [min(max(roots[: i + 1]), max(roots[i:])) - roots[i] for i in range(20)]
    distance = unimodality._distance_to_envelope(masses[:, None].astype(np.float32), lengths, width)
    assert distance[0] == pytest.approx(lengths @ np.square(depths), rel=1e-3)
    assert distance[0] > 0


def test_the_null_density_has_one_mode_and_the_same_mass():
    x = np.linspace(-4, 4, 512)
    masses = stats.norm.pdf(x, -1.5, 0.5) + stats.norm.pdf(x, 1.5, 0.5)
    smooth = unimodality._smoothed_to_one_mode(masses, np.abs(x) < 3)
    rising = np.diff(smooth) > 1e-12
    assert np.count_nonzero(rising[1:] != rising[:-1]) == 1
    assert smooth.sum() == pytest.approx(masses.sum())
