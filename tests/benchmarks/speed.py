"""Time, peak memory and error beside R, arviz-stats, KDEpy and statsmodels, each from a raw array."""

import math
import subprocess
import sys
import time
import tracemalloc

import numpy as np

import kernelcore as kc
from kernelcore._base.results import source_of
from kernelcore._engine.counting.chunks import draw_subsample
from kernelcore._engine.counting.distinct import count_repeats
from kernelcore._engine.fitting.bandwidths import choose_bandwidths
from kernelcore._engine.fitting.candidates import Candidates
from kernelcore._engine.fitting.choices import choose_scale_and_bounds, scales_worth_trying
from kernelcore._engine.fitting.points import points_of
from kernelcore._engine.support.binning import UNBOUNDED
from kernelcore.sample import prepare, prepare_unsorted
from kernelcore.selectors import SELECTORS
from kernelcore.selectors.selection import attempt
from kernelcore.simulation.densities import DENSITIES
from kernelcore.simulation.truth import truth_of
from tests import large_samples
from tests.benchmarks import _exact, _peers

DENSITY = DENSITIES["skewed-bimodal"]
OURS = "kernelcore"
ARVIZ = "arviz-stats"
FOUR = ("ucv", "bcv", "sj", "wand")


def draw(n):
    return np.random.default_rng(0).permutation(DENSITY.draw(n, seed=1))


def best_times(works, x, rounds, in_a_row=1):
    """The least CPU time of each function. They take turns, so that all meet the same load on the machine."""
    best = dict.fromkeys(works, math.inf)
    for _ in range(rounds):
        for name in np.repeat(list(works), in_a_row).tolist():
            start = time.process_time()
            works[name](x)
            best[name] = min(best[name], time.process_time() - start)
    return best


def with_peak(work, x):
    work(x[:200])  # imports are not the work's memory
    tracemalloc.start()
    answer, peak = work(x), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return answer, peak


def our_curve(x):
    estimate = kc.density(x)
    return estimate.x, estimate.y, estimate.bandwidth


def our_selectors_and_curve(x):
    sample = kc.Sample(x)
    found = [
        *(kc.select_bandwidth(sample, name).value for name in FOUR[:3]),
        kc.select_binwidth(sample).value,
    ]
    kc.density(sample, found[2])
    return np.array(found)


def print_row(work, who, seconds, peer_seconds, peak, error):
    ratio = f"{seconds / peer_seconds:.3g}" if peer_seconds else ""
    print(f"| {work} | {who} | {seconds * 1e3:,.1f} | {ratio} | {peak / 1e6:,.1f} | {error} |", flush=True)


def print_skipped(work, who):
    print(f"| {work} | {who} | | | | skipped: not installed |")


def awkward_curves(x):
    """The same work on samples like x. Each function ignores its argument, and starts from raw arrays."""
    r = np.random.default_rng(0)
    whole, outlier, weights = np.rint(20 * x).astype(int), np.r_[x[1:], 1e12], r.uniform(0.5, 1.5, len(x))
    return {
        "whole numbers": lambda _: kc.density(whole),
        "weights": lambda _: kc.density(kc.Sample(x, weights=weights)),
        "a far outlier": lambda _: kc.density(outlier),
    }


def curves(n, rounds):
    x, work, works = draw(n), f"Bandwidth and curve, n = {n:,}", {OURS: our_curve}
    for who, module, function in ((ARVIZ, "arviz_stats", _peers.arviz), ("KDEpy", "KDEpy", _peers.kdepy)):
        if _peers.installed(module):
            works[who] = function
        else:
            print_skipped(work, who)
    others = {f"{OURS}, with {kind}": function for kind, function in awkward_curves(x).items()}
    others[f"{OURS}, every selector"] = kc.compare
    others["`np.sort` alone"] = np.sort
    times, best = best_times(works | others, x, rounds), truth_of(DENSITY).mise_optimum(n).h
    for who, function in works.items():
        (places, heights, h), peak = with_peak(function, x)
        error = f"h {h / best - 1:+.1%} from the best; curve {_exact.curve_error(x, places, heights, h):.3%}"
        print_row(work, who, times[who], times.get(ARVIZ), peak, error)
    for who, function in others.items():
        print_row(work, who, times[who], times.get(ARVIZ), with_peak(function, x)[1], "")


def errors(found, exact):
    return ", ".join(f"{name} {a / b - 1:+.2%}" for name, a, b in zip(FOUR, found, exact, strict=False))


