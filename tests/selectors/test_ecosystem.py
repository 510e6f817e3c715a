"""Selections and densities behave as SciPy's users expect."""

import pickle

import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.figure import Figure
from scipy import stats

import kernelcore as kc

GALAXIES = kc.load_example("galaxies")
WEIGHTS = np.random.default_rng(0).gamma(2, size=len(GALAXIES))


@pytest.mark.parametrize("weights", [None, WEIGHTS])
@pytest.mark.parametrize("method", ["auto", "sj", "ucv", 700.0])
def test_scipy_seaborn_and_pandas_draw_our_curve(method, weights):
    ours = kc.density(kc.Sample(GALAXIES, weights=weights), method)
    chooser = pickle.loads(pickle.dumps(kc.bw_method(method)))
    assert stats.gaussian_kde(GALAXIES, chooser, weights)(ours.x) == pytest.approx(
        ours.pdf(ours.x), abs=1e-15
    )
    in_seaborn = sns.kdeplot(x=GALAXIES, weights=weights, bw_method=chooser, ax=Figure().add_subplot())
    in_pandas = GALAXIES.plot.kde(bw_method=chooser, weights=weights, ax=Figure().add_subplot())
    for axes in (in_seaborn, in_pandas):
        x, y = axes.lines[0].get_data()
        assert y == pytest.approx(ours.pdf(x), abs=1e-15)


def test_each_group_and_each_violin_gets_its_own_bandwidth():
    frame = pd.DataFrame({"x": np.r_[GALAXIES, GALAXIES / 3], "g": np.repeat(["a", "b"], len(GALAXIES))})
    axes = sns.kdeplot(
        frame, x="x", hue="g", common_norm=False, bw_method=kc.bw_method("sj"), ax=Figure().add_subplot()
    )
    for line, values in zip(axes.lines, (GALAXIES / 3, GALAXIES), strict=True):
        assert line.get_ydata() == pytest.approx(kc.density(values, "sj").pdf(line.get_xdata()), abs=1e-12)
    Figure().add_subplot().violinplot([GALAXIES], bw_method=kc.bw_method("stabilized", c=2))


def test_the_trap_is_as_large_as_the_docs_say_and_a_selection_does_not_fall_into_it():
    selection = kc.select_bandwidth(GALAXIES)
    used = np.sqrt(stats.gaussian_kde(GALAXIES, float(selection)).covariance.item())
    assert used / selection == pytest.approx(4500, rel=0.02)
    with pytest.raises(ValueError, match="bw_method"):
        stats.gaussian_kde(GALAXIES, selection)
    assert np.sqrt(stats.gaussian_kde(GALAXIES, kc.bw_method(selection)).covariance.item()) == pytest.approx(
        selection.value
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kc.bw_method("SJ"), "Unknown method"),
        (lambda: kc.bw_method("sj", c=3), "no option 'c'"),
        (lambda: kc.bw_method(-1), "positive"),
        (lambda: stats.gaussian_kde([GALAXIES, WEIGHTS], kc.bw_method()), "these data have 2"),
    ],
)
def test_misuse_is_named(call, message):
    with pytest.raises(kc.DataError, match=message):
        call()


def test_a_selection_formats_and_multiplies_like_its_number():
    h = kc.select_bandwidth(GALAXIES, "sj")
    v, other = h.value, kc.select_bandwidth(GALAXIES, "ucv")
    assert f"{h:8.1f}|{h:.2e}|{h}" == f"{v:8.1f}|{v:.2e}|{h!r}"
    assert [2 * h, h * 2, h / 4, 4 / h, h + 1, 1 - h, h**2, -h, round(h, 1)] == [
        *(2 * v, v * 2, v / 4, 4 / v, v + 1, 1 - v, v**2, -v, round(v, 1))
    ]
    assert (h / other, max(h, other).value) == (v / other.value, max(v, other.value))
    for numbers in (np.array([0.5, 2]), pd.Series([0.5, 2])):
        assert (numbers * h).dtype == (h * numbers).dtype == float
        assert list(numbers * h) == [v / 2, 2 * v]
    assert kc.density(GALAXIES, h / 2).bandwidth == v / 2


@pytest.mark.parametrize("at", [None, [20_000]])
def test_a_density_is_the_mixture_of_its_kernels(at):
    result = kc.density(kc.Sample(GALAXIES, weights=WEIGHTS), 700, at=at)
    x = np.linspace(5_000, 40_000, 50)
    kernels, shares = stats.norm(GALAXIES.to_numpy()[:, None], 700), WEIGHTS / WEIGHTS.sum()
    assert result.pdf(x) == pytest.approx(shares @ kernels.pdf(x), rel=1e-9)
    assert result.cdf(x) == pytest.approx(shares @ kernels.cdf(x), abs=1e-4)
    q = np.linspace(0.01, 0.99, 25)
    assert shares @ kernels.cdf(result.ppf(q)) == pytest.approx(q, abs=1e-4)
    assert stats.kstest(result.rvs(2000, random_state=1), lambda x: shares @ kernels.cdf(x)).pvalue > 0.05
    assert isinstance(result.pdf(20_000), float)


def test_a_density_keeps_its_bounds_its_scale_and_its_dates():
    rivers = kc.load_example("rivers")
    bounded = kc.density(rivers, 100, bounds=(130, None), kernel="epanechnikov")
    assert (bounded.pdf(129), bounded.cdf(130), bounded.ppf(0)) == (0, 0, 130)
    logged = kc.density(rivers, 0.2, scale="log")
    assert logged.cdf(500) == pytest.approx(stats.norm.cdf(np.log(500), np.log(rivers), 0.2).mean(), abs=3e-4)
    dates = kc.density(pd.to_datetime(["2024-01-01", "2024-03-01", "2024-04-30"]), pd.Timedelta(days=20))
    assert abs(dates.ppf(0.5) - np.datetime64("2024-03-01")) < np.timedelta64(1, "h")
    assert dates.cdf(np.datetime64("2024-03-01")) == pytest.approx(0.5, abs=1e-4)
