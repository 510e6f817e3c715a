import numpy as np
import pytest

import kernelcore as kc
from kernelcore.selectors import SELECTORS
from tests.reference import each_row, old_faithful, sample_of

TOLERANCE = dict.fromkeys(("ucv", "bcv", "stabilized", "silverman"), 0.002) | dict.fromkeys(
    ("oscv", "refined-plugin", "mix1", "mix2", "mix3", "likelihood-cv"), 0.01
)


@each_row
def test_every_selector_matches_its_pinned_value(row, request):
    sample = sample_of(row, request)
    assert set(row["bandwidth"]) == set(SELECTORS) - {"auto"}
    for name, expected in row["bandwidth"].items():
        if expected is None:
            with pytest.raises(kc.NoSelectionError):
                kc.select_bandwidth(sample, name)
        else:
            found = kc.select_bandwidth(sample, name).value
            assert found == pytest.approx(expected, rel=TOLERANCE.get(name, 0.005)), name


@each_row
def test_every_local_minimum_is_reported(row, request):
    sample = sample_of(row, request)
    for name in ("ucv", "bcv"):
        if expected := row[f"{name}_minima"]:
            selection = kc.select_bandwidth(sample, name)
            assert selection.minima == pytest.approx(expected, rel=0.002)
            assert ("several-minima" in {note.code for note in selection.notes}) == (len(expected) > 1)


@each_row
def test_size_rounding_step_and_cutoffs(row, request):
    sample = sample_of(row, request)
    assert (sample.n, sample.resolution) == (row["n"], pytest.approx(row["resolution"]))
    for c, expected in row["cutoff"].items():
        assert kc.periodogram(sample, int(c)).cutoff == pytest.approx(expected, rel=0.002)


@each_row
def test_compare_holds_each_answer_or_its_reason(row, request):
    table = kc.compare(sample_of(row, request))
    assert list(table.index) == list(SELECTORS)
    for name, expected in row["bandwidth"].items():
        assert table.bandwidth[name] == pytest.approx(expected or np.nan, rel=0.01, nan_ok=True)
        assert bool(table.reason[name]) == (expected is None)


@pytest.mark.parametrize("alias", ["oscv-left", "oscv-right", "do-validation"])
def test_one_sided_criteria_are_one_method(alias):
    x = old_faithful()
    assert kc.select_bandwidth(x, alias).value == kc.select_bandwidth(x, "oscv").value