def beside_r(n, rounds):
    x, work = draw(n), f"Four selectors and a curve, n = {n:,}"
    found, peak = with_peak(our_selectors_and_curve, x)
    exact, has_r, ours, theirs = _exact.four_answers(x, found), _peers.has_r(), [], []
    for _ in range(3):
        ours.append(best_times({OURS: our_selectors_and_curve}, x, rounds)[OURS])
        theirs += [_peers.r_five_calls(x)] if has_r else []
    r_seconds, r_peak, r_found = min(theirs, key=lambda run: run[0], default=(None, None, None))
    print_row(work, OURS, min(ours), r_seconds, peak, errors(found, exact))
    if has_r:
        print_row(work, "R", r_seconds, r_seconds, r_peak, errors(r_found, exact))
    else:
        print_skipped(work, "R with KernSmooth")


def ucv_alone():
    x, work = draw(1000), "UCV, n = 1,000"
    works = {OURS: lambda x: kc.select_bandwidth(x, "ucv").value}
    if not _peers.installed("statsmodels"):
        return print_skipped(work, "statsmodels")
    exact, times = _exact.four_answers(x, our_selectors_and_curve(x)), []
    for _ in range(4):
        times.append(best_times(works, x, 20) | best_times({"statsmodels": _peers.statsmodels}, x, 1))
    best = {who: min(run[who] for run in times) for who in times[0]}
    for who, function in (works | {"statsmodels": _peers.statsmodels}).items():
        found, peak = with_peak(function, x)
        print_row(work, who, best[who], best["statsmodels"], peak, errors([found], exact))


def imports():
    code = "import sys, kernelcore; print(*sorted({'pandas', 'panel', 'bokeh'} & set(sys.modules)))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    print("\n`import kernelcore`", f"loads {loaded.strip() or 'none of pandas, panel and bokeh'}")


def timed_stages(title, stages, rounds):
    """Print each stage's least time. A stage gets the result of the one before, with its caches filled."""
    best = {}
    for _ in range(rounds):
        result = None
        for name, stage in stages.items():
            start = time.process_time()
            result = stage(result)
            best[name] = min(best.get(name, math.inf), time.process_time() - start)
    rows = [f"| {name} | {t * 1e3:.2f} | {t / sum(best.values()):.0%} |" for name, t in best.items()]
    print("", f"| {title} | CPU ms | Share |", "|---|--:|--:|", *rows, sep="\n")


def profiles():
    """Where the time goes at n = 10⁶, for a curve without and with weights, and for every selector."""
    x = draw(10**6)
    weights = np.random.default_rng(0).uniform(0.5, 1.5, len(x))
    later = {
        "Spread and quartiles": lambda sample: (sample.spectrum, sample)[1],
        "Look for a cycle, and the other notes": lambda sample: (sample.notes, sample)[1],
        "Periodogram": lambda sample: (sample.spectrum.bands.up_to(1.0), sample)[1],
        "`auto`, with its Sheather–Jones": lambda sample: (sample, kc.select_bandwidth(sample).value),
        "Curve": lambda found: kc.density(*found),
    }
    timed_stages("A curve", {"Count": lambda _: prepare_unsorted(x)} | later, rounds=30)
    timed_stages(
        "With weights",
        {"Count": lambda _: prepare_unsorted(kc.Sample(x, weights=weights))} | later,
        rounds=30,
    )

    def selecting(*names):
        return lambda sample: ([attempt(sample, name) for name in names], sample)[1]

    costly = ("auto", "ucv", "partitioned-cv", "likelihood-cv", "icv")
    rest = [name for name in SELECTORS if name not in costly]
    stages = {"Count": lambda _: prepare_unsorted(x)} | {f"`{name}`": selecting(name) for name in costly}
    timed_stages("Every selector", stages | {f"The other {len(rest)}": selecting(*rest)}, rounds=10)


def kinds():
    """For each kind of sample at n = 10⁶: how its curve is found, how fast, and how near to sorting."""
    print("| Sample | Method | CPU ms | Same notes | Largest gap in h |", "|---|---|--:|---|---|", sep="\n")
    for kind in large_samples.KINDS:
        given = large_samples.arguments(kind, 10**6)
        values, way = given["values"] - given["values"].min() + 0.0, "sorted"

        def curve(given):
            return kc.density(given["values"] if len(given) == 1 else kc.Sample(**given))

        if source_of(curve(given))[0].is_counted:
            way = "cells"
        elif prepare_unsorted(kc.Sample(**given)).is_counted:
            way = "cells, then sorted"
        elif "counts" not in given and count_repeats(values, draw_subsample(values).values):
            way = "repeats counted"
        seconds = best_times({OURS: curve}, given, 5)[OURS]
        found = large_samples.disagreement(given)
        gap = f"{found.worst:.2%}, `{found.selector}`" if found.worst > 5e-5 else "none"
        print(f"| {kind} | {way} | {seconds * 1e3:.0f} | {'yes' if found.same_notes else 'no'} | {gap} |")


