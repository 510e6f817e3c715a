import numpy as np
import pytest

from kernelcore._base.arrays import bucket_sort, frozen, sorted_copy

DRAWS = {
    "normal": lambda r, n: r.normal(size=n),
    "heavy": lambda r, n: r.lognormal(0, 9, n),
    "rounded": lambda r, n: r.normal(size=n).round(3),
    "constant": lambda r, n: np.ones(n),
    "descending": lambda r, n: -np.arange(n, dtype=float),
    "strided": lambda r, n: r.normal(size=(n, 2))[:, 1],
    "gaps": lambda r, n: np.where(r.random(n) < 0.9, r.random(n), r.choice([np.nan, np.inf, -np.inf], n)),
    "missing": lambda r, n: np.full(n, np.nan),
    "huge": lambda r, n: r.uniform(-1, 1, n) * 1.7e308,
    "subnormal": lambda r, n: r.random(n) * 1e-310,
    "strays": lambda r, n: np.r_[0, 1e308, -1e308, np.nan, r.random(n) * 1e-200],
}


@pytest.mark.parametrize(
    ("kind", "n"), [*((kind, 70_001) for kind in DRAWS), ("heavy", 2_200_003), ("gaps", 2_200_003)]
)
def test_sorts_agree_with_numpy_and_leave_their_input_alone(kind, n):
    x = frozen(DRAWS[kind](np.random.default_rng(0), n))
    expected = np.sort(x)
    assert np.array_equal(bucket_sort(x), expected, equal_nan=True)
    assert np.array_equal(sorted_copy(x), expected, equal_nan=True)
