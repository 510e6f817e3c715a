"""The estimate against direct sums."""

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import KERNELS
from tests.direct import Direct, kernel, mixture

X = mixture(150)
WEIGHTS = np.random.default_rng(1).gamma(2, size=len(X))
AT = np.linspace(-4, 4, 41)


def gap(found, exact):
    return np.max(np.abs(found - exact)) / exact.max()


@pytest.mark.parametrize("name", KERNELS)
def test_kernels_have_area_and_variance_one(name):
    curve = kc.density([0, 1000], 2.0, kernel=name)
    x, y = curve.x[curve.x < 500], 2 * curve.y[curve.x < 500]
    assert [np.trapezoid(y, x), np.trapezoid(x**2 * y, x)] == pytest.approx([1, 4], rel=1e-3)


@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["equal", "weighted"])
@pytest.mark.parametrize("name", KERNELS)
def test_heights_and_curve(name, weights):
    sample, direct = kc.Sample(X, weights=weights), Direct(X, weights)
    assert kc.density(sample, 0.3, kernel=name, at=AT).y == pytest.approx(direct.density(AT, 0.3, name))
    curve = kc.density(sample, 0.3, kernel=name)
    if name != "uniform":
        assert gap(curve.y, direct.density(curve.x, 0.3, name)) < 1e-3
        return
    # A grid blurs each jump, so the curve lies between the counts in windows 1.5 cells narrower and wider.
    blur = 1.5 * np.diff(curve.x).min() / np.sqrt(3)
    inner, outer = (direct.density(curve.x, h, name) * h / 0.3 for h in (0.3 - blur, 0.3 + blur))
    assert np.all((0.999 * inner <= curve.y) & (curve.y <= 1.001 * outer))


@pytest.mark.parametrize("bounds", [(0, None), (None, 1), (0, 1)])
@pytest.mark.parametrize("name", ["gaussian", "epanechnikov"])
def test_bounds_reflect(name, bounds):
    x, at = np.random.default_rng(2).beta(1, 1.5, 200), np.linspace(0, 1, 21)
    direct, curve = Direct(x, bounds=bounds), kc.density(x, 0.08, kernel=name, bounds=bounds)
    assert kc.density(x, 0.08, kernel=name, bounds=bounds, at=at).y == pytest.approx(
        direct.density(at, 0.08, name)
    )
    assert gap(curve.y, direct.density(curve.x, 0.08, name)) < 1e-3
    outside = kc.density(x, 0.08, kernel=name, bounds=bounds, at=[-0.01, 1.01]).y
    assert (outside == 0).tolist() == [bound is not None for bound in bounds]


@pytest.mark.parametrize("h", [0.4, 3.0])
def test_a_wide_kernel_is_reflected_again_and_again(h):
    x, at = np.random.default_rng(3).beta(1, 3, 50), np.linspace(0, 1, 9)
    images = (np.r_[x, -x][:, None] + 2 * np.arange(-20, 21)).ravel()
    exact = kernel("gaussian")((at[:, None] - images) / h).sum(axis=1) / (len(x) * h)
    assert kc.density(x, h, bounds=(0, 1), at=at).y == pytest.approx(exact)
    curve = kc.density(x, h, bounds=(0, 1))
    assert np.interp(at, curve.x, curve.y) == pytest.approx(exact, rel=1e-3)


def test_the_log_scale_carries_its_jacobian():
    at, direct = np.exp(AT), Direct(X)
    assert kc.density(np.exp(X), 0.3, scale="log", at=at).y == pytest.approx(direct.density(AT, 0.3) / at)
    assert kc.density(np.exp(X), 0.3, scale="log", at=[-1, 0]).y.tolist() == [0, 0]
    curve = kc.density(np.exp(X), 0.3, scale="log")
    assert gap(curve.y * curve.x, direct.density(np.log(curve.x), 0.3)) < 1e-3
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    "x", [np.r_[X, 1e9], np.r_[X, X + 1e4], np.random.default_rng(4).standard_cauchy(200)], ids=len
)
def test_skipped_stretches_are_empty(x):
    curve, direct = kc.density(x, 0.3), Direct(x)
    assert gap(curve.y, direct.density(curve.x, 0.3)) < 1e-3
    assert gap(np.interp(x, curve.x, curve.y), direct.density(x, 0.3)) < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gaussian", "triweight"])
def test_a_large_sample_is_binned_without_loss(name):
    x, at = mixture(300_000), np.linspace(-3, 3, 2001)
    exact = np.array([kernel(name)((place - x) / 0.1).mean() / 0.1 for place in at[::200]])
    sample = kc.Sample(x)
    curve = kc.density(sample, 0.1, kernel=name)
    assert kc.density(sample, 0.1, kernel=name, at=at).y[::200] == pytest.approx(exact, rel=1e-3)
    assert np.interp(at[::200], curve.x, curve.y) == pytest.approx(exact, rel=1e-3)
