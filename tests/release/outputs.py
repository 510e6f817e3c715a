"""The shape of what the command prints and of the library's tables, which `surface` records."""

import csv
import io
import json
import tempfile
from contextlib import redirect_stdout
from functools import cache, partial
from pathlib import Path

import numpy as np

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.simulation import PRESETS, run_plan

JSON_LINES = [
    "estimate newcomb",
    "estimate {folder}/zeros.csv",
    "estimate {folder}/dates.csv",
    "estimate rivers --lower 0 --scale log",
    "select newcomb",
    "select penguins --by species",
    "select faithful_272 --versus waiting_min",
    "diagnose old_faithful_107",
    "diagnose penguins --by species --each",
    "diagnose newcomb --tool r",
    "diagnose newcomb --histogram numpy",
    "simulate normal --n 50 --method sj,hist:wand,estimate --replications 2",
    "simulate --preset chiu-table-1 --replications 1",
    "simulate --preset jin-table-1 --replications 1",
    "adaptive newcomb",
    "adaptive hills --predictor dist_miles",
]
CSV_LINES = [
    "estimate newcomb -o {folder}/out.csv",
    "simulate normal --n 50 --method sj --replications 2 --runs {folder}/out.csv",
]


def _run(line):
    """What the command prints, and what it writes to out.csv."""
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as printed:
        values = np.random.default_rng(0).normal(50, 8, 100)
        dates = np.datetime64("2024-01-01") + values.astype(int)
        Path(folder, "zeros.csv").write_text("\n".join(map(str, ["x", *values, *[0] * 50])))
        Path(folder, "dates.csv").write_text("\n".join(map(str, ["day", *dates])))
        (written := Path(folder, "out.csv")).touch()
        assert main([word.format(folder=folder) for word in line.split()]) == 0
        return printed.getvalue(), written.read_text(encoding="utf-8")


def _leaves(value, path=""):
    """Each innermost value's path, such as "notes[].code", and its type. A null has none."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        yield path, "list"
        for item in value:
            yield from _leaves(item, f"{path}[]")
    elif value is None:
        yield path, ""
    else:
        yield path, "number" if type(value) in (int, float) else type(value).__name__


def _json_keys(line):
    printed, _ = _run(f"{line} --json")
    return dict(sorted(_leaves(json.loads(printed))))  # sorted, so that a type outranks another row's null


def _csv_columns(line):
    _, written = _run(line)
    return next(csv.reader(io.StringIO(written)))


def _faithful():
    return kc.load_example("faithful_272")


def _groups():
    penguins = kc.load_example("penguins")
    return kc.by_group(penguins["flipper_length_mm"], penguins["species"], permutations=99)


@cache
def _study():
    return kc.simulate("normal", 50, "sj", replications=2, seed=1)


@cache
def _preset(name):
    return run_plan(PRESETS[name].resized(1, None))


TABLES = {
    "compare": lambda: kc.compare(_faithful()["eruptions_min"]),
    "Modes.table": lambda: kc.find_modes(_faithful()["eruptions_min"]).table,
    "Groups.table": lambda: _groups().table,
    "Study.runs": lambda: _study().runs,
    "Study.summary": lambda: _study().summary,
    "AdaptiveStudy.runs": lambda: _preset("jin-table-1").runs,
    "AdaptiveStudy.summary": lambda: _preset("jin-table-1").summary,
}


def _columns(make):
    table = make()
    return [table.index.name, *table]


KEYS = {line: partial(_json_keys, line) for line in JSON_LINES}
COLUMNS = {line: partial(_csv_columns, line) for line in CSV_LINES} | {
    name: partial(_columns, make) for name, make in TABLES.items()
}
