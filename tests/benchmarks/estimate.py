"""`kc.estimate` beside other automatic estimators, its speed, and how often `one_bandwidth_fits` is right."""

import numpy as np
from scipy import signal, stats

import kernelcore as kc
from kernelcore.diagnosis import Evidence
from kernelcore.sample import prepare
from kernelcore.simulation.densities import MARRON_WAND
from tests.benchmarks._estimators import BASELINE, OURS, Question, estimators
from tests.benchmarks._test_beds import DENSITIES, SETS, real_columns
from tests.benchmarks.speed import best_times

N, REPLICATIONS, SEED = 400, 20, 2026
REAL_CUTS = np.r_[0.002, 0.01, np.arange(5, 100, 5) / 100, 0.99, 0.998]
KNOWN_CUTS = np.r_[0.002, np.arange(1, 100) / 100, 0.998]


def print_table(header, rows):
    first, *others = (f"| {' | '.join(map(str, line))} |" for line in (header, *rows))
    print(first, "|---|" + "--:|" * (len(header) - 1), *others, "", sep="\n", flush=True)


def question_about(sample, edges):
    """The pdf is wanted at even steps, and also wherever the values are dense."""
    even = np.linspace(sample.min(), sample.max(), 1500)
    return Question(sample, edges, np.union1d(even, np.quantile(sample, np.linspace(0, 1, 800))))


def cell_masses(cdf):
    return np.diff(cdf, prepend=0, append=1).clip(min=0)


def squared_hellinger(p, q):
    return np.sum((np.sqrt(p) - np.sqrt(q)) ** 2) / 2


def total_variation(p, q):
    return np.abs(p - q).sum() / 2


def count_bumps(heights):
    """The peaks whose prominence is at least 1% of the greatest height. An end can be one."""
    if not heights.any():
        return 0
    # Without a slight tilt, every ripple of equal height on a flat top would count as the tallest peak.
    tilted = np.pad(heights / heights.max(), 1) + np.linspace(0, 1e-9, len(heights) + 2)
    return len(signal.find_peaks(tilted, prominence=0.01)[0])


def scores(questions, truths, distance):
    """For each estimator that is installed, its errors and its bumps, with NaN where it failed."""
    found = {}
    for name, answer_all in estimators().items():
        if answer_all is None:
            print(f"{name} is skipped: not installed.\n")
            continue
        rows = np.full((len(questions), 2), np.nan)
        for row, answer, truth in zip(rows, answer_all(questions), truths, strict=True):
            if answer is not None:
                row[:] = distance(cell_masses(answer.cdf), truth), count_bumps(answer.pdf)
        found[name] = rows.T
    return found


def fitted_and_unseen(column):
    """A question about N random rows, and the share of the other rows in each of its cells."""
    shuffled = np.random.RandomState(5).permutation(column)
    # Each edge lies halfway from a quantile to the next greater value, so that no tie sits on an edge.
    values = np.unique(column)
    below = np.unique(np.quantile(column, REAL_CUTS, method="inverted_cdf"))
    below = below[below < values[-1]]
    edges = (below + values[np.searchsorted(values, below, "right")]) / 2
    unseen = np.sort(shuffled[N:])
    return question_about(shuffled[:N], edges), cell_masses(np.searchsorted(unseen, edges) / len(unseen))


def real():
    for which in SETS:
        columns = real_columns(which)
        questions, truths = zip(*map(fitted_and_unseen, columns.values()), strict=True)
        found, rows = scores(questions, truths, squared_hellinger), []
        # No peer looks for point masses, so the columns that have none are also compared by themselves.
        smooth = np.array([not kc.estimate(question.sample).point_masses for question in questions])
        for name, (errors, bumps) in found.items():
            fitted = ~np.isnan(errors)
            ratios = (errors / found[BASELINE][0])[fitted]
            averages = (stats.gmean(ratios), stats.gmean(ratios[smooth[fitted]]), np.median(ratios))
            shares = [f"{np.mean(each):.1%}" for each in (ratios > 1.5, bumps[fitted] >= 10)]
            wins = "–" if name == OURS else f"{np.mean(errors < found[OURS][0]):.0%}"
            rows.append([name, *(f"{each:.2f}" for each in averages), *shares, wins, np.sum(~fitted)])
        header = ["Error ratio", f"On the {smooth.sum()} with no point mass", "Median ratio"]
        header += ["Over 1.5", "Ten bumps or more", f"Beats {OURS}", "Failed"]
        print_table([f"{len(columns)} {which} columns", *header], rows)


def ratio_by_density(errors, baseline):
    """The ratio of the mean errors, over the samples that were fitted."""
    paired = np.where(np.isnan(errors), np.nan, [errors, baseline]).reshape(2, -1, REPLICATIONS)
    return np.divide(*np.nanmean(paired, axis=2))


