import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from tests.benchmarks._mixtures import draw, ise
from tests.bivariate.sums import Direct, minimum_near

GEYSER = kc.load_example("faithful_272").to_numpy()
METHODS = ["auto", "ucv", "bcv", "stabilized", "normal"]
RNG = np.random.default_rng(2)
NORMAL = RNG.normal(size=(300, 2))
SAMPLES = {
    "geyser": (GEYSER, None),
    "kurtotic": (draw("kurtotic", 300, 1), None),
    "weighted": (draw("skewed", 300, 1), RNG.gamma(3, size=300)),
    "far cluster and outlier": (np.vstack([NORMAL, NORMAL[:80, ::-1] + [1e5, -3e4], [[-1e12, 1e9]]]), None),
}


def h_of(points, method, **options):
    return np.array(kc.density_2d(*points.T, method, **options).bandwidth)


@pytest.mark.parametrize(("method", "expected"), [("ucv", [0.119343, 3.41304]), ("bcv", [0.17389, 2.87657])])
def test_old_faithful_has_the_values_of_direct_sums(method, expected):
    assert h_of(GEYSER, method) == pytest.approx(expected, rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ucv", "bcv"])
@pytest.mark.parametrize("name", SAMPLES)
def test_cross_validation_finds_the_minimum_of_its_definition(name, method):
    points, weights = SAMPLES[name]
    h = h_of(points, method, weights=weights)
    assert h == pytest.approx(minimum_near(getattr(Direct(*points.T, weights), method), h), rel=0.005)


@pytest.mark.parametrize("method", ["stabilized", "auto"])
@pytest.mark.parametrize(
    "name", ["geyser", *(pytest.param(name, marks=pytest.mark.slow) for name in ("kurtotic", "weighted"))]
)
def test_the_periodogram_s_selectors_find_the_minimum_of_theirs(name, method):
    points, weights = SAMPLES[name]
    h, direct = h_of(points, method, weights=weights), Direct(*points.T, weights)
    levels = (3,) if method == "stabilized" else (4, 8 + np.log(direct.n) / 3)
    assert h == pytest.approx(minimum_near(direct.truncated(4 / h, *levels), h), rel=0.01)


def test_the_normal_rule():
    spread = np.minimum(
        NORMAL.std(axis=0, ddof=1), np.ptp(np.quantile(NORMAL, [0.25, 0.75], axis=0), axis=0) / 1.349
    )
    assert h_of(NORMAL, "normal") == pytest.approx(spread * 300 ** (-1 / 6))


@pytest.mark.slow
@settings(max_examples=15)
@given(st.sampled_from(METHODS), st.floats(-40, 40), st.floats(-40, 40), st.floats(-1e3, 1e3), st.booleans())
def test_each_bandwidth_scales_with_its_own_axis(method, first, second, shift, swapped):
    points, factors = SAMPLES["kurtotic"][0], 10.0 ** np.array([first, second])
    order = slice(None, None, -1 if swapped else 1)
    moved = h_of(((points + shift) * factors)[:, order], method)[order]
    assert moved / factors == pytest.approx(h_of(points, method), rel=1e-3)


@pytest.mark.parametrize(
    "method", ["auto", *(pytest.param(name, marks=pytest.mark.slow) for name in METHODS[1:])]
)
def test_counts_are_repeated_rows(method):
    rows, counts = np.unique(np.round(draw("skewed", 2000, 0) * 8), axis=0, return_counts=True)
    assert h_of(rows, method, counts=counts) == pytest.approx(h_of(np.repeat(rows, counts, axis=0), method))


@pytest.mark.slow
def test_auto_sees_past_the_first_stripe_of_two_bumps():
    points = draw("bimodal, apart", 400, 3)
    errors = {method: ise("bimodal, apart", points, np.diag(h_of(points, method) ** 2)) for method in METHODS}
    assert errors["auto"] < errors["stabilized"] / 2
    assert errors["auto"] < errors["normal"] / 4


def test_auto_is_not_misled_by_how_the_values_were_recorded():
    plain = h_of(NORMAL, "auto")
    zeros = np.vstack([NORMAL, np.column_stack([np.zeros(150), RNG.normal(size=150)])])
    assert h_of(zeros, "auto") == pytest.approx(plain)
    assert h_of(np.vstack([NORMAL, [[1e15, -1e15]]]), "auto") == pytest.approx(plain, rel=0.02)
    assert h_of(np.repeat(NORMAL, 5, axis=0), "auto") == pytest.approx(plain, rel=0.15)
    whole = np.round(RNG.normal(size=(20_000, 2)) * [2, 20])
    assert h_of(whole, "auto")[0] == pytest.approx(0.7)
    with pytest.raises(kc.NoSelectionError, match="tied values"):
        h_of(np.repeat(NORMAL, 5, axis=0), "ucv")


@pytest.mark.slow
def test_a_large_sample_gets_the_best_bandwidths():
    points = np.random.default_rng(0).normal(size=(1_200_000, 2)) * [1, 50]
    assert h_of(points, "auto") == pytest.approx(np.array([1, 50]) * 1.2e6 ** (-1 / 6), rel=0.02)
