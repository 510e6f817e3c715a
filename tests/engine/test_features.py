"""Awkward samples: each gets the right result and the right note, and ordinary ones get none."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.sample import prepare
from tests.reference import column


@pytest.fixture
def r():
    return np.random.default_rng(0)


def h_of(x, method="auto", **options):
    return kc.select_bandwidth(x, method, **options).value


def codes(x, **options):
    return {note.code for note in kc.select_bandwidth(x, **options).notes}


def area(curve):
    return np.trapezoid(curve.y, curve.x)


def modes(curve, above=0.05):
    y = curve.y
    return int(np.sum((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (y[1:-1] > above * y.max())))


def test_far_outlier(r):
    bulk = r.normal(size=999)
    x = np.r_[bulk, 1e12]
    for method in ("auto", "sj", "ucv", "stabilized"):
        assert h_of(x, method) == pytest.approx(h_of(bulk, method), rel=0.05)
    curve, bins = kc.density(x), kc.histogram(x)
    assert area(curve) == pytest.approx(1, abs=1e-6)
    assert np.sum(np.abs(curve.x) < 3) > 200
    assert len(bins.heights) < 100
    assert bins.heights @ np.diff(bins.edges) == pytest.approx(1)
    shape = prepare(x).shape
    assert (shape.bulk, shape.outliers) == ((bulk.min(), bulk.max()), 1)
    assert codes(x) == {"outliers"}


def test_distant_clusters(r):
    x = r.normal(size=600) + 1e4 * r.integers(0, 3, 600)
    assert 0.25 < h_of(x) < 0.55
    assert modes(kc.density(x)) == 3


def test_heavy_tail(r):
    x = r.lognormal(0, 3, 2000)
    notes = {note.code: note.message for note in kc.density(x).notes}
    assert "log scale" in notes["heavy-tail"]
    assert h_of(x, scale="log") == pytest.approx(h_of(np.log(x)))
    assert codes(x, scale="log") == {"scale"}


@pytest.mark.parametrize("n", [150, 100_000])
def test_rounding(r, n):
    x = np.round(r.normal(40, 2, n))
    assert kc.Sample(x).resolution == pytest.approx(1)
    assert h_of(x) >= 0.5
    assert modes(kc.density(x)) == 1
    assert "rounded" in codes(x)


def test_whole_numbers(r):
    x = r.integers(0, 50, 5000)
    bins = kc.histogram(x)
    assert bins.binwidth == pytest.approx(round(bins.binwidth))
    assert bins.edges % 1 == pytest.approx(0.5)
    assert bins.heights[:-1] == pytest.approx(1 / 50, rel=0.2)
    assert "rounded" in {note.code for note in bins.notes}


def test_heaping_in_wages(extra_data):
    x = column(extra_data / "cps1988_wages.csv", "wage_usd_week")
    assert "heaped" in codes(x)
    # The tallest piles are $118.71 apart; at this h their ripple is damped to under a tenth.
    assert np.exp(-0.5 * (2 * np.pi * h_of(x) / 118.71) ** 2) < 0.1
    assert modes(kc.density(x), above=0.1) <= 4 < modes(kc.density(x, "sj"), above=0.1)


def test_heaping_on_multiples_of_five(r):
    true = r.normal(45, 12, 20_000)
    x = np.where(r.random(len(true)) < 0.4, 5 * np.round(true / 5), np.round(true))
    assert "heaped" in codes(x)
    assert modes(kc.density(x)) == 1


def test_point_mass_with_zero_iqr(r):
    rest = r.gamma(2, 3, 100)
    x = np.r_[np.zeros(400), rest]
    assert kc.Sample(x).point_masses == {0.0: pytest.approx(0.8)}
    with pytest.warns(kc.KernelcoreWarning, match="80% equal 0"):
        assert 0.5 < h_of(x) / h_of(rest) < 2
    assert "point-mass" in codes(x)


def test_ties_up_to_float_error(r):
    x = np.r_[r.choice([0.3, 0.1 + 0.2], 160), r.normal(0.3, 1, 40)]
    exact = np.r_[np.full(160, 0.3), x[160:]]
    assert "point-mass" in codes(x)
    pd.testing.assert_frame_equal(kc.compare(x), kc.compare(exact))


def test_boundary(r):
    x = r.exponential(size=2000)
    assert "boundary" in codes(x)
    assert "boundary" not in codes(x, bounds=(0, None))
    curve = kc.density(x, bounds=(0, None))
    assert curve.x[0] == 0
    assert area(curve) == pytest.approx(1, abs=1e-6)
    assert curve.y[0] == pytest.approx(1, rel=0.2)
    assert curve.bandwidth == h_of(x, bounds=(0, None)) > 1.5 * h_of(x)


def test_small_integer_types_do_not_overflow(r):
    x = r.integers(-120, 121, 400).astype(np.int8)
    pd.testing.assert_frame_equal(kc.compare(x), kc.compare(x.astype(float)))


def test_integers_beyond_float_precision(r):
    small = r.integers(0, 600, 400)
    large = 1_750_000_000_000_000_000 + small
    assert kc.compare(large).bandwidth.to_numpy() == pytest.approx(kc.compare(small).bandwidth, nan_ok=True)
    curve = kc.density(large, at=large[:5])
    assert curve.y == pytest.approx(kc.density(small, at=small[:5]).y)
    assert curve.origin == large.min()


def test_missing_values_are_dropped_and_counted(r):
    x = r.normal(size=50)
    for given in (
        np.r_[x, np.nan, np.inf, -np.inf],
        [*x, None, pd.NA, np.nan],
        pd.Series([*x, None, None, None], dtype="Float64"),
        np.ma.masked_greater(np.r_[x, 99, 99, 99], 50),
    ):
        selection = kc.select_bandwidth(given)
        assert selection.value == h_of(x)
        assert [(note.code, "3 of 53" in note.message) for note in selection.notes] == [("dropped", True)]


@pytest.mark.parametrize("n", range(2, 10))
def test_tiny_samples(r, n):
    x = r.normal(size=n)
    with pytest.warns(kc.KernelcoreWarning, match=f"only {n} values"):
        assert 0.05 < h_of(x) / x.std(ddof=1) < 2.5
    assert "small-sample" in codes(x)


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([], "empty"),
        ([1.5], "only one value"),
        ([2, 2, 2], "equal 2"),
        ([0.3, 0.1 + 0.2], "equal 0.3"),
        ([np.nan, None], "missing"),
        (["a", "b"], "text"),
        ([1.0, "b", None], "text"),
        (np.eye(3), "several columns"),
        (pd.DataFrame({"a": [1, 2], "b": [3, 4]}), "several columns"),
    ],
)
def test_nothing_to_estimate(x, cause):
    for function in (kc.select_bandwidth, kc.density, kc.histogram, kc.compare, kc.periodogram):
        with pytest.raises(kc.DataError, match=cause):
            function(x)


def test_weights(r):
    x = r.uniform(-10, 10, 1000)
    weights = np.exp(-2 * x**2)
    sample, effective = kc.Sample(x, weights=weights), weights.sum() ** 2 / np.sum(weights**2)
    assert kc.periodogram(sample).noise_floor == pytest.approx(1 / effective)
    table = kc.compare(sample).bandwidth
    for method in ("auto", "sj", "dpi", "scott", "stabilized"):
        assert table[method] == pytest.approx(1.06 * 0.5 * effective**-0.2, rel=0.25)
    for scale in (1e-100, 1e200):
        scaled = kc.compare(kc.Sample(x, weights=scale * weights)).bandwidth
        assert scaled.to_numpy() == pytest.approx(table, rel=1e-4, nan_ok=True)
    for refused, cause in ((-weights, "negative"), (0 * weights, "zero")):
        with pytest.raises(kc.DataError, match=cause):
            kc.Sample(x, weights=refused)


def assert_as_if_repeated(values, counts):
    counted, repeated = kc.Sample(values, counts=counts), kc.Sample(np.repeat(values, counts))
    pd.testing.assert_frame_equal(kc.compare(counted), kc.compare(repeated))
    assert kc.histogram(counted).heights == pytest.approx(kc.histogram(repeated).heights)
    assert kc.density(counted).y == pytest.approx(kc.density(repeated).y)


def test_lrl_counts(extra_data):
    path = extra_data / "lrl_counts.csv"
    assert_as_if_repeated(column(path, "bin_centre_mev"), column(path, "count").astype(int))


def test_counts_are_not_repeated_in_memory(r):
    values, counts = np.unique(np.round(r.normal(size=3000), 1), return_counts=True)
    assert_as_if_repeated(values, counts)
    tracemalloc.start()
    sample = kc.Sample(values, counts=counts * 10**6)
    kc.density(sample), kc.histogram(sample)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sample.n == 3 * 10**9
    assert peak < 100e6


@pytest.mark.slow
def test_ten_million_values(r):
    x = r.normal(size=10_000_000)
    tracemalloc.start()
    sample, best = kc.Sample(x), 1.0592 * len(x) ** -0.2
    for method in ("auto", "sj", "dpi", "stabilized"):
        assert h_of(sample, method) == pytest.approx(best, rel=0.02)
    assert h_of(sample, "bcv") == pytest.approx(best, rel=0.06)
    assert kc.density(sample).notes == ()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2.5 * x.nbytes


@pytest.mark.parametrize(
    ("wild", "opening"),
    [([57], "1 value, 57, lies"), ([900], "1 value, 900, lies"), ([57, 900], "2 values lie")],
)
def test_a_lone_outlier_is_named(wild, opening):
    x = np.r_[np.random.default_rng(0).normal(170, 8, 200), wild]
    (note,) = kc.Sample(x).notes
    assert note.message.startswith(opening)
