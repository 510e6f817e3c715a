import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore.model.bins import BinChoices
from kernelcore.model.dataset import dataset_of
from kernelcore.model.results import Results
from kernelcore.plotting.figures.estimate import EstimatePlot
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


@pytest.mark.parametrize(
    "x",
    [
        kc.Sample.from_classes([0, 10, 20, 40, 80], [5, 30, 25, 8]),
        np.r_[X, X + 200],
        np.round(np.round(np.random.default_rng(0).weibull(2, 20000) * 10) * 0.514444, 1),
    ],
)
def test_the_best_bins_are_the_library_s_default(x):
    choices, default = BinChoices(prepare(x)), kc.histogram(x)
    edges, heights = choices.histogram(choices.best)
    assert choices.best == default.binwidth
    assert (edges, heights) == (pytest.approx(default.edges), pytest.approx(default.heights))


def test_a_table_of_classes_gets_no_rug_of_made_up_values():
    def rugs(x):
        results = Results(dataset_of(x))
        plot = EstimatePlot(lambda: results)
        plot.show_data()
        return sum(not mark.label for mark in plot.chart().marks)

    assert (rugs(X), rugs(kc.Sample.from_classes([0, 10, 20, 40], [5, 30, 25]))) == (1, 0)
