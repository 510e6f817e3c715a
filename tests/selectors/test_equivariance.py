import numpy as np
import pytest

import kernelcore as kc
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.selectors import SELECTORS
from tests.direct import mixture

X = mixture(200, seed=4)
MOVES = [(1e-150, 0), (1e-7, 0), (-3.7, 11), (1e150, 0), (1, 1e9 * X.std())]
PLAIN, MOVED = kc.Sample(X), [(scale, kc.Sample(scale * X + shift)) for scale, shift in MOVES]


@pytest.mark.parametrize("name", SELECTORS)
def test_bandwidths_scale_and_shift_with_the_data(name):
    plain = kc.select_bandwidth(PLAIN, name)
    for scale, sample in MOVED:
        moved = kc.select_bandwidth(sample, name)
        # A mirror image is binned on another grid.
        assert moved.value / abs(scale) == pytest.approx(plain.value, rel=1e-4 if scale > 0 else 1e-3)
        if plain.standard_error:
            assert moved.standard_error / abs(scale) == pytest.approx(plain.standard_error, rel=0.01)


@pytest.mark.parametrize("name", BIN_RULES)
def test_bin_widths_scale_and_shift_with_the_data(name):
    plain = kc.select_binwidth(PLAIN, name).value
    for scale, sample in MOVED:
        if scale > 0 or not BIN_RULES[name].is_criterion:  # bins start from the left
            assert kc.select_binwidth(sample, name).value / abs(scale) == pytest.approx(plain, rel=1e-4)


def test_curves_and_cutoffs_scale_and_shift_with_the_data():
    at = np.linspace(-2, 2, 9)
    heights, cutoff = kc.density(PLAIN, at=at).y, kc.periodogram(PLAIN).cutoff
    for (scale, shift), (_, sample) in zip(MOVES, MOVED, strict=True):
        curve = kc.density(sample)
        assert np.interp(scale * at + shift, curve.x, curve.y * abs(scale)) == pytest.approx(
            heights, rel=1e-3
        )
        assert kc.periodogram(sample).cutoff * abs(scale) == pytest.approx(cutoff, rel=1e-4)
