"""The estimate, the modes and the test of equal densities on clusters and series."""

from functools import partial

import numpy as np
from scipy import signal, stats

import kernelcore as kc
from kernelcore._engine.dependence.declared import Declared
from kernelcore._engine.prepared.rows import Rows
from kernelcore.groups.comparison import Comparison
from kernelcore.groups.split import Labels
from tests.benchmarks import recorded
from tests.benchmarks._test_beds import DENSITIES
from tests.benchmarks.estimate import print_table

SEED = 1965


def autoregression(rng, rho, n):
    """Standard normal values, each with this correlation with the one before."""
    innovations = rng.normal(size=n) * np.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], innovations, zi=[rho * rng.normal()])[0]


def series(quantile, rng, rho=0.995, n=6000):
    return quantile(stats.norm.cdf(autoregression(rng, rho, n)))


def repeated_measures(rng, people, visits, scatter):
    """Standard normal values in shuffled order, and the person of each."""
    ids = rng.permutation(np.repeat(np.arange(people), visits))
    return (rng.normal(size=people)[ids] + scatter * rng.normal(size=len(ids))) / np.hypot(1, scatter), ids


def clustered(quantile, rng, people=150, visits=12, scatter=0.04, named=True):
    scores, ids = repeated_measures(rng, people, visits, scatter)
    return kc.Sample(quantile(stats.norm.cdf(scores)), clusters=ids if named else None)


RECORDS = {
    "Series, ρ = 0.995, n = 6,000": series,
    "Series, ρ = 0.9, n = 2,000": partial(series, rho=0.9, n=2000),
    "150 people × 12, scatter 0.04": clustered,
    "150 people × 12, scatter 1": partial(clustered, scatter=1),
    "30 people × 40, scatter 0.2": partial(clustered, people=30, visits=40, scatter=0.2),
}
IGNORED = {
    "Series, ρ = 0.995, with `series=False`": lambda *given: kc.Sample(series(*given), series=False),
    "150 people × 12, scatter 0.04, not named": partial(clustered, named=False),
}


def estimates():
    flat = {"uniform": DENSITIES["development"]["uniform"]}
    for which, densities in (recorded.SETS | {"uniform": flat}).items():
        replications = 200 if densities is flat else 20
        rows = [
            recorded.row(
                name, record, densities, kc.estimate, recorded.likely_modes, replications=replications
            )
            for name, record in (RECORDS | IGNORED).items()
        ]
        print_table([f"{which.capitalize()} densities", *recorded.HEADINGS], rows)


def people_in_groups(rng, sizes, visits, scatter):
    """So many people in each group. ``visits`` may differ from group to group."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    values, ids = repeated_measures(rng, len(group), np.broadcast_to(visits, len(sizes))[group], scatter)
    return values, group[ids], ids


def people_in_both_groups(rng, people=50):
    values, ids = repeated_measures(rng, people, 2, 0.3)
    return values[np.argsort(ids)], np.tile([0, 1], people), np.sort(ids)


def halves_of_a_series(rng, rho, n):
    return autoregression(rng, rho, n), np.arange(n) * 2 // n, None


DESIGNS = {
    "75 and 75 people × 12, scatter 0.04": partial(people_in_groups, sizes=[75, 75], visits=12, scatter=0.04),
    "20 and 20 people × 5, scatter 0.5": partial(people_in_groups, sizes=[20, 20], visits=5, scatter=0.5),
    "5 and 5 people × 30, scatter 1": partial(people_in_groups, sizes=[5, 5], visits=30, scatter=1),
    "10 and 90 people × 6, scatter 0.3": partial(people_in_groups, sizes=[10, 90], visits=6, scatter=0.3),
    "40 people × 2 and 40 × 12, scatter 0.3": partial(
        people_in_groups, sizes=[40, 40], visits=[2, 12], scatter=0.3
    ),
    "Four groups of 15 people × 8, scatter 0.3": partial(
        people_in_groups, sizes=[15] * 4, visits=8, scatter=0.3
    ),
    "50 people, once in each group": people_in_both_groups,
    "Halves of a series, ρ = 0.95, n = 3,000": partial(halves_of_a_series, rho=0.95, n=3000),
    "Halves of a series, ρ = 0.995, n = 6,000": partial(halves_of_a_series, rho=0.995, n=6000),
}


def rejections(design, replications, allow=True, shift=0.0):
    """How often the test rejects at 5%, with the second group moved by ``shift``."""
    rng, count = np.random.default_rng(SEED), 0
    for seed in range(replications):
        values, groups, ids = design(rng)
        declared = Declared.of(ids, "auto") if allow else Declared(series=False)
        rows = Rows.of(values + shift * (groups == 1), declared=declared)
        count += Comparison(rows, Labels.of(groups), permutations=199, seed=seed).test.p_value <= 0.05
    return count / replications


def groups():
    rows = [
        [
            name,
            f"{rejections(design, 1000):.1%}",
            f"{rejections(design, 200, allow=False):.0%}",
            f"{rejections(design, 200, shift=0.5):.0%}",
        ]
        for name, design in DESIGNS.items()
    ]
    print_table(["Design", "Equal", "Equal, dependence ignored", "Half a standard deviation apart"], rows)


PARTS = {"estimates": estimates, "groups": groups}


def main():
    for part in PARTS.values():
        part()
