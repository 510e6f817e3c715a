"""A bad argument is reported as the caller's mistake, whatever its type."""

import datetime as dt
import inspect
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc

VALUES = kc.load_example("old_faithful_107").to_numpy()
SAMPLE = kc.Sample(VALUES)
# Each function with a call that works. Any option is listed, since the signature does not name it.
CALLS = [
    (kc.Sample, {"values": VALUES}),
    (SAMPLE.quantile, {"p": 0.5}),
    (kc.select_bandwidth, {"x": SAMPLE, "method": "stabilized", "c": 3, "cutoff": None}),
    (kc.criterion, {"x": SAMPLE, "method": "ucv", "bandwidths": [0.1]}),
    (kc.compare, {"x": SAMPLE}),
    (kc.periodogram, {"x": SAMPLE}),
    (kc.density, {"x": SAMPLE, "bandwidth": 0.2}),
    (kc.select_binwidth, {"x": SAMPLE, "stages": 2}),
    (kc.select_binwidth, {"x": SAMPLE, "method": "ucv", "origin": None}),
    (kc.histogram, {"x": SAMPLE}),
    (kc.shifted_histogram, {"x": SAMPLE, "m": 3}),
    (kc.diagnose, {"x": SAMPLE}),
    (kc.check_plot, {"x": SAMPLE, "tool": "r"}),
    (kc.check_histogram, {"x": SAMPLE, "tool": "r"}),
]
NEVER_VALID = [object(), "nothing", b"x", 1j, {"a": 1}, [], np.array([]), [[1, 2], [3]], ["a", "b"], len]
SOMETIMES_VALID = [None, 0, -1, True, np.nan, np.inf, 10**400, 1e308, 1e-320, np.array(1.0), np.zeros((2, 2))]
SOMETIMES_VALID += [pd.NA, pd.Series([1.0, 2.0]), dt.date(2020, 1, 1), dt.timedelta(1), (np.inf, None)]

each_argument = pytest.mark.parametrize(
    ("function", "call", "name"),
    [
        pytest.param(function, call, name, id=f"{function.__name__}-{name}")
        for function, call in CALLS
        for name in {**inspect.signature(function).parameters, **call}
        if name != "options"
    ],
)


@each_argument
def test_only_our_own_errors_are_raised(function, call, name):
    function(**call)
    for value in NEVER_VALID:
        with pytest.raises(kc.DataError):
            function(**{**call, name: value})
    for value in SOMETIMES_VALID:
        with suppress(kc.DataError, kc.NoSelectionError):
            function(**{**call, name: value})


@pytest.mark.parametrize(
    "call",
    [
        lambda: kc.select_bandwidth(SAMPLE, "sj", c=3),
        lambda: kc.select_bandwidth(SAMPLE, name="sj"),
        lambda: kc.select_binwidth(SAMPLE, sample=3),
        lambda: kc.select_bandwidth(SAMPLE, ["sj"]),
        lambda: kc.density(SAMPLE, kernel=["gaussian"]),
        lambda: SAMPLE.quantile("half"),
    ],
)
def test_a_wrong_type_or_option_is_a_type_error_too(call):
    with pytest.raises(kc.DataError) as raised:
        call()
    assert isinstance(raised.value, TypeError)
