"""A curve's bumps take the grades of the modes, so that there is one count and one table."""

from itertools import pairwise

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.diagnosis import Evidence
from kernelcore.diagnosis.assessment import Assessment
from kernelcore.diagnosis.modes.grading import Bump, Grading
from kernelcore.diagnosis.modes.valleys import Valley
from kernelcore.sample import prepare

FAITHFUL = kc.load_example("old_faithful_107")
SLOW = [pytest.param(name, marks=pytest.mark.slow) for name in ("trimodal", "skewed-bimodal", "smooth-comb")]


@pytest.mark.parametrize("name", ["bimodal", "claw", *SLOW])
def test_a_diagnosis_counts_the_modes_that_find_modes_supports(name):
    for seed in range(2):
        x = kc.known_density(name).draw(400, seed)
        diagnosis = kc.diagnose(x)
        assert diagnosis.supported_count == kc.find_modes(x, scale="linear").supported
        is_supported = np.array(diagnosis.grades) == "supported"
        assert diagnosis.significant_modes.tolist() == diagnosis.modes[is_supported].tolist()
        assert 1 <= len(diagnosis.significant_modes) <= diagnosis.supported_count


def test_shares_are_those_of_the_data_between_the_curve_s_valleys():
    bumps = Assessment(Evidence(prepare(FAITHFUL)), 0.08).bumps
    x, y = bumps.picture.x, bumps.picture.y
    valleys = [x[left + y[left:right].argmin()] for left, right in pairwise(bumps.tops)]
    counts, _ = np.histogram(FAITHFUL, [-np.inf, *valleys, np.inf])
    assert len(counts) > 3
    assert [row.share for row in bumps.rows] == pytest.approx(counts / len(FAITHFUL))


@pytest.mark.parametrize("turned", [0, 40, 200, 350])
def test_on_a_circle_a_bump_keeps_its_share_across_the_ends(turned):
    rng = np.random.default_rng(0)
    angles = np.r_[rng.normal(0, 15, 300), rng.normal(180, 15, 100)] + turned
    rows = Assessment(Evidence(prepare(kc.Sample(angles % 360, period=360))), 15).bumps.rows
    assert sorted(row.share for row in rows) == pytest.approx([0.25, 0.75])


def test_an_oversmoothed_curve_names_the_mode_that_it_hides():
    bumps = Assessment(Evidence(prepare(FAITHFUL)), 1.5).bumps
    (hidden,) = bumps.hidden_modes
    assert (bumps.grades, hidden.grade) == (["supported"], "supported")
    assert hidden.place == pytest.approx(1.8, abs=0.1)


def test_one_mode_never_lends_its_grade_to_two_bumps():
    sample = prepare(FAITHFUL)
    supported, likely = Bump(2.0, 0.5, "supported", 0.0), Bump(4.0, 0.5, "likely", 0.03)
    grading = Grading(sample, sample.scale, (supported, likely), (Valley(3.0, "likely", 0.03),), 107)
    # On this curve the likely mode's bump is far the taller.
    assert grading.matched_to(np.array([2.0, 4.0]), np.array([1.0, 5.0])) == [supported, likely]
