"""Rerun the papers' studies, and print the tables of docs/validation/published.md."""

import math
import time

import numpy as np
from scipy import integrate, optimize

from kernelcore import Sample
from kernelcore._engine.numerics.kernels import GAUSSIAN
from kernelcore.sample import prepare
from kernelcore.selectors import Method
from kernelcore.simulation import PRESETS, known_density, run_plan, simulate

# The exact tables need no samples. Compact kernels are slow, so two of their studies get fewer.
# Jin's tables belong to the adaptive benchmark.
REPLICATIONS = {name: 500 for name in PRESETS if not name.startswith("jin")} | {
    "chiu-table-2": 0,
    "chiu-table-5": 0,
    "scott-terrell-table-3": 100,
    "review-comparison": 50,
    "review-table-1": 250,
    "review-table-2": 250,
}


def chi2_least_mise(k, n):
    """Chiu's (3.1) by adaptive quadrature of |φ|² = (1 + 2λ²/k)^(−k/2), with no grid and no FFT."""

    def mise(h):
        def integrand(t):
            power, w = (1 + 2 * t * t / k) ** (-k / 2), math.exp(-((h * t) ** 2) / 2)
            return power * (1 - w) ** 2 + w * w * (1 - power) / n

        return integrate.quad(integrand, 0, np.inf, epsabs=1e-12)[0] / math.pi

    best = optimize.minimize_scalar(mise, bounds=(0.05, 1), options={"xatol": 1e-7})
    return best.x, best.fun


def is_met(row):
    """Whether a row of ``beside`` is within its tolerance, or None if that figure has none."""
    if math.isnan(row.published) or math.isnan(row.ours):
        return None
    if row.figure == "mean h":
        return bool(abs(row.ours - row.published) <= max(0.04 * row.published, 3 * row.published_se))
    tolerance = {"SD of h": 0.25, "MISE-optimal h": 0.01, "AMISE-optimal h": 0.01, "least MISE": 0.01}
    return abs(row.ratio - 1) <= tolerance[row.figure] if row.figure in tolerance else None


def markdown(name, table):
    """A preset's ``beside`` table, with a column for each figure."""
    if "published" not in table:
        if name.startswith("wand"):
            table = table.drop(columns="finding")
        else:
            table = table.assign(finding=table.finding.mask(table.finding.duplicated(), ""))
        return _markdown_table(list(table), [[_number(value) for value in row] for row in table.to_numpy()])
    # Where the methods are many and the figures few, the methods make the better columns.
    keys = ["density", "n"]
    if name in ("chiu-table-1", "chiu-table-3", "chiu-table-4"):
        keys.append("method")
    elif name.startswith("review"):
        keys.append("figure")
    rows = {}
    for row in table.itertuples():
        across = [getattr(row, part) for part in ("method", "figure") if part not in keys]
        if row.figure != "no answer":
            cells = rows.setdefault(tuple(str(getattr(row, key)) for key in keys), {})
            cells[" ".join(across).strip()] = _published_and_ours(row)
    columns = list(dict.fromkeys(column for cells in rows.values() for column in cells))
    return _markdown_table(
        keys + columns, [[*key, *(cells.get(c, "") for c in columns)] for key, cells in rows.items()]
    )


def section(name, study):
    preset = PRESETS[name]
    table = preset.beside(study)
    count = f"{study.plan.replications} replications" if study.done else "exact"
    parts = [f"### `{name}` ({count})", markdown(name, table)]
    if "published" in table and (tally := _tally(table)):
        parts.append(tally)
    if study.done and "no_answer" in study.summary:
        missing = study.summary.query("no_answer >= 0.01")
        entries = [f"`{r.method}` on {r.density}, n = {r.n}: {r.no_answer:.0%}" for r in missing.itertuples()]
        if entries:
            parts.append(f"No answer in 1% of samples or more: {'; '.join(entries)}.")
    return "\n\n".join(parts)


def speed():
    simulate("normal", 400, ["ucv", "bcv", "stabilized"], replications=1, seed=0)
    start = time.process_time()
    simulate("normal", 400, ["ucv", "bcv", "stabilized"], replications=200, seed=1)
    seconds = time.process_time() - start
    return f"200 replications of `ucv`, `bcv` and `stabilized` at n = 400, with ISE: {seconds:.1f} s of CPU."


