import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from kernelcore import DataError
from kernelcore.simulation import DENSITIES, MARRON_WAND, known_density


def moment(density, order):
    x = np.linspace(-12, 30, 400_001)
    return np.trapezoid(x**order * density.pdf(x), x)


@pytest.mark.parametrize("name", DENSITIES)
def test_samples_follow_the_cdf_and_the_pdf_is_its_slope(name):
    density = DENSITIES[name]
    assert stats.kstest(density.draw(20_000, seed=1), density.cdf).pvalue > 1e-3
    x = np.linspace(-4, 4, 80_001)
    area = integrate.cumulative_trapezoid(density.pdf(x), x)
    np.testing.assert_allclose(area, density.cdf(x)[1:] - density.cdf(x)[0], atol=1e-5)


@pytest.mark.parametrize(
    ("name", "pdf"),
    [
        ("chi2-8", stats.chi2(8, scale=1 / 4).pdf),
        ("cauchy", stats.cauchy.pdf),
        ("lognormal", stats.lognorm(1).pdf),
        ("scott-terrell-mixture", lambda x: 0.75 * stats.norm.pdf(x) + 0.25 * stats.norm.pdf(x, 2, 1 / 3)),
        ("review-1", lambda x: 4 * np.exp(-np.abs(8 * (x - 0.5)))),
        ("review-2", lambda x: 5 * stats.gamma.pdf(5 * x, 2.25, scale=1 / 1.5)),
        ("review-3", lambda x: sum(8 * stats.gamma.pdf(8 * x, b * b, scale=1 / b) for b in (1.5, 3, 6)) / 3),
    ],
)
def test_densities_are_the_papers_formulas(name, pdf):
    x = np.linspace(-1, 4, 77)
    np.testing.assert_allclose(DENSITIES[name].pdf(x), pdf(x), rtol=1e-10, atol=1e-200)


@pytest.mark.parametrize("k", [4, 8, 14])
def test_chi_squared_densities_have_unit_variance(k):
    density = DENSITIES[f"chi2-{k}"]
    assert moment(density, 1) == pytest.approx(math.sqrt(k / 2), rel=1e-6)
    assert moment(density, 2) - moment(density, 1) ** 2 == pytest.approx(1, rel=1e-6)


def test_marron_wand_densities_go_by_number_too():
    assert len(MARRON_WAND) == 15
    assert [known_density(name).name for name in ("normal", "mw10", "mw15")] == [
        "gaussian",
        "claw",
        "discrete-comb",
    ]


def test_a_sample_depends_on_seed_and_replication_alone():
    claw = DENSITIES["claw"]
    first = claw.draw(50, 3, 2)
    assert np.array_equal(first, claw.draw(50, 3, 2))
    assert not np.isin(first, np.r_[claw.draw(50, 3, 1), claw.draw(50, 2, 3), claw.draw(51, 3, 2)]).any()
    np.testing.assert_allclose(claw.draw(50, 3, 2, rounding=0.1), first.round(1), atol=1e-12)


def test_a_typed_mixture_is_read_and_its_weights_are_scaled():
    x = np.linspace(-3, 3, 13)
    typed = known_density("3 N(0, 1) + N(2, 1/3)")
    np.testing.assert_allclose(typed.pdf(x), DENSITIES["scott-terrell-mixture"].pdf(x))
    np.testing.assert_allclose(known_density("0.5*N(−1,2/3)+.5·N(1,2/3)").pdf(x), DENSITIES["bimodal"].pdf(x))
    assert known_density(typed.name) == typed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gauss", "Unknown density"),
        ("N(0)", "terms like"),
        ("N(0, 1) N(1, 1)", "terms like"),
        (" + ".join(["N(0, 1)"] * 31), "up to 30"),
        ("N(0, 1/0)", "division by zero"),
        ("N(0, 0)", "positive"),
        ("-1 N(0, 1) + 2 N(1, 1)", "positive"),
        ("N(0, 1) + N(0, 0.0001)", "narrowest"),
    ],
)
def test_a_bad_mixture_is_refused(text, message):
    with pytest.raises(DataError, match=message):
        known_density(text)


@pytest.mark.parametrize("name", ["separated-bimodal", "discrete-comb", "review-3", "N(0, 1) + N(9, 1)"])
def test_any_slice_of_a_sample_follows_the_density(name):
    density = known_density(name)
    x = density.draw(4000, seed=1)
    for part in x[:500], x[-500:]:
        assert stats.kstest(part, density.cdf).pvalue > 1e-3


def test_a_seed_keeps_its_released_set_of_values():
    released = [
        -0.9427292882884738,
        -0.015747984499041353,
        0.40374800313730896,
        0.462466367787402,
        1.331678502180022,
    ]
    np.testing.assert_allclose(np.sort(DENSITIES["claw"].draw(5, 3, 2)), released, rtol=1e-12)


@pytest.mark.parametrize("name", ["claw", "chi2-8", "cauchy", "lognormal", "review-1"])
@pytest.mark.parametrize(
    "places", [1, 0.5, [0, 1], (0, 1), range(3), [[0, 1], [2, 3]], pd.Series([0, 1]), []]
)
def test_pdf_and_cdf_take_a_number_or_any_array_like(name, places):
    for function in DENSITIES[name].pdf, DENSITIES[name].cdf:
        assert np.shape(function(places)) == np.shape(places)
        np.testing.assert_allclose(np.ravel(function(places)), function(np.ravel(places).astype(float)))


@pytest.mark.parametrize("name", DENSITIES)
def test_pdf_and_cdf_at_infinity(name):
    ends = [-math.inf, math.inf]
    assert DENSITIES[name].pdf(ends) == pytest.approx([0, 0])
    assert DENSITIES[name].cdf(ends) == pytest.approx([0, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda claw: claw.pdf(["a"]), "must be numbers"),
        (lambda claw: claw.draw(-1, 1), "sample size"),
        (lambda claw: claw.draw(10, -1), "seed"),
        (lambda claw: claw.draw(10, 1, 0.5), "replication"),
        (lambda claw: claw.draw(10, 1, rounding=math.nan), "rounding"),
    ],
)
def test_a_bad_argument_is_refused(call, message):
    with pytest.raises(DataError, match=message):
        call(DENSITIES["claw"])
