"""`kc.estimate` and `kc.find_modes` on heaped and censored values, beside R's Kernelheaping."""

import shutil
import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy import integrate, stats

import kernelcore as kc
from tests.benchmarks._test_beds import DENSITIES
from tests.benchmarks.estimate import cell_masses, count_bumps, print_table, total_variation
from tests.benchmarks.speed import best_times

REPLICATIONS, SEED = 8, 1990
DEVELOPMENT = ("normal", "gamma(2)", "Laplace", "Gumbel", "kurtotic", "bimodal", "separated bimodal")
SETS = {
    "development": {name: DENSITIES["development"][name] for name in DEVELOPMENT},
    # The Lévy density's 99th percentile is 700 interquartile ranges out, where no step matters.
    "held-out": {name: density for name, density in DENSITIES["held-out"].items() if name != "Lévy"},
}
SHARES = np.linspace(0, 1, 100_001)


@cache
def quantile_function(density):
    """That of the density, moved to a median of 200 and an interquartile range of 30."""
    many = np.quantile(density.draw(1_000_000, np.random.default_rng(SEED)), SHARES)
    return partial(np.interp, xp=SHARES, fp=200 + (many - np.median(many)) * 30 / stats.iqr(many))


def heaped(quantile, rng, steps=(1, 5, 10), chances=(0.5, 0.3, 0.2), n=2000):
    """Each value is rounded to one of the steps, or not at all if that is 0."""
    x, step = quantile(rng.random(n)), rng.choice(steps, n, p=chances)
    return np.where(step > 0, step * np.round(x / np.where(step > 0, step, 1)), x)


def censored(quantile, rng, n=600):
    """Detection limits at the 10th and 25th percentiles, and follow-up that may end from the 40th."""
    x, limit = quantile(rng.random(n)), quantile(rng.choice([0.1, 0.25], n))
    end = quantile(rng.uniform(0.4, 1.6, n))
    return np.clip(x, limit, end), (x > end).astype(int) - (x < limit)


def scores(record, densities, fit, count_modes=None, lowest=0.01, replications=REPLICATIONS):
    """The mean error and false bumps, and the shares of samples with too many likely modes and too few."""
    rng, rows, cuts = np.random.default_rng(SEED), [], np.linspace(lowest, 0.99, 50)
    for density in densities.values():
        quantile = quantile_function(density)
        for _ in range(replications):
            recorded = record(quantile, rng)
            fitted = fit(recorded)
            error = total_variation(cell_masses(fitted.cdf(quantile(cuts))), cell_masses(cuts))
            bumps = count_bumps(fitted.pdf(np.linspace(*quantile(cuts[[0, -1]]), 1500)))
            modes = count_modes(recorded) if count_modes else density.modes
            rows.append((error, max(bumps - density.modes, 0), modes > density.modes, modes < density.modes))
    return np.mean(rows, axis=0)


def likely_modes(x):
    return kc.find_modes(x).likely


def row(name, *arguments, **options):
    error, bumps, *modes = scores(*arguments, **options)
    return [name, f"{error:.3f}", f"{bumps:.2f}", *(f"{m:.0%}" if len(arguments) > 3 else "–" for m in modes)]


_KERNELHEAPING = """
paths <- commandArgs(TRUE)
set.seed(1)
fit <- Kernelheaping::dheaping(scan(paths[1], quiet = TRUE), rounds = c(1, 5, 10), bw = "SJ")
write.table(cbind(fit$gridx, fit$meanPostDensity), paths[2], row.names = FALSE, col.names = FALSE)
"""


def kernelheaping(x):
    with tempfile.TemporaryDirectory() as folder:
        script, given, found = (Path(folder, name) for name in ("fit.R", "given", "found"))
        script.write_text(_KERNELHEAPING)
        np.savetxt(given, x)
        subprocess.run(["Rscript", script, given, found], capture_output=True, check=True)
        grid, heights = np.loadtxt(found, unpack=True)
    below = integrate.cumulative_trapezoid(heights, grid, initial=0)
    pdf, cdf = (partial(np.interp, xp=grid, fp=y) for y in (heights, below / below[-1]))
    return SimpleNamespace(pdf=pdf, cdf=cdf)


def has_kernelheaping():
    check = ["Rscript", "-e", "library(Kernelheaping)"]
    return bool(shutil.which("Rscript")) and subprocess.run(check, capture_output=True).returncode == 0


HEADINGS = ["Error", "False bumps", "Too many modes", "Too few"]
LADDERS = {
    "Only to 1, for comparison": {"steps": (1,), "chances": (1,)},
    "10% to 1, 40% to 5, 50% to 10": {"chances": (0.1, 0.4, 0.5)},
    "50% exact, 30% to 2.5, 20% to 10": {"steps": (0, 2.5, 10)},
    "50% to 1, 30% to 6, 20% to 12": {"steps": (1, 6, 12)},
    "80% to 1, 20% to 20": {"steps": (1, 20), "chances": (0.8, 0.2)},
    "50% to 1, 30% to 5, 20% to 10; n = 300": {"n": 300},
    "50% to 1, 30% to 5, 20% to 10; n = 50,000": {"n": 50_000},
}


def peers():
    for which, densities in SETS.items():
        rows = [
            row("`kc.estimate`", heaped, densities, kc.estimate, likely_modes),
            row("`kc.density`", heaped, densities, kc.density),
        ]
        if has_kernelheaping():
            rows.append(row("Kernelheaping, told the steps", heaped, densities, kernelheaping))
        else:
            print("Kernelheaping is skipped: not installed.\n")
        print_table([f"{len(densities)} {which} densities", *HEADINGS], rows)


def ladders():
    densities = SETS["development"] | SETS["held-out"]
    rows = [
        row(name, partial(heaped, **options), densities, kc.estimate, likely_modes)
        for name, options in LADDERS.items()
    ]
    print_table(["Rounding", *HEADINGS], rows)


def censoring():
    def counted(quantile, rng):
        values, sides = censored(quantile, rng)
        return kc.Sample(values, censored=sides)

    records = {"counted": counted, "limits taken as exact": lambda *given: censored(*given)[0]}
    rows = [
        row(f"{which.capitalize()}, {how}", record, densities, kc.estimate, likely_modes, lowest=0.26)
        for which, densities in SETS.items()
        for how, record in records.items()
    ]
    print_table(["Densities, and the censored values", *HEADINGS], rows)


def speed():
    rng, quantile, columns = np.random.default_rng(SEED), quantile_function(SETS["development"]["normal"]), []
    for n in (1000, 1_000_000):
        values, sides = censored(quantile, rng, n)
        samples = {
            "clean": partial(kc.Sample, rng.normal(200, 22, n)),
            "heaped": partial(kc.Sample, heaped(quantile, rng, n=n)),
            "heaped among exact values": partial(kc.Sample, heaped(quantile, rng, (0, 5, 10), n=n)),
            "censored": partial(kc.Sample, values, censored=sides),
        }
        times = best_times(
            {k: lambda _, make=make: kc.estimate(make()) for k, make in samples.items()}, None, 7
        )
        columns.append([f"{1000 * time:.0f} ms, {time / times['clean']:.1f}×" for time in times.values()])
    print_table(["Sample", "n = 1,000", "n = 10⁶"], zip(samples, *columns, strict=True))


PARTS = {"peers": peers, "ladders": ladders, "censoring": censoring, "speed": speed}


def main():
    for part in PARTS.values():
        part()
