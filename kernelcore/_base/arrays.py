"""Array types, read-only arrays for results that must not change, and a sort that is fast everywhere."""

import math
import timeit
from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

_ROW = 256  # NumPy sorts this many values in registers, with no partition step
_WORTH_DEALING = 1 << 14
_IN_CACHE = 1 << 16


def frozen(array: Floats) -> Floats:
    """A read-only view, so that a caller cannot alter a cached result."""
    view = array.view()
    view.flags.writeable = False
    return view


def sorted_copy(values: Floats) -> Floats:
    """What ``np.sort`` gives. Sorting is most of the cost of a large sample."""
    return bucket_sort(values) if 200_000 < len(values) < 2**31 and _partition_is_slow() else np.sort(values)


@cache
def _partition_is_slow() -> bool:
    """On AMD's Zen 4, NumPy partitions with an AVX-512 instruction that makes its sort five times slower."""
    rows = np.random.default_rng(0).random((32, _ROW))
    whole = min(timeit.repeat(lambda: np.sort(rows, axis=None), number=1, repeat=5))
    return whole > 5 * min(timeit.repeat(lambda: np.sort(rows), number=1, repeat=5))


def bucket_sort(values: Floats, depth: int = 3) -> Floats:
    """Deal the values into buckets of equal width, then sort within each."""
    size = len(values)
    if size < _WORTH_DEALING or not depth:
        return np.sort(values)
    some = values[:: size // 250]
    some = some[np.isfinite(some)]
    low, high = (float(some.min()), float(some.max())) if len(some) else (0.0, 0.0)
    if not 1e-290 < high - low < math.inf:
        return np.sort(values)
    # Dealing into many buckets misses the cache, so a very large array is dealt twice.
    coarse = size > 32 * _IN_CACHE
    dealt, starts = _dealt(values, low, high, size // (_IN_CACHE if coarse else _ROW // 8))
    for bucket in np.flatnonzero(np.diff(starts) > _ROW // 2):
        part = slice(starts[bucket], starts[bucket + 1])
        dealt[part] = bucket_sort(dealt[part], depth - 1)
    if not coarse or np.diff(starts).min() <= _ROW // 2:
        # Each small bucket lies whole within a row of one of these two layouts.
        for rest in (dealt, dealt[_ROW // 2 :]):
            whole = len(rest) - len(rest) % _ROW
            rest[:whole].reshape(-1, _ROW).sort()
            rest[whole:].sort()
    return dealt


def _dealt(values: Floats, low: float, high: float, buckets: int) -> tuple[Floats, Ints]:
    """The values in order of bucket, and where each starts. Transposing a sparse row is a counting sort."""
    from scipy.sparse import csr_array

    bucket = np.empty(len(values), dtype=np.int32)
    with np.errstate(over="ignore"):
        for start in range(0, len(values), _IN_CACHE):
            place = values[start : start + _IN_CACHE] - low
            place *= buckets / (high - low)
            np.fmin(place, buckets - 1, out=place)  # NaN goes last
            bucket[start : start + _IN_CACHE] = np.maximum(place, 0, out=place)
    ends = np.array([0, len(values)], dtype=np.int32)
    columns = csr_array((values, bucket, ends), shape=(1, buckets)).tocsc()
    return columns.data, columns.indptr
