"""How often the verdict and the supported modes are right, on densities whose truth is known."""

import numpy as np

from kernelcore.diagnosis import Evidence
from kernelcore.diagnosis.verdict import verdict_on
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
    return np.array([len(evidence.judge(factor * best).significant_modes) for evidence in samples])


def main():
    rates = {name: verdict_rates(name, 200) for name in MARRON_WAND}
    print("| Density | undersmoothed at h₀/3 | reasonable at h₀ | oversmoothed at 3h₀ |\n|---|---|---|---|")
    for name, row in ({"**all 15**": np.mean(list(rates.values()), axis=0)} | rates).items():
        print(f"| {name} | {' | '.join(f'{rate:.1%}' for rate in row)} |")
    print("\n| Density | h | Supported modes | Share of samples |\n|---|---|---|---|")
    for label, factor in (("h₀/3", 1 / 3), ("h₀", 1)):
        print(
            f"| gaussian | {label} | over 1 | {np.mean(supported_counts('gaussian', factor, 1000) > 1):.1%} |"
        )
    print(
        f"| separated-bimodal | h₀ | 2 | {np.mean(supported_counts('separated-bimodal', 1, 1000) == 2):.1%} |"
    )
