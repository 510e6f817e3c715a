"""The coverage, width and cost of the recommended estimate's 95% band."""

from functools import cache, partial

import numpy as np

import kernelcore as kc
from tests.benchmarks import dependence, recorded
from tests.benchmarks._test_beds import DENSITIES
from tests.benchmarks.estimate import print_table
from tests.benchmarks.speed import best_times

SEED = 1996
SHARES = np.linspace(0.025, 0.975, 40)


@cache
def truth_of(density):
    """Places over the central 95% of a density, and its heights there."""
    at = np.array([density.quantile(share) for share in SHARES])
    return at, density.weights @ np.array([part.pdf(at) for part in density.parts])


def coverage_and_width(samples, at, true, level=0.95):
    """The share of places where a band holds the truth, and its mean width in mean absolute errors."""
    rows = []
    for sample in samples:
        fit = kc.estimate(sample)
        low, high = fit.band(at, level)
        rows.append(
            (np.mean((low <= true) & (true <= high)), np.mean(high - low), np.abs(fit.pdf(at) - true).mean())
        )
    covered, width, error = np.mean(rows, axis=0)
    return covered, width / error


def on_clean(densities, n, replications, level=0.95):
    rng = np.random.default_rng(SEED)
    return np.array(
        [
            coverage_and_width((density.draw(n, rng) for _ in range(replications)), *truth_of(density), level)
            for density in densities.values()
        ]
    )


def on_recorded(record, densities, replications, lowest=0.0):
    rng, rows, shares = np.random.default_rng(SEED), [], np.maximum(SHARES, lowest)
    for density in densities.values():
        quantile = recorded.quantile_function(density)
        stretch = 30 / (density.quantile(0.75) - density.quantile(0.25))
        at, true = quantile(shares[lowest <= SHARES]), truth_of(density)[1][lowest <= SHARES] / stretch
        rows.append(coverage_and_width((record(quantile, rng) for _ in range(replications)), at, true))
    return np.array(rows)


def summary(name, densities, scores):
    worst = int(scores[:, 0].argmin())
    covered, width = scores.mean(axis=0)
    return [name, f"{covered:.1%}", f"{scores[worst, 0]:.0%}, {list(densities)[worst]}", f"{width:.1f}"]


HEADINGS = ["Coverage", "Least, and on which density", "Width"]


def clean():
    rows = [
        summary(f"{len(densities)} {which}, n = {n:,}", densities, on_clean(densities, n, 60))
        for which, densities in DENSITIES.items()
        for n in (50, 400, 4000)
    ]
    development = DENSITIES["development"]
    rows.append(summary("Development, n = 400, level 80%", development, on_clean(development, 400, 60, 0.8)))
    print_table(["Densities", *HEADINGS], rows)


def censored(quantile, rng):
    values, sides = recorded.censored(quantile, rng)
    return kc.Sample(values, censored=sides)


def weighted(quantile, rng, n=1000):
    """High values are drawn up to three times as often as low ones, and weighted back."""
    shares = (np.sqrt(1 + 8 * rng.random(n)) - 1) / 2
    return kc.Sample(quantile(shares), weights=1 / (1 + 2 * shares))


RECORDS = {
    "Heaped": recorded.heaped,
    "Rounded to 5": partial(recorded.heaped, steps=(5,), chances=(1,)),
    "Censored": censored,
    "Weighted": weighted,
    **dependence.RECORDS,
}


def awkward():
    densities = recorded.SETS["development"] | recorded.SETS["held-out"]
    rows = [
        summary(name, densities, on_recorded(record, densities, 20, lowest=0.26 * (record is censored)))
        for name, record in RECORDS.items()
    ]
    print_table(["Sample", *HEADINGS], rows)


def cost():
    rng, rows = np.random.default_rng(SEED), []
    quantile = recorded.quantile_function(DENSITIES["development"]["bimodal"])
    samples = {f"n = {n:,}": partial(kc.Sample, quantile(rng.random(n))) for n in (50, 1000, 1_000_000)}
    samples["A series of 6,000"] = partial(kc.Sample, dependence.series(quantile, rng))
    samples["150 clusters of 12"] = lambda: dependence.clustered(quantile, np.random.default_rng(SEED))
    for name, make in samples.items():
        fits = [kc.estimate(make()) for _ in range(7)]
        works = {"fit": lambda _, make=make: kc.estimate(make()), "band": lambda fits: fits.pop().band()}
        fit, band = best_times(works, fits, len(fits)).values()
        rows.append([name, f"{1000 * fit:.1f} ms", f"{1000 * band:.1f} ms", f"{band / fit:.1f}"])
    print_table(["Sample", "Fit", "Band", "Band in fits"], rows)


PARTS = {"clean": clean, "awkward": awkward, "cost": cost}


def main():
    for part in PARTS.values():
        part()
