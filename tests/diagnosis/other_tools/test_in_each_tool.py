"""Each tool is run for real: on its own settings, and on the code that we give back."""

import os
import shutil
import subprocess
import warnings
from functools import cache

import numpy as np
import pytest
from matplotlib.units import ConversionError

import kernelcore as kc
from kernelcore.diagnosis.other_tools.tools import DENSITY_TOOLS, HISTOGRAM_TOOLS
from tests.diagnosis.other_tools.calls import UserCall, as_passed, complete_rows
from tests.diagnosis.other_tools.columns import COLUMNS, SHAPES, Column
from tests.diagnosis.other_tools.comparing import (
    R_TOOLS,
    assert_draws_the_density,
    assert_draws_the_histogram,
    kernel_estimate,
)
from tests.diagnosis.other_tools.running import Refused, in_python, in_r, quietly_in_python

NUMPY_RULES = ("auto", "sturges", "fd", "scott", "sqrt", "rice", "doane", "stone")
R_RULES = ("nrd", "ucv", "bcv", "SJ", "SJ-dpi")
DEFAULTS = [UserCall(tool, False) for tool in DENSITY_TOOLS] + [
    UserCall(tool, True) for tool in HISTOGRAM_TOOLS
]
CALLS = [
    *DEFAULTS,
    UserCall("scipy", False, "silverman"),
    UserCall("seaborn", False, 0.3, 0.5),
    UserCall("statsmodels", False, "silverman", 2),
    UserCall("statsmodels", False, 7.0),
    UserCall("scikit-learn", False, "scott"),
    *(UserCall("r", False, setting) for setting in (*R_RULES, 3)),
    UserCall("ggplot2", False, 3, 2),
    UserCall("matplotlib", True, "auto"),
    UserCall("pandas", True, "fd"),
    UserCall("seaborn", True, "doane"),
    UserCall("seaborn", True, None, 0.7),
    *(UserCall("r", True, setting) for setting in ("Scott", "Freedman-Diaconis", 40)),
]
_SPREAD = np.random.default_rng(1).normal(size=1000)
# Samples on which R's FD rule takes its detours.
FOR_FD = {
    "few digits differ": Column(1e6 + 30 * _SPREAD),
    "quartiles equal": Column(np.where(np.arange(1000) < 900, 0, _SPREAD)),
    "nearly all equal": Column(np.where(np.arange(1000) < 998, 0, _SPREAD)),
}
EVERY_COLUMN = COLUMNS | SHAPES | FOR_FD
USED = [(name, call) for name in COLUMNS for call in CALLS]
USED += [(name, UserCall("r", True, "FD")) for name in FOR_FD]
USED += [(name, UserCall("ggplot2", True, None, 900)) for name in ("dates", "times in a zone", "durations")]
HANDED_BACK = [(name, call) for name in COLUMNS for call in DEFAULTS]
HANDED_BACK += [
    (name, call) for name in SHAPES for call in DEFAULTS if name == "outlier" or not call.is_histogram
]


@cache
def checked(name, call):
    """Our answer, or the error with which we say that the tool would stop."""
    sample = EVERY_COLUMN[name].sample
    try:
        if call.is_histogram:
            return kc.check_histogram(sample, call.tool, call.setting, binwidth=call.extra)
        return kc.check_plot(sample, call.tool, call.setting, adjust=call.extra or 1)
    except kc.DataError as error:
        return error


def said(check, code):
    return " ".join(note.message for note in check.notes if note.code == code)


def r_attempts(name, call):
    """The user's call, and the same call after converting times to numbers."""
    column = EVERY_COLUMN[name]
    before = ""
    if column.counts is not None:
        before = "x <- rep(x, w); w <- NULL; "
    elif column.weights is not None and not call.is_histogram:
        before = "x <- x[!is.na(w)]; w <- w[!is.na(w)]; "
    return [(column, f"local({{{before}{step}{call.code}}})") for step in ("", "x <- as.numeric(x); ")]


def r_cases():
    for name, call in USED:
        if call.tool in R_TOOLS:
            converts = call.tool == "r" and EVERY_COLUMN[name].sample.time_unit
            yield from r_attempts(name, call)[: 2 if converts else 1]
    for name, call in HANDED_BACK:
        if call.tool in R_TOOLS:
            yield EVERY_COLUMN[name], checked(name, call).code


