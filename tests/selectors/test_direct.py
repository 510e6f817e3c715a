"""The fast criteria and their answers against sums over all pairs."""

import math

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import KERNELS
from kernelcore.selectors import SELECTORS
from tests.direct import COMPACT, Direct, minimum_near, mixture, root_near

X = mixture(120)
CRITERIA = [name for name, selector in SELECTORS.items() if selector.minimum]
OWN_KERNEL = [
    pytest.param(name, kernel, marks=() if kernel == "biweight" else pytest.mark.slow)
    for name in CRITERIA
    for kernel in SELECTORS[name].kernels
    if kernel != "gaussian"
]


def by_direct_sums(direct, name, *kernel):
    return lambda h: getattr(direct, name.replace("-", "_"))(h, *kernel)


@pytest.mark.parametrize("name", CRITERIA)
def test_criterion_and_minimum(name):
    curve, h = by_direct_sums(Direct(X), name), np.geomspace(0.05, 2, 7)
    assert kc.criterion(X, name, h) == pytest.approx([curve(width) for width in h], rel=1e-3)
    chosen = kc.select_bandwidth(X, name).value
    assert chosen == pytest.approx(minimum_near(curve, chosen), rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "kernel"), OWN_KERNEL)
def test_other_kernels_enter_the_criterion(name, kernel):
    curve, h = by_direct_sums(Direct(X), name, kernel), np.geomspace(0.1, 2, 6)
    expected = [curve(width) for width in h]
    assert kc.criterion(X, name, h, kernel=kernel) == pytest.approx(expected, rel=0.005)
    # These criteria have many small kinks, so ask that the answer be as low as any point near it.
    selection = kc.select_bandwidth(X, name, kernel=kernel)
    lowest = min(curve(width) for width in selection.value * np.geomspace(0.8, 1.25, 15))
    assert curve(selection.value) <= lowest + 0.005 * abs(lowest)
    assert "converted" not in {note.code for note in selection.notes}


@pytest.mark.parametrize("kernel", KERNELS)
def test_chius_plug_in_uses_the_kernels_roughness(kernel):
    direct = Direct(X)
    curvature = direct.signal(lambda frequency: frequency**4, direct.cutoff())
    expected = (direct.variance(1, kernel) / curvature) ** 0.2
    assert kc.select_bandwidth(X, "chiu-plugin", kernel=kernel).value == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("kernel", COMPACT)
def test_gaussian_only_selectors_are_converted_and_say_so(kernel):
    direct, selection = Direct(X), kc.select_bandwidth(X, "sj", kernel=kernel)
    ratio = (direct.variance(1, kernel) / direct.variance(1)) ** 0.2
    assert selection.value == pytest.approx(ratio * kc.select_bandwidth(X, "sj").value, rel=1e-5)
    assert "converted" in {note.code for note in selection.notes}


@pytest.mark.parametrize(
    "x",
    [X, np.r_[X, 1e9], np.random.default_rng(1).standard_cauchy(300), np.round(X, 1), np.r_[X, X + 1e4]],
    ids=["plain", "outlier", "cauchy", "rounded", "clusters"],
)
def test_plug_ins_and_ucv_on_awkward_spacing(x):
    direct, sj = Direct(x), kc.select_bandwidth(x, "sj").value
    assert sj == pytest.approx(root_near(direct.sj_equation, sj), rel=0.002)
    dpi = (1 / (2 * math.sqrt(math.pi) * direct.n * direct.staged_psi(4, 2))) ** 0.2
    assert kc.select_bandwidth(x, "dpi").value == pytest.approx(dpi, rel=0.002)
    assert kc.select_bandwidth(x, "hsjm").value == pytest.approx(direct.hsjm(), rel=0.002)
    for name in ("ucv", "partitioned-cv", "feluch-koronacki", "contrast"):
        h = kc.select_bandwidth(x, name).value
        assert h == pytest.approx(minimum_near(by_direct_sums(direct, name), h), rel=0.002), name


# Three are left out, since their pilots need a weighted spread, which the direct sums do not compute.
@pytest.mark.parametrize("name", [name for name in CRITERIA if name not in ("scv", "jmp", "bootstrap")])
def test_weights_enter_each_pair(name):
    weights, h = np.random.default_rng(2).gamma(3, size=len(X)), np.geomspace(0.1, 1, 4)
    curve = by_direct_sums(Direct(X, weights), name)
    found = kc.criterion(kc.Sample(X, weights=weights), name, h)
    assert found == pytest.approx([curve(width) for width in h], rel=1e-3)


@pytest.mark.parametrize(
    "name", ["ucv", "bcv", "likelihood-cv", "partitioned-cv", "feluch-koronacki", "contrast"]
)
@pytest.mark.parametrize("bounds", [(0, None), (None, 1), (0, 1)])
def test_bounds_add_the_mirror_images(name, bounds):
    x, h = np.random.default_rng(3).beta(1, 1.3, 150), np.geomspace(0.02, 0.12, 4)
    curve = by_direct_sums(Direct(x, bounds=bounds), name)
    assert kc.criterion(x, name, h, bounds=bounds) == pytest.approx([curve(w) for w in h], rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("draw", [mixture, lambda n, seed: np.random.default_rng(seed).standard_t(3, n)])
def test_binned_likelihood_finds_the_exact_minimum(draw, seed):
    x = draw(600, seed)
    chosen = kc.select_bandwidth(x, "likelihood-cv").value
    assert chosen == pytest.approx(minimum_near(Direct(x).likelihood_cv, chosen), rel=0.01)


@pytest.mark.parametrize("bounds", [(None, None), (-0.003, None)])
@pytest.mark.parametrize("kernel", ["gaussian", "epanechnikov"])
def test_likelihood_on_many_rounded_values(kernel, bounds):
    x, h = np.round(np.random.default_rng(0).uniform(0, 6, 900), 2), np.geomspace(0.05, 1, 4)
    exact = [Direct(x, bounds=bounds).likelihood_cv(width, kernel) for width in h]
    assert kc.criterion(x, "likelihood-cv", h, kernel=kernel, bounds=bounds) == pytest.approx(exact, rel=1e-4)


def test_stabilized_turns_into_ucv_as_the_cutoff_grows():
    h = np.geomspace(0.2, 1, 5)
    assert kc.criterion(X, "stabilized", h, cutoff=40) == pytest.approx(kc.criterion(X, "ucv", h), rel=1e-3)
