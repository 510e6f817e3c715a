"""The quicker transforms, against whole ones and direct sums."""

import numpy as np
import pytest

from kernelcore._engine.numerics.transforms import Correlator, at_one_frequency, low_frequencies
from kernelcore._engine.spectrum.pairs import _autocorrelation


@pytest.mark.parametrize(("length", "lags"), [(50, 80), (5000, 320), (300_001, 320), (700_000, 33_000)])
def test_pairs_at_each_lag_match_the_direct_sum(length, lags):
    grid = np.random.default_rng(0).random(length)
    found = _autocorrelation(grid, lags)
    for lag in (0, 1, 49, lags - 1, lags):
        assert found[lag] == pytest.approx(np.sum(grid[lag:] * grid[: max(length - lag, 0)]), rel=1e-10)


@pytest.mark.parametrize("length", [1, 7, 500, 5001])
def test_parts_of_a_transform_match_the_whole(length):
    values, size = np.random.default_rng(0).random(length) / length, 32768
    whole = np.fft.rfft(values, size)
    assert low_frequencies(values, size, 1304) == pytest.approx(whole[:1304], abs=1e-12)
    assert at_one_frequency(values, 2 * np.pi * 900 / size) == pytest.approx(whole[900:901], abs=1e-12)


@pytest.mark.parametrize(("length", "taps", "every"), [(1, 5, 1), (16, 41, 1), (333, 9, 1), (129, 97, 4)])
def test_a_correlator_matches_the_direct_sums(length, taps, every):
    r = np.random.default_rng(0)
    values, kernels = r.random(length), r.random((2, taps))
    direct = [np.correlate(np.pad(values, taps // 2), kernel)[::every] for kernel in kernels]
    assert Correlator(kernels, every)(values) == pytest.approx(np.array(direct), rel=1e-12)
