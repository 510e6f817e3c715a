"""Both estimators give a `Picture`, and it means the same whichever made it."""

import numpy as np
import pytest

import kernelcore as kc
from kernelcore._engine.numerics.kernels import GAUSSIAN
from kernelcore.estimates.picture import bounds_of, kernel_picture, recommended_picture
from kernelcore.sample import prepare

RNG = np.random.default_rng(0)
SAMPLES = {
    "normal": RNG.normal(size=300),
    "lognormal": RNG.lognormal(size=300),
    "uniform": RNG.uniform(size=300),
    "point mass": np.r_[np.zeros(100), RNG.normal(5, 1, 300)],
    "directions": kc.Sample(RNG.vonmises(0, 2, 300), period=2 * np.pi),
}


def both_pictures(x):
    estimate = kc.estimate(x)
    sample = prepare(x, bounds_of(estimate), estimate.scale)
    return recommended_picture(estimate, sample), kernel_picture(sample, 0.1, GAUSSIAN)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_curve_and_the_point_masses_make_one_distribution(name):
    for picture in both_pictures(SAMPLES[name]):
        area = np.trapezoid(picture.y, picture.x)
        assert area + sum(picture.point_masses.values()) == pytest.approx(1, abs=2e-3)
        assert picture.point_masses == ({0: 0.25} if name == "point mass" else {})
        assert picture.bounds[0] <= picture.x[0] < picture.x[-1] <= picture.bounds[1]
        inner = slice(1, -1)
        exact = picture.heights_at(picture.x[inner])
        assert exact == pytest.approx(picture.y[inner], abs=2e-3 * picture.y.max())


def test_a_band_surrounds_its_curve_beside_a_point_mass():
    recommended, plain = both_pictures(SAMPLES["point mass"])
    assert np.array_equal(recommended.band[1:], kc.estimate(SAMPLES["point mass"]).band())
    x, low, high = plain.band
    heights = plain.heights_at(x)
    dense = heights > heights.max() / 4
    assert ((low + high) / 2)[dense] == pytest.approx(heights[dense], rel=2e-3)


def test_discrete_data_have_shares_and_no_curve():
    recommended, plain = both_pictures([1, 2, 2, 3, 3, 3, 3, 3])
    assert (recommended.is_discrete, plain.is_discrete) == (True, False)
    assert recommended.point_masses == {1: 0.125, 2: 0.25, 3: 0.625}