def peers():
    print("| Work | By | CPU ms | Time ratio | Peak MB | Error |", "|---|---|--:|--:|--:|---|", sep="\n")
    curves(10**6, rounds=30)
    curves(10**7, rounds=5)
    beside_r(10**6, rounds=10)
    beside_r(1000, rounds=30)
    ucv_alone()
    imports()


EVERYDAY_SIZES = (100, 1000, 10**5)
EVERYDAY_DENSITIES = ("gaussian", "skewed", "bimodal", "skewed-bimodal", "claw")
EVERYDAY_WORK = {
    "`kc.density`": kc.density,
    "`kc.estimate`": kc.estimate,
    "`kc.diagnose(x, 0.1).verdict`": lambda x: kc.diagnose(x, 0.1).verdict,
    "`str(kc.diagnose(x, 0.1))`, with the graded bumps": lambda x: str(kc.diagnose(x, 0.1)),
}


def everyday_samples(n):
    draws = (DENSITIES[name].draw(n, seed=seed) for name in EVERYDAY_DENSITIES for seed in (1, 2))
    return [np.random.default_rng(0).permutation(x) for x in draws]


def everyday():
    """Each call's time over that of arviz-stats, at the sizes that most columns have."""
    if not _peers.installed("arviz_stats"):
        return print_skipped("Everyday sizes", ARVIZ)
    works, means = {ARVIZ: _peers.arviz} | EVERYDAY_WORK, []
    for n in EVERYDAY_SIZES:
        times = [best_times(works, x, rounds=10, in_a_row=2) for x in everyday_samples(n)]
        means.append({name: np.mean([each[name] for each in times]) for name in works})
    print("| Work |", *(f"n = {n:,} |" for n in EVERYDAY_SIZES), "\n|---|--:|--:|--:|")
    for name in works:
        print(f"| {name} |", *(f"{at[name] / at[ARVIZ]:.2g} ({at[name] * 1e3:.1f} ms) |" for at in means))


def everyday_profiles():
    """Where the time goes in a curve and in the recommended estimate, at the least and the greatest size."""

    def then(work):
        return lambda sample: (work(sample), sample)[1]

    for n in (100, 10**5):
        x = draw(n)
        stages = {
            "Check and sort": lambda _, x=x: prepare(x),
            "Ties, outliers, edges and cycles": then(lambda sample: sample.notes),
            "Bin, and the periodogram": then(lambda sample: sample.spectrum.bands.up_to(1.0)),
            "Pair sums for Sheather–Jones": then(
                lambda sample: sample.spectrum.all(sample.spectrum.typical_h / 1.5)
            ),
            "Search for `auto`": lambda sample: (sample, kc.select_bandwidth(sample).value),
            "Curve": lambda found: kc.density(*found),
        }
        timed_stages(f"`kc.density`, n = {n:,}", stages, rounds=200)

    def chosen(points):
        scales = scales_worth_trying(points, positive=False)
        return points, choose_scale_and_bounds(points.reduced_to(1000), scales, UNBOUNDED, ends, None)

    ends = float(x.min()), float(x.max())
    stages = {
        "Check and sort": lambda _: prepare(x),
        "Ties, outliers, edges and cycles": then(lambda sample: sample.notes),
        "Merge into 6,000 points": lambda sample: points_of(sample.recorded, UNBOUNDED),
        "Choose the scale and bounds": chosen,
        "Score each bandwidth": lambda found: choose_bandwidths(
            Candidates(found[0], found[1].candidates.scale), found[1].bounds, None
        ),
        "Curve": lambda fit: fit.curve(),
    }
    timed_stages(f"`kc.estimate`, n = {n:,}", stages, rounds=100)


PARTS = {
    "everyday": everyday,
    "everyday_profiles": everyday_profiles,
    "peers": peers,
    "profiles": profiles,
    "kinds": kinds,
}


def main():
    everyday()
    everyday_profiles()
    print()
    peers()
    profiles()
    print()
    kinds()
