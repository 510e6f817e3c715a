"""Circular data as people bring them, and what is refused."""

import datetime
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.selectors import SELECTORS
from tests.benchmarks import circular as benchmark
from tests.circular.wrapped import PERIOD, directions

NORTH = np.round(np.degrees(np.random.default_rng(0).vonmises(0, 3, 2000))) % 360
BEDTIMES = pd.to_timedelta(np.round(4 * directions(1, 600, (355,), 6)) % 1440, "min")
NIGHTS = pd.Series(pd.Timestamp("2023-01-01") + pd.to_timedelta(np.arange(600), "D") + BEDTIMES)


def codes(result):
    return [note.code for note in result.notes]


def test_a_mode_at_north_counts_once():
    assert kc.find_modes(NORTH).supported == 2
    sample = kc.Sample(NORTH, period=360)
    modes, diagnosis = kc.find_modes(sample), kc.diagnose(sample, 11)
    assert (modes.supported, modes.likely, diagnosis.supported_count) == (1, 1, 1)
    (place,) = diagnosis.significant_modes
    assert min(place, 360 - place) < 5
    assert (diagnosis.verdict, diagnosis.grades.count("supported")) == ("reasonable", 1)
    assert codes(sample) == ["rounded"]


def test_each_of_several_modes_is_found_with_its_share():
    sample = kc.Sample(directions(2, 900, (0, 0, 120, 240), 12), period=PERIOD)
    table = kc.find_modes(sample).table.query("grade == 'supported'")
    found = dict(zip(np.round(table["place"] / 120) % 3, table["share"], strict=True))
    assert found == pytest.approx({0: 0.5, 1: 0.25, 2: 0.25}, abs=0.05)
    assert table["place"].is_monotonic_increasing
    diagnosis = kc.diagnose(sample)
    assert diagnosis.supported_count == len(diagnosis.significant_modes) == 3
    assert diagnosis.grades.count("supported") == 3


def test_the_recommended_estimate_is_one_closed_turn():
    fit = kc.estimate(kc.Sample(NORTH, period=360))
    truth = np.exp(3 * np.cos(np.radians(fit.x))) / (360 * np.i0(3))
    assert fit.y == pytest.approx(truth, abs=0.06 * truth.max())
    assert (fit.x[0], fit.x[-1], fit.y[0], fit.bounds) == (0, 360, fit.y[-1], (None, None))
    assert fit.cdf([0, 180, 360]) == pytest.approx([0, 0.5, 1], abs=0.03)
    assert fit.pdf(-10) == fit.pdf(350)


@pytest.mark.parametrize("counts", [None, np.random.default_rng(3).poisson(5000, 24)])
def test_uniform_data_get_a_flat_curve_and_no_mode(counts):
    x = directions(4, concentration=0) / 15 if counts is None else np.arange(24)
    sample = kc.Sample(x, counts=counts, period=24)
    curve = kc.density(sample)
    assert curve.y == pytest.approx(1 / 24, rel=0.005)
    assert "uniform" in codes(curve)
    assert "heaped" not in codes(curve)
    modes = kc.find_modes(sample)
    assert (modes.supported, modes.likely) == (0, 0)
    assert "no good evidence that any part" in str(modes)
    assert set(kc.diagnose(sample, 1).grades) == {"could be chance"}


def test_uneven_compass_points_are_not_taken_for_noise():
    counts = [220, 65, 4, 1, 35, 315, 80, 80]
    selection = kc.select_bandwidth(kc.Sample(np.arange(0, 360, 45), counts=counts, period=360))
    assert selection.value == pytest.approx(0.7 * 45)
    assert "uniform" not in codes(selection)


def test_a_narrow_spike_on_a_plain_has_no_one_bandwidth():
    x = np.r_[directions(5, 600, (0,), 5000), directions(6, 600, (90,), 1)]
    diagnosis = kc.diagnose(kc.Sample(x, period=PERIOD))
    assert not diagnosis.one_bandwidth_fits
    assert "too rough for values from" in diagnosis.sentence


def test_a_step_that_does_not_divide_the_period_is_still_found():
    sample = kc.Sample(np.round(np.radians(directions(7, 20_000, concentration=1)), 2), period=math.tau)
    assert sample.resolution == pytest.approx(0.01)
    assert codes(sample) == ["rounded"]
    assert kc.find_modes(sample).likely == 1


