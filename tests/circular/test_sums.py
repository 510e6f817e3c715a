"""The fast sums on a circle, against slow ones."""

import math

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import GAUSSIAN, KERNELS
from kernelcore.estimates.band import variability_band
from kernelcore.estimates.histograms.search import width_criterion
from kernelcore.estimates.histograms.shifted import FineBins, triweight_weights
from kernelcore.model.bins import BinChoices
from kernelcore.sample import prepare
from tests.circular import wrapped
from tests.circular.wrapped import PERIOD, directions

SAMPLES = {
    "north": directions(1, 120),
    "faint": directions(2, 120, concentration=0.8),
    "rounded": np.round(directions(3, 120, (20, 170), 6), -1) % PERIOD,
}
WIDTHS = [4.0, 8.9, 9.1, 25.0, 70.0, 200.0]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("method", wrapped.CRITERIA)
def test_a_criterion_equals_its_sum_over_wrapped_normals(method, name):
    x = SAMPLES[name]
    direct = np.array([wrapped.CRITERIA[method](x, h) for h in WIDTHS])
    fast = kc.criterion(kc.Sample(x, period=PERIOD), method, WIDTHS)
    assert fast == pytest.approx(direct, abs=2e-4 * np.ptp(direct))


@pytest.mark.parametrize("kernel", ["epanechnikov", "triangular", "uniform"])
def test_ucv_with_a_compact_kernel(kernel):
    x = SAMPLES["north"][:60]
    direct = np.array([wrapped.ucv_of_kernel(x, h, kernel) for h in WIDTHS[1:]])
    fast = kc.criterion(kc.Sample(x, period=PERIOD), "ucv", WIDTHS[1:], kernel=kernel)
    assert fast == pytest.approx(direct, rel=3e-3)


@pytest.mark.parametrize("method", ["ucv", "bcv", "stabilized", "likelihood-cv"])
def test_the_choice_is_a_minimum_of_the_direct_sum(method):
    x = directions(4, 350 if method == "likelihood-cv" else 200)  # over 300 values, likelihoods are binned
    h = kc.select_bandwidth(kc.Sample(x, period=PERIOD), method).value
    below, at, above = (wrapped.CRITERIA[method](x, factor * h) for factor in (0.98, 1, 1.02))
    assert at < min(below, above)


def test_the_periodogram_is_at_the_harmonics():
    x = SAMPLES["rounded"]
    result = kc.periodogram(kc.Sample(x, period=PERIOD))
    direct = wrapped.power(x, len(result.power))
    assert result.frequency == pytest.approx(np.radians(np.arange(len(direct))))
    assert result.power == pytest.approx(direct, abs=1e-7)
    assert result.cutoff == result.frequency[np.argmax(direct <= 3 / len(x))]


def test_a_tight_cluster_gets_the_bandwidths_of_the_line():
    x = np.random.default_rng(5).normal(0, 0.01, 300)
    circle, line = (kc.compare(sample).bandwidth for sample in (kc.Sample(x % PERIOD, period=PERIOD), x))
    names = ["ucv", "bcv", "oscv", "sj", "dpi", "isj", "stabilized", "chiu-adjusted", "likelihood-cv"]
    assert circle[names].to_numpy() == pytest.approx(line[names].to_numpy(), rel=5e-3)


