"""The recommended estimate of two variables."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy import stats

import kernelcore as kc
from kernelcore.bivariate.recommended import mixtures
from kernelcore.bivariate.recommended.api import fit_of
from kernelcore.plotting.figures.contours import regions_chart
from kernelcore.plotting.ticks import date_ticks, print_ticks
from tests.bivariate.shapes import SHAPES

pytestmark = pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")
SEEDS = st.integers(0, 2**32 - 1)
NAMES = st.sampled_from(list(SHAPES))


def drawn(name, n, seed=0):
    return SHAPES[name].draw(n, np.random.default_rng(seed))


def codes(estimate):
    return [note.code for note in estimate.notes]


def inside(lines, x, y):
    """Which points lie within an odd number of the lines."""
    return sum(Path(line).contains_points(np.column_stack([x, y])) for line in lines) % 2 == 1


def volume_of(estimate):
    """By the midpoint rule, on a grid that follows the estimate's own draws and reaches well past them."""
    edges = []
    for values, (low, high) in zip(estimate.rvs(40_000, 0).T, estimate.bounds, strict=True):
        shares = stats.norm.cdf(np.linspace(-4.5, 4.5, 500))
        beyond = np.ptp(values) * np.geomspace(1e-4, 1, 30)
        ends = [bound for bound in (low, high) if bound is not None]
        edges.append(
            np.unique(np.r_[np.quantile(values, shares), values.min() - beyond, values.max() + beyond, ends])
        )
    x, y = ((each[1:] + each[:-1]) / 2 for each in edges)
    return np.diff(edges[0]) @ estimate.pdf(x[:, None], y) @ np.diff(edges[1])


@settings(max_examples=8)
@given(NAMES, st.sampled_from([8, 40, 300]), SEEDS)
def test_the_volume_is_one(name, n, seed):
    assert volume_of(kc.estimate_2d(*drawn(name, n, seed))) == pytest.approx(1, abs=0.003)


@pytest.mark.slow
@settings(max_examples=8)
@given(NAMES, SEEDS)
def test_swapping_the_axes_swaps_the_result(name, seed):
    x, y = drawn(name, 150, seed)
    one, other = kc.estimate_2d(x, y), kc.estimate_2d(y, x)
    assert one.pdf(x, y) == pytest.approx(other.pdf(y, x), rel=1e-9)
    assert (one.scale, one.bounds) == (other.scale[::-1], other.bounds[::-1])
    assert one.contours([0.8])[0.8].area == pytest.approx(other.contours([0.8])[0.8].area, rel=1e-9)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.sampled_from(["waits", "proportions", "fan", "allometry"]), SEEDS)
def test_nothing_lies_beyond_a_bound(name, seed):
    x, y = drawn(name, 200, seed)
    estimate = kc.estimate_2d(x, y, bounds=((0, 1) if name == "proportions" else "auto", "auto"))
    points = np.vstack([estimate.rvs(3000, seed), *estimate.contours([0.99])[0.99]])
    assert points.min() >= 0
    assert not estimate.pdf(-1e-9, y).any()
    assert not estimate.pdf(x, -1e-9).any()
    if name == "proportions":
        assert points[:, 0].max() <= 1
        assert not estimate.pdf(1 + 1e-9, y).any()


@settings(max_examples=6)
@given(NAMES, SEEDS, st.sampled_from([1e-100, 1e-3, 7.0, 1e100]))
def test_units_and_the_order_of_the_rows_do_not_matter(name, seed, factor):
    x, y = drawn(name, 120, seed)
    order = np.random.default_rng(seed).permutation(len(x))
    bounds = None  # 1 and 100 are natural bounds in one unit only
    moved = kc.estimate_2d(factor * x[order], y[order], bounds=bounds, series=False, period=None)
    expected = kc.estimate_2d(x, y, bounds=bounds, series=False, period=None).pdf(x, y)
    assert factor * moved.pdf(factor * x, y) == pytest.approx(expected, rel=0.01)