def known():
    for which in SETS:
        densities, questions, truths = DENSITIES[which], [], []
        for name, density in densities.items():
            rng = np.random.default_rng([SEED, *name.encode()])
            edges = np.array([density.quantile(share) for share in KNOWN_CUTS])
            questions += [question_about(density.draw(N, rng), edges) for _ in range(REPLICATIONS)]
            truths += [cell_masses(density.cdf(edges))] * REPLICATIONS
        found = scores(questions, truths, total_variation)
        modes = np.repeat([density.modes for density in densities.values()], REPLICATIONS)
        ratios = {name: ratio_by_density(errors, found[BASELINE][0]) for name, (errors, _) in found.items()}
        rows = []
        for name, (errors, bumps) in found.items():
            extra = (bumps - modes)[~np.isnan(errors)]
            figures = (stats.gmean(ratios[name]), ratios[name].max(), extra.clip(min=0).mean())
            right, failed = f"{np.mean(extra == 0):.0%}", np.isnan(errors).sum()
            rows.append([name, *(f"{figure:.2f}" for figure in figures), right, failed])
        header = ["Error ratio", "Worst ratio", "False bumps", "Count right", "Failed"]
        print_table([f"{len(densities)} {which} densities", *header], rows)
        print_each_density(list(densities), ratios)


def print_each_density(densities, ratios):
    rows = []
    for density, row in zip(densities, np.transpose(list(ratios.values())), strict=True):
        rows.append([density, *(f"**{each:.2f}**" if each == row.min() else f"{each:.2f}" for each in row)])
    print_table(["Error ratio", *ratios], rows)


def sizes():
    study = kc.simulate(MARRON_WAND, [25, 100, 400], ["estimate", "auto"], replications=12, seed=SEED)
    errors = study.summary.pivot(index=["n", "density"], columns="method", values="mean_ise")
    rows = []
    for n, ratios in (errors["estimate"] / errors["auto"]).groupby("n"):
        figures = (stats.gmean(ratios), ratios.min(), ratios.max())
        rows.append([n, *(f"{figure:.2f}" for figure in figures), f"{np.sum(ratios < 1)} of {len(ratios)}"])
    print_table(["n", "ISE ratio", "Best", "Worst", "Densities with a ratio under 1"], rows)


def one_bandwidth_fits(x):
    """That field of `kc.diagnose(x)`, without the slower search for modes."""
    return Evidence(prepare(x)).misfit is None


def verdict():
    counts, rows = (50, 100, 400, 1600), []
    for name in ("normal", "bimodal"):
        draw = kc.known_density(name).draw
        fits = [[one_bandwidth_fits(draw(n, SEED, k)) for k in range(200)] for n in counts]
        rows.append([name, *(f"{share:.1%}" for share in np.mean(fits, axis=1))])
    print_table(["`one_bandwidth_fits` is true", *(f"n = {n:,}" for n in counts)], rows)

    rows = []
    for which in SETS:
        diagnoses = [kc.diagnose(column) for column in real_columns(which).values()]
        unsupported = np.array([len(each.modes) - len(each.significant_modes) for each in diagnoses])
        misfits = np.array([not each.one_bandwidth_fits for each in diagnoses])
        groups = [misfits[among] for among in (unsupported < 3, unsupported >= 3, unsupported >= 10)]
        rows.append([which, *(f"{group.sum()} of {len(group)} ({group.mean():.0%})" for group in groups)])
    print_table(
        ["`one_bandwidth_fits` is false", "Under 3 unsupported bumps", "3 or more", "10 or more"], rows
    )


def speed():
    densities, rng, rows = DENSITIES["development"], np.random.default_rng(SEED), []
    for name, density, shift in (
        ("normal", "normal", 0),
        ("lognormal", "lognormal, σ = 1", 0),
        ("exponential + 5", "exponential", 5),
        ("Cauchy", "Cauchy", 0),
        ("claw", "claw", 0),
    ):
        small, large = (shift + densities[density].draw(n, rng) for n in (1000, 10**6))
        alone = best_times({OURS: kc.estimate}, small, rounds=9)[OURS]
        ours, plain = best_times({OURS: kc.estimate, BASELINE: kc.density}, large, rounds=7).values()
        rows.append(
            [name, *(f"{seconds * 1e3:.0f}" for seconds in (alone, ours, plain)), f"{ours / plain:.1f}"]
        )
    print_table(["Sample", "n = 1,000, ms", "n = 10⁶, ms", "`kc.density` at 10⁶, ms", "Multiple"], rows)


PARTS = {"real": real, "known": known, "sizes": sizes, "verdict": verdict, "speed": speed}


def main():
    for part in PARTS.values():
        part()
