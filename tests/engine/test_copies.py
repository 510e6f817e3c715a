"""Samples and results survive pickling and copying, which is how they reach other processes and caches."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import KERNELS
from tests.direct import mixture

X = np.exp(mixture(200) / 2)
DATES = np.datetime64("2020-01-01") + np.rint(100 * X).astype("m8[D]")
CASES = {
    "plain": (X, {}, {}),
    "weighted": (X, {"weights": np.linspace(1, 3, 200)}, {}),
    "counted": (X, {"counts": np.arange(200) % 3}, {}),
    "point mass": (np.r_[np.zeros(90), X], {}, {}),
    "dates": (DATES, {}, {}),
    "bounded": (X, {}, {"bounds": (0, None)}),
    "log": (X, {}, {"scale": "log"}),
}
QUICK = ("weighted", "log")
RESULTS = {
    "Selection": lambda: kc.select_bandwidth(X, "ucv"),
    "Density": lambda: kc.density(DATES),
    "Periodogram": lambda: kc.periodogram(X),
    "Histogram": lambda: kc.histogram(X),
    "ShiftedHistogram": lambda: kc.shifted_histogram(X, 5),
    "Diagnosis": lambda: kc.diagnose(X, 0.05),
    "PlotCheck": lambda: kc.check_plot(X, "r"),
    "Note": lambda: kc.Sample(DATES).notes[0],
}

each_way = pytest.mark.parametrize(
    "duplicate", [lambda thing: pickle.loads(pickle.dumps(thing)), copy.deepcopy], ids=["pickle", "deepcopy"]
)


def assert_same(result, expected):
    assert type(result) is type(expected)
    np.testing.assert_equal(dataclasses.asdict(result), dataclasses.asdict(expected))


@each_way
@pytest.mark.parametrize(
    "case", [pytest.param(c, marks=() if c in QUICK else pytest.mark.slow) for c in CASES]
)
def test_a_used_sample_gives_the_same_answers_when_copied(case, duplicate):
    values, factors, options = CASES[case]
    sample = kc.Sample(values, **factors)
    sample.name = "depth"
    uses = (kc.density, kc.periodogram, kc.histogram, kc.diagnose)
    expected = [use(sample, **options) for use in uses]
    copied = duplicate(sample)
    assert (repr(copied), copied.notes, copied.time_unit) == (repr(sample), sample.notes, sample.time_unit)
    for use, result in zip(uses, expected, strict=True):
        assert_same(use(copied, **options), result)


def test_use_does_not_make_a_pickle_larger():
    sample = kc.Sample(X)
    unused = len(pickle.dumps(sample))
    kc.compare(sample, bounds=(0, None))
    assert len(pickle.dumps(sample)) == unused


@each_way
@pytest.mark.parametrize("kind", RESULTS)
def test_results_can_be_copied(kind, duplicate):
    result = RESULTS[kind]()
    assert type(result) is getattr(kc, kind)
    assert_same(duplicate(result), result)


@each_way
def test_a_copied_kernel_is_the_same_object(duplicate):
    """The engine tells the Gaussian from the others by identity."""
    assert all(duplicate(kernel) is kernel for kernel in KERNELS.values())
