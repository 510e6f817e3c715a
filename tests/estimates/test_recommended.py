import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import kernelcore as kc

RIVERS = kc.load_example("rivers")


def draw(law, n=1000, seed=1):
    return law.rvs(n, random_state=seed)


def plain_cdf(x):
    h = kc.select_bandwidth(x).value
    return lambda at: stats.norm.cdf(at[:, None], x, h).mean(axis=1)


def bumps(fit):
    """The places of the peaks that stand out by 1% of the tallest."""
    return fit.x[signal.find_peaks(fit.y, prominence=0.01 * fit.y.max())[0]]


def distance(cdf, law):
    """Total variation, over 100 cells of equal probability."""
    edges = law.ppf(np.arange(1, 100) / 100)
    return np.abs(np.diff(np.r_[0, cdf(edges), 1]) - 0.01).sum() / 2


@pytest.mark.parametrize(
    ("law", "scale", "bounds"),
    [
        (stats.norm(), "linear", (None, None)),
        (stats.lognorm(1.5), "log", (None, None)),
        (stats.cauchy(), "asinh", (None, None)),
        (stats.expon(), "linear", (0, None)),
        (stats.beta(5, 1), "linear", (None, 1)),
        (stats.uniform(2, 5), "linear", (2, 7)),
    ],
    ids=["normal", "lognormal", "cauchy", "exponential", "beta", "uniform"],
)
def test_it_finds_the_scale_and_the_bounds_and_beats_one_bandwidth(law, scale, bounds):
    fit = kc.estimate(draw(law))
    assert fit.scale == scale
    assert fit.bounds == pytest.approx(bounds, abs=0.02)
    samples = [draw(law, 400, seed) for seed in range(6)]
    ours = sum(distance(kc.estimate(x).cdf, law) for x in samples)
    assert ours < sum(distance(plain_cdf(x), law) for x in samples)


def test_the_width_varies_between_a_spike_and_a_hill():
    x = np.r_[draw(stats.norm(0, 0.1), 300), draw(stats.norm(6, 2), 700)]
    fit, fixed = kc.estimate(x), kc.estimate(x, scale="linear", variable=False)
    assert (fit.variable, fixed.variable) == (True, False)
    assert bumps(fit) == pytest.approx([0, 6], abs=0.5)
    assert fit.pdf(0) == pytest.approx(0.3 * stats.norm(0, 0.1).pdf(0), rel=0.12)
    assert fixed.pdf(0) < fit.pdf(0)


def test_a_large_sample_is_fitted_closely():
    claw = kc.known_density("claw")
    x = claw.draw(300_000, 1)
    fit, plain = kc.estimate(x), kc.density(x)
    assert len(bumps(fit)) == 5
    assert np.abs(fit.pdf(plain.x) - claw.pdf(plain.x)).mean() < np.abs(plain.y - claw.pdf(plain.x)).mean()


def test_distant_clusters_keep_their_shapes_and_shares():
    x = np.r_[draw(stats.norm(), 400), draw(stats.norm(1e6, 3), 200)]
    fit = kc.estimate(x)
    assert fit.cdf([10, 1e6 - 30]) == pytest.approx(2 / 3, abs=0.01)
    assert fit.pdf([0, 1e6]) == pytest.approx([2 / 3 * 0.399, 1 / 3 * 0.133], rel=0.15)


def test_an_outlier_leaves_the_bulk_alone():
    bulk = draw(stats.norm(), 999)
    at = np.linspace(-3, 3, 13)
    for wild in (1e12, 1e40):
        fit = kc.estimate(np.r_[bulk, wild])
        assert fit.pdf(at) == pytest.approx(kc.estimate(bulk).pdf(at), abs=0.02)
        assert fit.cdf(wild / 2) == pytest.approx(0.999, abs=5e-4)