def test_the_default_bins_hold_equally_many_of_the_rounded_values():
    bars = kc.histogram(kc.Sample(np.round(NORTH, -1), period=360))
    assert np.diff(bars.edges) == pytest.approx(bars.binwidth)
    assert (bars.edges[0], bars.binwidth % 10) == (-5, 0)


def test_values_around_zero_keep_their_turn():
    curve = kc.density(kc.Sample((NORTH + 180) % 360 - 180, period=360))
    assert (curve.x[0], curve.x[-1]) == (-180, 180)


def test_the_two_ends_are_one_value():
    sample = kc.Sample(np.r_[np.zeros(40), np.full(40, 360.0), directions(8, 300)], period=360)
    assert sample.point_masses == pytest.approx({0: 80 / 380})


def test_values_beyond_one_turn_are_a_doubt():
    with pytest.warns(kc.KernelcoreWarning, match="from 0 to 999, more than one turn"):
        kc.density(kc.Sample(np.r_[NORTH, 999], period=360))


def test_counts_and_missing_values_and_copies():
    values, counts = np.unique(NORTH, return_counts=True)
    counted = kc.Sample(np.r_[values, np.inf], counts=np.r_[counts, 1], period=360)
    copy = pickle.loads(pickle.dumps(counted))
    assert kc.select_bandwidth(copy).value == pytest.approx(
        kc.select_bandwidth(kc.Sample(NORTH, period=360)).value
    )
    assert (copy.period, codes(copy)[0]) == (360, "dropped")


@pytest.mark.parametrize(
    ("values", "period"),
    [
        (BEDTIMES, "day"),
        (BEDTIMES, 24),
        (NIGHTS, "day"),
        (NIGHTS, datetime.timedelta(hours=24)),
        (NIGHTS.dt.time, "day"),
        (NIGHTS.dt.tz_localize("Asia/Tokyo"), "day"),
        (list(NIGHTS.dt.tz_localize("Asia/Tokyo")), "day"),
    ],
)
def test_times_are_folded_by_the_local_clock(values, period):
    sample, hours = kc.Sample(values, period=period), kc.Sample(BEDTIMES / pd.Timedelta("1h"), period=24)
    assert (sample.period, sample.time_unit) == (24, "hours")
    assert kc.density(sample).pdf([1, 23.5]) == pytest.approx(kc.density(hours).pdf([1, 23.5]))


def test_times_take_any_duration_as_their_period():
    tide = pd.Timedelta("12h25min")
    after_high_water = pd.to_timedelta(np.random.default_rng(18).normal(0, 1, 200), "h")
    sample = kc.Sample(pd.Timestamp(0) + tide * np.arange(200) + after_high_water, period=tide)
    assert (sample.time_unit, sample.period) == ("days", pytest.approx(tide / pd.Timedelta("1D")))
    assert 24 * sample.std == pytest.approx(after_high_water.std() / pd.Timedelta("1h"))


def test_a_series_that_drifts_around_the_circle_is_a_doubt():
    assert "serial" in codes(
        kc.Sample(np.cumsum(np.random.default_rng(19).normal(0, 5, 3000)) % 360, period=360)
    )


def test_dates_are_placed_in_their_week_and_their_year():
    dates = pd.to_datetime(["2023-12-25", "2024-12-25", "2024-02-29", "1969-03-01", None] * 2)
    by_year, by_week = (kc.estimate(kc.Sample(dates, period=fold)).point_masses for fold in ("year", "week"))
    assert by_year == {58: 0.25, 59: 0.25, 358: 0.5}
    assert list(by_week) == [0, 2, 3, 5]
    assert kc.Sample(NIGHTS, period="year").resolution == 1
    curve = kc.density(kc.Sample(NIGHTS, period="day"))
    assert curve.pdf(pd.Timestamp("1999-05-05 23:30")) == curve.pdf(23.5)
    assert curve.pdf(pd.Timestamp("1999-05-05 23:30", tz="Asia/Tokyo")) == curve.pdf(23.5)
    assert curve.pdf(datetime.time(23, 30)) == curve.pdf(23.5)


def test_groups_that_are_a_whole_turn_apart_do_not_differ():
    x, labels = directions(9, 300), np.arange(300) % 2
    groups = kc.by_group(x + 360 * labels, labels, period=360)
    assert groups.p_value > 0.05
    assert groups.table["likely"].tolist() == [1, 1]
    assert kc.by_group(x + 40 * labels, labels, period=360).p_value == 0.001


@pytest.mark.parametrize("name", [name for name, selector in SELECTORS.items() if not selector.circular])
def test_a_selector_with_no_circular_form_says_so(name):
    with pytest.raises(kc.NoSelectionError, match="No circular form"):
        kc.select_bandwidth(kc.Sample(NORTH, period=360), name)


