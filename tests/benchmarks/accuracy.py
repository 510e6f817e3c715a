"""Mean ISE of each selector, over the least mean ISE that any one bandwidth has on the same samples."""

from collections import Counter

import numpy as np

import kernelcore as kc
from kernelcore._base.errors import NoAnswer
from kernelcore.sample import prepare
from kernelcore.selectors import attempt
from kernelcore.simulation.densities import DENSITIES, MARRON_WAND, known_density
from kernelcore.simulation.truth import truth_of

METHODS = ("auto", "sj", "isj", "ucv", "silverman", "stabilized")
SIZES = (50, 100, 400, 1600)
SEED = 1991


def random_mixtures(count):
    r = np.random.default_rng(SEED)
    for parts in r.integers(2, 7, count):
        sds = np.exp(r.uniform(np.log(0.08), 0, parts))
        terms = zip(r.dirichlet(np.full(parts, 2.0)), r.uniform(-3, 3, parts), sds, strict=True)
        yield known_density(" + ".join(f"{w:.4f} N({mean:.3f}, {sd:.3f})" for w, mean, sd in terms))


def ratios(density, n, samples, unanswered):
    """A method is judged on the samples for which it has an answer."""
    truth = truth_of(density)
    fixed = truth.mise_optimum(n).h * np.geomspace(0.7, 1 / 0.7, 25)
    errors = np.full((samples, len(METHODS) + len(fixed)), np.nan)
    for replication, row in enumerate(errors):
        sample = kc.Sample(density.draw(n, SEED, replication))
        answers = [attempt(prepare(sample), name) for name in METHODS]
        h = np.r_[[np.nan if isinstance(answer, NoAnswer) else answer.value for answer in answers], fixed]
        row[~np.isnan(h)] = truth.ise(sample)(h[~np.isnan(h)])
    found = []
    for name, column in zip(METHODS, errors.T, strict=False):
        has_answer = ~np.isnan(column)
        unanswered[name] += int(np.sum(~has_answer))
        found.append(column[has_answer].mean() / errors[has_answer, len(METHODS) :].mean(axis=0).min())
    return found


def print_table(head, rows):
    for row in (head, ["---"] * len(head), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def study(title, densities, samples):
    unanswered = Counter()
    table = np.array([[ratios(density, n, samples, unanswered) for density in densities] for n in SIZES])
    print(f"{title}, {samples} samples each: geometric mean (worst density)\n")
    means, worst = np.exp(np.log(table).mean(axis=1)), table.max(axis=1)
    cells = [
        [f"{m:.3f} ({w:.2f})" for m, w in zip(*pair, strict=True)] for pair in zip(means, worst, strict=True)
    ]
    print_table(
        ["n", *(f"`{name}`" for name in METHODS)], [[n, *row] for n, row in zip(SIZES, cells, strict=True)]
    )
    missing = ", ".join(f"`{name}` {count}" for name, count in unanswered.items() if count) or "none"
    print(f"Samples with no answer, of {len(SIZES) * len(densities) * samples:,}: {missing}.\n")
    rows = [[d.label, *(f"{v:.2f}" for v in table[:, k, 0])] for k, d in enumerate(densities)]
    print_table(["`auto` by density", *(f"n = {n}" for n in SIZES)], rows)


def main():
    study("The 15 Marron–Wand densities", [DENSITIES[name] for name in MARRON_WAND], 200)
    others = [density for name, density in DENSITIES.items() if name not in MARRON_WAND]
    study(f"{len(others)} other densities and 10 random mixtures", [*others, *random_mixtures(10)], 100)