@pytest.mark.parametrize("kernel", ["gaussian", "biweight"])
@pytest.mark.parametrize("h", [0.5, 12, 150, 5000])
def test_the_curve_is_the_wrapped_sum_and_joins_up(h, kernel):
    x, weights = SAMPLES["north"], np.linspace(1, 3, 120)
    curve = kc.density(kc.Sample(x, weights=weights, period=PERIOD), h, kernel=kernel)
    places = curve.x[::7]
    direct = wrapped.around(KERNELS[kernel], places[:, None] - x, min(h, 1800)) @ weights / weights.sum()
    assert curve.y[::7] == pytest.approx(direct, abs=2e-3 * direct.max())
    assert curve.pdf(places - 3 * PERIOD) == pytest.approx(direct, abs=1e-6 * direct.max())
    assert (curve.x[0], curve.x[-1], curve.y[0]) == (0, PERIOD, curve.y[-1])
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("h", [10, 90])
def test_the_band_has_the_wrapped_kernels_variance(h):
    x = SAMPLES["north"]
    places, _, upper = variability_band(prepare(kc.Sample(x, period=PERIOD)), h, GAUSSIAN)
    heights = wrapped.normal(places[:, None] - x, h)
    direct = heights.mean(axis=1) + 1.96 * heights.std(axis=1) / math.sqrt(len(x))
    assert upper == pytest.approx(direct, abs=2e-3 * direct.max())


@pytest.mark.parametrize(("width", "origin"), [(30, 0), (45, -22.5), (50, 100), (0.1, 7)])
def test_bins_fill_one_turn(width, origin):
    x = SAMPLES["north"]
    bars = kc.histogram(kc.Sample(x, period=PERIOD), width, origin=origin)
    counts, _ = np.histogram((x - origin) % PERIOD + origin, bars.edges)
    assert (bars.edges[0], bars.edges[-1]) == (origin, origin + PERIOD)
    assert bars.heights * np.diff(bars.edges) * len(x) == pytest.approx(counts)


def test_the_bin_criteria_compare_the_last_bin_with_the_first():
    x, n = SAMPLES["north"], 120
    counts, _ = np.histogram(x, np.arange(0, 361, 30))
    direct = {
        "ucv": 2 / n - np.sum(counts**2) / n**2,
        "bcv": 5 / (6 * n) + np.sum((counts - np.roll(counts, 1)) ** 2) / (12 * n**2),
        "bcv-central": 23 / (24 * n) + np.sum((counts - np.roll(counts, 2)) ** 2) / (48 * n**2),
    }
    sample = prepare(kc.Sample(x, period=PERIOD))
    for rule, value in direct.items():
        assert width_criterion(sample, rule, np.array([30.0])) == pytest.approx(value / 30)


def test_the_shifted_histogram_wraps():
    x, m = SAMPLES["north"], 6
    counts, _ = np.histogram(x, np.arange(0, 361, 5))
    shifts = zip(range(1 - m, m), triweight_weights(m), strict=True)
    direct = sum(weight * np.roll(counts, shift) for shift, weight in shifts) / (len(x) * m * 5)
    sample = kc.Sample(x, period=PERIOD)
    assert FineBins(prepare(sample), 5.0).heights(m) == pytest.approx(direct)
    polygon = kc.shifted_histogram(sample, m, step=5)
    assert polygon.y[0] == polygon.y[-1]
    assert np.trapezoid(polygon.y, polygon.x) == pytest.approx(1)


def test_the_mean_of_shifted_histograms_wraps():
    x = SAMPLES["north"]
    edges, heights = BinChoices(prepare(kc.Sample(x, period=PERIOD))).averaged(30, 0, 3)
    counts, _ = np.histogram(x, np.arange(0, 361, 10))
    direct = sum((3 - abs(shift)) * np.roll(counts, shift) for shift in range(-2, 3)) / (len(x) * 90)
    assert edges == pytest.approx(np.arange(0, 361, 10))
    assert heights == pytest.approx(direct)


@pytest.mark.parametrize("concentration", [1, 200])
def test_the_statistic_of_groups_is_integrated_around_the_circle(concentration):
    x, labels = directions(6, 200, (350, 10), concentration), np.arange(200) % 2
    groups = kc.by_group(x, labels, 8.0, period=PERIOD)
    heights = wrapped.normal(np.arange(360.0)[:, None] - x, 8.0)
    gaps = [heights[:, labels == label].mean(axis=1) - heights.mean(axis=1) for label in (0, 1)]
    assert groups.statistic == pytest.approx(100 * np.sum(np.square(gaps)), rel=0.05)
