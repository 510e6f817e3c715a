"""The permutation test, and the band of equal densities."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import kernelcore as kc
from kernelcore._engine.prepared.rows import Rows
from kernelcore.groups.comparison import Comparison
from kernelcore.groups.split import Labels

RNG = np.random.default_rng(8)


def compared(x, labels, h=None, permutations=999, seed=0, **factors):
    return Comparison(
        Rows.of(x, **factors), Labels.of(labels), bandwidth=h, permutations=permutations, seed=seed
    )


def statistic(x, labels, h, weights=None):
    overlaps, weights = (
        stats.norm.pdf(x[:, None] - x, scale=h * 2**0.5),
        np.ones(len(x)) if weights is None else weights,
    )
    members = labels == np.unique(labels)[:, None]
    sizes, own = members.sum(axis=1), members * weights / (members @ weights)[:, None]
    differences = own - sizes @ own / len(x)
    return sizes @ np.einsum("gi,ij,gj->g", differences, overlaps, differences)


@pytest.mark.parametrize("weights", [None, RNG.gamma(2, size=151)])
def test_the_statistic_is_that_of_direct_sums(weights):
    x, labels = np.r_[RNG.normal(size=100), RNG.normal(1, 2, 50), 1e9], np.repeat([0, 1, 2], [60, 40, 51])
    assert compared(x, labels, 0.5, weights=weights).test.statistic == pytest.approx(
        statistic(x, labels, 0.5, weights), rel=0.01
    )


@pytest.mark.parametrize("weights", [None, np.ones(12)])
def test_the_p_value_is_that_of_every_relabelling(weights):
    x, labels = np.array([0, 1, 1, 5, 3, 6, 2, 4, 5, 5, 7, 9]) / 4, np.repeat([0, 1], [5, 7])
    every = [statistic(x, np.isin(np.arange(12), chosen), 1.0) for chosen in combinations(range(12), 5)]
    exact = np.mean(np.array(every) >= statistic(x, labels, 1.0) - 1e-12)
    assert 0.01 < exact < 0.3
    assert compared(x, labels, 1.0, 9999, weights=weights).test.p_value == pytest.approx(
        exact, abs=3 * (exact / 9999) ** 0.5
    )


def test_counts_give_the_same_test_as_repeated_rows_however_large():
    x, labels, counts = np.tile(np.arange(15.0), 2), np.repeat([0, 1], 15), RNG.integers(5, 15, 30)
    assert (
        compared(x, labels, 1.0, counts=counts).test
        == compared(np.repeat(x, counts), np.repeat(labels, counts), 1.0).test
    )
    assert compared(x, labels, 1.0, counts=counts * 10**12).test.p_value == 0.001


@pytest.mark.slow
def test_equal_densities_are_rejected_about_one_time_in_twenty():
    """The benchmark has more samples and more kinds of them."""
    labels = np.repeat([0, 1, 2], [20, 40, 80])
    p = [
        compared(RNG.gamma(3, size=140), labels, permutations=99, seed=seed).test.p_value
        for seed in range(300)
    ]
    assert 0.02 <= np.mean(np.array(p) <= 0.05) <= 0.08
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_a_difference_of_shape_alone_is_found():
    bimodal = RNG.normal(np.tile([-0.9, 0.9], 100), 0.19**0.5)
    assert kc.by_group(np.r_[RNG.normal(size=200), bimodal], np.repeat([0, 1], 200)).p_value < 0.01


def test_the_band_of_two_groups_is_that_of_r_s_sm():
    penguins = kc.load_example("penguins").query("species != 'Gentoo'")
    comparison = compared(penguins["flipper_length_mm"], penguins["species"], 3.0)
    x, lower, upper = comparison.reference_bands[comparison.groups[0]]
    # sm 2.2-5.7: sm.density.compare(x, species, h = 3, model = "equal", xlim = c(180, 200), ngrid = 3)
    assert np.interp([180, 190, 200], x, lower) == pytest.approx([0.0082974, 0.038188, 0.023399], rel=2e-3)
    assert np.interp([180, 190, 200], x, upper) == pytest.approx([0.018462, 0.057696, 0.039105], rel=2e-3)


@pytest.mark.slow
def test_with_more_groups_each_curve_is_mostly_inside_its_own_band():
    labels, inside = np.repeat([0, 1, 2], [60, 150, 400]), []
    for _ in range(40):
        comparison = compared(RNG.normal(size=610), labels, 0.25)
        for group, (x, lower, upper) in comparison.reference_bands.items():
            central = np.flatnonzero(np.abs(x) < 1.5)[::10]
            y = kc.density(group.rows.values, 0.25, at=x[central]).y
            inside.append(np.mean((lower[central] <= y) & (y <= upper[central])))
    assert 0.94 < np.mean(inside) < 0.995