def shares_held(name, seed):
    """The shares of fresh draws within the outlines of the 50% and 95% regions."""
    estimate = kc.estimate_2d(*drawn(name, 1000, seed))
    fresh, held = drawn(name, 10_000, seed + 100), []
    for region in estimate.contours([0.5, 0.95]).values():
        within_lines = inside(region, *fresh)
        assert np.mean(within_lines != region.contains(*fresh)) < 0.01
        held.append(within_lines.mean())
    return held


@pytest.mark.parametrize("name", ["den and range", "correlation 0.999"])
def test_regions_hold_their_shares_of_fresh_draws(name):
    assert shares_held(name, 0) == pytest.approx([0.5, 0.95], abs=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("name", SHAPES)
def test_regions_hold_their_shares_on_average_on_every_shape(name):
    # One sample of 1,000 fixes a share of a half only to ±0.016, and the mean of five to ±0.007.
    assert np.mean([shares_held(name, seed) for seed in range(5)], 0) == pytest.approx([0.5, 0.95], abs=0.025)


@pytest.mark.slow
def test_a_range_around_a_den_is_one_piece_of_the_right_area():
    east, north = drawn("den and range", 1000)
    region = kc.estimate_2d(east + 5e5, north + 4e6).contours([0.95])[0.95]
    # The circle that leaves out 5% of all the fixes leaves out 1/14 of the far ones.
    assert (region.pieces, region.area) == (1, pytest.approx(2 * np.pi * 800**2 * np.log(14), rel=0.12))


def test_a_ring_has_a_hole_that_its_area_leaves_out():
    rng = np.random.default_rng(0)
    points = rng.normal(5, 0.4, 2000) * np.exp(1j * rng.uniform(0, 2 * np.pi, 2000))
    region = kc.estimate_2d(points.real, points.imag).contours([0.95])[0.95]
    assert (len(region), region.pieces, bool(region.contains(0, 0))) == (2, 1, False)
    assert region.area == pytest.approx(2 * np.pi * 5 * 2 * 1.96 * 0.4, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", SHAPES)
def test_it_is_nearer_the_truth_than_one_bandwidth(name):
    (x, y), fresh = drawn(name, 400), drawn(name, 2000, 1)
    h = kc.density_2d(x, y).bandwidth
    plain = (stats.norm.pdf(fresh[0][:, None], x, h[0]) * stats.norm.pdf(fresh[1][:, None], y, h[1])).mean(
        axis=1
    )
    errors = [
        np.maximum(1 - f / SHAPES[name].pdf(*fresh), 0).mean()
        for f in (kc.estimate_2d(x, y).pdf(*fresh), plain)
    ]
    assert errors[0] < errors[1]


def test_draws_follow_the_density():
    estimate = kc.estimate_2d(*drawn("waits", 300))
    draws, middles = estimate.rvs(50_000, 1), (np.arange(200) + 0.5) / 200
    in_square = np.mean((draws < 1).all(axis=1))
    assert in_square == pytest.approx(estimate.pdf(middles[:, None], middles).mean(), abs=0.007)
    assert np.array_equal(estimate.rvs(5, 3), estimate.rvs(5, 3))
    assert (estimate.rvs().shape, estimate.rvs(2, np.random.RandomState(0)).shape) == ((2,), (2, 2))


def test_a_step_of_em_matches_direct_sums():
    rng = np.random.default_rng(0)
    points, weights = rng.normal(size=(50, 2)), rng.uniform(1, 2, 50) * 1e6  # so heavy that no prior shows
    mixture = np.array([[0.3, -1, 0, 1, 0.2, 2], [0.7, 1, 0.5, 0.5, -0.3, 1]])
    laws = [stats.multivariate_normal(c[1:3], [c[3:5], c[4:6]]) for c in mixture]
    parts = np.array([c[0] * law.pdf(points) for c, law in zip(mixture, laws, strict=True)])
    stepped = mixtures.refined(mixture, mixtures.monomials(*points.T)[:, None], weights, steps=1)
    for component, shares in zip(stepped, weights * parts / parts.sum(axis=0), strict=True):
        covariance = np.cov(points.T, aweights=shares, bias=True)[[0, 0, 1], [0, 1, 1]]
        expected = [shares.sum() / weights.sum(), *np.average(points, 0, shares), *covariance]
        assert component == pytest.approx(expected, rel=1e-5)
    direct = sum(
        c[0] * law.cdf([2, 0.5], lower_limit=[-1, -np.inf]) for c, law in zip(mixture, laws, strict=True)
    )
    assert mixtures.mass_within(mixture, (-1, 2), (-np.inf, 0.5)) == pytest.approx(direct, abs=1e-4)


def test_counts_are_repeated_rows():
    x, y = drawn("normal", 150).round(1)
    counts = np.random.default_rng(0).integers(1, 4, 150)
    repeated = kc.estimate_2d(x.repeat(counts), y.repeat(counts), series=False)
    assert kc.estimate_2d(x, y, counts=counts).pdf(x, y) == pytest.approx(repeated.pdf(x, y), rel=1e-6)


@pytest.mark.parametrize("n", [2500, 150_000])
def test_weights_reshape_the_density_whatever_their_scale(n):
    x, y = np.random.default_rng(0).uniform(-4, 4, (2, n))
    law = stats.multivariate_normal(cov=[[1, 0.6], [0.6, 1]])
    estimate = kc.estimate_2d(x, y, weights=1e-9 * law.pdf(np.column_stack([x, y])))
    assert np.cov(estimate.rvs(20_000, 0).T) == pytest.approx(law.cov, abs=0.12)


@pytest.mark.parametrize("steps", [[2], [1, 5, 10]])
def test_rounding_and_heaping_leave_no_comb(steps):
    rng = np.random.default_rng(0)
    values, step = 60 + 9 * drawn("normal", 3000), rng.choice(steps, (2, 3000))
    estimate = kc.estimate_2d(*np.round(values / step) * step)
    assert [region.pieces for region in estimate.contours().values()] == [1, 1, 1, 1]
    assert estimate.pdf(60, 60) == pytest.approx(SHAPES["normal"].pdf([0], [0]) / 81, rel=0.15)


def test_copies_of_rows_make_no_needles():
    x, y = drawn("normal", 60).repeat(10, axis=1)
    assert kc.estimate_2d(x, y, series=False).contours([0.9])[0.9].pieces == 1


def test_point_masses_are_set_aside_and_drawn_again():
    rng = np.random.default_rng(0)
    x = rng.normal(size=1500)
    rain = np.where(x + rng.normal(size=1500) < -0.7, 0, rng.gamma(3, 1, 1500))
    estimate, dry = kc.estimate_2d(x, pd.Series(rain, name="rain")), np.mean(rain == 0)
    assert estimate.point_masses == ({}, {0.0: pytest.approx(dry)})
    assert volume_of(estimate) == pytest.approx(1 - dry, abs=0.003) == estimate.volume
    assert f"the {dry:.0%} in which rain is 0 are set aside" in str(estimate)
    draws = estimate.rvs(20_000, 0)
    on_line = draws[draws[:, 1] == 0, 0]
    assert len(on_line) / 20_000 == pytest.approx(dry, abs=0.01)
    assert on_line.mean() == pytest.approx(x[rain == 0].mean(), abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{"period": 360}, {}])
def test_a_direction_against_a_speed_joins_up_at_north(settings):
    rng = np.random.default_rng(0)
    angles = rng.vonmises(0, 2, 800)
    speed = rng.gamma(8, 1 + 0.5 * np.cos(angles))
    estimate = kc.estimate_2d(np.degrees(angles) % 360, speed, **settings)
    assert estimate.pdf(1e-6, speed) == pytest.approx(estimate.pdf(360 - 1e-6, speed), rel=1e-3)
    assert estimate.pdf(0, 11) == pytest.approx(
        stats.vonmises(2).pdf(0) * np.pi / 180 * stats.gamma(8, scale=1.5).pdf(11), rel=0.2
    )
    directions, speeds = np.arange(0.5, 360), np.arange(0.05, 60, 0.1)
    assert 0.1 * estimate.pdf(directions[:, None], speeds).sum() == pytest.approx(1, abs=0.002)
    assert ("joined" in codes(estimate)) == (not settings)


def test_clusters_are_left_out_together():
    rng = np.random.default_rng(0)
    x, y = drawn("normal", 40).repeat(25, axis=1) + rng.normal(0, 0.05, (2, 1000))
    assert kc.estimate_2d(x, y, series=False).contours([0.75])[0.75].pieces > 10
    allowed = kc.estimate_2d(x, y, clusters=np.arange(1000) // 25)
    assert (allowed.contours([0.75])[0.75].pieces, codes(allowed)) == (1, ["clustered"])


def test_an_outlier_and_distant_clusters_leave_the_bulk_as_it_is():
    x, y = drawn("normal", 600)
    alone = kc.estimate_2d(x, y).contours([0.9])[0.9].area
    assert kc.estimate_2d(np.r_[x, 1e12], np.r_[y, 0]).contours([0.9])[0.9].area == pytest.approx(
        alone, rel=0.1
    )
    apart = kc.estimate_2d(x + 1e4 * np.random.default_rng(0).integers(0, 3, 600), y).contours([0.9])[0.9]
    assert (apart.pieces, apart.area) == (3, pytest.approx(3 * alone, rel=0.2))


def test_dates_are_taken_and_given_as_dates():
    x, y = drawn("normal", 200)
    times = pd.Timestamp("2024-06-01") + pd.to_timedelta(30 * x, "D")
    estimate = kc.estimate_2d(times, y)
    assert 30 * estimate.pdf(times, y) == pytest.approx(kc.estimate_2d(x, y).pdf(x, y), rel=0.01)
    assert pd.Timestamp(estimate.rvs(1, 0)[0, 0]).year == 2024


def test_what_it_cannot_honour_is_a_doubt():
    rng = np.random.default_rng(0)
    for code, columns in {
        "discrete": (rng.integers(1, 4, 300), rng.normal(size=300)),
        "flat": rng.uniform(10, 20, (2, 2000)),
        "small-sample": rng.normal(size=(2, 12)),
    }.items():
        with pytest.warns(kc.KernelcoreWarning):
            assert code in codes(kc.estimate_2d(*columns))


X, Y = drawn("normal", 200)


@pytest.mark.parametrize(
    ("columns", "settings", "cause"),
    [
        ((X, 2 * X), {}, "one straight line"),
        ((X, Y[:9]), {}, "200 values but 9"),
        ((X[:3], Y[:3]), {}, "4 are needed"),
        ((np.maximum(X, 0), np.maximum(-X, 0)), {}, "cover no area"),
        ((1e150 * X, 1e150 * Y), {}, "rescale"),
        ((X, Y), {"weights": np.r_[1e9, np.ones(199)]}, "nearly all the weight"),
        ((X, Y), {"scale": "log"}, "In x: The log scale"),
        ((X, Y), {"bounds": (0, None)}, "its own bounds"),
        ((X, Y), {"bounds": (None, (0, 1))}, "In y: .* below the lower bound"),
        ((X, Y), {"period": (1, 2, 3)}, "a pair"),
    ],
)
def test_bad_input_names_its_cause(columns, settings, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.estimate_2d(*columns, **settings)


def test_one_variable_with_nearly_all_its_weight_on_one_row_has_a_curve():
    assert kc.estimate(kc.Sample(X, weights=np.r_[1e9, np.ones(199)])).ppf(0.5) == pytest.approx(
        X[0], abs=0.5
    )


def test_the_density_is_zero_far_away_and_survives_a_pickle():
    estimate = pickle.loads(pickle.dumps(kc.estimate_2d(X, Y)))
    assert estimate.pdf([np.inf, 1e300, np.nan], 0) == pytest.approx([0, 0, np.nan], abs=0, nan_ok=True)
    assert estimate.pdf(0, 0) == kc.estimate_2d(X, Y).pdf(0, 0)


def test_the_figure_has_the_points_outside_the_last_contour_on_axes_that_suit():
    estimate = kc.estimate_2d(*drawn("allometry", 600))
    chart = regions_chart(fit_of(estimate), [0.5, 0.95])
    (points,) = (mark for mark in chart.marks if mark.kind == "points")
    region = estimate.contours([0.95], axis="auto")[0.95]
    assert (
        chart.x.log,
        chart.y.log,
        str(estimate).endswith("both variables are fitted on the log scale."),
    ) == (True,) * 3
    assert 15 < len(points.x) < 45
    assert not inside(region, points.x, points.y).any()
    (band,) = (mark for mark in chart.marks if mark.label == "95%")
    is_filled = Path(np.column_stack([band.x, band.y])).contains_points(drawn("allometry", 4000, 1).T)
    assert is_filled.mean() == pytest.approx(0.45, abs=0.04)


@pytest.mark.parametrize("kind", ["linear", "log", "asinh", "dates"])
def test_no_tick_runs_under_a_marginal_density(kind):
    from kernelcore._base.results import source_of
    from kernelcore.plotting.figures.contours import contours_chart
    from kernelcore.plotting.screen import tick_properties

    x = pd.Timestamp("2024-06-01") + pd.to_timedelta(X, "D") if kind == "dates" else np.exp(X)
    plain = kc.density_2d(x, Y, scale=("linear" if kind == "dates" else kind, "linear"))
    chart = contours_chart(source_of(plain)[0], plain.bandwidth, [0.5])
    base_of_right_margin = chart.marks[-1].x.min()
    ticks = (
        [at * 86_400_000 for at, _ in date_ticks(chart.x)] if kind == "dates" else dict(print_ticks(chart.x))
    )
    assert len(ticks) >= 3
    assert max(ticks) <= base_of_right_margin == pytest.approx(tick_properties(chart.x)["bounds"][1])


@pytest.mark.slow
def test_ten_million_pairs():
    estimate, fresh = kc.estimate_2d(*drawn("two clusters", 10**7)), drawn("two clusters", 5000, 1)
    assert estimate.n == 10**7
    assert np.maximum(1 - estimate.pdf(*fresh) / SHAPES["two clusters"].pdf(*fresh), 0).mean() < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("side", [0, 1])
def test_regions_are_filled_on_an_axis_of_dates(side, tmp_path):
    from matplotlib.image import imread

    from kernelcore.plotting.look import Look
    from kernelcore.plotting.rendering.elements import bokeh_figure

    shaded = []
    for values in (X, pd.Timestamp("2024-06-01") + pd.to_timedelta(30 * X, "D")):
        estimate = kc.estimate_2d(*(values, Y)[:: -1 if side else 1])
        kc.plotting.save(estimate.plot(), tmp_path / "figure.png", size="8x6cm")
        pixels = imread(tmp_path / "figure.png")
        shaded.append(np.mean(pixels[..., 2] - pixels[..., 1] > 0.05))
    assert 0.05 < shaded[1] == pytest.approx(shaded[0], rel=0.25)
    assert "95%" in [
        each.name
        for each in bokeh_figure(regions_chart(fit_of(estimate), [0.5, 0.95]), Look(), 300).renderers
    ]


def test_the_edges_show_the_pairs_that_the_contours_describe():
    rng = np.random.default_rng(0)
    is_wet = rng.random(1500) < 0.3
    rain, humidity = is_wet * rng.gamma(3, 1, 1500), rng.normal(50 + 35 * is_wet, 5)
    places, heights = fit_of(kc.estimate_2d(rain, humidity)).edge_curve(1)
    assert places[heights.argmax()] == pytest.approx(85, abs=2)


def test_ties_on_a_coarse_lattice_do_not_fill_a_valley():
    rng = np.random.default_rng(0)
    city = rng.normal(rng.choice([13, 19], 120), 1.3)
    x, y = np.round([city, 1.4 * city + rng.normal(0, 0.7, 120)]).repeat(2, axis=1)
    estimate = kc.estimate_2d(x, y, series=False)
    assert estimate.pdf(16, 22.4) < 0.5 * min(estimate.pdf(13, 18.2), estimate.pdf(19, 26.6))
