"""A billion values through a local Dask cluster, and counted columns beside the same values in memory."""

import re
import time
from pathlib import Path

import dask.array as da
import numpy as np
from dask.distributed import Client
from scipy.stats import norm

import kernelcore as kc
from tests import large_samples

BILLION = 10**9
KINDS = (
    "normal",
    "claw",
    "heavy tail",
    "distant clusters",
    "point mass",
    "cents",
    "heaped",
    "duplicated rows",
)


def peak_megabytes():
    """Linux's record of this process. That of ``getrusage`` would start from its parent's peak."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def cluster():
    print(
        "| Rows in a part | Seconds | Peak MB of a worker | h | Largest error of the cdf |",
        "|--:|--:|--:|--:|--:|",
        sep="\n",
    )
    for chunks in (4_000_000, "auto"):
        x = da.random.default_rng(0).standard_normal(BILLION, chunks=chunks)
        with Client(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as client:
            start = time.perf_counter()
            sample = kc.Sample(x)
            estimate, seconds = kc.estimate(sample), time.perf_counter() - start
            peak = max(client.run(peak_megabytes).values())
        at = np.linspace(-5, 5, 1001)
        error, h = np.abs(estimate.cdf(at) - norm.cdf(at)).max(), kc.select_bandwidth(sample).value
        print(f"| {x.chunksize[0]:,} | {seconds:.0f} | {peak:.0f} | {h:.5f} | {error:.5f} |", flush=True)
    print(f"\nThe best h is {1.0592 * BILLION**-0.2:.5f}.\n")


def agreement():
    print("| Sample | Gap in the cdf | The same, with sorted parts |", "|---|--:|--:|", sep="\n")
    for kind in KINDS:
        x = np.random.default_rng(0).permutation(large_samples.arguments(kind, 10**7)["values"])
        at = np.quantile(x, np.linspace(0, 1, 1001), method="nearest")
        in_memory = kc.estimate(x).cdf(at)
        counted = (kc.estimate(da.from_array(each, chunks=10**6, name=False)) for each in (x, np.sort(x)))
        print(
            f"| {kind} |",
            *(f"{np.abs(each.cdf(at) - in_memory).max():.6f} |" for each in counted),
            flush=True,
        )


PARTS = {"cluster": cluster, "agreement": agreement}


def main():
    cluster()
    agreement()
