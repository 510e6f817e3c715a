import re

import numpy as np
import pytest

import kernelcore as kc
from app.lessons.facts import FACTS, filled
from app.lessons.files import lessons
from app.panels.guide import Guide
from app.state.session import Session
from app.state.study import plan_of
from kernelcore.model.adaptive import Comparison, loaded_problem, simulated_problem
from kernelcore.simulation import run_plan
from tests.app.using import press

STEPS = [(name, number) for name, lesson in lessons().items() for number in range(1, len(lesson.steps) + 1)]


def answered(name, number):
    session = Session({"lesson": name, "step": str(number)})
    press(Guide(session, lambda plot: None, opens_step=True), "Show me")
    assert session.problem == ""
    return session


def facts(name, number):
    results = answered(name, number).results
    return lambda key: FACTS[key](results)


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_no_number_is_typed_and_every_named_one_is_computed(name, number):
    step = lessons()[name].steps[number - 1]
    assert not re.search(r"[0-9]", step.predict + step.look)
    text = filled(step.look, answered(name, number).results)
    assert "{" not in text
    assert ("no answer" in text) == ((name, number) == ("rounding-and-ties", 2))


CLAIMS = {
    ("what-h-does", 2): lambda f: f("bumps") > 10 and f("verdict") == "undersmoothed",
    ("what-h-does", 3): lambda f: f("bumps") == 1,
    ("what-h-does", 4): lambda f: f("supported") == f("bumps") == 2,
    ("bias-and-variance", 2): lambda f: f("bumps") == 1,
    ("bias-and-variance", 3): lambda f: f("h") == pytest.approx(f("best-mise"), rel=0.01),
    ("bias-and-variance", 4): lambda f: f("n") == 100 * 400 and f("best-mise") > 0.272 / 3,
    ("cross-validation", 1): lambda f: f("ucv") == pytest.approx(f("best-mise"), rel=0.1),
    ("cross-validation", 2): lambda f: 1.5 * f("ucv") < f("best-mise") < f("best-ise"),
    ("cross-validation", 3): lambda f: 1.5 * f("ucv") < f("stabilized") < 1.15 * f("best-mise"),
    ("ucv-against-bcv", 1): lambda f: f("bcv") > f("ucv"),
    ("ucv-against-bcv", 2): lambda f: f("bumps") >= 5 and f("bcv") > 4 * f("best-mise"),
    ("periodogram", 2): lambda f: f("bumps") > 5,
    ("periodogram", 3): lambda f: f("stabilized") == pytest.approx(f("ucv"), rel=0.005),
    ("first-cut-off", 1): lambda f: f("stabilized") > 3 * f("best-mise"),
    ("first-cut-off", 2): lambda f: f("auto-cutoff") > 3 * f("cutoff"),
    ("first-cut-off", 3): lambda f: f("auto") < 1.2 * f("best-mise") < f("sj") < f("stabilized"),
    ("rounding-and-ties", 1): lambda f: f("bumps") > 40,
    ("rounding-and-ties", 3): lambda f: (
        [f("auto"), f("stabilized")] == pytest.approx([f("best-mise")] * 2, rel=0.1)
    ),
    ("bin-widths", 3): lambda f: f("n") == 100 * 100 and f("bins-wand") < f("bins-scott") < f("bins-sturges"),
}


@pytest.mark.parametrize(("name", "number"), CLAIMS)
def test_what_a_step_says_is_so(name, number):
    assert CLAIMS[name, number](facts(name, number))


def test_variance_is_the_larger_part_at_the_best_h():
    results = answered("bias-and-variance", 3).results
    parts = results.of_sample.true_errors.curves(np.array([results.h]))
    assert parts["variance"] > parts["bias"]


def test_what_the_studies_are_said_to_show():
    runs = run_plan(plan_of(answered("cross-validation", 4))).runs.query("n == 100 and method == 'ucv'")
    assert runs["h"].skew() < -0.5
    assert runs.nlargest(5, "ise")["h"].max() < runs["h"].quantile(0.25)
    study = run_plan(plan_of(answered("ucv-against-bcv", 3)))
    ucv, bcv = (row for _, row in study.summary.iterrows())
    assert ucv["sd"] > 2 * bcv["sd"]
    assert (study.runs.query("method == 'bcv'")["h"] > bcv["optimal_h"]).mean() > 0.6
    assert study.runs.query("method == 'ucv'")["h"].median() == pytest.approx(ucv["optimal_h"], rel=0.05)


def test_what_the_adaptive_lesson_says():
    def errors(problem):
        return [estimate.standard_error for estimate in Comparison(problem).estimates]

    ours, mean, *others = errors(simulated_problem("cauchy", 200, 1, False))
    assert ours < min(others) < mean / 100
    ours, mean, median, *_ = errors(simulated_problem("bimodal", 200, 1, False))
    assert ours < mean < median
    _, mean, *others = errors(loaded_problem(answered("adaptive", 4).dataset, None))
    assert mean / np.array(others) == pytest.approx(2, rel=0.1)
    assert np.sum(kc.load_example("newcomb") < 0) == 2


def test_a_teacher_s_own_lessons_and_their_mistakes(tmp_path, monkeypatch):
    good = 'title = "Mine"\n[[step]]\nset = "/app?example=galaxies&h=900"\npredict = "?"\nlook = "{n}"'
    files = {
        "mine": good,
        "figure": good.replace("{n}", "{m}"),
        "setting": good.replace("900", "wide"),
        "syntax": "[[",
    }
    for name, content in files.items():
        (tmp_path / f"{name}.toml").write_text(content)
    monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))
    assert filled("{n} at {h}", answered("mine", 1).results) == "82 at 900"
    assert "no figure called {m}" in lessons()["figure"].reason
    assert "It sets h = wide" in lessons()["setting"].reason
    assert str(lessons()["syntax"]).startswith("syntax.toml cannot be used")
