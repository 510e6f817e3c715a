import multiprocessing
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from kernelcore.simulation import PRESETS, run_plan, simulate


def run(**extra):
    methods = ["ucv", "stabilized:c=2", "hist:wand"]
    return simulate(["claw", "N(0, 1) + N(3, 1/2)"], 80, methods, replications=14, seed=7, **extra)


@pytest.fixture(scope="module")
def serial():
    return run().runs


@pytest.mark.parametrize("workers", [pytest.param(1, marks=pytest.mark.slow), 3])
def test_threads_give_the_same_study(serial, workers):
    with ThreadPoolExecutor(workers) as executor:
        assert run(executor=executor).runs.equals(serial)


@pytest.mark.slow
def test_processes_give_the_same_study(serial):
    jin = PRESETS["jin-table-1"].resized(replications=1)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert run(executor=executor).runs.equals(serial)
        assert run_plan(jin, executor).runs.equals(run_plan(jin).runs)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_study(serial):
    distributed = pytest.importorskip("dask.distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        # Even with no dashboard the scheduler serves status pages: keep them off the usual port.
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert run(executor=client.get_executor()).runs.equals(serial)


@pytest.mark.slow
def test_progress_counts_samples():
    seen = []
    run(progress=lambda done, total: seen.append((done, total)))
    assert len(seen) > 2
    assert seen == sorted(set(seen))
    assert seen[-1] == (28, 28)


def test_an_interrupt_cancels_the_waiting_batches():
    futures = []

    class FirstOnly(Executor):
        def submit(self, function, *arguments):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_result(function(*arguments))
            return futures[-1]

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(executor=FirstOnly(), progress=interrupt)
    assert len(futures) > 1
    assert all(future.cancelled() for future in futures[1:])


@pytest.mark.slow
def test_a_worker_loads_no_table_or_plotting_library():
    code = (
        "import sys; from kernelcore.simulation import Plan, run_batch;"
        "run_batch(Plan('normal', 50, ['ucv', 'hist:wand'], 1, 1).batches()[0]);"
        "print(*sorted({'pandas', 'panel', 'bokeh', 'dask'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
