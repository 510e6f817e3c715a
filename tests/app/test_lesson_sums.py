import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

import kernelcore as kc
from app.lessons import sums
from kernelcore._engine.numerics.kernels import KERNELS
from kernelcore.sample import prepare

X = np.random.default_rng(0).normal(size=60)
POINTS = st.lists(st.integers(0, 100).map(lambda tenths: tenths / 10), min_size=2, max_size=10)


@pytest.mark.slow
@given(POINTS, st.floats(*sums.FEW_POINTS_H))
def test_ucv_is_its_definition(points, h):
    x = np.linspace(-40, 50, 30_001)
    area = np.trapezoid(norm.pdf(x[:, None], points, h).mean(axis=1) ** 2, x)
    heights = [norm.pdf(point, np.delete(points, i), h).mean() for i, point in enumerate(points)]
    assert sums.held_out_heights(points, h) == pytest.approx(heights)
    assert sums.ucv(points, h) == pytest.approx(area - 2 * np.mean(heights), abs=1e-9)


def test_the_criteria_agree_with_the_library():
    h = np.array([0.2, 0.4, 0.9])
    assert sums.scores("bcv", X, h) == pytest.approx(kc.criterion(X, "bcv", h), rel=1e-3)
    with_n = [
        sums.area_under_square(X, each) - 2 * sums.held_out_heights(X, each).mean() * 59 / 60 for each in h
    ]
    assert with_n == pytest.approx(kc.criterion(X, "ucv", h), rel=1e-3)


def test_the_periodogram_agrees_with_the_library():
    theirs = kc.periodogram(X)
    assert sums.power(X, theirs.frequency) == pytest.approx(theirs.power, abs=1e-3)


def test_the_sum_of_waves_is_the_integral_of_each():
    waves = sums.Waves(prepare(X), np.array([-1.0, 0.3, 2.0]))
    integrals = [quad(lambda frequency, i=i: waves.one(frequency)[i], 0, 5)[0] / np.pi for i in range(3)]
    assert waves.up_to(5) == pytest.approx(integrals)


def test_a_large_sample_s_waves_are_those_of_its_values():
    values, x = np.random.default_rng(1).normal(size=20_000), np.linspace(-4, 4, 30)
    direct = (6 / np.pi * np.sinc(6 * (x[:, None] - values) / np.pi)).mean(axis=1)
    assert sums.Waves(prepare(values), x).up_to(6) == pytest.approx(direct, abs=5e-4)


@pytest.mark.parametrize("kernel", ["gaussian", "biweight"])
@pytest.mark.parametrize("h", [0.05, 0.3, 2.0])
def test_a_cloud_holds_each_sample_s_estimate(kernel, h):
    cloud = sums.Cloud((-3.5, 3.5))
    for values in (X, X[:20] + 1, X * 9):
        cloud.add(values)
    first, second = cloud.curves(2, h, KERNELS[kernel])
    for curve, values in ((first, X), (second, X[:20] + 1)):
        exact = kc.density(values, h, kernel=kernel, at=cloud.x).y
        assert curve == pytest.approx(exact, abs=0.003 * exact.max())
