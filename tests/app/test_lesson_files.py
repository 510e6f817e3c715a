"""A teacher's own lessons, and their mistakes."""

import pytest

from app.components.nodes import text_of, to_html
from app.lessons.files import lessons
from app.lessons.formulas import typeset
from app.lessons.names import PLOTS
from app.shell import Shell
from app.stage.exhibits import EXHIBITS
from kernelcore.plotting.look import Look, style_of
from tests.app.using import classes, press, submit, words

GOOD = """format = 2
title = "Mine"
[[step]]
set = "/app?example=galaxies&h=900"
plots = ["estimates", "criteria"]
predict = "?"
look = "{n} at {h}"
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))

    def write_lesson(content):
        (tmp_path / "mine.toml").write_text(content, encoding="utf-8")
        return lessons()["mine"]

    return write_lesson


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("[[", "Invalid initial character"),
        (GOOD.replace("{n}", "{m}"), "Step 1: There is no figure called {m}"),
        (GOOD.replace("900", "wide"), "It sets h = wide"),
        (GOOD.replace("format = 2", "format = 3"), "reads up to format 2"),
        (GOOD.replace('"criteria"', '"pie"'), "plots cannot include 'pie'; choose from bells"),
        (GOOD.replace('"criteria"', '"criteria", "errors"'), "two plots at most"),
        (GOOD.replace('title = "Mine"', 'title = "Mine"\nrecaps = []'), "field 'recaps' is not used"),
        (GOOD + 'control = ["h"]', "field 'control' is not used"),
        (GOOD + 'controls = "h"', "must be a list"),
        (GOOD + 'hide = ["all"]', "hide cannot include 'all'"),
        (GOOD + 'choices = ["a", "b"]\nanswer = "c"', "an answer that repeats one of them"),
        (GOOD + 'choices = ["a", "a"]\nanswer = "a"', "two or more different choices"),
        (GOOD + 'answer = "{verdict}"', "must be a number, or a figure"),
        (GOOD + "answer = true", "must be a number, or a figure"),
        (GOOD + 'answer = 1\nwithin = "near"', 'like 0.5 or "25%"'),
        (GOOD + 'answer = 1\nmark = "errors"', "A mark cannot go on 'errors'"),
        (GOOD + 'answer = 1\nmark = "estimates"\nmoves = "h"', "A mark can move h on the criteria"),
        (GOOD + 'mark = "estimates"', "field 'mark' is not used"),
        (GOOD + 'contest = ["ucv"]\ncontrols = ["h"]', "A contest needs a known density"),
        (GOOD + r"formula = '\frac{1}{'", "check the braces"),
        (GOOD + r"formula = '\oops x'", r"unknown command \oops"),
        (GOOD + r"formula = '\textcolor{red}{x}'", "the name of no curve"),
    ],
)
def test_a_mistake_is_named(write, content, reason):
    assert reason in write(content).reason


def test_a_file_without_its_format_is_told_so(write):
    write(GOOD.replace("format = 2", ""))
    shell = Shell({})
    press(shell, "Lessons")
    assert "Without format = 2, its field 'plots' is ignored." in words(shell)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "typed", "tone"),
    [
        ('answer = "{n}"', "82", "right"),
        ('answer = "{n}"', "83", "wrong"),
        ('answer = "{auto}"', "654", "right"),  # as the page writes it
        ("answer = 1200", "1,200", "right"),
        ("answer = 1234", "1233", "wrong"),
        ("answer = 1.2", "1,2", "right"),
        ("answer = -2\nwithin = 0.5", "−2.5", "right"),
        ("answer = -2\nwithin = 0.5", "-2.6", "wrong"),
        ('answer = 10\nwithin = "25%"', "8", "right"),
        ('answer = 10\nwithin = "25%"', "12.6", "wrong"),
        ('answer = 10\nwithin = "25%"', "0", "wrong"),
        ('answer = "{best-mise}"', "1", "shown"),  # the galaxies have no known density
    ],
)
def test_a_typed_number_is_judged(write, fields, typed, tone):
    write(GOOD + fields)
    shell = Shell({"lesson": "mine"})
    submit(shell, typed)
    assert f"outcome {tone}" in classes(shell)
    assert "82 at 900" in words(shell).replace("\u00a0", " ")


@pytest.mark.parametrize("typed", ["", "many", "nan", "1e999", "1 2"])
def test_what_is_no_number_is_asked_for_again(write, typed):
    write(GOOD + "answer = 1")
    shell = Shell({"lesson": "mine"})
    submit(shell, typed)
    assert "Type one number" in words(shell)
    submit(shell, "1")
    assert "outcome right" in classes(shell)


@pytest.mark.slow
@pytest.mark.parametrize("data", ["example=rivers&scale=log", "density=claw&n=200&kernel=triweight"])
def test_every_plot_and_control_works_on_any_data(write, data):
    controls = '["h", "n", "cutoff", "c", "binwidth", "shift", "m", "knots", "draws", "held-out", "picture"]'
    common = f'set = "{data}&replications=2"\ncontrols = {controls}\npredict = "?"\nlook = "!"'
    steps = [f'[[step]]\nplots = ["{plot}"]\n{common}' for plot in PLOTS]
    write("\n".join(["format = 2", 'title = "All"', *steps]))
    shell = Shell({"lesson": "mine"})
    for plot in PLOTS:
        press(shell, "Show me")
        assert shell.session.problem == "", plot
        exhibit = shell.stage._question.scene.exhibits[plot]
        assert exhibit.screen is None or exhibit.screen.chart().marks or "needs a known" in words(exhibit)
        press(shell, "Next")
    assert list(EXHIBITS.keys() ^ PLOTS.keys()) == []


def test_a_term_takes_the_colour_of_its_curve():
    for look in (Look(), Look(dark=True)):
        assert look.colour(style_of("bcv").colour) in to_html(typeset(r"\textcolor{bcv}{x}", look))


def test_a_formula_holds_no_link_style_or_markup():
    tex = r"\href{javascript:alert(1)}{a} \style{background:url(/x)}{b} \text{<img src=x>}"
    formula = typeset(tex, Look())
    assert not any(part in to_html(formula) for part in ("href", "style=", "url(", "<img"))
    assert "<img" in text_of(formula)


def test_a_state_that_is_refused_is_explained_and_leaves_a_way_on(write):
    second = '[[step]]\nset = "example=rivers"\nthen = "column=depth"\nplots = ["bins"]\n'
    second += 'predict = "?"\nlook = "!"'
    write(GOOD.replace("h=900", "column=mass") + second)
    shell = Shell({"lesson": "mine"})
    assert "no column" in words(shell)
    press(shell, "2")
    assert "no column" not in words(shell)
    for _ in range(2):
        press(shell, "Show me")
        assert 'no column "depth"' in words(shell)
        shell.session.problem = ""


def test_an_editor_s_leftovers_are_skipped_and_a_broken_link_is_named(write, tmp_path):
    (tmp_path / ".#10-x.toml").symlink_to("teacher@laptop.1234")
    (tmp_path / "._10-x.toml").write_bytes(b"\x00\x05\x16\x07")
    (tmp_path / "20-moved.toml").symlink_to("elsewhere.toml")
    assert write(GOOD).title == "Mine"
    assert list(lessons())[-3:] == ["trusting-a-curve", "moved", "mine"]
    assert lessons()["moved"].reason == "It is a link to a file that does not exist."


def test_files_that_differ_only_in_their_number_are_both_listed(write, tmp_path):
    for number in (30, 31):
        (tmp_path / f"{number}-intro.toml").write_text(GOOD.replace("Mine", f"Part {number}"))
    titles = [(name, lesson.title) for name, lesson in lessons().items()]
    assert titles[-2:] == [("30-intro", "Part 30"), ("intro", "Part 31")]


@pytest.mark.parametrize(("encoding", "line"), [("cp1252", 2), ("utf-16", 1)])
def test_another_encoding_is_named_with_its_remedy(write, tmp_path, encoding, line):
    (tmp_path / "mine.toml").write_text(GOOD.replace("Mine", "Größe"), encoding=encoding)
    assert f"as line {line} shows. Save it again with the encoding UTF-8" in lessons()["mine"].reason


@pytest.mark.parametrize(
    "written", [r'"\frac{\theta}{\nu}"', r'"\\frac{\\theta}{\\nu}"', r'"""\frac{\theta}{\nu}"""']
)
def test_tex_that_toml_would_take_for_escapes_is_kept(write, written):
    assert write(f"{GOOD}formula = {written}").steps[0].formula == r"\frac{\theta}{\nu}"


@pytest.mark.parametrize("tex", [r"\hat{f}", r"\underbrace{x}"])
def test_other_tex_in_double_quotes_is_explained(write, tex):
    assert "Line 8 has a backslash between double quotes" in write(f'{GOOD}formula = "{tex}"').reason


@pytest.mark.parametrize("answer", ["2", "2.0", '"2"'])
def test_choices_may_be_numbers(write, answer):
    question = write(f"{GOOD}choices = [1, 2, 3.5]\nanswer = {answer}").steps[0].question
    assert (question.options, question.right) == (("1", "2", "3.5"), 1)
    assert "Item 2 of its choices" in write(f"{GOOD}choices = [1, true]\nanswer = 1").reason


@pytest.mark.parametrize("setting", ["column=mass", "by=mass", "where=mass=1", "predictors=mass"])
def test_a_missing_column_is_named_in_the_list(write, setting):
    (remark,) = write(f'{GOOD}then = "{setting}"').remarks
    assert remark.startswith("Step 1: The example “Galax")
    assert "has no column “mass”, only velocity" in remark
    assert [name for name, lesson in lessons().items() if lesson.remarks] == ["mine"]
