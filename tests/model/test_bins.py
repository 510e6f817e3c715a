import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernelcore.model.bins import BinChoices
from kernelcore.sample import prepare

X = np.random.default_rng(0).normal(size=80)
CHOICES = BinChoices(prepare(X))


@given(st.floats(0.05, 3), st.floats(0, 1), st.integers(1, 80))
def test_an_average_of_shifted_histograms_has_area_one_and_reaches_one_width(width, shift, m):
    edges, heights = CHOICES.averaged(width, shift, m)
    assert heights @ np.diff(edges) == pytest.approx(1)
    assert X.min() - 1.001 * width <= edges[0] < edges[-1] <= X.max() + 1.001 * width


def test_one_shift_is_the_histogram_and_many_are_a_triangular_kernel_of_the_same_width():
    for ours, plain in zip(CHOICES.averaged(0.5, 0.2, 1), CHOICES.histogram(0.5, 0.2), strict=True):
        assert ours == pytest.approx(plain)
    edges, heights = CHOICES.averaged(0.5, 0.2, 80)
    centres = (edges[1:] + edges[:-1]) / 2
    triangles = np.maximum(1 - np.abs(centres[:, None] - X) / 0.5, 0).mean(axis=1) / 0.5
    assert heights == pytest.approx(triangles, abs=0.005)
