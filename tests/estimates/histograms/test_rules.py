"""Bin-width rules against pinned values, published figures and direct sums."""

import math

import numpy as np
import pytest
from scipy.signal import find_peaks

import kernelcore as kc
from kernelcore.estimates.histograms import BIN_RULES, choose_binwidth, whole_steps
from kernelcore.estimates.histograms.search import width_criterion
from kernelcore.sample import prepare
from tests.direct import ROOT_2, Direct, mixture, phi
from tests.reference import column, each_row, sample_of

X = mixture(400)
CRITERIA = ("ucv", "bcv", "bcv-central")


def width_of(x, rule, **options):
    return kc.select_binwidth(x, rule, **options).value


def by_counting(x, rule, width, origin):
    """Scott and Terrell's (1.2), (1.3) and (8.2), with empty bins beyond both ends."""
    bins = np.floor((x - origin) / width).astype(int)
    v, n = np.pad(np.bincount(bins - bins.min()), 2), len(x)
    return {
        "ucv": 2 / n - np.sum(v**2) / n**2,
        "bcv": 5 / (6 * n) + np.sum(np.diff(v) ** 2) / (12 * n**2),
        "bcv-central": 23 / (24 * n) + np.sum((v[2:] - v[:-2]) ** 2) / (48 * n**2),
    }[rule] / width


@each_row
def test_pinned_values(row, request):
    sample = sample_of(row, request)
    found = {rule: width_of(sample, rule) for rule in row["binwidth"]}
    assert found == pytest.approx(row["binwidth"], rel=0.002)


def test_sturges_and_freedman_diaconis():
    assert width_of(X, "sturges") == pytest.approx(np.ptp(X) / (1 + math.log2(400)))
    assert width_of(X, "fd") == pytest.approx(2 * np.ptp(np.quantile(X, [0.25, 0.75])) * 400 ** (-1 / 3))


@pytest.mark.parametrize("x", [X, np.r_[X, 1e9], np.round(X, 1)], ids=["plain", "outlier", "rounded"])
@pytest.mark.parametrize("stages", range(6))
def test_wands_stages(x, stages):
    expected = (6 / (-len(x) * Direct(x).staged_psi(2, stages))) ** (1 / 3)
    assert width_of(x, "wand", stages=stages) == pytest.approx(expected, rel=0.002)


def test_wands_fourth_order_rule():
    direct = Direct(X)
    psi = phi(0, ROOT_2 * direct.sigma, 10)
    for r in (6, 2):
        g = (8 * (phi(0, 1, r) - phi(0, 1, r + 2) / 2) / (len(X) * psi)) ** (1 / (r + 5))
        psi = direct.psi(r, g) - g**2 / 2 * direct.psi(r + 2, g)
    assert width_of(X, "wand-fourth-order") == pytest.approx((6 / (-len(X) * psi)) ** (1 / 3), rel=0.002)


@pytest.mark.parametrize("x", [X, np.r_[X, 500], mixture(20_000)], ids=len)
@pytest.mark.parametrize("rule", CRITERIA)
def test_criteria(x, rule):
    widths = np.geomspace(0.02, 2, 12)
    expected = [by_counting(x, rule, width, 0.3) for width in widths]
    assert width_criterion(prepare(x), rule, widths, 0.3) == pytest.approx(expected)


@pytest.mark.parametrize("rule", CRITERIA)
def test_the_deepest_dip_is_chosen(rule):
    selection = kc.select_binwidth(X, rule, origin=0.3)
    assert selection.value == min(selection.minima, key=lambda width: by_counting(X, rule, width, 0.3))
    assert 0.5 < selection.value / width_of(X, "wand") < 2


@pytest.mark.parametrize("rule", BIN_RULES)
@pytest.mark.parametrize(
    "x",
    [X, np.r_[np.zeros(170), X], np.r_[np.zeros(170), np.round(X, 2)]],
    ids=["plain", "zeros", "rounded with zeros"],
)
def test_the_width_reported_is_the_width_drawn(x, rule):
    sample = prepare(x)
    reported, drawn = kc.select_binwidth(x, rule), kc.histogram(x, rule)
    assert choose_binwidth(sample, rule) == reported
    assert drawn.binwidth == whole_steps(sample, reported.value)
    assert drawn.notes == reported.notes


@pytest.mark.parametrize("rule", ["wand", "wand-1", "wand-fourth-order"])
def test_a_point_mass_does_not_shrink_wands_width(rule):
    assert width_of(np.r_[np.zeros(170), X], rule) == pytest.approx(width_of(X, rule), rel=1e-4)


@pytest.mark.parametrize("rule", CRITERIA)
def test_a_histogram_chooses_its_width_for_its_own_origin(rule):
    origins = (-7.0, 0.0, 0.3, 0.77)
    widths = [kc.histogram(X, rule, origin=origin).binwidth for origin in origins]
    assert widths == [width_of(X, rule, origin=origin) for origin in origins]
    assert len(set(widths)) > 1


def test_lrl_counts_as_scott_and_terrell_report(extra_data):
    path = extra_data / "lrl_counts.csv"
    sample = kc.Sample(column(path, "bin_centre_mev"), counts=column(path, "count"))
    assert [width_of(sample, rule) for rule in ("ucv", "bcv")] == pytest.approx([10, 10])
    assert [kc.shifted_histogram(sample, rule).m for rule in ("ucv", "bcv")] == [2, 4]


@pytest.mark.parametrize(
    ("rule", "width", "modes"), [("wand", 0.0614, 2), ("scott", 0.0996, 2), ("sturges", 0.660, 1)]
)
def test_british_incomes_as_wand_reports(extra_data, rule, width, modes):
    x = column(extra_data / "uk_incomes_1975.csv", "income_over_mean")
    assert width_of(x, rule) == pytest.approx(width, rel=0.002)
    bins = kc.histogram(x, rule)
    counts = np.r_[0, bins.heights * np.diff(bins.edges) * len(x), 0]
    peaks, found = find_peaks(counts, prominence=0)
    # A mode stands above its saddle by two standard errors of the difference.
    assert np.sum(found["prominences"] > 2 * np.sqrt(2 * counts[peaks])) == modes


def test_rules_without_an_answer_say_why():
    for function in (kc.select_binwidth, kc.histogram):
        with pytest.raises(kc.NoSelectionError, match="interquartile"):
            function(np.r_[np.zeros(400), X[:50]], "fd")
    with pytest.raises(ValueError, match="0 to 5"):
        width_of(X, "wand", stages=6)
    with pytest.raises(TypeError, match="no option 'stages'"):
        width_of(X, "fd", stages=1)
