"""How often each grade finds a second mode, beside Hartigans' dip test, and how long the grades take."""

import time

import numpy as np

import kernelcore as kc
from tests.benchmarks._test_beds import SETS, real_columns
from tests.benchmarks.estimate import print_table

N, SEED, SAMPLES = 400, 2026, 200


def _marron_wand(name):
    return lambda rng, n: kc.known_density(name).draw(n, int(rng.integers(2**31)))


ONE_MODE = {
    "normal": lambda rng, n: rng.normal(size=n),
    "lognormal": lambda rng, n: rng.lognormal(size=n),
    "t₂": lambda rng, n: rng.standard_t(2, n),
    "beta(2, 2)": lambda rng, n: rng.beta(2, 2, n),
    "uniform": lambda rng, n: rng.random(n),
    "trapezoid": lambda rng, n: 4 * rng.random(n) + rng.random(n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "kurtotic": _marron_wand("kurtotic"),
    "strongly skewed": _marron_wand("strongly-skewed"),
}
MORE_MODES = {
    "bimodal": _marron_wand("bimodal"),
    "skewed bimodal": _marron_wand("skewed-bimodal"),
    "trimodal": _marron_wand("trimodal"),
    "claw": _marron_wand("claw"),
    "7% in a cluster 6 away": lambda rng, n: np.where(
        rng.random(n) < 0.07, rng.normal(6, 0.5, n), rng.normal(size=n)
    ),
}


def _some_rounded(rng, x, share, step):
    return np.where(rng.random(len(x)) < share, step * np.round(x / step), x)


# Each records values that have a mean of about 45 and a standard deviation of about 12.
RECORDINGS = {
    "exactly": lambda rng, x: x,
    "rounded to 1": lambda rng, x: np.round(x),
    "rounded to 5": lambda rng, x: 5 * np.round(x / 5),
    "rounded to 1, and 40% to 5": lambda rng, x: np.round(_some_rounded(rng, x, 0.4, 5)),
    "30% rounded to 5": lambda rng, x: _some_rounded(rng, x, 0.3, 5),
    "whole inches, in whole cm": lambda rng, x: np.round(2.54 * np.round(x / 2.54)),
    "capped at 62": lambda rng, x: np.minimum(x, 62),
    "20% replaced by 0": lambda rng, x: np.where(rng.random(len(x)) < 0.2, 0, x),
    "every row three times": lambda rng, x: np.repeat(x, 3),
}


def samples_of(draw, count, n=N):
    return (draw(np.random.default_rng([SEED, index]), n) for index in range(count))


def second_mode_rates(draw, count, n=N):
    """The shares of samples in which a second mode is supported, and in which it is at least likely."""
    found = [kc.find_modes(x) for x in samples_of(draw, count, n)]
    return np.mean([(modes.supported > 1, modes.likely > 1) for modes in found], axis=0)


def recorded(draw, record, spread=1.0):
    return lambda rng, n: record(rng, 45 + 12 * draw(rng, n) / spread)


def _percents(shares):
    return [f"{share:.1%}" for share in shares]


def rates():
    from diptest import diptest

    rows = []
    for name, draw in (ONE_MODE | MORE_MODES).items():
        dip = np.mean([diptest(x)[1] <= 0.05 for x in samples_of(draw, SAMPLES)])
        modes = "1" if name in ONE_MODE else "2 or more"
        rows.append([name, modes, *_percents([*second_mode_rates(draw, SAMPLES), dip])])
    print_table(["Density", "True modes", "Supported", "At least likely", "Dip test"], rows)


def sizes():
    each = (50, 100, 200, 400, 1600, 25_000)
    rows = []
    for name in ("bimodal", "normal", "uniform", "trapezoid", "strongly skewed"):
        found = (second_mode_rates((ONE_MODE | MORE_MODES)[name], SAMPLES, n) for n in each)
        rows.append([name, *(" / ".join(_percents(shares)) for shares in found)])
    print_table(["Density", *(f"n = {n:,}" for n in each)], rows)


def recording():
    rows = []
    for name, record in RECORDINGS.items():
        draws = recorded(ONE_MODE["normal"], record), recorded(MORE_MODES["bimodal"], record, 1.2)
        likely = (second_mode_rates(draw, SAMPLES // 2, n)[1] for draw in draws for n in (N, 5000))
        rows.append([name, *_percents(likely)])
    heads = (f"{name}, n = {n:,}" for name in ("Normal", "Bimodal") for n in (N, 5000))
    print_table(["Values recorded", *heads], rows)


def _seconds(x):
    began = time.perf_counter()
    kc.find_modes(x)
    return time.perf_counter() - began


def speed():
    rows = []
    for n in (100, 10_000, 1_000_000, 10_000_000):
        claws = samples_of(MORE_MODES["claw"], 3, n)
        rows.append(
            [f"claw, n = {n:,}", *(f"{each:.2f}" for each in np.sort(list(map(_seconds, claws)))[1:])]
        )
    real = [_seconds(x) for which in SETS for x in real_columns(which).values()]
    rows.append([f"{len(real)} real columns", f"{np.median(real):.2f}", f"{max(real):.2f}"])
    print_table(["Data", "Median, s", "Slowest, s"], rows)
    print(f"{np.sum(np.array(real) > 1)} of the real columns took over a second.")


PARTS = {"rates": rates, "sizes": sizes, "recording": recording, "speed": speed}


def main():
    for part in PARTS.values():
        part()
