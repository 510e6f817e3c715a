"""The Fourier-domain errors against closed forms and quadrature in x."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from kernelcore import DataError, Sample
from kernelcore._engine.numerics.kernels import GAUSSIAN, KERNELS
from kernelcore.estimates.histograms import bins
from kernelcore.sample import prepare
from kernelcore.simulation import DENSITIES, MARRON_WAND, known_density, truth_of
from kernelcore.simulation.asymptotics import stabilized_sd
from tests.benchmarks.published import chi2_least_mise


def mixture_overlap(density, variance):
    """∫(φ_v ⋆ f)·f for a normal mixture, as in Marron and Wand's exact MISE."""
    weight, mean, sd = np.array([part[:3] for part in density.components]).T
    return (
        weight
        @ stats.norm.pdf(mean[:, None] - mean, scale=np.sqrt(sd[:, None] ** 2 + sd**2 + variance))
        @ weight
    )


def ise_by_quadrature(density, values, h, kernel):
    step = kernel.reach * (1.6 if kernel is GAUSSIAN else 1) / 2000
    u = (np.arange(-2000, 2000) + 0.5) * step  # midpoints, which a kernel's jump does not upset
    masses = kernel(u) * step
    lags, convolved = np.arange(-3999, 4000) * step, np.convolve(masses, masses) / step
    own = np.interp((values[:, None] - values) / h, lags, convolved, 0, 0).mean() / h
    shared = np.mean(density.pdf(values[:, None] + h * u) @ masses)
    cuts = [-np.inf, -1, 0, 0.5, 1, 2, np.inf]
    roughness = sum(
        integrate.quad(lambda x: density.pdf(np.array(x)) ** 2, cuts[i], cuts[i + 1])[0] for i in range(6)
    )
    return own - 2 * shared + roughness


@pytest.mark.parametrize("name", [*MARRON_WAND, "0.99 N(0, 1) + 0.01 N(900, 1)"])
def test_mise_of_normal_mixtures_is_the_closed_form(name):
    density, n = known_density(name), 500
    truth = truth_of(density)
    h = truth.mise_optimum(n).h * np.array([0.1, 1, 5])
    smoothed, once = (np.array([mixture_overlap(density, k * each**2) for each in h]) for k in (2, 1))
    np.testing.assert_allclose(truth.variance(n, h), (GAUSSIAN.roughness / h - smoothed) / n, rtol=1e-7)
    bias = smoothed - 2 * once + mixture_overlap(density, 0)
    np.testing.assert_allclose(truth.squared_bias(h), bias, rtol=1e-5)
    grid = np.geomspace(h[0] / 5, h[2] * 2, 300)
    assert truth.mise_optimum(n).value <= truth.mise(n, grid).min() * (1 + 1e-5)


@pytest.mark.parametrize(
    ("name", "roughness", "curvature"),
    [
        ("gaussian", 1 / (2 * math.sqrt(math.pi)), 3 / (8 * math.sqrt(math.pi))),
        ("cauchy", 1 / (2 * math.pi), 3 / (4 * math.pi)),
        ("chi2-8", 5 / 16, 1),
        ("chi2-4", math.sqrt(2) / 4, math.inf),
        ("review-1", 2, math.inf),
    ],
)
def test_roughness_and_curvature(name, roughness, curvature):
    truth = truth_of(DENSITIES[name])
    assert (truth.roughness, truth.curvature) == pytest.approx((roughness, curvature), rel=1e-6)
    assert (truth.amise_optimum(100) is None) == math.isinf(curvature)


@pytest.mark.parametrize(
    ("name", "power"),
    [
        ("bimodal", lambda t: np.cos(t) ** 2 * np.exp(-4 * t**2 / 9)),
        ("chi2-4", lambda t: (1 + t**2 / 2) ** -2),
        ("cauchy", lambda t: np.exp(-2 * t)),
        ("review-1", lambda t: (1 + t**2 / 64) ** -2),
    ],
)
def test_true_power(name, power):
    frequency = np.linspace(0.1, 8, 30)
    np.testing.assert_allclose(truth_of(DENSITIES[name]).power(frequency), power(frequency), rtol=5e-3)


@pytest.mark.parametrize(("k", "n"), [(4, 100), (4, 400), (8, 400), (12, 100)])
def test_chi_squared_mise_agrees_with_quadrature_of_its_characteristic_function(k, n):
    assert truth_of(DENSITIES[f"chi2-{k}"]).mise_optimum(n) == pytest.approx(chi2_least_mise(k, n), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "kernel", "rounding"),
    [
        *(
            pytest.param(name, "gaussian", None, marks=pytest.mark.slow)
            for name in ("claw", "chi2-4", "cauchy", "lognormal", "review-1", "review-3")
        ),
        *(("bimodal", kernel, None) for kernel in KERNELS),
        ("gaussian", "gaussian", 0.25),
        ("gaussian", "triweight", 0.25),
    ],
)
def test_ise_is_the_direct_integral(name, kernel, rounding):
    density, kernel = DENSITIES[name], KERNELS[kernel]
    truth, values = truth_of(density), density.draw(60, 2, rounding=rounding)
    h = truth.mise_optimum(60, kernel).h * np.array([0.3, 1, 3])
    direct = [ise_by_quadrature(density, values, each, kernel) for each in h]
    np.testing.assert_allclose(truth.ise(Sample(values), kernel)(h), direct, rtol=1e-3)


