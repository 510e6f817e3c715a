"""A teacher's lesson file of format 2 plays as it did. Only the file's own words are pinned."""

import json
import re
from pathlib import Path

import numpy as np
import panel as pn
import pytest

from app.shell import Shell
from tests.app import using
from tests.app.using import _within, classes, press, submit, widget
from tests.release.names import COLOURS, CONTROLS, FOCUSES, LESSONS, NUMBERS, PARTS_OF_PLOTS

SMALL = "density=bimodal&n=100&h=0.3&methods=ucv,bcv&draws=3&errors=normal&sizes=50&replications=3"


@pytest.fixture
def at_step(monkeypatch):
    monkeypatch.setenv("KERNELCORE_LESSONS", str(Path(__file__).parent))
    return lambda number: Shell({"lesson": "second-format", "step": str(number)})


@pytest.fixture
def lesson_of(tmp_path, monkeypatch):
    """Opens a lesson with these steps, each given as its fields."""

    def opened(*steps):
        lines = ["format = 2", 'title = "T"']
        for step in steps:
            fields = {"set": SMALL, "predict": "Well?", "look": "So."} | step
            lines += ["[[step]]", *(f"{name} = {json.dumps(value)}" for name, value in fields.items())]
        name = f"own{len(list(tmp_path.iterdir()))}"
        (tmp_path / f"{name}.toml").write_text("\n".join(lines))
        monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))
        return Shell({"lesson": name})

    return opened


def words(shell):
    return " ".join(using.words(shell).split())  # the page has spaces that do not break


def outcome(shell):
    assert shell.session.problem == ""
    [name] = [name for name in classes(shell) if name and name.startswith("outcome")]
    return name.removeprefix("outcome ")


def mark(shell, place):
    widget(shell, "Your mark")._handle_msg(place)
    press(shell, "Check my mark")


def contend(shell, h):
    shell.session.apply(h=h)
    press(shell, "Lock in my h")


def drawn(shell):
    """How many values the plots on the page hold."""
    sources = (each.data_source for pane in _within(shell, pn.pane.Bokeh) for each in pane.object.renderers)
    return sum(np.size(x) for source in sources for column in source.data.values() for x in column)


def test_the_file_plays_from_its_first_step_to_its_recap(at_step):
    shell = at_step(1)
    assert "A lesson in the second format" in words(shell)
    assert "Galaxies gather in clusters." in words(shell)
    assert "These 82 velocities show 1 bump at h = 3,000." in words(shell)
    assert "Q=1" in words(shell)
    submit(shell, "5")
    assert "At h = 654 there are 6." in words(shell)
    assert "Z2" in words(shell)
    for question, answer, look, result in [
        ("A choice, still at h = 654?", lambda: press(shell, "Fewer"), "It was fewer.", "right"),
        ("A number, exactly?", lambda: submit(shell, "5"), "It was five.", "right"),
        ("A mark that moves h?", lambda: mark(shell, 0.49), "You are at h = 0.49.", "right"),
        ("A mark that moves the cut-off?", lambda: mark(shell, 4.4), "You cut off at 4.4.", "right"),
        ("A mark that moves nothing?", lambda: mark(shell, 1.1), "It stays at h = 0.2.", "right"),
        ("A contest?", lambda: contend(shell, 0.33), "The best was 0.357.", "right"),
        ("No question on 3 points.", lambda: press(shell, "Show me"), "Nothing to judge.", "shown"),
        ("A step beside the explorer.", lambda: press(shell, "Show me"), "Here are 107 values.", "shown"),
    ]:
        press(shell, "Next")
        assert question in words(shell)
        assert look not in words(shell)
        answer()
        assert look in words(shell)
        assert outcome(shell) == result
    assert shell.session.tab == "histogram"
    press(shell, "Next")
    assert all(text in words(shell) for text in ("The first point.", "The second point.", "Roeder (1990)."))


@pytest.mark.parametrize(
    ("number", "answer", "given", "result"),
    [
        (1, submit, "7", "right"),
        (1, submit, "8", "wrong"),
        (2, press, "More than 82", "wrong"),
        (3, submit, "5.1", "wrong"),
        (4, mark, 0.31, "wrong"),  # 25% is a factor, so the least that counts is 0.32
        (5, mark, 4.6, "wrong"),
        (6, mark, 1.3, "wrong"),
        (7, contend, 0.05, "wrong"),
    ],
)
def test_each_kind_of_question_draws_its_line_where_it_did(at_step, number, answer, given, result):
    shell = at_step(number)
    answer(shell, given)
    assert outcome(shell) == result


