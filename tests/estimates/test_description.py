import math

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.estimates.description import reason_for_bounds
from kernelcore.sample import prepare


@pytest.mark.parametrize(
    ("ends", "bounds", "reason"),
    [
        ((1, 9), (0, math.inf), "since no value is negative"),
        ((-9, -1), (-math.inf, 0), "since no value is positive"),
        ((1, 9), (0, 9.1), "since no value is negative and the data stop at the other end"),
        ((0.1, 0.99), (0, 1), "since the values look like shares"),
        ((40, 99), (-math.inf, 100), "since the values look like percentages"),
        ((0, 9), (0, math.inf), "where the data stop"),
        ((4, 9), (3.95, math.inf), "where the data stop"),
    ],
)
def test_the_reason_for_a_bound(ends, bounds, reason):
    assert reason_for_bounds(bounds, prepare(np.linspace(*ends, 50))) == reason


def test_a_bound_that_was_given_needs_no_reason():
    x = np.random.default_rng(0).exponential(size=200)
    assert str(kc.estimate(x, scale="linear")).endswith("bounded below at 0 since no value is negative.")
    assert str(kc.estimate(x, scale="linear", bounds=(0, None))).endswith("bounded below at 0.")
