"""A Dask column is counted where it lies, and gives the answers of the same values in memory."""

import pickle
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore._engine.counting import partitioned
from kernelcore._engine.prepared import building
from tests import large_samples

dask = pytest.importorskip("dask")
da, dd = pytest.importorskip("dask.array"), pytest.importorskip("dask.dataframe")

N = 300_000
SHARES = np.linspace(0, 1, 501)
# Weights and counts need the rows. The others have tests of their own below.
KINDS = sorted(
    set(large_samples.KINDS)
    - {"weights", "mild weights", "counts", "serial", "heavy tail", "signal finer than a cell"}
)


def in_parts(x, parts=7):
    return da.from_array(x, chunks=-(-len(x) // parts), name=False)


def codes(result):
    return {note.code for note in result.notes}


def gap_in_cdf(counted, in_memory, x):
    at = np.quantile(x[np.isfinite(x)], SHARES, method="nearest")
    return np.abs(kc.estimate(counted).cdf(at) - kc.estimate(in_memory).cdf(at)).max()


@pytest.fixture(autouse=True)
def never_gathered(request):
    """Any attempt to compute a whole column fails, unless the test is about that."""
    if "gather" in request.node.name:
        yield
        return
    error = AssertionError("The column was gathered.")
    with (
        patch.object(da.Array, "compute", side_effect=error),
        patch.object(dd.Series, "compute", side_effect=error),
    ):
        yield


@pytest.mark.parametrize(
    "kind", [k if k in ("point mass", "rounded") else pytest.param(k, marks=pytest.mark.slow) for k in KINDS]
)
def test_each_kind_of_sample_gives_the_answers_from_memory(kind):
    arguments = large_samples.arguments(kind, N)
    x = arguments.pop("values")
    counted, in_memory = kc.Sample(in_parts(x), **arguments), kc.Sample(x, **arguments)
    assert (counted.n, counted.resolution is None) == (
        in_memory.n,
        in_memory.resolution is None or "counted" in codes(counted),
    )
    assert counted.point_masses == pytest.approx(in_memory.point_masses)
    assert codes(counted) - {"counted"} == codes(in_memory)
    assert gap_in_cdf(counted, in_memory, x) < 0.001
    # Beside an edge, the cut-off lies so far out that the cells' own noise moves it.
    tolerance = 0.1 if "boundary" in codes(in_memory) else 0.005
    assert kc.select_bandwidth(counted).value == pytest.approx(
        kc.select_bandwidth(in_memory).value, tolerance
    )


@pytest.mark.slow
@pytest.mark.parametrize("is_sorted", [False, True])
@pytest.mark.parametrize("kind", ["skewed bimodal", "point mass"])
def test_ten_million_values_give_the_cdf_from_memory(kind, is_sorted):
    x = large_samples.arguments(kind, 10**7)["values"]
    x = np.sort(x) if is_sorted else np.random.default_rng(0).permutation(x)
    assert gap_in_cdf(in_parts(x, 13), x, x) < 0.001


@pytest.mark.slow
def test_a_selector_agrees_with_memory_or_says_that_it_needs_the_rows():
    x = large_samples.arguments("skewed bimodal", 10**6)["values"]
    counted = kc.Sample(in_parts(x))
    ours, theirs = kc.compare(counted)["bandwidth"], kc.compare(x)["bandwidth"]
    refused = ours.index[ours.isna()].tolist()
    assert refused == ["oscv", "partitioned-cv", "feluch-koronacki", "likelihood-cv"]
    assert ours.dropna().to_numpy() == pytest.approx(theirs.drop(refused).to_numpy(), rel=0.01)
    for work in (
        *(lambda name=name: kc.select_bandwidth(counted, name) for name in refused),
        lambda: kc.select_bandwidth(counted, "ucv", kernel="uniform"),
        lambda: kc.select_binwidth(counted, "ucv"),
    ):
        with pytest.raises(kc.NoSelectionError, match="needs the rows themselves"):
            work()
    assert kc.find_modes(counted).supported == kc.diagnose(counted).supported_count == 2
    bars = kc.histogram(counted, 0.1)
    assert bars.heights == pytest.approx(np.histogram(x, bars.edges, density=True)[0], abs=5e-4)
    assert kc.estimate(pickle.loads(pickle.dumps(counted))).cdf(0) == kc.estimate(counted).cdf(0)


@pytest.mark.slow
def test_a_long_tail_gets_its_estimate_and_a_doubt_on_one_bandwidth():
    x = large_samples.arguments("heavy tail", 10**6)["values"]
    counted = kc.Sample(in_parts(x))
    assert gap_in_cdf(counted, x, x) < 0.001
    on_log_scale = [kc.select_bandwidth(each, scale="log").value for each in (counted, x)]
    assert on_log_scale[0] == pytest.approx(on_log_scale[1], rel=0.005)
    with pytest.warns(kc.KernelcoreWarning, match="The cells that the values were counted into set this h"):
        kc.select_bandwidth(counted)


@pytest.mark.slow
def test_a_series_is_not_allowed_for_and_a_doubt_says_so():
    x = in_parts(large_samples.arguments("serial", N)["values"])
    with pytest.warns(kc.KernelcoreWarning, match=r"look like a time series.*needs the rows themselves"):
        kc.estimate(x)
    assert "serial" not in codes(kc.Sample(x, series=False))


@pytest.mark.slow
@pytest.mark.parametrize("scheduler", ["synchronous", "threads", "processes", "cluster"])
def test_every_scheduler_gives_the_same_counts(scheduler):
    x = da.random.default_rng(0).standard_normal(N, chunks=N // 6)
    expected = kc.density(x).y
    if scheduler == "cluster":
        distributed = pytest.importorskip("dask.distributed")
        with distributed.Client(n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"):
            found = kc.density(x).y
    else:
        with dask.config.set(scheduler=scheduler, num_workers=2):
            found = kc.density(x).y
    assert found.tolist() == expected.tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "period"),
    [("whole", None), ("flag", None), ("time", None), ("time", "day"), ("time", pd.Timedelta("10D"))],
)
def test_a_series_keeps_its_name_its_type_and_its_gaps(name, period):
    r = np.random.default_rng(0)
    days, hours = pd.to_timedelta(r.poisson(150, N), "D"), pd.to_timedelta(r.normal(14, 3, N), "h")
    frame = pd.DataFrame(
        {
            "whole": pd.array(r.poisson(20, N), "Int64"),
            "flag": r.random(N) < 0.3,
            "time": pd.Timestamp("2024-01-01", tz="Europe/Paris") + days + hours,
        }
    )
    frame.loc[: N // 4, ["whole", "time"]] = None  # a whole part has no values
    counted, in_memory = (kc.Sample(each[name], period=period) for each in (dd.from_pandas(frame, 5), frame))
    assert (repr(counted), counted.time_unit) == (repr(in_memory), in_memory.time_unit)
    assert [n for n in counted.notes if n.code != "counted"] == list(in_memory.notes)
    at = kc.estimate(in_memory).ppf(SHARES[1:-1])
    assert kc.estimate(counted).cdf(at) == pytest.approx(kc.estimate(in_memory).cdf(at), abs=0.001)
    assert kc.plot(dd.from_pandas(frame, 5)[name], period=period) is not None


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([0.0, 1.0, np.nan]) | st.floats(-1e6, 1e6, width=32), max_size=60),
    st.integers(1, 9),
)
@pytest.mark.slow
def test_the_counts_keep_the_size_the_ends_and_the_mean(values, parts):
    x = np.array([*values, -2.0, 3.0])
    with patch.object(building, "FEW_ROWS", 0), patch.multiple(partitioned, _KNOTS=3, _CELLS_BETWEEN_KNOTS=2):
        support = kc.Sample(in_parts(x, parts))._prepared.support
    x = x[np.isfinite(x)]
    assert (support.n, support.ends) == (len(x), (x.min(), x.max()))
    assert support.all_masses @ support.points == pytest.approx(x.mean(), abs=1e-6)


@pytest.mark.parametrize(
    ("column", "complaint"),
    [
        (np.full(N, np.nan), "All 300,000 values are missing"),
        (np.full(N, 2.5), "All 300,000 values equal 2.5"),
        (np.full(N, "a"), "holds text"),
        (np.ones((N, 2)), "several columns"),
    ],
)
def test_an_unusable_column_gets_the_usual_error(column, complaint):
    with pytest.raises(kc.DataError, match=complaint):
        kc.estimate(in_parts(column))


def test_a_few_rows_are_gathered_with_no_warning(recwarn):
    x = np.random.default_rng(0).normal(size=200)
    assert kc.select_bandwidth(in_parts(x), "partitioned-cv") == kc.select_bandwidth(x, "partitioned-cv")
    assert kc.Sample(in_parts(x)).name is None
    assert not recwarn.list


def test_what_needs_many_rows_says_so_and_gathers_only_what_fits():
    x = np.random.default_rng(0).random(N)
    with pytest.warns(kc.KernelcoreWarning, match=r"needs the rows themselves.*gathered into memory"):
        assert kc.Sample(in_parts(x), weights=x).effective_n == kc.Sample(x, weights=x).effective_n
    with pytest.raises(kc.DataError, match=r"needs the rows themselves.*would not fit in memory"):
        kc.Sample(da.ones(10**13, chunks=10**11), series=True)