@pytest.mark.slow
@pytest.mark.parametrize("plot", PARTS_OF_PLOTS)
def test_a_plot_is_drawn_and_holds_back_each_of_its_parts(lesson_of, plot):
    tab, parts = PARTS_OF_PLOTS[plot]
    step = {"set": f"{SMALL}&tab={tab}", "plots": [plot]}
    shell = lesson_of(step, *(step | {field: [part]} for part in parts for field in ("hide", "without")))
    whole = drawn(shell)
    assert whole > 0
    press(shell, "Show me")
    for part in parts:
        for is_back_with_the_answer in (True, False):
            press(shell, "Next")
            assert drawn(shell) < whole, part
            press(shell, "Show me")
            assert (drawn(shell) == whole) is is_back_with_the_answer, part
    assert shell.session.problem == ""


@pytest.mark.parametrize(
    ("part", "step", "button"),
    [
        ("auto-cutoff", {"set": "density=claw&replication=1", "plots": ["periodogram"]}, None),
        ("traces", {"plots": ["criteria"], "controls": ["new-sample"]}, "New sample"),
    ],
)
def test_a_part_that_only_some_samples_have_is_held_back(lesson_of, part, step, button):
    shell = lesson_of(step | {"hide": [part]})
    if button:
        press(shell, button)
    before = drawn(shell)
    press(shell, "Show me")
    assert drawn(shell) > before


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTROLS)
def test_a_control_adds_to_the_page(lesson_of, name):
    def offered(shell):
        parts = _within(shell, pn.viewable.Viewable)
        return len(parts), words(shell), any(getattr(part, "movable", False) for part in parts)

    step = {"plots": ["bells"]}
    assert offered(lesson_of(step | {"controls": [name]})) != offered(lesson_of(step))


@pytest.mark.parametrize("part", ["bias", "variance"])
def test_the_cloud_s_caption_holds_back_a_figure(lesson_of, part):
    shell = lesson_of({"plots": ["cloud"], "hide": [part]})
    before = re.findall(r"0\.\d+", words(shell))
    press(shell, "Show me")
    assert len(re.findall(r"0\.\d+", words(shell))) == len(before) + 1


def test_bells_without_their_curve_are_not_summed(lesson_of):
    shell = lesson_of({"plots": ["bells"], "hide": ["curve"]})
    [bells] = [part for part in _within(shell, pn.viewable.Viewable) if hasattr(part, "summed")]
    assert not bells.summed
    press(shell, "Show me")
    assert bells.summed


def test_every_figure_has_a_value_and_can_be_an_answer(lesson_of):
    text = " ".join(f"[{name}: {{{name}}}]" for name in (*NUMBERS, "verdict", "modes", "noise"))
    link = "density=gaussian&n=100&rounding=0.01&picture=recommended&h=0.4"
    first = {"set": link, "plots": ["estimates"], "predict": text}
    shell = lesson_of(first, *({"answer": f"{{{name}}}"} for name in NUMBERS))
    assert shell.session.problem == ""
    values = dict(re.findall(r"\[([\w-]+): (.*?)\]", words(shell)))
    assert [name for name in NUMBERS if not re.fullmatch(r"[\d.]+", values[name])] == []
    assert values["verdict"] == "reasonable"
    assert values["noise"].endswith("%")
    assert values["modes"].endswith(".")


def test_every_colour_can_be_named(lesson_of):
    formula = " ".join(rf"\textcolor{{{name}}}{{Q}}" for name in COLOURS)
    assert "Q" * len(COLOURS) in words(lesson_of({"plots": ["bells"], "formula": formula}))


@pytest.mark.slow
@pytest.mark.parametrize("link", FOCUSES)
def test_every_plot_of_a_tab_can_be_the_focus(lesson_of, link):
    shell = lesson_of({"set": link})
    assert set(FOCUSES[link]) <= set(shell.tabs[shell.session.tab].captions)


@pytest.mark.parametrize(
    "step", [{"plots": ["other"]}, {"predict": "{other}"}, {"answer": "{other}"}, {"other": 1}]
)
def test_an_unknown_name_is_refused_so_the_tests_above_can_fail(lesson_of, step):
    assert lesson_of(step).session.problem


@pytest.mark.slow
@pytest.mark.parametrize(("name", "last"), LESSONS.items())
def test_a_link_to_a_built_in_lesson_s_last_step_opens_there(name, last):
    shell = Shell({"lesson": name, "step": str(last)})
    assert (shell.session.problem, shell.session.lesson, shell.session.step) == ("", name, last)
    assert "question" in classes(shell)
