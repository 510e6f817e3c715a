"""A fixed bandwidth keeps its meaning when seaborn turns dates into days, or values into logarithms."""

import pickle

import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.figure import Figure
from scipy import stats

import kernelcore as kc

RNG = np.random.default_rng(0)
RIVERS = kc.load_example("rivers")
DURATIONS = pd.Series(pd.to_timedelta(RNG.gamma(9, 1, 200), "h"))
DATES = pd.Timestamp("2024-03-01") + DURATIONS


def drawn_h(values, method, forward=lambda x: x, **options):
    """The h of each of seaborn's curves, which end 3 h beyond the data."""
    chooser = pickle.loads(pickle.dumps(kc.bw_method(method)))
    plot = {"x": values, "bw_method": chooser, **options}
    wide, cut = (sns.kdeplot(**plot, cut=cut, ax=Figure().add_subplot()).lines for cut in (3, 0))
    ends = [(a.get_xdata()[-1], b.get_xdata()[-1]) for a, b in zip(wide, cut, strict=True)]
    return [(forward(far) - forward(near)) / 3 for far, near in ends]


def scipy_h(values, method):
    return stats.gaussian_kde(values, kc.bw_method(method)).covariance.item() ** 0.5


@pytest.mark.parametrize("dates", [DATES, DATES.dt.tz_localize("Asia/Tokyo")], ids=["naive", "zoned"])
def test_hours_become_days(dates):
    selection = kc.select_bandwidth(dates)
    assert kc.Sample(dates).time_unit == "hours"
    assert drawn_h(dates, selection) == pytest.approx([selection / 24])
    assert drawn_h(dates, selection, hue=np.arange(200) % 2) == pytest.approx([selection / 24] * 2)
    assert drawn_h(dates + pd.Timedelta(days=400), selection) == pytest.approx([selection / 24])


@pytest.mark.parametrize("unit", ["D", "h", "s", "ns"])
@pytest.mark.parametrize("rows", [200, 20])
def test_durations_in_any_unit(unit, rows):
    selection, tick = kc.select_bandwidth(DURATIONS), pd.Timedelta(1, unit)
    expected = selection * (pd.Timedelta(hours=1) / tick)
    assert scipy_h(DURATIONS[:rows] / tick, selection) == pytest.approx(expected)


@pytest.mark.parametrize("base", [True, 2, np.e])
def test_the_log_scale_in_any_base(base):
    selection = kc.select_bandwidth(RIVERS, scale="log")
    found = drawn_h(RIVERS, selection, np.log, log_scale=base, hue=RIVERS > 500)
    assert found == pytest.approx([selection.value] * 2)


def test_a_large_sample_of_dates():
    dates = pd.Series(pd.Timestamp("2024-03-01") + pd.to_timedelta(RNG.gamma(9, 1, 1_200_000), "h"))
    selection = kc.select_bandwidth(dates)
    assert drawn_h(dates[:50], selection) == pytest.approx([selection / 24])


def test_a_plain_h_serves_other_data_and_a_number_may_be_in_powers_of_ten():
    selection = kc.select_bandwidth(RIVERS)
    assert scipy_h(RIVERS / 3, selection) == pytest.approx(selection.value)
    assert scipy_h([1.0, 1.5, 2.0], kc.Selection(50.0, "mine")) == pytest.approx(50)
    assert drawn_h(RIVERS, 0.1, np.log10, log_scale=True) == pytest.approx([0.1])
    with pytest.warns(kc.KernelcoreWarning, match="log_scale"):
        drawn_h(RIVERS, 1.5, log_scale=True)


@pytest.mark.parametrize(
    ("values", "method", "options", "remedy"),
    [
        (RIVERS, lambda: kc.select_bandwidth(RIVERS, scale="log"), {}, "log_scale=True"),
        (RIVERS, lambda: kc.select_bandwidth(RIVERS, scale="asinh"), {}, "Plot asinh"),
        (RIVERS, lambda: kc.select_bandwidth(RIVERS), {"log_scale": True}, "scale='log'"),
        (RIVERS / 1e4, lambda: kc.select_bandwidth(RIVERS / 1e4), {"log_scale": True}, "scale='log'"),
        (RIVERS, lambda: 54, {"log_scale": True}, "scale='log'"),
        (RIVERS, lambda: kc.select_bandwidth(DURATIONS), {}, "hours"),
        (DATES, lambda: kc.select_bandwidth(kc.Sample(DATES, period="day")), {}, "hours"),
    ],
)
def test_another_scale_or_an_unknown_unit_is_refused(values, method, options, remedy):
    with pytest.raises(kc.DataError, match=remedy):
        drawn_h(values, method(), **options)


@pytest.mark.parametrize("method", ["auto", "sj", 50.0])
@pytest.mark.parametrize("constant", [[500.0] * 5, [0.1] * 7, [0.3, 0.1 + 0.2] * 3])
def test_a_constant_group_is_a_line_among_the_violins(method, constant):
    frame = pd.DataFrame({"y": [*RIVERS, *constant], "g": ["a"] * len(RIVERS) + ["b"] * len(constant)})
    axes = Figure().add_subplot()
    sns.violinplot(frame, x="g", y="y", inner=None, bw_method=kc.bw_method(method), ax=axes)
    (violin,), (line,) = axes.collections, axes.lines
    top = violin.get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(RIVERS.max() + 2 * kc.density(RIVERS, method).bandwidth)
    assert line.get_ydata() == pytest.approx([constant[0]] * 2)
    with pytest.raises(np.linalg.LinAlgError):
        scipy_h(constant, method)