def chiu_discrepancies(replications=4000):
    """The three means that are out of tolerance, from many more samples and with Λ on Chiu's grid."""
    rows = []
    for density, n, name in (
        ("gaussian", 25, "stabilized"),
        ("chi2-12", 100, "stabilized"),
        ("chi2-12", 100, "ucv"),
    ):
        options = {"c": 1} if name == "stabilized" else {}
        exact, on_grid = [], []
        for number in range(replications):
            sample = Sample(known_density(density).draw(n, 2, number))
            exact.append(Method(prepare(sample), name, GAUSSIAN, **options).solve()[0])
            if options:
                on_grid.append(
                    Method(prepare(sample), name, GAUSSIAN, cutoff=_cutoff_on_chiu_grid(sample)).solve()[0]
                )
        means = [
            f"{np.mean(h):.3f} ± {np.std(h) / math.sqrt(len(h)):.3f}" if h else "" for h in (exact, on_grid)
        ]
        rows.append([density, str(n), f"{name}:c=1" if options else name, *means])
    return _markdown_table(["density", "n", "method", "mean h", "mean h, Λ on Chiu's grid"], rows)


def _cutoff_on_chiu_grid(sample):
    """One step past the first multiple of 2π/32 with P ≤ 1/n, which is where his mean Λ lies."""
    frequency = np.arange(1, 200) * 2 * math.pi / 32
    power = np.abs(np.exp(1j * frequency[:, None] * prepare(sample).support.points).mean(axis=1)) ** 2
    return frequency[np.argmax(power <= 1 / sample.n) + 1]


def scott_terrell_discrepancy(n=25_600, step=0.01, replications=4000):
    """UCV's SD by the paper's own estimator, a triweight ASH, with none of the library's selection code."""
    widths, lags = np.arange(2, 80), np.arange(-160, 161)
    weights = np.maximum(1 - (lags / widths[:, None]) ** 2, 0) ** 3
    weights /= weights.sum(axis=1, keepdims=True)
    terms = np.array([np.convolve(w, w, "same") - 2 * w for w in weights])
    chosen = np.empty(replications)
    for number in range(replications):
        x = known_density("gaussian").draw(n, 2, number)
        counts = np.bincount(((x - x.min()) // step).astype(int))
        pairs = np.correlate(counts, counts, "full")[counts.size - 1 + lags]
        chosen[number] = step * widths[np.argmin(terms @ pairs + 2 * n * weights[:, lags.size // 2])]
    spreads = chosen.reshape(-1, 100).std(axis=1, ddof=1)
    return (
        f"UCV on an ASH at n = {n:,}: SD {chosen.std(ddof=1):.4f} over {replications:,} samples; "
        f"from {spreads.min():.4f} to {spreads.max():.4f} over {spreads.size} studies of 100."
    )


def main():
    print(speed(), end="\n\n")
    print("χ²₄ at n = 400 by quadrature: optimal h {:.4f}, MISE {:.6f}.".format(*chi2_least_mise(4, 400)))
    print(f"\n{chiu_discrepancies()}")
    print(f"\n{scott_terrell_discrepancy()}")
    for name, replications in REPLICATIONS.items():
        preset = PRESETS[name]
        study = run_plan(preset.resized(replications)) if replications else preset.plan.collect([])
        print(f"\n{section(name, study)}", flush=True)


def _tally(table):
    verdicts = {}
    for row in table.itertuples():
        if (met := is_met(row)) is not None:
            verdicts.setdefault(row.figure, []).append(met)
    counts = [f"{figure} {sum(met)} of {len(met)}" for figure, met in verdicts.items()]
    return f"Within tolerance: {'; '.join(counts)}." if counts else ""


def _published_and_ours(row):
    ours = _number(row.ours, 4 if "MISE" in row.figure else 3)
    return f"{_number(row.published, pad=False)} / " + (f"**{ours}**" if is_met(row) is False else ours)


def _number(value, digits=3, pad=True):
    if not isinstance(value, float):
        return str(value)
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    places = max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)
    text = f"{value:.{places}f}" if pad else np.format_float_positional(value, trim="-")
    return text.replace("-", "−")


def _markdown_table(head, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows])
