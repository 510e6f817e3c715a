import pickle
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path

import kernelcore as kc
from tests.bivariate.sums import Direct
from tests.plotting.drawn import in_bokeh, in_matplotlib
from tests.strategies import VALUES, generated

GEYSER = kc.load_example("faithful_272")
X, Y = GEYSER["eruptions_min"], GEYSER["waiting_min"]
RNG = np.random.default_rng(4)


def codes(estimate):
    return [note.code for note in estimate.notes]


def volume(estimate):
    return np.trapezoid(np.trapezoid(estimate.z, estimate.x), estimate.y)


def share_inside(lines, points, weights=None):
    """A line inside another is a hole."""
    depth = sum(Path(line).contains_points(points) for line in lines)
    return np.average(depth % 2, weights=weights)


@pytest.mark.parametrize("bandwidth", ["auto", (0.03, 20), (2, 0.5)])
def test_the_estimate_is_the_sum_of_its_kernels(bandwidth):
    weights = RNG.gamma(2, size=272)
    estimate = kc.density_2d(X, Y, bandwidth, weights=weights)
    direct = Direct(X, Y, weights).density(estimate.x, estimate.y, estimate.bandwidth)
    assert np.abs(estimate.z - direct).max() < 0.003 * direct.max()
    assert volume(estimate) == pytest.approx(1, abs=1e-4)


def test_far_clusters_keep_their_places_and_their_shares():
    points = RNG.normal(size=(500, 2)) + np.repeat([[0, 0], [1e6, -1e4]], [400, 100], axis=0)
    estimate = kc.density_2d(*points.T)
    direct = Direct(*points.T).density(estimate.x, estimate.y, estimate.bandwidth)
    assert np.abs(estimate.z - direct).max() < 0.003 * direct.max()
    assert volume(estimate) == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_what_a_long_tail_leaves_off_the_grid_is_counted():
    points = RNG.standard_cauchy((3000, 2))
    estimate = kc.density_2d(*points.T)
    (note,) = (note for note in estimate.notes if note.code == "off-grid")
    assert f"{round(3000 * (1 - volume(estimate)))} rows" in note.message
    assert "off-grid" not in codes(kc.density_2d(*points.T, scale="asinh"))


def test_a_log_scale_smooths_the_logarithms_and_gives_the_data_s_density():
    logged, plain = kc.density_2d(X, Y, scale=("linear", "log")), kc.density_2d(X, np.log(Y))
    assert (logged.bandwidth, logged.scale) == (pytest.approx(plain.bandwidth), ("linear", "log"))
    assert logged.z * logged.y[:, None] == pytest.approx(plain.z)
    assert share_inside(logged.contours([0.5])[0.5], GEYSER.to_numpy()) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("weights", [None, RNG.gamma(2, size=272)])
def test_contours_enclose_their_shares_of_the_data(weights):
    for share, lines in kc.density_2d(X, Y, weights=weights).contours().items():
        assert share_inside(lines, GEYSER.to_numpy(), weights) == pytest.approx(share, abs=0.012)


def test_missing_pairs_are_left_out_and_counted():
    estimate = kc.density_2d([*X, None, 3.0, np.inf], [*Y, 70, np.nan, 60])
    assert (estimate.n, estimate.bandwidth) == (272, kc.density_2d(X, Y).bandwidth)
    assert estimate.notes[0].message.startswith("Left out 3 of 275 rows")


def test_dates_take_durations_as_their_bandwidth():
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(Y * 10, "D")
    estimate = kc.density_2d(days, X, (pd.Timedelta(days=30), 0.2))
    assert estimate.bandwidth == (30, 0.2)
    assert estimate.z.max() == pytest.approx(kc.density_2d(Y, X, (3, 0.2)).z.max() / 10, rel=0.01)


@pytest.mark.parametrize("correlation", [-0.97, -0.5, 0, 0.6, 0.9])
def test_a_strong_correlation_is_reported(correlation):
    points = RNG.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], 1000)
    notes = [note.message for note in kc.density_2d(*points.T).notes if note.code == "correlated"]
    assert len(notes) == (abs(correlation) > 0.8)
    for message in notes:
        assert float(message.split()[6].rstrip(".").replace("−", "-")) == pytest.approx(correlation, abs=0.03)


@pytest.mark.parametrize("seed", [11, 40, 45])
def test_a_stray_peak_in_the_periodogram_does_not_hide_a_ridge(seed):
    points = np.random.default_rng(seed).multivariate_normal([0, 0], [[1, -0.97], [-0.97, 1]], 200)
    (message,) = [note.message for note in kc.density_2d(*points.T).notes if note.code == "correlated"]
    assert float(message.split()[6].rstrip(".").replace("−", "-")) == pytest.approx(-0.97, abs=0.03)


