"""How often the verdict and the supported modes are right, on densities whose truth is known."""

import numpy as np

import kernelcore as kc
from kernelcore.diagnosis import Evidence
from kernelcore.diagnosis.assessment import Assessment
from kernelcore.diagnosis.limits import verdict_on
from kernelcore.sample import prepare
from kernelcore.simulation.densities import MARRON_WAND, known_density
from kernelcore.simulation.truth import truth_of

N, SEED = 400, 2026
EXPECTED = {1 / 3: "undersmoothed", 1: "reasonable", 3: "oversmoothed"}


def _evidence(name, replications):
    density = known_density(name)
    best = truth_of(density).mise_optimum(N).h
    return best, (Evidence(prepare(density.draw(N, SEED, r))) for r in range(replications))


def verdict_rates(name, replications):
    best, samples = _evidence(name, replications)
    right = [[verdict_on(k * best, *e.range) == word for k, word in EXPECTED.items()] for e in samples]
    return np.mean(right, axis=0)


def supported_counts(name, factor, replications):
    best, samples = _evidence(name, replications)
    assessments = (Assessment(evidence, factor * best) for evidence in samples)
    return np.array([each.bumps.grades.count("supported") for each in assessments])


def interval_coverage(name, n, replications):
    """How often the interval holds auto's median h, and the factors that it gives and needs."""
    density = known_density(name)
    choices = np.array(
        [kc.select_bandwidth(density.draw(n, SEED + 1, r)).value for r in range(4 * replications)]
    )
    typical = np.median(choices)
    samples = (Evidence(prepare(density.draw(n, SEED, r))) for r in range(replications))
    low, high = np.transpose([evidence.interval for evidence in samples])
    needed = np.exp(np.quantile(np.abs(np.log(choices / typical)), 0.9))
    return np.mean((low <= typical) & (typical <= high)), np.median(np.sqrt(high / low)), needed


def main():
    rates = {name: verdict_rates(name, 200) for name in MARRON_WAND}
    print("| Density | undersmoothed at h₀/3 | reasonable at h₀ | oversmoothed at 3h₀ |\n|---|---|---|---|")
    for name, row in ({"**all 15**": np.mean(list(rates.values()), axis=0)} | rates).items():
        print(f"| {name} | {' | '.join(f'{rate:.1%}' for rate in row)} |")
    print("\n| Density | h | True modes | Samples with that many `significant_modes` |\n|---|---|---|---|")
    for name, label, factor, modes in (
        ("gaussian", "h₀/3", 1 / 3, 1),
        ("gaussian", "h₀", 1, 1),
        ("separated-bimodal", "h₀", 1, 2),
    ):
        print(
            f"| {name} | {label} | {modes} | {np.mean(supported_counts(name, factor, 1000) == modes):.1%} |"
        )
    print("\n| Density | n | Coverage | Factor given | Factor needed |\n|---|--:|--:|--:|--:|")
    for name in ("gaussian", "bimodal", "strongly-skewed", "claw"):
        for n in (100, 1600):
            coverage, given, needed = interval_coverage(name, n, 100)
            print(f"| {name} | {n:,} | {coverage:.0%} | {given:.2f} | {needed:.2f} |")
