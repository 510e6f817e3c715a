"""Every kind of awkward sample, at any size. Each is made by a function of a generator and n."""

from functools import partial
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy.signal import lfilter

import kernelcore as kc
from kernelcore._engine.prepared.building import build_sample
from kernelcore.sample import compute_on_sample
from kernelcore.selectors import SELECTORS
from kernelcore.selectors.selection import Selection, attempt


def events(r, n, cycles):
    """Times at a rate that rises and falls by 90%."""
    times = r.uniform(0, 650, 2 * n + 10_000)
    return times[r.uniform(0, 1.9, len(times)) < 1 + 0.9 * np.sin(2 * np.pi * cycles * times / 650)][:n]


def heaped(r, n):
    wages = np.round(r.lognormal(6, 0.6, n), 2)
    return np.where(r.random(n) < 0.3, np.round(wages, -2), wages)


def with_missing(r, n):
    x = r.normal(size=n)
    x[::7], x[5], x[11] = np.nan, np.inf, -np.inf
    return x


def weighted(r, n):
    x = r.uniform(-10, 10, n)
    return {"values": x, "weights": np.exp(-2 * x**2)}


def known(name):
    return lambda r, n: r.permutation(kc.known_density(name).draw(n, seed=int(r.integers(1000))))


KINDS = {
    "normal": lambda r, n: r.normal(size=n),
    "sorted": lambda r, n: np.sort(r.normal(size=n)),
    "single precision": lambda r, n: r.normal(size=n).astype(np.float32),
    "skewed bimodal": known("skewed-bimodal"),
    "claw": known("claw"),
    "far outlier": lambda r, n: np.r_[r.normal(size=n - 1), 1e12],
    "outlying cluster": lambda r, n: r.normal(size=n) + 20 * (r.random(n) < 0.01),
    "distant clusters": lambda r, n: r.normal(size=n) + 1e4 * r.integers(0, 3, n),
    "heavy tail": lambda r, n: r.lognormal(0, 3, n),
    "Student's t": lambda r, n: r.standard_t(3, n),
    "rounded": lambda r, n: np.round(r.normal(40, 2, n)),
    "cents": lambda r, n: np.round(r.normal(400, 50, n), 2),
    "finely rounded": lambda r, n: np.round(r.normal(size=n), 6),
    "whole numbers": lambda r, n: r.integers(0, 50, n),
    "heaped": heaped,
    "duplicated rows": lambda r, n: np.repeat(r.normal(size=n // 2), 2),
    "point mass": lambda r, n: np.r_[np.zeros(4 * n // 5), r.gamma(2, 3, n // 5)],
    "small point mass": lambda r, n: np.where(r.random(n) < 0.004, 0.5, r.normal(size=n)),
    "ties up to float error": lambda r, n: np.r_[
        r.choice([0.3, 0.1 + 0.2], 4 * n // 5), r.normal(0.3, 1, n // 5)
    ],
    "boundary": lambda r, n: r.exponential(size=n),
    "uniform": lambda r, n: r.uniform(2, 3, n),
    "tiny unit": lambda r, n: r.normal(size=n) * 1e-150,
    "huge unit": lambda r, n: r.normal(size=n) * 1e150,
    "far from zero": lambda r, n: r.normal(size=n) + 1e9,
    "int8": lambda r, n: r.integers(-120, 121, n).astype(np.int8),
    "huge integers": lambda r, n: 1_750_000_000_000_000_000 + r.integers(0, 600, n),
    "missing": with_missing,
    "weights": weighted,
    "mild weights": lambda r, n: {"values": r.normal(size=n), "weights": r.uniform(0.5, 1.5, n)},
    "counts": lambda r, n: {"values": np.round(r.normal(size=n), 2), "counts": r.integers(0, 4, n)},
    "converted units": lambda r, n: np.round(np.round(r.normal(100, 15, n)) * 1.3),
    "converted and binned": lambda r, n: np.round(np.round(r.weibull(2, n) * 10) * 0.514444, 1),
    "negative binomial": lambda r, n: r.negative_binomial(2, 0.15, n) + 1,
    "two steps": lambda r, n: (step := r.choice([25, 50], n)) * np.round(r.normal(4000, 800, n) / step),
    "cap": lambda r, n: np.minimum(r.normal(22, 9, n), 39),
    "rare cap": lambda r, n: np.minimum(r.normal(size=n), 2.9),
    "a few values": lambda r, n: r.integers(2007, 2010, n),
    "far signal": lambda r, n: events(r, n, 325),
    "signal finer than a cell": lambda r, n: events(r, n, n // 20),
    "directions": lambda r, n: np.degrees(r.vonmises(0, 3, n)) % 360,
    "whole degrees": lambda r, n: {"values": np.round(np.degrees(r.vonmises(0, 3, n))) % 360, "period": 360},
    "serial": lambda r, n: lfilter([1], [1, -0.99], r.normal(size=n)),
}


def arguments(kind, n, seed=0):
    """The keywords that make a `Sample` of this kind."""
    made = KINDS[kind](np.random.default_rng(seed), n)
    return made if isinstance(made, dict) else {"values": made}


def by_sorting(given):
    """The sample as a plain sort gives it, with no counting of either kind."""
    with patch("kernelcore._engine.counting.build.count_repeats", return_value=None):
        return build_sample(**given)


class Disagreement(NamedTuple):
    worst: float  # the largest relative difference in h
    selector: str
    same_notes: bool  # whether each selector has the same notes, or the same reason for having no answer
    sorted_for: list[str]  # the selectors that asked for the sorted values


def disagreement(given):
    """How far the selectors' answers are from those on the sorted values."""

    def answer_and_is_counted(sample, name):
        return attempt(sample, name), sample.is_counted

    def codes_or_reason(answer):
        return [note.code for note in answer.notes] if isinstance(answer, Selection) else answer.reason

    sample, exact = kc.Sample(**given), by_sorting(given)
    gaps, same_notes, sorted_for = [], sample.notes == exact.notes, []
    for name in SELECTORS:
        ours, is_counted = compute_on_sample(sample, partial(answer_and_is_counted, name=name))
        theirs = attempt(exact, name)
        same_notes &= codes_or_reason(ours) == codes_or_reason(theirs)
        sorted_for += [] if is_counted else [name]
        if isinstance(ours, Selection) and isinstance(theirs, Selection):
            gaps.append((abs(ours.value / theirs.value - 1), name))
    return Disagreement(*max(gaps), same_notes, sorted_for)
