"""The script for data that came from no file runs with no file."""

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.model.script import python_code

RNG = np.random.default_rng(0)
DEPTHS = RNG.normal(50, 5, 80)
CELLS = pd.DataFrame(
    {
        "depth": [None, *DEPTHS[1:]],
        "lead": [f"{value:.2f}" if value > 42 else "<42" for value in DEPTHS],
        "day": [None, *(pd.Timestamp("2024-01-01") + pd.to_timedelta(DEPTHS[1:], "D")).round("s")],
        "time": [f"{value // 10:.0f}:{value % 10 * 5:02.0f}:00" for value in DEPTHS],
        "site": ['it\'s "north"', "south"] * 40,
        "w": RNG.integers(1, 4, 80),
        "name": "Ann",
    }
).to_csv(index=False)


def results_of(text, name, **options):
    return Results(load(Recipe(source="file", file=kc.read_table(text.encode(), name=name), **options)))


def check_script(code, results):
    made = {}
    exec(code, made)
    assert made["sample"].n == results.sample.n
    assert kc.select_bandwidth(made["sample"]).value == pytest.approx(
        results.of_selector("auto").h, rel=1e-12
    )


@pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pasted cells", {"column": "depth", "where": ("site", 'it\'s "north"'), "weights": "w"}),
        ("pasted cells", {"column": "lead", "leave_out": ("censored",)}),
        ("standard input", {"column": "day"}),
        ("<stdin>", {"column": "time"}),
        ("Your points", {"column": "depth", "counts": "w"}),
    ],
)
def test_it_holds_the_columns_in_use_and_no_other(name, options):
    results = results_of(CELLS, name, **options)
    code = python_code(results)
    assert "Ann" not in code
    check_script(code, results)


def test_many_values_or_a_report_ask_for_a_path(tmp_path):
    text = "\n".join(["v", *map(str, RNG.normal(size=10_001))])
    (tmp_path / "saved.txt").write_text(text)
    results = results_of(text, "pasted cells")
    code, line = python_code(results), "path = 'pasted cells'  # change this"
    assert line in code
    check_script(code.replace("'pasted cells'", repr(str(tmp_path / "saved.txt"))), results)
    assert line in python_code(results_of("v\n1\n4\n9", "pasted cells"), may_hold_data=False)


def test_a_file_is_read_by_its_name():
    assert "x = kc.read_table('v.csv').frame" in python_code(results_of("v\n1\n4\n9", "v.csv"))