def test_ise_holds_for_a_kernel_far_wider_than_the_density():
    density = DENSITIES["gaussian"]
    values, h = density.draw(30, 1), np.array([9.0, 11.0, 100.0])
    own = [stats.norm.pdf(values[:, None] - values, scale=math.sqrt(2) * each).mean() for each in h]
    shared = [stats.norm.pdf(values, scale=math.hypot(1, each)).mean() for each in h]
    direct = np.array(own) - 2 * np.array(shared) + GAUSSIAN.roughness
    np.testing.assert_allclose(truth_of(density).ise(Sample(values))(h), direct, rtol=1e-3)


def test_histogram_ise_is_the_direct_integral():
    density = DENSITIES["bimodal"]
    edges, heights = bins(prepare(density.draw(200, 1)), 0.5, 0.0)
    x = np.arange(-8, 8, 1e-4) + 5e-5
    estimate = np.r_[0, heights, 0][np.searchsorted(edges, x)]
    direct = np.sum((estimate - density.pdf(x)) ** 2) * 1e-4
    assert truth_of(density).histogram_ise(edges, heights) == pytest.approx(direct, rel=1e-6)


def test_the_best_bin_width_minimises_mise_summed_over_bins():
    density, n = DENSITIES["kurtotic"], 500
    best = truth_of(density).histogram_optimum(n)

    def mise(width):
        edges = (np.arange(-8 / width, 8 / width) + np.arange(32)[:, None] / 32) * width
        squares = np.mean(np.sum(np.diff(density.cdf(edges)) ** 2, axis=1))
        return (1 - (n + 1) * squares) / (n * width) + mixture_overlap(density, 0)

    assert best.value == pytest.approx(mise(best.h), rel=1e-5)
    assert mise(best.h) < min(mise(best.h * 0.99), mise(best.h * 1.01))


def test_the_stabilized_selector_s_asymptotic_sd_is_its_closed_form():
    x, n = np.linspace(-9, 9, 2001), 400
    f = stats.norm.pdf(x)
    fourth, curvature = (x**4 - 6 * x**2 + 3) * f, 3 / (8 * math.sqrt(math.pi))
    spread = math.sqrt(np.trapezoid(fourth**2 * f, x) - curvature**2)
    expected = 0.4 * (4 / (3 * n)) ** 0.2 * spread / (curvature * math.sqrt(n))
    assert stabilized_sd(truth_of(DENSITIES["gaussian"]), n) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", ["claw", "chi2-8"])
@pytest.mark.parametrize("h", [1, 0.3, [0.1, 1], (0.1, 1), [[0.1, 0.2], [1, 50]]])
def test_errors_take_a_number_or_any_array_like(name, h):
    truth = truth_of(DENSITIES[name])
    x = DENSITIES[name].draw(50, 1).tolist()
    functions = [
        truth.power,
        truth.squared_bias,
        truth.ise(x),
        truth.ise(x, "biweight"),
        lambda h: truth.variance(50, h),
        lambda h: truth.mise(50, h, "biweight"),
        lambda h: truth.amise(50, h),
    ]
    for function in functions:
        assert np.shape(function(h)) == np.shape(h)
        np.testing.assert_allclose(np.ravel(function(h)), function(np.ravel(h).astype(float)))


def test_a_histogram_may_be_given_as_lists():
    exact = 1 / 2 - (stats.norm.cdf(1) - stats.norm.cdf(-1)) + 1 / (2 * np.sqrt(np.pi))
    assert truth_of(DENSITIES["gaussian"]).histogram_ise([-1, 0, 1], [0.5, 0.5]) == pytest.approx(exact)


def test_the_true_power_is_even():
    truth = truth_of(DENSITIES["chi2-8"])
    assert truth.power(-2) == truth.power(2) < 0.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda truth: truth.mise(100, [0.1, 0]), "bandwidth"),
        (lambda truth: truth.mise(0, 0.1), "sample size"),
        (lambda truth: truth.amise(100, "wide"), "must be numbers"),
        (lambda truth: truth.mise_optimum(100, "box"), "Unknown kernel"),
        (lambda truth: truth.histogram_ise([0, 1], [1, 1]), "one more edge"),
    ],
)
def test_a_bad_argument_is_refused(call, message):
    with pytest.raises(DataError, match=message):
        call(truth_of(DENSITIES["gaussian"]))
