"""Programs test a note's code and its doubt. Its message may change."""

import ast
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main

NORMAL = np.random.default_rng(0).normal(50, 8, 400)
SKEWED = np.random.default_rng(0).lognormal(0, 2, 400)
WAITS = np.random.default_rng(0).exponential(size=400)
DAYS = np.datetime64("2024-01-01") + NORMAL.astype(int)
HALVES = np.repeat(["a", "b"], 200)
FAITHFUL = kc.load_example("old_faithful_107")
WEIGHTED = kc.Sample(NORMAL, weights=1 + WAITS)

# Each code with a call whose result has that note, and whether the note is a doubt there.
OF_RESULTS = {
    "dropped": (lambda: kc.Sample([*NORMAL, None]), False),
    "time-unit": (lambda: kc.Sample(DAYS), False),
    "wrapped": (lambda: kc.Sample([*NORMAL, 999], period=360), True),
    "circular": (lambda: kc.Sample((4 * NORMAL + 160) % 360), False),
    "discrete": (lambda: kc.Sample([1, 2, 2, 3] * 20), True),
    "small-sample": (lambda: kc.Sample(NORMAL[:8]), True),
    "outliers": (lambda: kc.Sample([*NORMAL, 9999]), False),
    "heavy-tail": (lambda: kc.Sample(SKEWED), False),
    "boundary": (lambda: kc.Sample(WAITS), False),
    "rounded": (lambda: kc.Sample(5 * np.round(NORMAL / 5)), False),
    "converted-units": (lambda: kc.Sample(np.round(2.54 * np.round(np.tile(NORMAL, 3) / 2.54))), False),
    "point-mass": (lambda: kc.Sample([*NORMAL, *[0] * 100]), True),
    "cap": (lambda: kc.Sample(np.minimum(NORMAL, 60)), False),
    "heaped": (lambda: kc.Sample(np.r_[NORMAL[:200], 5 * np.round(NORMAL[200:] / 5)]), False),
    "serial": (lambda: kc.Sample(np.cumsum(NORMAL - 50)), True),
    "classes": (lambda: kc.Sample.from_classes([0, 10, 20, 40], [5, 19, 8]), False),
    "scale": (lambda: kc.density(SKEWED, scale="log"), False),
    "converted": (lambda: kc.select_bandwidth(NORMAL, "isj", kernel="uniform"), False),
    "several-minima": (lambda: kc.select_bandwidth(FAITHFUL, "bcv"), False),
    "asymptotic-error": (lambda: kc.select_bandwidth(FAITHFUL, "ucv"), False),
    "zero-iqr": (lambda: kc.select_bandwidth([*NORMAL[:20], *[50] * 80], "silverman"), True),
    "signal-beyond-cutoff": (lambda: kc.select_bandwidth(np.r_[NORMAL, NORMAL + 60], "stabilized"), True),
    "no-cutoff": (lambda: kc.periodogram([0, 1]), True),
    "uneven-bins": (lambda: kc.histogram(np.round(NORMAL), 1.5), True),
    "unsure": (lambda: kc.diagnose(NORMAL[:12]), True),
    "ucv-against-bcv": (lambda: kc.diagnose(FAITHFUL), False),
    "no-ucv": (lambda: kc.diagnose(5 * np.round(NORMAL / 5)), False),
    "scale-dependent": (lambda: kc.find_modes(np.r_[SKEWED**0.5, 90 * SKEWED**0.5], scale="log"), False),
    "code-draws": (lambda: kc.check_plot(SKEWED, "r"), False),
    "weights-ignored": (lambda: kc.check_histogram(WEIGHTED, "r"), True),
    "tied": (lambda: kc.adaptive_location(np.round(NORMAL / 10)), True),
    "asymmetric": (lambda: kc.adaptive_location(WAITS), True),
    "correlated": (lambda: kc.density_2d(NORMAL, NORMAL + WAITS), True),
    "unlabelled": (lambda: kc.by_group(NORMAL, pd.Series([None, *HALVES[1:]]), permutations=99), False),
    "weighted-test": (lambda: kc.by_group(NORMAL, HALVES, weights=1 + WAITS, permutations=99), False),
}
# Each code with a file that gets that note, and whether the note is a doubt there.
OF_FILES = {
    "ambiguous-decimal": ("a;b\n1,234;x\n2,345;y\n", True),
    "ambiguous-header": ("2019,2020\n1.5,2.5\n3.5,4.5\n", True),
    "ambiguous-date": ("day\n01/02/2024\n03/04/2024\n", True),
    "ambiguous-time": ("time\n9:30\n10:15\n", True),
    "two-digit-year": ("day\n21/02/24\n23/04/24\n", True),
    "left-out": ("x\n1\n2\n3\n4\n5\nsix\n7\n8\n9\n10\n", True),
    "censored": ("x\n<1\n2\n3\n<1\n5\n6\n7\n8\n", True),
    "flags": ("x\n1.5*\n2.5\n3.5\n", True),
    "magnitudes": ("x\n1.5k\n2.5M\n3.5k\n", True),
    "plus-minus": ("x\n1.5 ± 0.1\n2.5 ± 0.2\n", False),
    "counts": ("length,count\n10,1\n11,3\n12,8\n13,2\n", True),
    "class-table": ("Age,Frequency\n10-19,5\n20-29,19\n30-39,3\n", False),
    "open-class": ("Age,Frequency\n10-19,5\n20-29,19\n30+,3\n", True),
    "no-header": ("1.5,2.5\n3.5,4.5\n5.5,1.5\n", True),
    "ragged-rows": ("a,b\n1,2\n3,4,5\n6,7\n8,9\n", True),
    "short-rows": ("a,b,c\n1,2,3\n4,5\n6,7,8\n9,1,2\n", True),
    "abridged": ("array([1.5, 2.5, 3.5, ..., 7.5, 8.5, 9.5])", True),
    "units": ("x\n$1.50\n$2.50\n", False),
    "title": ("Field trial\n\na,b\n1,2\n3,4\n", False),
    "comments": ("a,b\n1,2\n# a remark\n3,4\n", False),
    "row-names": ('"a" "b"\n"1" 1.5 2\n"2" 3.5 4\n', False),
    "missing": ("x\n1.5\nNA\n2.5\n", False),
    "empty-rows": ("a,b\n1,2\n,\n3,4\n", False),
    "total-row": ("name,x\na,1\nb,2\nTotal,3\n", False),
    "footer": ("a,b\n1,2\n3,4\n5,6\n\nSource: a survey\n", False),
    "units-row": ("length,mass\ncm,kg\n1,2\n3,4\n", False),
    "one-row": ("1.5,2.5,3.5,4.5", False),
    "renamed": ("a,a\n1,2\n3,4\n", False),
    "time-zone": ("at\n2024-01-01T10:00:00+02:00\n2024-01-02T11:00:00+02:00\n", False),
}
# These need rarer data.
OTHERS = [
    "ambiguous-layout", "ambiguous-separator", "below-resolution", "code-crops", "counts-repeated", "cycle",
    "empty-classes", "encoding", "error-cells", "fine-structure", "finer-than-wand", "groups-left-out",
    "mass-drawn", "missing-codes", "missing-letters", "mixed-units", "no-bcv", "no-picture", "numpy-version",
    "off-grid", "origin", "overfitted", "own-scale", "possible-total", "precision", "quotes",
    "resolution-limit", "sheet", "short-header", "skipped-fields", "small-group", "sorted-rows", "subtotal",
    "ties", "tool-stops", "tool-unit", "uniform", "unsaved-formulas", "unused-classes", "value-labels",
    "wrapped-list",
]  # fmt: skip


def doubts(result):
    return {note.code: note.doubt for note in result.notes}


@pytest.mark.parametrize("code", OF_RESULTS)
def test_a_result_keeps_its_note(code):
    call, doubt = OF_RESULTS[code]
    assert doubts(call())[code] is doubt


@pytest.mark.parametrize("code", OF_FILES)
def test_a_file_keeps_its_note(code):
    text, doubt = OF_FILES[code]
    assert doubts(kc.read_table(text.encode()))[code] is doubt


@pytest.mark.parametrize(
    ("line", "code"), [("diagnose penguins", "explained"), ("select stackloss", "no-answer")]
)
def test_the_command_keeps_its_own_notes(line, code, capsys):
    assert main([*line.split(), "--json"]) == 0
    assert code in {note["code"] for note in json.loads(capsys.readouterr().out)["notes"]}


def test_no_other_code_has_left_the_source():
    files = Path(kc.__file__).parent.rglob("*.py")
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    assert set(OTHERS) - {node.value for node in nodes if isinstance(node, ast.Constant)} == set()
