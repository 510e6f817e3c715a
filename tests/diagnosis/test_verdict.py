import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import find_peaks
from scipy.stats import norm

import kernelcore as kc
from kernelcore._base.wording import table_number
from kernelcore._engine.numerics.kernels import GAUSSIAN, KERNELS
from kernelcore.diagnosis import Evidence, wording
from kernelcore.diagnosis.bumps import VISIBLE
from kernelcore.diagnosis.cross_validation import explain_cross_validation
from kernelcore.diagnosis.noise import noise_share, roughness_spectrum
from kernelcore.diagnosis.sizer import SPARSE, row_quantile, sizer_row
from kernelcore.estimates.band import variability_band
from kernelcore.sample import prepare
from kernelcore.selectors import attempt
from kernelcore.simulation import MARRON_WAND
from tests.benchmarks.diagnosis import supported_counts, verdict_rates

FAITHFUL = kc.load_example("old_faithful_107").to_numpy()


@pytest.mark.parametrize(
    ("h", "verdict"), [(0.05, "undersmoothed"), (0.2, "reasonable"), (0.8, "oversmoothed")]
)
def test_old_faithful(h, verdict):
    diagnosis = kc.diagnose(FAITHFUL, h)
    assert (diagnosis.verdict, diagnosis.supported_count) == (verdict, 2)
    assert diagnosis.factor == pytest.approx(h / kc.select_bandwidth(FAITHFUL).value)
    assert str(diagnosis).startswith(f"h = {h} is {verdict}")


def test_the_supported_modes_are_the_two_kinds_of_eruption():
    for h in (0.05, 0.2):
        assert kc.diagnose(FAITHFUL, h).significant_modes == pytest.approx([1.85, 4.05], abs=0.05)


def test_the_bumps_are_those_of_the_direct_sum():
    x = np.linspace(1, 6, 20_001)
    y = norm.pdf(x[:, None], FAITHFUL, 0.08).mean(axis=1)
    tops = x[find_peaks(y, prominence=VISIBLE * y.max())[0]]
    assert kc.diagnose(FAITHFUL, 0.08).modes == pytest.approx(tops, abs=0.005)


@pytest.mark.slow
def test_verdict_rates_on_the_marron_wand_densities():
    rates = np.mean([verdict_rates(name, 20) for name in MARRON_WAND], axis=0)
    assert (rates >= [0.97, 0.90, 0.90]).all()


@pytest.mark.slow
def test_supported_modes_are_rarely_false_and_rarely_missed():
    for factor in (1 / 3, 1):
        assert np.mean(supported_counts("gaussian", factor, 60) > 1) <= 0.02
    assert np.mean(supported_counts("separated-bimodal", 1, 60) == 2) >= 0.95


@pytest.mark.slow
@settings(max_examples=10)
@given(st.floats(1e-6, 1e6), st.floats(-100, 100), st.sampled_from(list(KERNELS)))
def test_units_do_not_matter(scale, shift, kernel):
    plain, moved = (
        kc.diagnose(FAITHFUL, 0.15, kernel=kernel),
        kc.diagnose(scale * (FAITHFUL + shift), 0.15 * scale, kernel=kernel),
    )
    assert (moved.verdict, moved.supported_count) == (plain.verdict, plain.supported_count)
    assert moved.significant_modes / scale - shift == pytest.approx(plain.significant_modes, abs=0.02)


def test_it_is_unsure_of_a_small_sample_or_a_wide_disagreement():
    with pytest.warns(kc.KernelcoreWarning, match="12 values say little"):
        assert "looks reasonable" in kc.diagnose(np.random.default_rng(0).normal(size=12)).sentence
    assert "disagree widely" in kc.diagnose(kc.known_density("claw").draw(400, 1)).sentence
    claw = kc.known_density("claw").draw(200, 1)
    largest = max(kc.select_bandwidth(claw, "ucv").minima)
    assert f"to {largest:.3g} (UCV's largest minimum)" in kc.diagnose(claw).sentence
    assert not kc.diagnose(FAITHFUL).unsure


def test_a_point_mass_is_no_bump():
    diagnosis = kc.diagnose(np.r_[np.zeros(300), np.random.default_rng(0).normal(10, 1, 400)])
    assert diagnosis.significant_modes == pytest.approx([10], abs=0.4)
    assert "beside the point mass" in diagnosis.sentence


def test_sizer_against_direct_sums():
    x, h = kc.known_density("bimodal").draw(6000, 3), 0.25
    row = sizer_row(prepare(x), h)
    u = (row.x[:, None] - x) / h
    slopes, neighbours = -u * norm.pdf(u), np.exp(-(u**2) / 2).sum(axis=1)
    assert (row.states[neighbours < 4.8] == SPARSE).all()
    dense = neighbours > 5.2
    t = slopes[dense].mean(axis=1) / (slopes[dense].std(axis=1) / math.sqrt(len(x)))
    quantile = row_quantile(int(dense.sum()), (row.x[1] - row.x[0]) / h)
    clear = np.abs(np.abs(t) - quantile) > 0.1
    assert (row.states[dense] == np.sign(t) * (np.abs(t) > quantile))[clear].all()
    slopes = row.states[np.abs(row.states) == 1]
    assert [state for state, _ in groupby(slopes)] == [1, -1, 1, -1]


