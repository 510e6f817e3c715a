"""Tables of classes: the histogram keeps to them, and no curve or mode shows their edges."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import kernelcore as kc
from kernelcore._base.notes import Note
from kernelcore.diagnosis.bumps import peaks
from kernelcore.model.dataset import dataset_of
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from kernelcore.sample import prepare_classes

TABLES = {
    "normal": (stats.norm(50, 12), [0, 20, 30, 35, 40, 45, 50, 60, 80, 100]),
    "incomes": (stats.lognorm(0.8, scale=40), [0, 10, 15, 25, 35, 50, 75, 100, 150, 200, 500]),
    "even": (stats.gamma(5, scale=6), range(0, 101, 10)),
}


def table(name, n):
    law, edges = TABLES[name]
    edges = np.array(edges, dtype=float)
    shares = np.diff(law.cdf(edges))
    return law, edges, np.random.default_rng(0).multinomial(n, shares / shares.sum())


def codes(result):
    return {note.code for note in result.notes}


def test_the_histogram_and_the_bars_behind_a_curve_are_the_classes():
    edges, counts = np.array([0, 1, 10, 20, 25, 60, 61]), np.array([0, 18, 0, 40, 35, 7])
    sample = kc.Sample.from_classes(edges, counts)
    bars = kc.histogram(sample)
    assert (sample.n, repr(sample)) == (100, "Sample(n=100, from 0 to 61)")
    for drawn_edges, heights in ((bars.edges, bars.heights), Results(dataset_of(sample)).of_sample.bars):
        assert drawn_edges.tolist() == edges.tolist()
        assert heights == pytest.approx(counts / 100 / np.diff(edges))


def test_a_width_that_is_asked_for_is_drawn():
    sample = kc.Sample.from_classes([0, 10, 20, 40], [10, 30, 60])
    assert kc.histogram(sample, 20).heights == pytest.approx([0.02, 0.03])


def test_on_the_log_scale_each_class_keeps_its_share():
    _, edges, counts = table("incomes", 5000)
    sample = kc.Sample.from_classes(edges, counts)
    bars = kc.histogram(sample, scale="log")
    assert bars.edges[1:] == pytest.approx(np.log(edges[1:]))
    assert bars.heights * np.diff(bars.edges) == pytest.approx(counts / 5000)
    assert len(kc.diagnose(sample, scale="log").modes) == 1


@pytest.mark.parametrize("n", [5000, 10**9])
@pytest.mark.parametrize("name", TABLES)
def test_curves_and_modes_do_not_show_the_edges(name, n):
    law, edges, counts = table(name, n)
    sample = kc.Sample.from_classes(edges, counts)
    for curve in (kc.density(sample), kc.estimate(sample)):
        assert len(peaks(curve.y)) == 1
        assert np.trapezoid(np.abs(curve.y - law.pdf(curve.x)), curve.x) < 0.06
    assert kc.find_modes(sample).likely == 1
    assert codes(sample) <= {"classes", "boundary"}


def test_real_modes_are_found_even_across_empty_classes():
    for counts in ([10, 200, 300, 40, 250, 200, 10], [100, 300, 0, 0, 0, 300, 100]):
        sample = kc.Sample.from_classes([0, 10, 20, 30, 45, 55, 65, 90], counts)
        assert kc.find_modes(sample).supported == 2
        assert kc.diagnose(sample).grades == ("supported", "supported")


def test_a_wide_class_with_a_large_count_is_no_mode():
    sample = kc.Sample.from_classes([0, 1, 2, 3, 13, 14, 15], [5000, 4000, 3000, 15000, 500, 300])
    assert kc.find_modes(sample).likely == kc.diagnose(sample).supported_count == 1


def test_large_counts_are_not_repeated_in_memory():
    _, edges, counts = table("incomes", 10**12)
    tracemalloc.start()
    sample = kc.Sample.from_classes(edges, counts)
    kc.density(sample), kc.histogram(sample)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sample.n == 10**12
    assert peak < 50e6


def test_units_do_not_matter():
    _, edges, counts = table("normal", 500)
    h = kc.select_bandwidth(kc.Sample.from_classes(edges, counts)).value
    for unit in (1e-100, 1e100):
        moved = kc.Sample.from_classes(unit * (edges - 7), counts)
        assert kc.select_bandwidth(moved).value / unit == pytest.approx(h, rel=1e-3)


def test_open_classes_are_closed_with_a_doubt():
    sample = kc.Sample.from_classes([-np.inf, 5, 15, 25, np.inf], [3, 9, 8, 2])
    with pytest.warns(kc.KernelcoreWarning, match="class is open"):
        assert kc.histogram(sample).edges.tolist() == [0, 5, 15, 25, 45]


def test_edges_may_be_dates():
    edges = np.array(["2024-01-01", "2024-02-01", "2024-03-01", "2024-07-01"], dtype="datetime64[D]")
    sample = kc.Sample.from_classes(edges, [10, 30, 20])
    assert sample.time_unit == "days"
    assert np.diff(kc.histogram(sample).edges).tolist() == [31, 29, 122]


def test_the_readers_notes_and_the_classes_survive_a_pickle_and_a_scale():
    note = Note("guess", "The reader guessed.")
    sample = pickle.loads(pickle.dumps(prepare_classes([1, 2, 4, 8], [5, 9, 4], "size", [note])))
    assert (sample.name, kc.histogram(sample).edges.tolist()) == ("size", [1, 2, 4, 8])
    assert note in kc.density(sample, scale="log").notes


def test_the_script_makes_the_same_sample():
    sample = kc.Sample.from_classes(*table("normal", 300)[1:])
    made = {}
    exec(python_code(Results(dataset_of(sample))), made)
    assert made["heights"] == pytest.approx(kc.density(sample).y)
    assert made["bars"].edges.tolist() == TABLES["normal"][1]


def test_no_other_tool_can_have_drawn_the_values():
    with pytest.raises(kc.DataError, match="no single values"):
        kc.check_plot(kc.Sample.from_classes([0, 1, 2], [1, 1]), "seaborn")


def test_every_selector_answers_or_says_why_not():
    answers = kc.compare(kc.Sample.from_classes(*table("normal", 300)[1:]))
    assert "no single values" in answers.reason["likelihood-cv"]
    assert answers.bandwidth[["auto", "sj", "ucv", "stabilized"]].between(2.5, 6).all()


@pytest.mark.parametrize(
    ("edges", "counts", "cause"),
    [
        ([0, 1, 2], [1, 2, 3], "one more edge"),
        ([], [], "one more edge"),
        ([0, 2, 1], [1, 2], "above the one before"),
        ([0, np.nan, 2], [1, 2], "missing"),
        ([0, 1, 2], [1, -2], "negative"),
        ([0, 1, 2], [1, None], "missing"),
        ([0, 1, 2], [0.4, 0.6], "whole numbers"),
        ([0, 1, 2], [0, 7], "Fewer than two classes"),
        ([0, 1, 2], [1e18, 1e18], "more than 1e18"),
        ([-np.inf, 0, np.inf], [1, 2], "two finite edges"),
        ([1, 1 + 1e-15, 2], [1, 2], "too close"),
        (["0-9", "10-19", "20+"], [1, 2], "text"),
    ],
)
def test_a_faulty_table_is_refused(edges, counts, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.Sample.from_classes(edges, counts)


def test_a_table_stays_on_its_own_scale_unless_its_classes_widen_greatly():
    ages = kc.Sample.from_classes([10, 20, 30, 40, 60, 100], [50, 120, 90, 60, 30])
    incomes = kc.Sample.from_classes([5, 10, 20, 40, 80, 160, 500], [50, 160, 290, 280, 150, 60])
    assert (kc.estimate(ages).scale, kc.estimate(incomes).scale) == ("linear", "log")
