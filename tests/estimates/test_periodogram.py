"""The periodogram and its cut-off against direct sums."""

import numpy as np
import pytest

import kernelcore as kc
from tests.direct import Direct, mixture

X = mixture(300)
CASES = {
    "plain": (X, None),
    "weighted": (X, np.random.default_rng(1).gamma(2, size=len(X))),
    "rounded": (np.round(X, 1), None),
    "skewed": (np.random.default_rng(2).chisquare(4, 500), None),
    "small": (X[:15], None),
}
each_case = pytest.mark.parametrize(("x", "weights"), CASES.values(), ids=CASES)


@each_case
@pytest.mark.parametrize("up_to", [None, 200])
def test_power(x, weights, up_to):
    result, direct = kc.periodogram(kc.Sample(x, weights=weights), up_to=up_to), Direct(x, weights)
    # The last point is interpolated, so that the frequencies end where they were asked to.
    frequency, power = result.frequency[:-1:5], result.power[:-1:5]
    exact, repeats = direct.periodogram(frequency), frequency > np.pi / (kc.Sample(x).resolution or 1e-9)
    assert power[~repeats] == pytest.approx(exact[~repeats], rel=0.01, abs=0.01 / direct.n)
    # Past π/δ, P keeps returning to 1, and the grid aliases up to 1/600 of that amplitude from each side.
    assert np.sqrt(power[repeats]) == pytest.approx(np.sqrt(exact[repeats]), abs=2 / 600)
    assert result.noise_floor == pytest.approx(1 / direct.n)
    assert result.frequency[-1] == pytest.approx(up_to or 4 * max(result.cutoff, result.auto_cutoff))


@each_case
@pytest.mark.parametrize("c", [1, 2, 3])
def test_cutoff_is_the_first_crossing(x, weights, c):
    found = kc.periodogram(kc.Sample(x, weights=weights), c).cutoff
    assert found == pytest.approx(Direct(x, weights).cutoff(c), rel=0.002)


def test_a_dip_between_two_modes_stops_chiu_but_not_auto():
    r = np.random.default_rng(3)
    x = r.normal(r.choice([-1.5, 1.5], 2000), 0.5)
    result = kc.periodogram(x)
    assert result.cutoff == pytest.approx(np.pi / 3, rel=0.05)  # the first zero of cos(1.5λ)
    assert result.auto_cutoff > 3 * result.cutoff
    with pytest.warns(kc.KernelcoreWarning, match="rises again"):
        assert kc.select_bandwidth(x, "stabilized").value > 2 * kc.select_bandwidth(x).value


@pytest.mark.parametrize("x", [[1, 2.5, 7], np.r_[np.zeros(900), X[:100]]], ids=["tiny", "tied"])
def test_no_crossing_is_said(x):
    result = kc.periodogram(x)
    assert result.cutoff is None
    assert "no-cutoff" in {note.code for note in result.notes}
