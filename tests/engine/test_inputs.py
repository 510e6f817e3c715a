"""Whatever form a value arrives in, it means the same or is refused."""

import datetime as dt
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from tests.direct import mixture

X = mixture(200)
SECONDS = np.rint(3600 * np.exp(X))
HOURS, DURATIONS = SECONDS / 3600, SECONDS.astype("m8[s]")
DATES = np.datetime64("2020-01-01") + DURATIONS


def test_importing_loads_no_table_or_plotting_library():
    code = "import sys, kernelcore; kernelcore.density([1, 2, 4]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"kernelcore", "pandas", "panel", "bokeh"} & set(loaded.split()) == {"kernelcore"}


def test_containers_agree():
    polars = pytest.importorskip("polars")
    expected = kc.select_bandwidth(X).value
    for given in (
        list(X),
        iter(X),
        X[:, None],
        pd.DataFrame(X),
        polars.Series(X),
        dict(enumerate(X)).values(),
    ):
        assert kc.select_bandwidth(given).value == expected


def test_times_are_counted_in_a_stated_unit():
    zoned = pd.Series(DATES).dt.tz_localize("Asia/Tokyo")
    for given in (DURATIONS, DATES, zoned, DATES.tolist(), [*DATES, None], [*DURATIONS, None]):
        sample = kc.Sample(given)
        assert sample.time_unit == "hours"
        assert kc.select_bandwidth(sample).value == pytest.approx(kc.select_bandwidth(HOURS).value, rel=1e-4)


def test_each_duration_keeps_its_own_unit():
    sample = kc.Sample([np.timedelta64(1, "h"), None, np.timedelta64(30, "m")])
    assert (sample.time_unit, sample.quantile(0), sample.quantile(1)) == ("minutes", 30, 60)


@pytest.mark.parametrize(
    "width", [np.timedelta64(1800 * 10**9, "ns"), pd.Timedelta("30min"), dt.timedelta(0, 1800)]
)
def test_a_width_may_be_a_duration(width):
    assert kc.density(DATES, width).bandwidth == kc.histogram(DATES, width).binwidth == 0.5
    assert kc.shifted_histogram(DATES, 2, step=width).step == 0.5
    assert kc.criterion(DATES, "ucv", [width]) == kc.criterion(DATES, "ucv", [0.5])
    for x, scale in ((X, "linear"), (DURATIONS, "log")):
        with pytest.raises(kc.DataError, match="numbers"):
            kc.density(x, width, scale=scale)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_places_may_be_durations(scale):
    found = kc.density(DURATIONS, 0.3, at=DURATIONS[:5], scale=scale)
    assert found.y == pytest.approx(kc.density(HOURS, 0.3, at=HOURS[:5], scale=scale).y)


@pytest.mark.parametrize(
    "day", [np.datetime64("2020-01-01"), dt.date(2020, 1, 1), pd.Timestamp("2020-01-01")]
)
def test_bounds_and_origins_may_be_dates(day):
    start = 24 * (dt.date(2020, 1, 1) - dt.date(1970, 1, 1)).days
    assert kc.density(DATES, bounds=(day, None)).x[0] == start
    assert kc.histogram(DATES, 1.0, origin=day).edges[0] == start


def test_places_keep_their_shape_and_their_gaps():
    heights = kc.density(X, at=np.ma.masked_greater([[0.0, 1.0], [9.0, 0.0]], 5)).y
    assert np.isnan(heights).tolist() == [[False, False], [True, False]]
    assert heights[0, 0] == heights[1, 1] > 0


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (X, {"at": DATES}),
        (X, {"at": [1j]}),
        (X, {"at": ["a"]}),
        (X, {"at": [[1], [1, 2]]}),
        (DATES, {"at": DURATIONS}),
        (DURATIONS, {"bounds": (None, DATES[0])}),
        (X, {"bounds": ([-9, 1], None)}),
        (X, {"bounds": ([], None)}),
        (X, {"bounds": (np.nan, None)}),
        (X, {"bounds": (0, None)}),
        (X, {"bandwidth": True}),
        (X, {"bandwidth": 0}),
        (X, {"scale": "log"}),
        ([1.5, 2.5, np.timedelta64(1, "s")], {}),
    ],
)
def test_arguments_that_do_not_fit_the_data_are_refused(x, options):
    with pytest.raises(kc.DataError):
        kc.density(x, **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weights": DATES}, "not times"),
        ({"counts": DURATIONS}, "not times"),
        ({"counts": HOURS}, "whole numbers"),
        ({"counts": np.full(200, 1e308)}, "add up"),
        ({"weights": [1, 2]}, "200 values but 2"),
    ],
)
def test_unusable_weights_and_counts_are_refused(options, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.Sample(X, **options)


@pytest.mark.parametrize(
    ("start", "strays"),
    [(175 * 10**16, [0]), (175 * 10**16, [-(2**63)]), (-(2**63), [2**63 - 1]), (2**63, []), (2**70, [0])],
)
def test_large_integers_keep_their_digits_beside_a_stray(start, strays):
    small = np.random.default_rng(0).integers(0, 600, 400).tolist()
    curve = kc.density([start + value for value in small] + strays, 20, at=[start + 300])
    assert curve.origin == start + min(small)
    assert curve.y * (400 + len(strays)) / 400 == pytest.approx(kc.density(small, 20, at=[300]).y)