def check_what_r_used(name, call, r):
    column, check = EVERY_COLUMN[name], checked(name, call)
    as_it_is, converted = r_attempts(name, call)
    drawn = r[as_it_is]
    if "cannot take" in said(check, "tool-unit"):
        assert isinstance(drawn, Refused)
        drawn = r[converted]
    used = drawn.widths[0] if call.is_histogram else drawn.bandwidth
    assert check.used == pytest.approx(used * column.r_seconds / column.unit, rel=1e-6)


def check_what_python_used(name, call):
    column, check = EVERY_COLUMN[name], checked(name, call)
    x, w = as_passed(column)
    if isinstance(check, kc.DataError):
        with pytest.raises((TypeError, ValueError), match="weight"):
            quietly_in_python(call.code, x, w)
        return
    unit = 1
    if "cannot take" in said(check, "tool-unit"):
        assert_cannot_take(call, column)
        x = column.numbers[np.isfinite(column.numbers)]
    elif said(check, "tool-stops"):
        with pytest.raises((ValueError, ConversionError), match=r"(?i)nan|inf|NaT|same shape"):
            quietly_in_python(call.code, x, w)
        x, w = complete_rows(column, needs_weight=not call.is_histogram)
        unit = 86400 / column.unit if column.is_date else 1
    elif column.sample.time_unit:
        counts_ticks = call.tool in ("statsmodels", "scikit-learn")
        unit = (
            np.timedelta64(1, column.x.dt.unit) / np.timedelta64(1, "s") if counts_ticks else 86400
        ) / column.unit
    elif name == "faulty weights" and call.tool in ("pandas", "statsmodels") and not call.is_histogram:
        x, w = complete_rows(column)  # one missing weight leaves no curve at all
    drawn = quietly_in_python(call.code, x, w)
    if call.is_histogram:
        assert check.used == pytest.approx(drawn.widths[0] * unit, rel=1e-6)
    elif len(drawn.x) == 1:
        assert check.used == pytest.approx(drawn.y[0] * unit, rel=1e-6)
    else:
        assert drawn.y / unit == pytest.approx(kernel_estimate(drawn.x * unit, *column.usable, check.used))


def assert_cannot_take(call, column):
    if call.tool == "seaborn" and call.is_histogram:
        return  # it would ask for a bar for each tick of the durations, and can crash the interpreter
    if call.tool == "statsmodels":  # it raises nothing, but puts a missing date 292,000 years back
        assert np.asarray(column.x, dtype=float).min() < -9e18
        return
    with pytest.raises(TypeError):
        quietly_in_python(call.code, column.x)


def check_our_code(name, call, r=None):
    column, check = EVERY_COLUMN[name], checked(name, call)
    drawn = r[column, check.code] if r else in_python(check.code, column.x, column.w)
    assert not isinstance(drawn, Refused), drawn
    compare = assert_draws_the_histogram if call.is_histogram else assert_draws_the_density
    compare(drawn, column, call.tool, check)


def slow_except(quick, names):
    return [name if name == quick else pytest.param(name, marks=pytest.mark.slow) for name in names]


@pytest.mark.parametrize("name", slow_except("counts", COLUMNS))
def test_what_the_python_tools_used(name):
    for call in CALLS:
        if call.tool not in R_TOOLS:
            print(call)
            check_what_python_used(name, call)


@pytest.mark.parametrize("name", slow_except("bounded", COLUMNS | SHAPES))
def test_what_our_python_code_draws(name):
    for column_name, call in HANDED_BACK:
        if column_name == name and call.tool not in R_TOOLS:
            print(call)
            check_our_code(name, call)


@pytest.mark.slow
def test_what_r_used_and_what_our_r_code_draws():
    """This is one test so that R starts once, even when the tests are shared among processes."""
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Rscript is not on PATH")
    try:
        r = in_r(r_cases())
    except subprocess.CalledProcessError as error:
        if "there is no package called" in error.stderr and not os.environ.get("CI"):
            pytest.skip("R lacks ggplot2")
        pytest.fail(error.stderr)
    for cases, compare in ((USED, check_what_r_used), (HANDED_BACK, check_our_code)):
        for name, call in cases:
            if call.tool in R_TOOLS:
                print(name, call)
                compare(name, call, r)


@pytest.mark.parametrize("rule", NUMPY_RULES)
@pytest.mark.parametrize("name", ["plain", "integers", "skewed", "quartiles equal"])
def test_numpys_rules(name, rule):
    x = EVERY_COLUMN[name].x
    with warnings.catch_warnings(action="ignore"):  # "stone" warns when it reaches its most bins
        edges = np.histogram_bin_edges(x, rule)
    assert kc.check_histogram(x, "numpy", rule).used == pytest.approx(edges[1] - edges[0])
