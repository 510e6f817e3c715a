"""The error of the overlap of two groups, and the time that many groups take."""

import time

import numpy as np
from scipy import stats

import kernelcore as kc

SAMPLES = 100
PAIRS = {
    "The same normal": (stats.norm(), stats.norm()),
    "Normals one standard deviation apart": (stats.norm(), stats.norm(1)),
    "Normals with spreads of 1 and 3": (stats.norm(), stats.norm(0, 3)),
    "Lognormals with medians of 1 and 4": (stats.lognorm(1), stats.lognorm(1, scale=4)),
    "Exponentials with means of 1 and 3": (stats.expon(), stats.expon(scale=3)),
}


def overlap():
    print("| Two groups | n of each | True overlap | Recommended | Shared h |\n|---|--:|--:|--:|--:|")
    x = np.linspace(-20, 300, 640_001)
    for name, laws in PAIRS.items():
        truth = np.trapezoid(np.minimum(*(law.pdf(x) for law in laws)), x)
        for n in (50, 500):
            rng, cells = np.random.default_rng(n), []
            samples = [dict(enumerate(law.rvs(n, rng) for law in laws)) for _ in range(SAMPLES)]
            for way in ("recommended", "shared"):
                found = [
                    kc.by_group(each, bandwidth=way, permutations=19).difference.overlap for each in samples
                ]
                cells.append(f"{np.mean(found):.2f} ± {np.std(found):.2f}")
            print(f"| {name} | {n} | {truth:.2f} | {' | '.join(cells)} |", flush=True)


def speed():
    print("| Groups | Values in each | Recommended | Shared h |\n|--:|--:|--:|--:|")
    for count, n in ((3, 200), (60, 200), (60, 20_000)):
        rng, cells = np.random.default_rng(0), []
        columns = {index: rng.gamma(3 + index / 20, size=n) for index in range(count)}
        for way in ("recommended", "shared"):
            start = time.process_time()
            kc.by_group(columns, bandwidth=way)
            cells.append(f"{time.process_time() - start:.1f} s")
        print(f"| {count} | {n:,} | {' | '.join(cells)} |", flush=True)


PARTS = {"overlap": overlap, "speed": speed}


def main():
    for part in PARTS.values():
        part()
        print()
