import math

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import KERNELS
from kernelcore.selectors.cross_validation import bcv_transform, ucv_transform
from kernelcore.selectors.standard_errors import noise_constants


@pytest.mark.parametrize(
    ("name", "published"),
    [("triweight", [1.0737, 1.2047, 0.0921, 0.2420]), ("gaussian", [0.6376, 0.6178, 0.0715, 0.1558])],
)
def test_scott_and_terrells_table_1(name, published):
    kernel = KERNELS[name]
    half_width = 1 if name == "gaussian" else kernel.reach  # their compact kernels live on [−1, 1]
    squares = [*noise_constants(kernel, ucv_transform), *noise_constants(kernel, bcv_transform)]
    assert [math.sqrt(value * half_width) for value in squares] == pytest.approx(published, abs=1e-4)


@pytest.mark.parametrize(("name", "constant"), [("ucv", 1.243), ("bcv", 0.250)])
def test_scott_and_terrells_figures_for_normal_data(name, constant):
    x = np.random.default_rng(0).normal(size=100_000)
    error = kc.select_bandwidth(x, name, kernel="triweight").standard_error
    assert 3 * error == pytest.approx(constant * len(x) ** -0.3, rel=0.03)


@pytest.mark.parametrize("name", ["ucv", "bcv", "stabilized"])
def test_errors_describe_the_spread_over_samples(name):
    samples = np.random.default_rng(1).normal(size=(60, 20_000))
    found = [kc.select_bandwidth(x, name) for x in samples]
    ratio = np.std([s.value for s in found]) / np.median([s.standard_error for s in found])
    assert 0.7 < ratio < 1.5


def test_chius_error_tends_to_his_theorem():
    # For a normal density G = 3/(8√π) and E f⁗(X)² is a Hermite integral.
    u, step = np.linspace(-9, 9, 2001, retstep=True)
    f = np.exp(-u * u / 2) / math.sqrt(2 * math.pi)
    g = 3 / (8 * math.sqrt(math.pi))
    spread = math.sqrt(np.sum(((u**4 - 6 * u**2 + 3) * f) ** 2 * f) * step - g**2)
    selection = kc.select_bandwidth(np.random.default_rng(2).normal(size=10**6), "chiu-plugin")
    assert selection.standard_error / selection.value == pytest.approx(0.4 * spread / g / 1000, rel=0.05)


def test_small_samples_are_told_that_the_error_is_asymptotic():
    x = np.random.default_rng(3).normal(size=1000)
    for n, told in ((100, True), (1000, False)):
        assert ("asymptotic-error" in {note.code for note in kc.select_bandwidth(x[:n], "ucv").notes}) == told


@pytest.mark.parametrize(("name", "kernel"), [("sj", "gaussian"), ("ucv", "uniform"), ("bcv", "biweight")])
def test_no_error_is_given_where_no_theorem_holds(name, kernel):
    x = np.random.default_rng(3).normal(size=500)
    assert kc.select_bandwidth(x, name, kernel=kernel).standard_error is None
