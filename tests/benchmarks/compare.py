"""Two variables beside R's ks and SciPy, and the level of the test of equal densities."""

import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import kernelcore as kc
from kernelcore._engine.prepared.rows import Rows
from kernelcore.groups.comparison import Comparison
from kernelcore.groups.split import Labels
from tests.benchmarks._mixtures import MIXTURES, draw, ise

N, SAMPLES, TESTS = 400, 100, 1000


def in_r(points, code):
    """The numbers that the R code prints, with ks loaded and the points in the matrix x."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points"
        points.tofile(path)
        read = f'x <- matrix(readBin("{path}", "double", {points.size}), ncol = 2, byrow = TRUE)'
        script = f"suppressMessages(library(ks)); {read}; {code}"
        return np.loadtxt(subprocess.check_output(["Rscript", "-e", script], text=True).splitlines())


def _our_bandwidth_matrix(points, method):
    try:
        return np.diag(np.square(kc.density_2d(*points.T, method).bandwidth))
    except kc.NoSelectionError:
        return None


def accuracy():
    methods = ["auto", "stabilized", "ucv", "bcv", "normal"]
    print(f"| Mixture | `ks::Hpi.diag`, mean ISE | {' | '.join(f'`{name}`' for name in methods)} | SciPy |")
    print("|---" * (len(methods) + 3) + "|")
    for name in MIXTURES:
        samples = [draw(name, N, seed) for seed in range(SAMPLES)]
        loop = f'for (i in 1:{SAMPLES}) cat(diag(Hpi.diag(x[(i - 1) * {N} + 1:{N}, ])), "\\n")'
        theirs = np.array(
            [ise(name, x, np.diag(h)) for x, h in zip(samples, in_r(np.vstack(samples), loop), strict=True)]
        )
        kernels = [[_our_bandwidth_matrix(x, method) for x in samples] for method in methods]
        kernels.append([np.cov(x.T) * N ** (-1 / 3) for x in samples])  # Scott's rule, with a full matrix
        cells = []
        for of_method in kernels:
            errors = np.array(
                [np.nan if h is None else ise(name, x, h) for x, h in zip(samples, of_method, strict=True)]
            )
            has_answer = ~np.isnan(errors)
            ratio = errors[has_answer].mean() / theirs[has_answer].mean()
            spread = np.std(errors - ratio * theirs) / theirs.mean() / SAMPLES**0.5
            cell = f"{ratio:.3f} ± {spread:.3f}" if not cells else f"{ratio:.2f}"
            cells.append(cell if has_answer.all() else f"{cell} ({has_answer.sum()})")
        print(f"| {name} | {theirs.mean():.5f} | {' | '.join(cells)} |", flush=True)


def speed():
    print("| Pairs | `density_2d` | `ks::kde` with `Hpi.diag` | Peak memory of ours |\n|---|---|---|---|")
    for n, rounds in ((10**3, 5), (10**5, 5), (10**7, 1)):
        points = draw("trimodal, in a triangle", n, 0)
        x, y = points.T.copy()
        ours = []
        for _ in range(rounds):
            began = time.perf_counter()
            kc.density_2d(x, y)
            ours.append(time.perf_counter() - began)
        tracemalloc.start()
        kc.density_2d(x, y)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        timing = f'for (i in 1:{rounds}) cat(system.time(kde(x, H = Hpi.diag(x)))[["elapsed"]], "\\n")'
        theirs = f"{np.min(in_r(points, timing)):.2f} s" if n < 10**7 else "not run"
        print(f"| {n:,} | {min(ours):.3f} s | {theirs} | {peak:,.0f} MB |", flush=True)


def _uneven_weights_in_first_group(rng, x, labels):
    return np.where(labels == 0, rng.gamma(1, size=len(x)), 1)


# Each has the groups' sizes, the values' law, and any weights.
DESIGNS = {
    "Normal, 50 and 50": ([50, 50], lambda rng, n: rng.normal(size=n), None),
    "Normal, 15 and 300": ([15, 300], lambda rng, n: rng.normal(size=n), None),
    "Lognormal, five groups of 20 to 100": (
        [20, 40, 60, 80, 100],
        lambda rng, n: rng.lognormal(size=n),
        None,
    ),
    "Bimodal, three of 100": ([100] * 3, lambda rng, n: rng.normal(rng.choice([-1.5, 1.5], n), 0.5), None),
    "Whole numbers, 200 and 400": ([200, 400], lambda rng, n: rng.poisson(12, n), None),
    "30% zeros, 100 and 100": ([100, 100], lambda rng, n: rng.gamma(4, size=n) * (rng.random(n) > 0.3), None),
    "Normal, two of 5,000": ([5000, 5000], lambda rng, n: rng.normal(size=n), None),
    "Weights that rise with the value, 100 and 100": (
        [100, 100],
        lambda rng, n: rng.normal(size=n),
        lambda rng, x, labels: np.exp(x / 2),
    ),
    "Uneven weights in the smaller of 60 and 200": (
        [60, 200],
        lambda rng, n: rng.normal(size=n),
        _uneven_weights_in_first_group,
    ),
}


def level():
    print("| Equal densities | Rejected at 5% |\n|---|---|")
    for name, (sizes, law, weigh) in DESIGNS.items():
        labels, rejected = np.repeat(np.arange(len(sizes)), sizes), 0
        for seed in range(TESTS):
            rng = np.random.default_rng([seed, len(name)])
            x = law(rng, len(labels))
            rows = Rows.of(x, weigh and weigh(rng, x, labels))
            rejected += Comparison(rows, Labels.of(labels), permutations=199, seed=seed).test.p_value <= 0.05
        print(f"| {name} | {rejected / TESTS:.1%} |", flush=True)


PARTS = {"accuracy": accuracy, "speed": speed, "level": level}


def main():
    for part in PARTS.values():
        part()
        print()