def test_compare_gives_the_reason():
    table = kc.compare(kc.Sample(directions(10, 2000), period=360))
    refused = table.reason.str.startswith("No circular form")
    assert refused[["silverman", "scott", "oversmoothed"]].all()
    assert table.bandwidth[~refused].between(4, 12).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda s: kc.density(s, bounds=(0, 360)), "no bounds"),
        (lambda s: kc.estimate(s, scale="log"), "no log scale"),
        (lambda s: kc.find_modes(s, scale="asinh"), "no asinh scale"),
        (lambda s: kc.select_binwidth(s, "sturges"), "No circular form"),
        (lambda s: kc.criterion(s, "scv", [1]), "No circular form"),
        (lambda s: kc.check_plot(s, "seaborn"), "draw on a line"),
        (lambda s: kc.check_histogram(s, "numpy"), "draw on a line"),
        (lambda s: kc.density_2d(s, NORTH), "Pass the column"),
        (lambda s: kc.by_group(s, NORTH > 9), "period="),
        (lambda s: kc.adaptive_location(s), "must be a column"),
        (lambda s: s.quantile(0.5), "no quantiles"),
        (lambda s: kc.density(NORTH).plot(polar=True), "give the sample a period"),
        (lambda s: kc.Sample(NORTH, period=0), "positive number"),
        (lambda s: kc.Sample(NORTH, period=True), "positive number"),
        (lambda s: kc.Sample(NORTH, period="month"), "day, week, year"),
        (lambda s: kc.Sample(NORTH, period="day"), "such as 24 for hours"),
        (lambda s: kc.Sample(NORTH, period=pd.Timedelta("1D")), "plain numbers"),
        (lambda s: kc.Sample(NIGHTS, period=24), "has no unit"),
        (lambda s: kc.Sample(BEDTIMES, period=12), "has no unit"),
        (lambda s: kc.Sample(BEDTIMES, period="week"), "no dates"),
        (lambda s: kc.Sample(NIGHTS.dt.normalize(), period="day"), "same place in their day"),
        (lambda s: kc.Sample([0, 360], period=360), "same place on the circle"),
    ],
)
def test_what_has_no_meaning_on_a_circle_is_refused(call, cause):
    with pytest.raises((kc.DataError, kc.NoSelectionError), match=cause):
        call(kc.Sample(NORTH, period=360))


@pytest.mark.parametrize(
    ("values", "period"),
    [
        (NORTH, "360"),
        (np.round(NORTH, -1), "360"),
        ((directions(11, 300, (180,)) + 180) % 360 - 180, "360"),
        (np.radians(NORTH), "2pi"),
        (np.random.default_rng(12).vonmises(3, 2, 300), "2pi"),
        (NORTH // 15, "24"),
        (np.random.default_rng(20).normal(22.75, 1, 300) % 24, "24"),
        (BEDTIMES, "day"),
        (np.floor(directions(13, 3000) * 365 / 360) + 1, "365"),
        (pd.Series(directions(14, 300, (200,), 0.5), name="windDir"), "360"),
    ],
)
def test_a_period_is_offered_where_the_data_look_circular(values, period):
    (note,) = (note for note in kc.Sample(values).notes if note.code == "circular")
    assert note.message.endswith(f"set the period to {period}.")
    assert "circular" not in codes(kc.Sample(values, period=period))


@pytest.mark.parametrize(
    "values",
    [
        np.arange(360),
        np.tile(np.arange(1, 25), 50),
        np.minimum(np.random.default_rng(15).exponential(60, 3000), 360),
        100 * np.random.default_rng(16).beta(0.3, 0.3, 500),
        directions(17, 500, (180,)),
    ],
)
def test_no_period_is_offered_for_other_data(values):
    assert "circular" not in codes(kc.Sample(values))


@pytest.mark.parametrize("name", ["broad", "four even", "claw"])
def test_auto_is_close_to_the_best_bandwidth(name):
    widths = np.geomspace(0.03, 1, 30)
    errors = []
    for replication in range(10):
        x = benchmark.draw(name, replication)
        h = kc.select_bandwidth(kc.Sample(x, period=math.tau)).value
        errors.append(benchmark.errors(name, x, map(benchmark.wrapped_normal, [h, *widths])))
    of_auto, *of_fixed = np.mean(errors, axis=0)
    assert of_auto < 1.25 * min(of_fixed)
