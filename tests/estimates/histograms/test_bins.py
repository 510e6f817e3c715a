"""Histograms and averaged shifted histograms against NumPy's counts."""

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.estimates.histograms.shifted import FineBins
from kernelcore.sample import prepare
from tests.direct import Direct, mixture

X = mixture(300)


@pytest.mark.parametrize("origin", [None, 0.0, -77.7])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "x", [X, np.r_[X, 1e6], mixture(50_000), np.random.default_rng(1).standard_cauchy(50_000)], ids=len
)
def test_heights(x, weighted, origin):
    weights = np.random.default_rng(2).gamma(2, size=len(x)) if weighted else None
    bins = kc.histogram(kc.Sample(x, weights=weights), 0.25, origin=origin)
    # The default origin is itself a value, which an edge rounded upwards would leave out.
    expected, _ = np.histogram(x + 1e-11, bins.edges, weights=weights, density=True)
    assert bins.heights == pytest.approx(expected)
    assert np.diff(bins.edges)[bins.heights > 0] == pytest.approx(0.25)
    if origin is not None:
        assert np.cos(2 * np.pi * (bins.edges - origin) / 0.25) == pytest.approx(1)


@pytest.mark.parametrize("repeats", [1, 3])
@pytest.mark.parametrize("size", [40, 4000])
def test_a_decimal_on_an_edge_goes_to_the_bin_on_its_right(size, repeats):
    bins = kc.histogram(np.repeat(np.arange(size) / 100, repeats), 0.1, origin=0)
    assert bins.heights == pytest.approx(np.full(size // 10, 100 / size))


def test_bins_stop_at_the_bounds():
    x = np.r_[0, 1, np.random.default_rng(3).random(500)]
    for width in (0.25, 0.3):
        bins = kc.histogram(x, width, bounds=(0, 1))
        assert bins.edges == pytest.approx([0, width, 2 * width, 3 * width, 1])
        assert bins.heights == pytest.approx(np.histogram(x, bins.edges, density=True)[0])


def test_a_width_that_splits_the_rounding_unevenly_is_kept_with_a_warning():
    with pytest.warns(kc.KernelcoreWarning, match="false dips. The nearest width without them is 2"):
        assert kc.histogram(np.random.default_rng(4).integers(0, 50, 500), 1.7).binwidth == 1.7


def averaged(x, m, centres, step):
    """The weighted mean, at each centre, of the counts in the narrow bins around it."""
    weights = (1 - (np.arange(1 - m, m) / m) ** 2) ** 3
    offsets = np.abs(np.floor((x + 1e-11 - centres[:, None]) / step + 0.5))
    return np.mean(np.where(offsets < m, (1 - (offsets / m) ** 2) ** 3, 0), axis=1) / (weights.sum() * step)


@pytest.mark.parametrize("x", [X, np.r_[X, 1e3]], ids=len)
@pytest.mark.parametrize("m", [1, 2, 7])
def test_shifted_heights(x, m):
    result = kc.shifted_histogram(x, m, step=0.1)
    assert result.y == pytest.approx(averaged(x, m, result.x, 0.1))
    assert np.trapezoid(result.y, result.x) == pytest.approx(1)


@pytest.mark.parametrize("m", [1, 3, 8])
def test_shifted_ucv_leaves_each_value_out(m):
    fine, n = FineBins(prepare(X), 0.1), len(X)
    own = fine.centres[np.argmin(np.abs(X[:, None] + 1e-11 - fine.centres), axis=1)]
    left_out = [averaged(np.delete(X, i), m, own[[i]], 0.1)[0] * (n - 1) / n for i in range(n)]
    roughness = 0.1 * np.sum(averaged(X, m, fine.centres, 0.1) ** 2)
    assert fine.ucv(m) == pytest.approx(roughness - 2 * np.mean(left_out))


@pytest.mark.parametrize("name", ["ucv", "bcv"])
def test_many_shifts_give_the_triweight_criteria(name):
    shifts = FineBins(prepare(X), 0.005, most=200)
    expected = getattr(Direct(X), name)(200 * 0.005 / 3, "triweight")
    assert getattr(shifts, name)(200) == pytest.approx(expected, rel=0.005)


def test_rounded_values_show_no_false_drop_at_a_bound():
    bars = kc.histogram(np.tile(np.arange(100.0), 20), 30, bounds=(0, 99))
    assert bars.edges[[0, -1]] == pytest.approx([-0.5, 99.5])
    assert bars.heights == pytest.approx(0.01)
