"""Turning the data turns the curve, and changes nothing else."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore.diagnosis import Evidence
from kernelcore.diagnosis.assessment import Assessment
from kernelcore.sample import prepare
from tests.circular.wrapped import PERIOD, directions

PLACES = np.arange(0, PERIOD, 7.0)
KINDS = {
    "one mode": lambda seed: directions(seed),
    "three modes": lambda seed: directions(seed, 300, (0, 100, 220), 12),
    "uniform": lambda seed: directions(seed, 200, concentration=0),
    "tight": lambda seed: directions(seed, 100, concentration=3000),
    "tiny": lambda seed: directions(seed, 7),
    "whole degrees": lambda seed: np.round(directions(seed, 3000, (0, 150), 2)),
    "tens": lambda seed: np.round(directions(seed, 5000, concentration=0.5), -1),
    "compass points": lambda seed: 45 * np.round(directions(seed) / 45),
    "calms": lambda seed: np.r_[np.zeros(80), directions(seed, 300, (30,))],
    "spike": lambda seed: np.r_[directions(seed, 600, (0,), 5000), directions(seed + 1, 600, (90,), 1)],
}


def assert_turned(places, turned, angle):
    distances = (np.subtract.outer(np.asarray(turned), np.asarray(places) + angle) + 180) % PERIOD - 180
    assert len(places) == len(turned)
    assert np.abs(distances).min(axis=1, initial=1).max(initial=0) < 1e-4


def pair(kind, seed, angle):
    x = KINDS[kind](seed)
    return kc.Sample(x, period=PERIOD), kc.Sample((x + angle) % PERIOD, period=PERIOD)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=3)
@given(seed=st.integers(0, 1000), angle=st.floats(1, 359), factor=st.sampled_from([0.3, 1, 2]))
def test_the_curves_and_modes_turn_and_the_verdict_stays(kind, seed, angle, factor):
    sample, turned = pair(kind, seed, angle)
    chosen, again = kc.select_bandwidth(sample), kc.select_bandwidth(turned)
    assert again.value == pytest.approx(chosen.value, rel=1e-6)
    for fit in (kc.density, kc.estimate):
        heights = fit(sample).pdf(PLACES)
        assert fit(turned).pdf(PLACES + angle) == pytest.approx(heights, abs=1e-5 * heights.max())

    modes, turned_modes = kc.find_modes(sample), kc.find_modes(turned)
    assert turned_modes.sentence == modes.sentence
    assert_turned(modes.table["place"], turned_modes.table["place"], angle)
    assert sorted(turned_modes.table["p_value"]) == pytest.approx(sorted(modes.table["p_value"]))

    one, other = (Assessment(Evidence(prepare(each)), factor * chosen.value) for each in (sample, turned))
    assert (other.verdict, other.judgement.tone) == (one.verdict, one.judgement.tone)
    assert sorted(other.bumps.grades) == sorted(one.bumps.grades)
    assert other.evidence.grading.supported == one.evidence.grading.supported
    assert_turned(one.bumps.places, other.bumps.places, angle)
    for first, second in ((chosen, again), (modes, turned_modes), (one, other)):
        assert [note.code for note in second.notes] == [note.code for note in first.notes]


@pytest.mark.parametrize("kind", ["three modes", "whole degrees"])
def test_every_selector_and_the_whole_diagnosis_stay(kind):
    sample, turned = pair(kind, 1, 137.3)
    before, after = kc.compare(sample), kc.compare(turned)
    assert after.bandwidth.to_numpy() == pytest.approx(before.bandwidth.to_numpy(), rel=1e-5, nan_ok=True)
    assert after[["notes", "reason"]].equals(before[["notes", "reason"]])
    assert kc.select_binwidth(turned).value == pytest.approx(kc.select_binwidth(sample).value)
    one, other = kc.diagnose(sample, 5), kc.diagnose(turned, 5)
    assert (other.sentence, other.reasons, other.notes) == (one.sentence, one.reasons, one.notes)
    assert_turned(one.significant_modes, other.significant_modes, 137.3)


@pytest.mark.parametrize("period", [1e-60, 2 * np.pi, 1e60])
def test_the_unit_does_not_matter(period):
    x = KINDS["three modes"](2)
    degrees, other = kc.Sample(x, period=PERIOD), kc.Sample(x * (period / PERIOD), period=period)
    assert kc.select_bandwidth(other) / period == pytest.approx(kc.select_bandwidth(degrees) / PERIOD)
    assert kc.find_modes(other).supported == 3