def test_the_row_quantile_lies_between_pointwise_and_independent():
    assert norm.ppf(0.975) < row_quantile(400, 0.25) < norm.ppf(0.975 ** (1 / 400))


def test_noise_share_against_the_direct_roughness_and_its_spectrum():
    sample, h = kc.Sample(FAITHFUL), 0.15
    x = np.linspace(0, 7, 5001)
    u = (x[:, None] - FAITHFUL) / h
    roughness = np.trapezoid((((u**2 - 1) * norm.pdf(u)).mean(axis=1) / h**3) ** 2, x)
    expected = 3 / (8 * math.sqrt(math.pi)) / (107 * h**5) / roughness
    assert noise_share(prepare(sample), np.array([h]))[0] == pytest.approx(expected, rel=2e-3)
    frequency = np.linspace(0, 50, 4000)
    power = np.abs(np.exp(1j * frequency[:, None] * FAITHFUL).mean(axis=1)) ** 2
    total, noise = roughness_spectrum(frequency, power, 1 / 107, h)
    assert noise.sum() / total.sum() == pytest.approx(expected, rel=1e-4)


def test_the_band_is_the_pointwise_standard_error():
    x, low, high = variability_band(prepare(FAITHFUL), 0.2, GAUSSIAN)
    terms = norm.pdf(x[:, None], FAITHFUL, 0.2)
    error = 1.96 * terms.std(axis=1) / math.sqrt(107)
    assert high == pytest.approx(terms.mean(axis=1) + error, abs=1e-3)
    assert low == pytest.approx(np.maximum(terms.mean(axis=1) - error, 0), abs=1e-3)


def test_cross_validation_is_explained_where_it_misleads():
    def codes(x):
        return {note.code for note in Evidence(prepare(x)).cross_validation_notes}

    assert codes(FAITHFUL) == {"ucv-against-bcv"}
    assert "no-ucv" in codes(kc.known_density("gaussian").draw(400, 1, rounding=0.5))
    samples = (kc.known_density("gaussian").draw(50, 1, replication) for replication in range(60))
    several = next(x for x in samples if len(kc.select_bandwidth(x, "ucv").minima) > 1)
    assert "several-minima" in codes(several)


# So even that, between the bounds 0 and 1, a wider kernel is always better.
FLAT = (np.arange(400) + np.random.default_rng(0).random(400)) / 400
WEIGHTS = np.random.default_rng(1).uniform(0.9, 1.1, 400)
ROUNDED = np.round(2 * np.random.default_rng(1).normal(size=400)) / 2


def explanations(x, bounds=None):
    return {note.code: note.message for note in kc.diagnose(x, bounds=bounds).notes}


@pytest.mark.parametrize(
    "x", [FLAT, np.r_[FLAT, FLAT[7]], kc.Sample(FLAT, weights=WEIGHTS)], ids=["no ties", "one tie", "weights"]
)
def test_a_cause_that_the_sample_lacks_is_not_blamed(x):
    said = explanations(x, bounds=(0, 1))
    assert "ties" not in said["no-ucv"]
    assert "small samples" not in said["no-bcv"]
    for method in ("ucv", "bcv", "mix1"):
        assert not attempt(prepare(x, (0, 1)), method).due_to_ties


def test_a_cause_that_the_sample_has_is_named():
    assert "ties" in explanations(ROUNDED)["no-ucv"]
    assert "small samples" in explanations([1, 2, 4.5])["no-bcv"]
    for method in ("ucv", "mix1"):
        assert attempt(prepare(ROUNDED), method).due_to_ties


@pytest.mark.parametrize("jitter", [0, 1e-10])
def test_ties_are_blamed_for_a_missing_cutoff_only_where_there_are_ties(jitter):
    spike, rest = np.random.default_rng(2).normal(size=(2, 300))
    answer = attempt(prepare(np.r_[jitter * spike[:140], rest]), "stabilized")
    assert "no cut-off" in answer.reason
    assert answer.due_to_ties == (jitter == 0)


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        (0.32, "about a third of"),
        (0.7, "about 70% of"),
        (1.05, "close to"),
        (4.26, "about 4.3 times"),
        (0.02, "about 1/50 of"),
        (1e-12, "under a millionth of"),
    ],
)
def test_the_factor_in_words(factor, words):
    assert wording.compared(factor * 0.16, wording.Best(0.16, "the best")) == f"{words} the best, 0.16"


@pytest.mark.parametrize(
    ("value", "text"), [(0.1, "0.100"), (22, "22.0"), (100, "100"), (999.7, "1,000"), (0, "0")]
)
def test_figures_keep_three_digits(value, text):
    assert table_number(value) == text


@pytest.mark.parametrize(
    ("best_h", "ending"),
    [(0.2, "usually between."), (0.9, "(0.9) is above both."), (0.01, "(0.01) is below both.")],
)
def test_the_best_h_is_said_to_be_between_ucv_and_bcv_only_if_auto_is(best_h, ending):
    ucv, bcv = (kc.select_bandwidth(FAITHFUL, name) for name in ("ucv", "bcv"))
    (note,) = explain_cross_validation(ucv, bcv, 107, best_h)
    assert note.message.endswith(ending)
