"""A million values, where a sum over all pairs would never end."""

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.selectors import SELECTORS
from tests.direct import Direct, minimum_near, phi

N = 10**6
# What each aims at on normal data, as a multiple of the asymptotic optimum, where that is not 1.
AIMS = {"silverman": 0.9 / 1.0592, "oversmoothed": 1.144 / 1.0592, "mcv": 2**0.2}
AIMS["feluch-koronacki"] = (1 + 2 * 2**0.5) ** 0.2
# UCV's relative standard error is still 10% here; the others share part of it.
NOISY = ("ucv", "oscv", "icv", "partitioned-cv", "contrast", "mix1", "mix2", "mix3")


@pytest.fixture(scope="module")
def sample():
    return kc.Sample(np.random.default_rng(0).normal(size=N))


@pytest.mark.parametrize("name", [name for name in SELECTORS if name != "likelihood-cv"])
def test_each_selector_finds_the_optimum(sample, name):
    best = AIMS.get(name, 1) * 1.0592 * N**-0.2
    assert kc.select_bandwidth(sample, name).value == pytest.approx(best, rel=0.25 if name in NOISY else 0.06)


def test_likelihood_cv_minimises_the_leave_one_out_sum():
    # Rounding makes the exact sum affordable; the loneliest values in the tails still decide it.
    x = np.round(np.random.default_rng(0).normal(size=N), 2)
    values, counts = np.unique(x, return_counts=True)

    def exact(h):
        sums = phi(values[:, None] - values, h) @ counts - phi(0, h)
        return -counts @ np.log(sums / (N - 1))

    jittered = x + np.random.default_rng(1).uniform(-0.005, 0.005, N)
    h = kc.select_bandwidth(x, "likelihood-cv").value
    assert h == pytest.approx(minimum_near(exact, h), rel=0.01)
    assert kc.select_bandwidth(jittered, "likelihood-cv").value == pytest.approx(h, rel=0.05)


@pytest.mark.parametrize("step", [0.01, 1 / 30])
def test_the_contrast_survives_the_cancellation_of_its_terms(step):
    # Its least value is under 10⁻⁵ of each term here. Rounding makes the exact sum affordable.
    x = np.round(np.random.default_rng(0).normal(size=N) / step) * step
    exact = Direct(*np.unique(x, return_counts=True)).contrast
    h = kc.select_bandwidth(x, "contrast").value
    assert h == pytest.approx(minimum_near(exact, h), rel=0.005)


@pytest.mark.parametrize("rule", [rule for rule in BIN_RULES if rule not in ("sturges", "fd")])
def test_each_bin_rule_finds_the_optimum(sample, rule):
    found = kc.select_binwidth(sample, rule).value
    assert found == pytest.approx(3.491 * N ** (-1 / 3), rel=0.25 if BIN_RULES[rule].is_criterion else 0.02)
