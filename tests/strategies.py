"""Samples of every awkward kind, for property tests."""

from contextlib import nullcontext, suppress

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore.sample import prepare

ANY = st.floats(allow_nan=False, allow_infinity=False)
MAGNITUDES = st.integers(-300, 300).map(lambda power: 10.0**power)
VALUES = st.one_of(
    st.lists(ANY, min_size=2, max_size=30),
    st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=60),
    st.lists(st.integers(-5, 5), min_size=2, max_size=60),
    st.lists(ANY, min_size=2, max_size=6).flatmap(lambda few: st.lists(st.sampled_from(few), min_size=2)),
)


@st.composite
def generated(draw):
    """Larger samples than Hypothesis would list: a bulk, perhaps rounded, moved, and with strays."""
    r = np.random.default_rng(draw(st.integers(0, 999)))
    law = draw(st.sampled_from([r.normal, r.exponential, r.standard_cauchy, r.uniform]))
    x = law(size=draw(st.sampled_from([12, 150, 1500]))) ** draw(st.sampled_from([1, 1, 3, 9]))
    x = np.round(x, draw(st.sampled_from([0, 2, 15]))) + draw(st.sampled_from([0, 0, 1e6, 1e15]))
    with np.errstate(over="ignore"):
        return np.r_[x * draw(st.one_of(st.just(1.0), MAGNITUDES)), draw(st.lists(ANY, max_size=3))]


@st.composite
def samples(draw):
    values = draw(st.one_of(VALUES, generated()))
    factors = {
        "weights": st.one_of(st.floats(0, 10), st.floats(0, allow_infinity=False)),
        "counts": st.one_of(st.integers(0, 9), st.integers(0, 10**12)),
    }
    chosen = draw(st.sampled_from([(), (), ("weights",), ("counts",), ("weights", "counts")]))
    options = {k: np.resize(draw(st.lists(factors[k], min_size=1, max_size=9)), len(values)) for k in chosen}
    try:
        sample = kc.Sample(values, **options)
        sample.notes, prepare(sample).continuous_part.notes
    except kc.DataError:
        assume(False)
    return sample


def refusal_allowed_if(condition, *errors):
    return suppress(*errors) if condition else nullcontext()


def is_extreme(sample):
    """Whether the range is over 10²⁰ times the least gap or the spread, or a value is near overflow."""
    support = prepare(sample).support
    points = support.points
    return min(np.diff(points).min(), support.std) < np.ptp(points) / 1e20 or np.abs(points).max() > 1e290