def test_each_choice_can_be_overridden():
    waits = draw(stats.expon())
    assert kc.estimate(waits).cdf(0) == 0 < kc.estimate(waits, bounds=None, scale="linear").cdf(0)
    assert kc.estimate(waits, bounds=("auto", 20)).bounds == (0, 20)
    assert kc.estimate(waits, bounds=(-1, None)).bounds == (-1, None)
    for scale in ("linear", "log", "asinh"):
        assert kc.estimate(waits, scale=scale).scale == scale
    assert kc.estimate(RIVERS, variable=True).variable


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scale": "sqrt"}, "Unknown scale"),
        ({"scale": "log"}, "positive values"),
        ({"variable": "yes"}, "variable must be"),
        ({"bounds": "tight"}, "Bounds must be"),
        ({"bounds": (0,)}, "pair"),
        ({"bounds": (0, None)}, "below the lower bound"),
    ],
)
def test_a_bad_setting_is_named(options, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.estimate(draw(stats.norm(), 50), **options)


def test_a_point_mass_is_kept_apart():
    fit = kc.estimate(np.r_[np.zeros(400), draw(stats.gamma(2, scale=3), 100)])
    assert fit.point_masses == {0: 0.8}
    assert fit.cdf([-1e-9, 0]) == pytest.approx([0, 0.8])
    assert fit.ppf([0.1, 0.8]).tolist() == [0, 0]
    assert fit.ppf(0.9) == pytest.approx(stats.gamma(2, scale=3).median(), rel=0.15)
    assert np.mean(fit.rvs(5000, random_state=1) == 0) == pytest.approx(0.8, abs=0.02)
    assert str(fit).endswith("; of the values, 80% equal 0.")


def test_a_few_values_are_discrete_unless_a_curve_is_asked_for():
    years = np.repeat([2007, 2008, 2009], [110, 114, 120])
    with pytest.warns(kc.KernelcoreWarning, match="bar"):
        fit = kc.estimate(years)
    assert fit.discrete
    assert str(fit) == "Not smoothed: the data are discrete, with 3 distinct values."
    assert fit.cdf([2006, 2007, 2008.5, 2009]) == pytest.approx([0, 110 / 344, 224 / 344, 1])
    assert fit.ppf(fit.cdf([2007, 2008, 2009])).tolist() == [2007, 2008, 2009]
    assert not kc.estimate(years, scale="linear").discrete
    assert kc.estimate(draw(stats.poisson(1.2), 5000)).discrete
    assert not kc.estimate(draw(stats.poisson(30))).discrete


def test_counts_are_the_values_repeated():
    values, counts = np.unique(np.round(draw(stats.gamma(3), 2000), 1), return_counts=True)
    counted, repeated = kc.estimate(kc.Sample(values, counts=counts)), kc.estimate(np.repeat(values, counts))
    np.testing.assert_allclose(counted.pdf(values), repeated.pdf(values), rtol=1e-6)


def test_weights_are_honoured_whatever_their_scale():
    x = draw(stats.uniform(-10, 20), 4000)
    fit, scaled = (kc.estimate(kc.Sample(x, weights=k * np.exp(-2 * x**2))) for k in (1, 1e9))
    assert distance(fit.cdf, stats.norm(0, 0.5)) < 0.06
    np.testing.assert_allclose(scaled.pdf(x), fit.pdf(x), atol=1e-6)


@pytest.mark.parametrize(
    "recorded", [lambda x: np.round(np.round(x) * 0.514444, 1), lambda x: np.log(np.round(x))]
)
def test_rounding_without_one_step_keeps_its_evidence(recorded):
    x = recorded(np.r_[draw(stats.norm(20, 2.5), 5000), draw(stats.norm(28, 2.5), 5000, seed=2)])
    fit = kc.estimate(x)
    assert bumps(fit) == pytest.approx(recorded(np.array([20, 28])), rel=0.03)


def test_duplicated_rows_add_no_evidence():
    x = draw(stats.gamma(3), 300)
    np.testing.assert_allclose(kc.estimate(np.repeat(x, 5)).pdf(x), kc.estimate(x).pdf(x), atol=0.005)


@pytest.mark.parametrize("law", [stats.norm(), stats.lognorm(1), stats.t(2), stats.expon()])
@pytest.mark.parametrize("factor", [1e-150, 0.37, 1e150])
def test_it_scales_with_the_data(law, factor):
    x = draw(law, 400)
    fit, scaled = kc.estimate(x), kc.estimate(x * factor)
    assert scaled.scale == fit.scale
    np.testing.assert_allclose(scaled.pdf(x * factor) * factor, fit.pdf(x), rtol=1e-4)


def test_dates_go_in_and_come_out():
    days = pd.Timestamp("2024-06-01") + pd.to_timedelta(draw(stats.norm(0, 30), 500), unit="D")
    fit = kc.estimate(days)
    assert abs(fit.ppf(0.5) - np.datetime64("2024-06-01")) < np.timedelta64(5, "D")
    assert fit.cdf(fit.ppf([0.2, 0.7])) == pytest.approx([0.2, 0.7])
    assert fit.pdf(pd.Timestamp("2024-06-01")) == pytest.approx(stats.norm(0, 30).pdf(0), rel=0.1)
    assert fit.rvs(3, random_state=1).dtype.kind == "M"


def test_large_integers_go_in_and_come_out():
    stamps = 1_750_000_000_000_000_000 + np.random.default_rng(0).integers(0, 600, 400)
    fit = kc.estimate(stamps)
    assert abs(fit.ppf(0.5) - 1_750_000_000_000_000_300) < 40
    assert fit.cdf(fit.ppf(0.5)) == pytest.approx(0.5, abs=0.002)


def test_it_acts_like_a_scipy_distribution():
    fit = kc.estimate(RIVERS)
    assert {type(fit.pdf(400)), type(fit.cdf(400)), type(fit.ppf(0.5)), type(fit.rvs())} == {float}
    assert fit.pdf([[300], [400]]).shape == fit.rvs((2, 1)).shape == (2, 1)
    assert np.isnan([fit.pdf(np.nan), fit.cdf(np.nan), *fit.ppf([-0.1, 1.1, np.nan])]).all()
    assert stats.kstest(fit.rvs(2000, random_state=1), fit.cdf).pvalue > 0.05
    assert fit.rvs(3, random_state=5).tolist() == fit.rvs(3, np.random.default_rng(5)).tolist()
    assert pickle.loads(pickle.dumps(fit)).cdf(500) == fit.cdf(500)


def test_the_automatic_scale_is_the_estimates():
    assert kc.select_bandwidth(RIVERS, scale="auto") == kc.select_bandwidth(RIVERS, scale="log")
    normal = draw(stats.norm(), 200)
    assert kc.select_bandwidth(normal, scale="auto") == kc.select_bandwidth(normal)


def test_the_asinh_scale_gives_the_density_of_the_data_themselves():
    x = draw(stats.t(1.5), 2000)
    curve = kc.density(x, scale="asinh")
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)
    at = np.array([-5.0, 0, 2])
    assert kc.density(x, scale="asinh", at=at).y == pytest.approx(stats.t(1.5).pdf(at), rel=0.2)
    assert "units of asinh(" in curve.notes[0].message
    assert kc.compare(x, scale="asinh").bandwidth["auto"] == curve.bandwidth


def test_notes_on_another_scale_quote_the_datas_own_values():
    prices = np.r_[draw(stats.lognorm(1, scale=900), 600), np.repeat([500, 1000, 2000, 3000, 4000], 25)]
    notes = {note.code: note.message for note in kc.density(prices, scale="log").notes}
    assert "such as 500, 1000, 2000." in notes["heaped"]


@pytest.mark.parametrize("values", [[1, 2.5], [1.2, 3.4, 3.9], [1.2, 3.4, 3.9, 7.7]])
def test_a_handful_of_values_give_no_needle(values):
    assert kc.estimate(values).y.max() < 3 / np.std(values)
