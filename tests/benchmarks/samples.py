"""How often each note on the recording appears on real columns, and how well converted units are handled."""

from collections import defaultdict

import numpy as np

import kernelcore as kc
from tests.benchmarks._test_beds import real_columns
from tests.benchmarks.accuracy import print_table
from tests.combs import deepest_dip, rounded_twice

CODES = ("converted-units", "cap", "cycle", "serial", "discrete", "finer-than-wand")
SEED = 1300


def notes():
    columns = real_columns("development") | real_columns("held-out")
    found = defaultdict(list)
    for name, values in columns.items():
        for note in kc.histogram(values).notes:
            found["two steps" if "many of them to" in note.message else note.code].append(name)
    print(f"{len(columns)} columns\n")
    rows = [[code, len(set(found[code])), ", ".join(found[code])] for code in (*CODES, "two steps")]
    print_table(["Note", "Columns", "Which"], rows)


def converted():
    r = np.random.default_rng(SEED)
    rows = []
    for n in (500, 5000, 50_000):
        outcomes = []
        for factor in r.uniform(0.3, 3, 100):
            sample = kc.Sample(rounded_twice(r, n, factor))
            is_noted = any(note.code == "converted-units" for note in sample.notes)
            has_no_comb = deepest_dip(kc.histogram(sample), n) < 4
            outcomes.append((is_noted, kc.find_modes(sample).supported == 1, has_no_comb))
        rows.append([f"{n:,}", *(f"{share:.0%}" for share in np.mean(outcomes, axis=0))])
    print_table(["n", "Noted", "One supported mode", "No comb"], rows)


PARTS = {"notes": notes, "converted": converted}


def main():
    for part in PARTS.values():
        part()
