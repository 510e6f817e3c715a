"""A program written against any release keeps working. Additions are allowed."""

import importlib

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.model import Explorer
from tests.release.outputs import COLUMNS
from tests.release.surface import describe, released

RELEASED = released("names")
RELEASED_COLUMNS = released("columns")
FAITHFUL = kc.load_example("old_faithful_107")


def assert_accepts_the_same_calls(now, before):
    by_name = {argument[0]: argument for argument in now}
    for position, (name, kind, default) in enumerate(before):
        if name.startswith("_"):
            continue
        assert by_name[name][1] == kind
        assert default is None or by_name[name][2] == default
        if kind == "POSITIONAL_OR_KEYWORD":
            assert now[position][0] == name
    known = {name for name, _, _ in before}
    added = [(name, kind, default) for name, kind, default in now if name not in known]
    assert [name for name, kind, default in added if default is None and not kind.startswith("VAR")] == []


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_name_is_still_offered(path):
    package_name, _, name = path.split()[1].rpartition(".")
    package = importlib.import_module(package_name)
    assert name in package.__all__
    now, before = describe(getattr(package, name)), RELEASED[path]
    assert_accepts_the_same_calls(now.get("arguments", []), before.get("arguments", []))
    for method, arguments in before.get("methods", {}).items():
        assert_accepts_the_same_calls(now["methods"][method], arguments)
    for part in ("attributes", "fields", "bases", "keys"):
        assert set(before.get(part, [])) <= set(now.get(part, []))


def test_the_explorer_keeps_its_parameters_and_results():
    explorer = Explorer(FAITHFUL, h=0.2)
    defaults = {name: explorer.param[name].default for name in ("kernel", "c", "cutoff", "methods")}
    assert defaults == {
        "kernel": "gaussian",
        "c": 3.0,
        "cutoff": None,
        "methods": ["auto", "ucv", "bcv", "stabilized"],
    }
    places, heights = explorer.estimate()
    assert np.trapezoid(heights, places) == pytest.approx(1)
    assert explorer.selection("ucv").value == pytest.approx(0.1005, rel=1e-3)
    assert explorer.periodogram().cutoff == pytest.approx(3.7296, rel=1e-3)
    assert explorer.diagnosis().verdict == "reasonable"
    assert explorer.table().equals(kc.compare(FAITHFUL))


def test_the_explorer_gives_a_reason_as_text_and_takes_a_sample():
    sample = kc.Sample(kc.known_density("gaussian").draw(400, 1, rounding=0.5))
    explorer = Explorer(sample)
    assert explorer.data is sample
    assert isinstance(explorer.selection("ucv"), str)
    assert explorer.selection("ucv").startswith("No minimum")


def test_a_sample_can_be_renamed():
    sample = kc.Sample(FAITHFUL)
    sample.name = "eruptions"
    assert repr(sample) == "Sample('eruptions', n=107, from 1.67 to 4.93)"


@pytest.mark.parametrize("table", RELEASED_COLUMNS)
def test_a_table_gains_columns_only_at_its_end(table):
    before = RELEASED_COLUMNS[table]
    assert COLUMNS[table.split(maxsplit=1)[1]]()[: len(before)] == before


def test_verdicts_and_grades_keep_their_names():
    verdicts = [kc.diagnose(FAITHFUL, h).verdict for h in (0.05, 0.2, 1)]
    assert verdicts == ["undersmoothed", "reasonable", "oversmoothed"]
    assert set(kc.diagnose(FAITHFUL, 0.05).grades) == {"supported", "could be chance"}
    assert kc.find_modes(kc.load_example("galaxies")).table["grade"][0] == "likely"


@pytest.mark.parametrize(
    "tool", ["scipy", "seaborn", "pandas", "r", "ggplot2", "statsmodels", "scikit-learn"]
)
def test_a_density_s_tool_keeps_its_name(tool):
    assert kc.check_plot(FAITHFUL, tool).used > 0


@pytest.mark.parametrize("tool", ["matplotlib", "numpy", "seaborn", "pandas", "r", "ggplot2"])
def test_a_histogram_s_tool_keeps_its_name(tool):
    assert kc.check_histogram(FAITHFUL, tool).used > 0


def test_tables_keep_their_columns():
    assert list(kc.compare(FAITHFUL))[:5] == ["family", "bandwidth", "standard_error", "notes", "reason"]
    study = kc.simulate("normal", 50, "sj", replications=2, seed=1)
    runs = {"density", "n", "method", "replication", "h", "ise", "best_h", "best_ise", "cutoff"}
    summary = {"density", "n", "method", "replications", "optimal_h", "optimal_mise", "mean", "sd", "mse"}
    summary |= {"mean_ise", "ise_se", "c1", "c2", "c3", "c4", "c5", "no_answer"}
    assert runs <= set(study.runs)
    assert summary <= set(study.summary)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: kc.select_bandwidth(FAITHFUL, "nothing"), ValueError),
        (lambda: kc.select_bandwidth(FAITHFUL, "sj", c=3), TypeError),
        (lambda: kc.select_binwidth(FAITHFUL, "fd", stages=3), TypeError),
        (lambda: kc.density(FAITHFUL, kernel="nothing"), ValueError),
        (lambda: kc.density([1.0]), kc.DataError),
        (lambda: kc.select_bandwidth([0, 1], "stabilized"), kc.NoSelectionError),
    ],
)
def test_errors_keep_their_types(call, error):
    with pytest.raises(error):
        call()
