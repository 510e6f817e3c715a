"""A large sample that is counted into cells must answer as its sorted values do."""

import copy
import pickle
import tracemalloc
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore._base.results import source_of
from kernelcore._engine.counting.chunks import LARGE, CellGrid, draw_subsample, in_chunks
from kernelcore._engine.counting.distinct import count_repeats
from kernelcore.plotting.results import _CHARTS
from kernelcore.sample import prepare, prepare_unsorted
from tests.direct import phi
from tests.large_samples import KINDS, arguments, by_sorting, disagreement

N = 10**6
pytestmark = pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")


def slow_except(kinds, *quick):
    return [pytest.param(kind, marks=() if kind in quick else pytest.mark.slow) for kind in kinds]


@pytest.fixture(scope="module")
def normal():
    return np.random.default_rng(0).normal(size=LARGE)


@pytest.mark.parametrize("kind", slow_except(KINDS, "normal", "rounded", "point mass", "weights", "boundary"))
def test_each_kind_gets_the_same_notes_and_bandwidth_as_by_sorting(kind):
    given = arguments(kind, N)
    sample, exact = kc.Sample(**given), by_sorting(given)
    assert sample.notes == exact.notes
    assert sample.n == exact.n
    if prepare_unsorted(sample).is_counted:
        assert kc.select_bandwidth(sample).value == pytest.approx(kc.select_bandwidth(exact).value, rel=0.005)
    else:
        support = prepare_unsorted(sample).support
        assert np.array_equal(support.points, exact.support.points)
        assert np.allclose(support.all_masses, exact.support.all_masses, rtol=1e-12, atol=0)


@pytest.mark.parametrize(
    "kind", slow_except(["normal", "claw", "Student's t", "missing", "mild weights", "serial"], "claw")
)
def test_every_selector_agrees_with_sorting(kind):
    found = disagreement(arguments(kind, N, seed=1))
    assert found.worst < 0.005
    assert found.same_notes
    assert len(found.sorted_for) <= 1


@pytest.mark.parametrize("kind", ["normal", "far outlier", "missing", "weights", "whole numbers", "cents"])
def test_a_curve_needs_no_sort(kind):
    given, lengths = arguments(kind, N), []

    def recorded(sort):
        return lambda values, *more, **options: lengths.append(len(values)) or sort(values, *more, **options)

    with patch("numpy.sort", recorded(np.sort)), patch("numpy.argsort", recorded(np.argsort)):
        kc.density(kc.Sample(**given))
    assert 0 < max(lengths) < N / 20


@pytest.mark.parametrize("kind", ["normal", "rounded", "point mass", "boundary"])
def test_the_subsample_is_drawn_once_however_the_support_is_built(kind):
    with patch("kernelcore._engine.counting.build.draw_subsample", wraps=draw_subsample) as draw:
        kc.Sample(**arguments(kind, LARGE)).quantile(0.5)
    assert draw.call_count == 1


@pytest.mark.parametrize(("n", "scale"), [(200, "linear"), (200, "auto"), (200, "asinh"), (LARGE, "log")])
def test_compare_prepares_a_sorted_sample_once(normal, n, scale):
    with patch("kernelcore.sample.prepare", wraps=prepare) as prepared:
        kc.compare(kc.Sample(np.exp(normal[:n])), scale=scale)
    assert prepared.call_count == 1


