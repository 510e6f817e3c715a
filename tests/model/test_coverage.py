import numpy as np
import pytest
from scipy import stats

import kernelcore as kc
from kernelcore.model import coverage
from kernelcore.model.coverage import Design

TWO_PEAKS = kc.known_density("separated-bimodal")


@pytest.mark.parametrize("name", ["claw", "chi2-4", "cauchy", "lognormal"])
def test_a_repeated_measure_has_the_known_density_and_stays_near_its_person(name):
    density = kc.known_density(name)
    values, persons = Design(density, 4000, 1, "ignored").draw(3)
    assert np.bincount(persons).tolist() == [12] * 4000
    # Each measure's normal score is (its person's + 0.07 · noise) / √(1 + 0.07²), so it is standard normal.
    own = stats.norm.ppf(density.cdf(density.draw(4000, 1, 3)))[persons]
    noise = (np.hypot(1, 0.07) * stats.norm.ppf(density.cdf(values)) - own) / 0.07
    assert stats.kstest(noise, "norm").statistic < 0.01
    assert abs(np.corrcoef(noise, own)[0, 1]) < 0.015


@pytest.mark.parametrize("repeats", [None, "ignored", "named"])
def test_a_sample_s_band_is_the_library_s(repeats):
    design = Design(TWO_PEAKS, 150, 1, repeats)
    values, persons = design.draw(2)
    estimate = kc.estimate(kc.Sample(values, clusters=persons if repeats == "named" else None, series=False))
    band = design.band(2)
    assert len(values) == design.rows == (1800 if repeats else 150)
    assert np.array_equal(
        [band.curve, band.low, band.high], [estimate.pdf(design.x), *estimate.band(design.x)]
    )


def test_the_places_span_the_density_and_the_mark_is_its_first_peak():
    design = Design(TWO_PEAKS, 150, 1)
    assert TWO_PEAKS.cdf(design.x[[0, -1]]) == pytest.approx([0.001, 0.999], abs=1e-6)
    assert design.x[design.mark] == pytest.approx(-1.5, abs=0.01)
    assert Design(kc.known_density("cauchy"), 150, 1).x[[0, -1]] == pytest.approx([-7, 7], abs=1e-3)


def test_the_counts_are_those_of_the_samples_own_bands(monkeypatch):
    monkeypatch.setattr(coverage, "SAMPLES", 20)
    design = Design(TWO_PEAKS, 150, 1)
    limits = np.array([kc.estimate(TWO_PEAKS.draw(150, 1, index)).band(design.x) for index in range(20)])
    true = TWO_PEAKS.pdf(design.x)
    holds = (limits[:, 0] <= true) & (true <= limits[:, 1])
    result = design.coverage()
    assert np.array_equal([result.low, result.high], limits[:, :, design.mark].T)
    assert (result.hits, result.whole_hits) == (holds[:, design.mark].sum(), holds.all(axis=1).sum())
