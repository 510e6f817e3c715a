"""What the lessons say is so, and is said in an order that a newcomer can follow."""

import re
from dataclasses import replace

import numpy as np
import pytest

import kernelcore as kc
from app.lessons import sums
from app.lessons.coverage import coverage_task, design_of
from app.lessons.facts import FACTS, fill_figures
from app.lessons.questions import Pick
from app.stage.contest import score_round
from app.state.adaptive import fit_task
from app.state.study import plan_of
from kernelcore.diagnosis.bumps import peaks
from kernelcore.model.adaptive import AdaptiveComparison, simulated_problem
from kernelcore.model.bins import BinChoices
from kernelcore.simulation import run_plan
from tests.lessons import LESSONS, STEPS, revealed, step_of


def marked_if_slow(name, number):
    is_slow = any("hits}" in text for text in step_of(name, number).answer_texts)
    return pytest.param(name, number, marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize(("name", "number"), [marked_if_slow(*each) for each in STEPS])
def test_every_step_takes_an_answer_and_computes_its_figures(name, number):
    step = step_of(name, number)
    assert step.question is not None
    assert step.plots
    assert not re.search(r"\d\.\d", step.explain + step.predict + step.look)
    assert "no answer" not in fill_figures(step.look.replace("has no answer", ""), revealed(name, number))


def test_every_lesson_ends_with_a_recap_and_a_source():
    assert all(lesson.recap and lesson.source for lesson in LESSONS.values())


def test_the_right_choice_is_not_always_in_one_place():
    places = [q.right for each in STEPS if isinstance(q := step_of(*each).question, Pick)]
    assert max(places.count(place) for place in places) < 0.6 * len(places)


def texts_in_order():
    for lesson in LESSONS.values():
        for step in lesson.steps:
            yield from (step.explain, step.predict, *getattr(step.question, "options", ()), step.look)
        yield from lesson.recap


TERMS = [
    "kernel", "density", "estimate", "bandwidth", "bump", "undersmoothed", "oversmoothed", "mode",
    "supported", "sample", "true density", "variance", "bias", "mean curve", "MISE", "best h",
    "cross-validation", "UCV", "selector", "ties", "normal", "ISE", "BCV", "curvature", "frequenc",
    "cut-off", "signal", "periodogram", "noise", "noise floor", "W²", "stabilized", "auto",
    "Sheather–Jones", "origin", "skewed", "log scale", "recommended picture", "mode tree", "likely",
    "residual", "score function", "adaptive", "spline", "knots", "interval", "standard error",
    "best single bandwidth", "confidence band", "coverage", "pointwise", "independent", "repeated measures",
]  # fmt: skip


@pytest.mark.parametrize("term", TERMS)
def test_a_term_is_explained_where_it_is_first_used(term):
    text = " ".join(re.sub(r"\{.*?\}", "", " ".join(texts_in_order())).split())
    first = re.search(rf"(?<![\w-]){term}", text, re.I if term.islower() else 0)
    assert text[first.start() - 2 : first.start()] == "**", text[first.start() - 60 : first.end() + 20]


def bumps_of(points, h):
    return len(peaks(kc.density(np.array(points, dtype=float), h).y))


def test_what_the_points_show():
    session = revealed("bells", 1)
    curve = kc.density(np.array(session.points), session.h)
    assert session.points[1] <= curve.x[curve.y.argmax()] <= session.points[2]
    assert [bumps_of(session.points, h) for h in (0.2, 0.6, 3)] == [5, 2, 1]

    points = revealed("leave-one-out", 1).points
    assert sums.held_out_heights(points, 1).argmin() == 4
    assert sums.ucv(points, 0.2) > sums.ucv(points, 1)
    tied = revealed("leave-one-out", 4).points
    assert tied == revealed("rounding-and-ties", 4).points
    assert sums.ucv(tied, 0.05) < -2 < 1 < sums.ucv(points, 0.05)
    assert sums.bcv(tied, 0.05) > sums.bcv(tied, 0.15) > sums.bcv(tied, 0.5) > 0
    assert sums.power(revealed("frequencies", 3).points, np.arange(12.0)) == pytest.approx(1)


def test_what_the_waves_show():
    session = revealed("frequencies", 2)
    x = np.linspace(-3, 3, 600)
    waves, true = sums.Waves(session.dataset.sample, x), session.dataset.true_density.pdf(x)
    errors = {cutoff: np.mean((waves.up_to(cutoff) - true) ** 2) for cutoff in (1, 4, 25)}
    assert 3 * errors[4] < min(errors[1], errors[25])
    assert [len(peaks(waves.up_to(cutoff)[50:-50])) for cutoff in (1, 4)] == [1, 2]


CLAIMS = {
    ("what-h-does", 2): lambda f: 17 < f("bumps") < 23 and f("verdict") == "undersmoothed",
    ("what-h-does", 3): lambda f: f("bumps") == 1 and f("verdict") == "oversmoothed",
    ("what-h-does", 4): lambda f: f("supported-modes") == 2 < f("bumps"),
    ("bias-and-variance", 2): lambda f: f("bumps") == 1,
    ("bias-and-variance", 3): lambda f: f("h") == pytest.approx(f("best-mise"), rel=0.01),
    ("bias-and-variance", 4): lambda f: (
        f("n") == 100 * 400
        and f("h") == pytest.approx(f("best-mise"), rel=0.01)
        and 2.5 < 0.272 / f("h") < 3.5
    ),
    ("cross-validation", 1): lambda f: f("ucv") == pytest.approx(f("best-mise"), rel=0.1),
    ("cross-validation", 2): lambda f: f("ucv") < 0.427 / 2,
    ("cross-validation", 3): lambda f: f("ucv") < f("best-mise") < f("best-ise") < 1.3 * f("best-mise"),
    ("ucv-against-bcv", 1): lambda f: f("bcv") > f("ucv"),
    ("ucv-against-bcv", 2): lambda f: f("bumps") >= 5 and f("bcv") > 4 * f("best-mise"),
    ("periodogram", 1): lambda f: f("floor") == pytest.approx(0.01 / 100),
    ("periodogram", 2): lambda f: f("bumps") > 5,
    ("periodogram", 3): lambda f: f("stabilized") == pytest.approx(f("ucv"), rel=0.005),
    ("first-cut-off", 1): lambda f: f("stabilized") > 3 * f("best-mise"),
    ("first-cut-off", 2): lambda f: f("auto-cutoff") > 3 * f("cutoff"),
    ("first-cut-off", 3): lambda f: f("auto") < 1.2 * f("best-mise") < f("sj") / 2 < f("stabilized"),
    ("rounding-and-ties", 1): lambda f: (
        f("bumps") == kc.load_example("faithful_272")["waiting_min"].nunique()
    ),
    ("rounding-and-ties", 2): lambda f: f("ucv") is None,
    ("rounding-and-ties", 3): lambda f: (
        [f("auto"), f("stabilized")] == pytest.approx([f("best-mise")] * 2, rel=0.1)
    ),
    ("bin-widths", 3): lambda f: f("n") == 100 * 100 and f("bins-wand") < 0.1 < 0.45 < f("bins-sturges"),
    ("one-bandwidth", 1): lambda f: f("bumps") == 1,
    ("one-bandwidth", 2): lambda f: f("bumps") == 1,
    ("one-bandwidth", 3): lambda f: f("picture-bumps") <= 3 < 10 < f("bumps"),
    ("real-bumps", 1): lambda f: f("bumps") > 3,
    ("real-bumps", 2): lambda f: f("bumps") == f("supported-modes") == 2,
    ("real-bumps", 3): lambda f: f("supported-modes") < f("likely-modes") < f("bumps"),
    ("real-bumps", 4): lambda f: f("supported-modes") == 5,
}


@pytest.mark.parametrize(("name", "number"), CLAIMS)
def test_what_a_step_says_is_so(name, number):
    assert CLAIMS[name, number](lambda key: FACTS[key](revealed(name, number)))


def test_the_galaxies_likely_mode_is_the_one_on_the_far_left():
    grades = revealed("real-bumps", 3).results.of_h.bumps.grades
    assert (grades[0], grades.count("likely"), grades.count("supported")) == ("likely", 1, 1)


def test_variance_is_the_larger_part_at_the_best_h():
    results = revealed("bias-and-variance", 3).results
    parts = results.of_sample.true_errors.curves(np.array([results.h]))
    assert parts["variance"] > parts["bias"]


def test_each_selector_wins_a_round():
    winners = set()
    for number in range(1, 6):
        contest, results = (
            step_of("beat-the-selectors", number).question,
            revealed("beat-the-selectors", number).results,
        )
        entries = score_round(contest, results, None)
        winners.add(min(entries, key=lambda player: entries[player].ratio))
    assert winners == {"ucv", "bcv", "stabilized"}


@pytest.mark.slow
def test_what_the_studies_are_said_to_show():
    runs = run_plan(plan_of(revealed("cross-validation", 4))).runs
    assert runs["h"].skew() < -0.5
    assert runs.nlargest(5, "ise")["h"].max() < runs["h"].quantile(0.25)
    study = run_plan(plan_of(revealed("ucv-against-bcv", 3)))
    ucv, bcv = (row for _, row in study.summary.iterrows())
    assert ucv["sd"] > 2 * bcv["sd"]
    assert (study.runs.query("method == 'bcv'")["h"] > bcv["optimal_h"]).mean() > 0.6
    assert study.runs.query("method == 'ucv'")["h"].median() == pytest.approx(ucv["optimal_h"], rel=0.05)


def test_what_the_histograms_are_said_to_show():
    choices = BinChoices(revealed("bin-widths", 1).dataset.sample)
    assert [len(peaks(choices.histogram(10, shift)[1])) for shift in (0, 0.5)] == [2, 3]
    assert len(peaks(choices.averaged(10, 0, 25)[1])) >= 3


def test_what_the_adaptive_lesson_says():
    ours, mean, *others = AdaptiveComparison(simulated_problem("bimodal", 200, 1, False)).estimates
    assert 2 * ours.standard_error < min(each.standard_error for each in (mean, *others))
    overfitted, _ = fit_task(revealed("adaptive", 3))()
    assert overfitted.fit.standard_error < 0.7 * ours.standard_error
    assert [note.code for note in overfitted.fit.notes] == ["overfitted"]
    ours, mean, *others = fit_task(revealed("adaptive", 4))()[0].estimates
    assert mean.value < min(each.value for each in others) < ours.value < max(each.value for each in others)
    assert mean.standard_error / ours.standard_error == pytest.approx(2, rel=0.1)
    assert np.sum(kc.load_example("newcomb") < 0) == 2


def designs_of_the_band_s_lesson(seed):
    """Measured once; repeated and taken as independent; repeated with the persons named."""
    return [replace(design_of(revealed("trusting-a-curve", number)), seed=seed) for number in (1, 4, 5)]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_what_one_sample_s_band_is_said_to_show(seed):
    designs = designs_of_the_band_s_lesson(seed)
    once, ignored, named = (design.band(0) for design in designs)
    height, width = designs[0].truth / designs[0].truth.max(), once.high - once.low
    assert width[height > 0.8].mean() > 2 * width[height < 0.1].mean()
    assert len(peaks(once.curve)) == len(peaks(named.curve)) == 2 < len(peaks(ignored.curve))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_what_many_samples_bands_are_said_to_show(seed):
    session = revealed("trusting-a-curve", 1)
    once, ignored, named = (coverage_task(session, each)() for each in designs_of_the_band_s_lesson(seed))
    tolerance = step_of("trusting-a-curve", 2).question.tolerance
    assert tolerance.accepts(95, once.hits)
    assert 15 < once.whole_hits < once.hits - 25
    assert ignored.hits < 75
    assert tolerance.accepts(95, named.hits)
    widths = [np.median(each.high - each.low) for each in (once, ignored, named)]
    assert widths[2] == pytest.approx(widths[0], rel=0.2)
    assert widths[2] > 1.25 * widths[1]