def test_a_curve_takes_little_memory():
    x = np.random.default_rng(0).normal(size=4 * N)
    kc.density(x[:1000])
    tracemalloc.start()
    kc.density(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 3


@pytest.mark.parametrize(("h", "is_counted"), [(0.1, True), (0.01, True), (0.001, False), (1e-5, False)])
def test_a_curve_matches_the_direct_sum_however_narrow(normal, h, is_counted):
    places = np.array([-4.0, -1.0, 0.0, 0.3, 2.5])
    direct = np.array([phi(place - normal, h).mean() for place in places])
    curve = kc.density(normal, h, at=places)
    assert source_of(curve)[0].is_counted == is_counted
    assert curve.y == pytest.approx(direct, abs=1e-3 * direct.max())
    assert curve.pdf(places) == pytest.approx(curve.y)


@pytest.mark.parametrize("where", ["in the bulk", "in a tail"])
def test_a_narrow_spike_is_not_lost(where):
    r = np.random.default_rng(0)
    x = r.permutation(np.r_[r.normal(size=N - 1800), r.normal(0.5 if "bulk" in where else 6, 2e-5, 1800)])
    found, exact = (kc.select_bandwidth(each, "ucv") for each in (x, prepare(x)))
    assert exact.minima[0] < 0.001
    assert found.minima == pytest.approx(exact.minima, rel=0.005)


@pytest.mark.parametrize("options", [{"bounds": (-9, 9)}, {"kernel": "epanechnikov"}, {"scale": "asinh"}])
def test_options_agree_with_sorting(normal, options):
    found, exact = (kc.density(each, "sj", **options) for each in (normal, prepare(normal)))
    assert found.bandwidth == pytest.approx(exact.bandwidth, rel=0.001)
    assert found.y == pytest.approx(exact.pdf(found.x), abs=1e-3)


def test_bounds_are_checked_against_the_exact_extremes():
    x = np.random.default_rng(0).random(LARGE)
    assert kc.density(x, 0.01, bounds=(x.min(), x.max())).y == pytest.approx(1, abs=0.06)
    with pytest.raises(kc.DataError, match="below the lower bound"):
        kc.density(x, 0.01, bounds=(np.nextafter(x.min(), 1), None))


def test_what_must_be_exact_still_is(normal):
    sample = kc.Sample(normal)
    assert sample.quantile(0.3) == pytest.approx(np.quantile(normal, 0.3), rel=1e-12)
    assert sample.std == pytest.approx(normal.std(ddof=1), rel=1e-12)
    bars = kc.histogram(sample, 0.01)
    assert bars.heights == pytest.approx(np.histogram(normal, bars.edges, density=True)[0], rel=1e-9)
    assert kc.Sample(np.round(normal, 6)).resolution == pytest.approx(1e-6)


def test_changing_the_array_afterwards_changes_nothing(normal):
    def drawn(selection):
        return _CHARTS["selection"](selection).marks[0].y

    x = normal.copy()
    sample, curve, parts = kc.Sample(x), kc.density(x), kc.select_bandwidth(x, "partitioned-cv")
    before = curve.pdf(0.5), drawn(parts)
    x[:] = np.arange(len(x))
    assert sample.quantile(0.5) == pytest.approx(np.median(normal))
    assert curve.pdf(0.5) == before[0]
    assert np.array_equal(drawn(parts), before[1])


@pytest.mark.parametrize("method", ["auto", "ucv", "icv", "likelihood-cv", "silverman"])
def test_a_selection_draws_as_by_sorting(normal, method):
    found, exact = (
        _CHARTS["selection"](kc.select_bandwidth(each, method)) for each in (normal, prepare(normal))
    )
    for ours, theirs in zip(found.marks, exact.marks, strict=True):
        assert ours.x == pytest.approx(theirs.x, rel=0.005)
        assert ours.y == pytest.approx(
            theirs.y, rel=0.02, abs=0.02 * np.nanmax(np.abs(theirs.y)), nan_ok=True
        )


def test_a_counted_sample_can_be_copied_and_pickled(normal):
    sample = kc.Sample(normal)
    for twin in (copy.deepcopy(sample), pickle.loads(pickle.dumps(sample))):
        assert kc.select_bandwidth(twin).value == kc.select_bandwidth(sample).value
        assert twin.quantile(0.5) == pytest.approx(np.median(normal))
    curve = kc.density(normal)
    assert pickle.loads(pickle.dumps(curve)).cdf(0.0) == curve.cdf(0.0)


@pytest.mark.parametrize(("factor", "shift"), [(1e-150, 0), (1e150, 0), (3, 1e9), (-1, 0)])
def test_units_do_not_matter(normal, factor, shift):
    h = kc.select_bandwidth(factor * normal + shift).value
    assert h == pytest.approx(abs(factor) * kc.select_bandwidth(normal).value, rel=1e-4)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_scale_of_weights_does_not_matter(normal, scale):
    weights = np.random.default_rng(1).random(len(normal))
    plain, scaled = (kc.Sample(normal, weights=each * weights) for each in (1, scale))
    assert prepare_unsorted(scaled).is_counted
    assert kc.select_bandwidth(scaled).value == pytest.approx(kc.select_bandwidth(plain).value, rel=1e-9)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda x: {"values": np.full_like(x, np.nan)}, "missing or infinite"),
        (lambda x: {"values": np.ones_like(x)}, "values equal 1"),
        (lambda x: {"values": np.r_[x, 1e305]}, "beyond ±1e300"),
        (lambda x: {"values": np.r_[np.round(x), -1e305]}, "beyond ±1e300"),
        (lambda x: {"values": x, "weights": np.r_[np.ones(len(x) - 1), -1]}, "negative"),
        (lambda x: {"values": x, "weights": np.r_[np.ones(len(x) - 1), 1e30]}, "all the weight"),
    ],
)
def test_unusable_data_are_refused_at_once(normal, spoil, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.Sample(**spoil(normal))


@settings(max_examples=25)
@given(
    step=st.sampled_from([1.0, 0.1, 0.514444, 1e-12, 1e15]),
    spread=st.sampled_from([0.7, 30, 1000]),
    strays=st.lists(st.floats(), max_size=20),
    in_order=st.booleans(),
)
def test_repeats_are_counted_exactly(step, spread, strays, in_order):
    r = np.random.default_rng(len(strays))
    x = step * np.round(r.normal(0, spread, 100_000))
    x[r.integers(0, len(x), len(strays))] = strays
    x = np.sort(x) if in_order else x
    values, counts = np.unique(x[np.isfinite(x)], return_counts=True)
    found = count_repeats(x, draw_subsample(x).values)
    assert np.array_equal(found.values, values)
    assert np.array_equal(found.counts, counts)


@given(st.lists(st.floats(), min_size=1, max_size=30), st.floats(-5, 5))
def test_each_value_goes_to_its_nearest_cell_or_beyond_the_grid(values, start):
    x, grid = np.array(values), CellGrid(start, 0.25, 40)
    ((_, cells, beyond),) = in_chunks(x, grid)
    with np.errstate(over="ignore", invalid="ignore"):
        place = (x - start) / grid.width
    inside = cells < grid.size
    assert np.array_equal(beyond, np.flatnonzero(~inside))
    assert np.all(np.abs(place[inside] - cells[inside]) <= 0.5)
    assert not np.any((place[beyond] > -0.25) & (place[beyond] < grid.size - 0.5))


@pytest.mark.parametrize("method", ["ucv", "contrast", "likelihood-cv"])
def test_a_large_sample_has_no_jump_in_its_criterion_from_one_grid_to_the_next(method):
    sample = kc.Sample(np.random.default_rng(0).standard_t(8, size=N))
    h = np.geomspace(0.035, 0.075, 60)
    bends = np.diff(kc.criterion(sample, method, h), 2)
    # A jump shows as a bend one way and then the other, far larger than the criterion's own.
    assert np.abs(np.diff(bends)).max() < 0.3 * np.abs(bends).max()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: np.r_[x, x[:3000]],
        lambda x: np.r_[x, np.full(60, -999.0)],
        lambda x: np.r_[x, np.full(120, 0.25)],
    ],
    ids=["a few rows twice", "a code in a tail", "one value in the bulk"],
)
def test_ties_too_few_for_the_subsample_still_call_for_a_sort(normal, spoil):
    assert not prepare_unsorted(spoil(normal)).is_counted
