"""The binned local fit against a direct maximisation of the local likelihood."""

import numpy as np
import pytest
from scipy import integrate, optimize, signal

from kernelcore._engine.fitting.candidates import Candidates
from kernelcore._engine.fitting.local_fits import LocalFits
from kernelcore._engine.fitting.points import points_of
from kernelcore._engine.numerics.polygon import Polygon
from kernelcore._engine.numerics.scales import LINEAR
from kernelcore.sample import prepare


def local_likelihood_fit(y, at, width, bounds):
    u = (y - at) / width
    grid = np.linspace(max((bounds[0] - at) / width, -7), min((bounds[1] - at) / width, 7), 2001)

    def loss(c):
        area = integrate.simpson(np.exp(np.polyval(c, grid) - grid**2 / 2), x=grid) * width
        return area - np.mean(np.exp(-(u**2) / 2) * np.polyval(c, u))

    return np.exp(optimize.minimize(loss, np.zeros(3), tol=1e-10).x[-1])


@pytest.mark.parametrize("bounds", [(-np.inf, np.inf), (0, np.inf), (0, 1)])
@pytest.mark.parametrize("level", [3, 6])
def test_each_level_maximises_the_local_likelihood(bounds, level):
    x = np.random.default_rng(0).beta(1, 1.6, 5000)
    candidates = Candidates(points_of(prepare(x).recorded, bounds), LINEAR)
    limits = tuple(candidates.standardised(np.array(bounds, dtype=float)))
    fits = LocalFits(candidates.kernel_sums(range(2, 8), 10), limits, len(x))
    grid, heights = fits.grid[fits.parts[level - 2]], fits.density[fits.parts[level - 2]]
    positions = candidates.standardised(np.array([0.0, 0.05, 0.4, 0.9]))
    direct = [
        local_likelihood_fit(candidates.y, at, candidates.bandwidths[level], limits) for at in positions
    ]
    assert np.interp(positions, grid, heights) == pytest.approx(direct, rel=0.01)


def test_leaving_out_matches_a_fit_without_the_value():
    x = np.sort(np.random.default_rng(0).normal(size=200))
    whole_line = (-np.inf, np.inf)
    candidates = Candidates(points_of(prepare(x).recorded, whole_line), LINEAR)
    fits = LocalFits(candidates.kernel_sums(range(6, 7), 10), whole_line, len(x))
    grid, heights, left_out = fits.grid, fits.density, fits.leave_one_out()
    for i in (30, 100, 180):
        at, width = candidates.y[i], candidates.bandwidths[6]
        with_it = local_likelihood_fit(candidates.y, at, width, whole_line)
        without = local_likelihood_fit(np.delete(candidates.y, i), at, width, whole_line) * 199 / 200
        assert np.interp(at, grid, 1 - left_out / np.maximum(heights, 1e-300)) == pytest.approx(
            1 - without / with_it, rel=0.05
        )


@pytest.mark.parametrize("bounds", [(-np.inf, np.inf), (0, np.inf)])
def test_fitting_only_where_a_level_is_allowed_changes_no_score_that_is_used(bounds):
    x = np.random.default_rng(0).lognormal(size=800)
    candidates = Candidates(points_of(prepare(x).recorded, bounds), LINEAR)
    (everywhere, _), (where_allowed, _) = (candidates.scores(bounds, each) for each in (True, False))
    is_used = np.arange(len(everywhere))[:, None] <= candidates.highest_levels
    assert where_allowed[is_used] == pytest.approx(everywhere[is_used], abs=1e-8)
    assert np.abs(where_allowed - everywhere)[~is_used].max() > 1


def test_fits_laid_end_to_end_have_their_own_areas_and_peaks():
    x = np.r_[np.random.default_rng(0).exponential(size=300), 1e9]
    candidates = Candidates(points_of(prepare(x).recorded, (0, 1e9)), LINEAR)
    bounds = tuple(candidates.standardised(np.array([0, 1e9])))
    fits, edges = LocalFits(candidates.kernel_sums(range(12), 4), bounds, 301), np.linspace(-2, 5, 9)
    which, places = fits.peaks()
    for level, part in enumerate(fits.parts):
        grid, heights = fits.grid[part], fits.density[part]
        alone = np.diff(Polygon(grid, heights).area_below(edges))
        assert fits.areas_between(edges)[level] == pytest.approx(alone, abs=1e-12)
        assert places[which == level].tolist() == grid[signal.argrelmax(heights)].tolist()


def test_a_polygons_areas_are_exact():
    tent = Polygon(np.array([0.0, 1, 3, 4]), np.array([0.0, 2, 2, 1]))
    positions = np.array([-1, 0.5, 1, 2, 3.5, 4, 9])
    assert tent.height(positions).tolist() == [0, 1, 2, 2, 1.5, 1, 0]
    assert tent.area_below(positions).tolist() == [0, 0.25, 1, 3, 5.875, 6.5, 6.5]
    assert tent.inverse_area(tent.area_below(positions[1:-1])) == pytest.approx(positions[1:-1])