def test_round_clusters_along_a_diagonal_are_no_ridge():
    assert X.corr(Y) > 0.9
    assert "correlated" not in codes(kc.density_2d(X, Y))
    assert "correlated" not in codes(
        kc.density_2d([*RNG.normal(size=300), 1e9], [*RNG.normal(size=300), 1e9])
    )


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((X, 1.8 * X + 32), {}, "lie on one straight line"),
        ((X, X**2), {"scale": "log"}, "lie on one straight line"),
        ((X, np.ones(272)), {}, "In y: All 272 values equal 1"),
        ((X, Y[:100]), {}, "272 values but 100 in y"),
        ((X.sort_values(), Y), {}, "different indexes"),
        (([1, 2, None, 4], [1, 5, 2, 3]), {}, "Only 3 of the 4 rows"),
        ((kc.Sample(X), Y), {}, "A Sample is sorted"),
        ((X, ["a"] * 272), {}, "y holds text"),
        ((X, Y, "sj"), {}, "choose from auto, ucv, bcv, stabilized, normal"),
        ((X + 1e15, Y), {}, "only in a float's last digits"),
        ((X, Y, 0.3), {}, "a pair"),
        ((X, Y, (0.3, -1)), {}, "Each bandwidth"),
        ((X, Y, (1e-5, 1e-4)), {}, "too many spikes"),
        ((X - 3, Y), {"scale": "log"}, "In eruptions_min: The log scale needs positive"),
        ((X, Y), {"scale": ["log"]}, "a pair of names"),
        ((X, Y), {"weights": -Y}, "cannot be negative"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(kc.DataError, match=message):
        kc.density_2d(*arguments, **options)


@pytest.mark.slow
def test_any_two_columns_give_a_density_or_a_clear_error():
    estimated = []

    @settings(max_examples=40)
    @given(st.one_of(VALUES, generated()), st.integers(0, 100))
    def check(x, seed):
        try:
            estimate = kc.density_2d(x, np.random.default_rng(seed).permutation(x))
        except kc.DataError:
            return
        estimated.append(x)
        assert np.all(estimate.z >= 0)
        left_out = re.findall(r"or (\S+)% of the data", " ".join(map(str, estimate.notes)))
        assert volume(estimate) + sum(map(float, left_out)) / 100 == pytest.approx(1, abs=0.01)

    check()
    # Many of these columns are too short or too extreme, but refusing them all must not pass.
    assert len(estimated) >= 15


def test_a_boundary_is_noted_without_suggesting_bounds():
    (note,) = (note for note in kc.density_2d(RNG.exponential(size=272), Y).notes if note.code == "boundary")
    assert note.message.startswith("x: ")
    assert "bounds" not in note.message


@pytest.mark.slow
@pytest.mark.parametrize("read", [in_bokeh, in_matplotlib])
def test_its_plots(read):
    estimate = pickle.loads(pickle.dumps(kc.density_2d(X, Y, "ucv", scale=("linear", "linear"))))
    drawn, labels = read(estimate.plot(shares=[0.5]))
    assert labels == ("eruptions_min", "waiting_min")
    assert np.array_equal(drawn["points"], [X, Y])
    lines = np.transpose(drawn["50% of the data"])
    assert np.array_equal(lines[np.isfinite(lines[:, 0])], np.vstack(estimate.contours([0.5])[0.5]))

    drawn, _ = read(estimate.plot("criterion"))
    assert np.ravel(drawn["UCV"]) == pytest.approx(estimate.bandwidth)
    direct, corners = Direct(X, Y), np.transpose(drawn["+10%"])
    error = 1.5 * direct.variance(estimate.bandwidth)
    excess = [
        (direct.ucv(h) - direct.ucv(estimate.bandwidth)) / error
        for h in corners[np.isfinite(corners[:, 1])][::25]
    ]
    assert 0.01 < min(excess) < max(excess) < 0.12

    drawn, _ = read(kc.density_2d(X, Y, "stabilized").plot("periodogram"))
    edge = np.transpose(drawn["cut-off at 3/n"])
    power = np.abs(np.exp(1j * edge[np.isfinite(edge[:, 0])] @ GEYSER.to_numpy().T).mean(axis=1)) ** 2
    assert np.median(272 * power) == pytest.approx(3, rel=0.15)
