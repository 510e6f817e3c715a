"""The class's answers, from the students' pages to the teacher's."""

import csv
import io
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import kernelcore as kc
from app.runtime.visit import Visit
from app.shell import Shell
from app.state import session
from app.state.answer import Answer
from app.state.room import Place, Room
from app.teacher.numbers import Numbers, NumbersPlot
from app.teacher.page import TeachersPage
from tests.app.test_sources import pick
from tests.app.using import press, submit, words

CHOICE = {"lesson": "what-h-does", "step": "2"}
NUMBER = {"lesson": "bias-and-variance", "step": "4"}
MARK = {"lesson": "first-cut-off"}
CONTEST = {"lesson": "beat-the-selectors"}


@pytest.fixture
def room(monkeypatch):
    monkeypatch.setattr(session, "ROOM", Room())
    return session.ROOM


@pytest.fixture
def student(room, monkeypatch):
    """Opens a page in the browser with this number, with no work kept."""

    def open_page(browser, query):
        monkeypatch.setattr(session, "secrets", SimpleNamespace(token_hex=lambda size: f"{browser:032x}"))
        return Shell(query, Visit.STUDENT)

    return open_page


def shown(room, query, *buttons):
    teacher = TeachersPage(room, query)
    for label in buttons:
        press(teacher, label)
    return teacher


def sheet_of(room):
    teacher, saved = TeachersPage(room, {}), []
    teacher.session.save = lambda name, content: saved.append(content)
    press(teacher, "Download answers")
    return list(csv.DictReader(io.StringIO(saved[0])))


def marks(plot, name):
    return next(layer.marks for layer in plot.layers if layer.name == name)


def test_the_count_is_live_and_the_answers_wait_for_a_click(room, student):
    teacher = TeachersPage(room, CHOICE)
    pages = [student(browser, CHOICE) for browser in range(3)]
    assert "Your teacher sees your first answer, without your name." in words(pages[0])
    press(pages[0], "About five")
    press(pages[1], "Just show me")
    teacher.refresh()
    assert "1 of 3 has answered1 looked at the answer" in words(teacher)
    assert "About five" not in words(teacher)
    press(teacher, "Show what they said")
    press(pages[2], "About twenty")
    teacher.refresh()
    assert "Still two0About five1About twenty1One for each eruption0" in words(teacher)
    press(teacher, "Show the right answer")
    assert "About twenty ✓ right1" in words(teacher)
    assert "1 of 2 was right." in words(teacher)
    press(teacher, "3")
    assert "Show what they said" in words(teacher)


@pytest.mark.parametrize(("first", "said"), [("About five", "About five"), ("Just show me", "")])
def test_only_a_browser_s_first_answer_counts(room, student, first, said):
    page = student(1, CHOICE)
    for label in (first, "Try again", "About twenty"):
        press(page, label)
    press(student(1, CHOICE), "About twenty")  # in another tab
    assert [row["answer"] for row in sheet_of(room)] == [said]
    assert room.size() == 1


def test_a_student_who_leaves_is_counted_only_where_they_answered(room, student):
    page = student(1, CHOICE)
    press(page, "Still two")
    page.session.close()
    assert [room.size(), room.size(Place("what-h-does", 2)), room.size(Place("what-h-does", 3))] == [0, 1, 0]


@pytest.mark.slow
def test_numbers_are_dots_and_a_wild_one_is_named(room, student):
    for browser, text in enumerate(["0.1", "0.1", "0.12", "0.2", "-3"]):
        submit(student(browser, NUMBER), text)
    teacher = shown(room, NUMBER, "Show what they said")
    (dots,) = marks(teacher.board.numbers, "class-dots")
    assert np.exp(dots.x) == pytest.approx([0.1, 0.1, 0.12, 0.2])
    assert list(dots.y) == [0.5, 1.5, 0.5, 0.5]
    assert "Off the axis: −3." in words(teacher).replace("-", "−")
    assert marks(teacher.board.numbers, "class-lines") == []
    press(teacher, "Show the right answer")
    assert [line.label for line in marks(teacher.board.numbers, "class-lines")] == ["answer: 0.101"]


@given(st.lists(st.floats(-1e99, 1e99), max_size=40), st.booleans(), st.booleans())
def test_every_number_is_drawn_in_the_frame_or_said_to_be_left_out(values, is_log, smooth):
    plot = NumbersPlot()
    left_out = plot.show(Numbers(np.array(values), "h", is_log or smooth), smooth)
    drawn = np.hstack([[], *(dots.x for dots in marks(plot, "class-dots"))])
    start, end = plot.home_span()
    assert bool(left_out) == (len(drawn) < len(values))
    assert ((drawn >= start) & (drawn <= end)).all()


def test_every_mark_is_on_the_plot(room, student):
    for browser, place in enumerate([2.0, 3.5]):
        page = student(browser, MARK)
        page.stage._question._place_mark(place)
        press(page, "Check my mark")
    teacher = shown(room, MARK, "Show what they said")
    answers = teacher.board._scene.exhibits["periodogram"].screen._answers
    assert [mark.x for mark in answers.marks] == [2.0, 3.5]
    press(teacher, "Hide")
    assert answers.marks == []


def test_the_class_s_bandwidths_are_a_density_beside_the_selectors(room, student):
    chosen = np.array([0.15, 0.2, 0.5])
    for browser, h in enumerate(chosen):
        page = student(browser, CONTEST)
        page.session.apply(h=h)
        press(page, "Lock in my h")
    plot = shown(room, CONTEST, "Show what they said").board.numbers
    lines = {line.label.partition(":")[0]: np.exp(line.x) for line in marks(plot, "class-lines")}
    assert list(lines) == ["UCV", "BCV", "Stabilized", "best h"]
    x = kc.known_density("skewed").draw(150, 4)
    for label in ("UCV", "BCV", "Stabilized"):
        assert lines[label] == pytest.approx(kc.select_bandwidth(x, label.lower()).value)
    assert lines["best h"] == pytest.approx(float(sheet_of(room)[0]["right answer"]), rel=1e-5)
    (curve,) = marks(plot, "class-density")
    width = 1.06 * np.log(chosen).std(ddof=1) / 3**0.2
    assert curve.y == pytest.approx(norm.pdf(curve.x[:, None], np.log(chosen), width).mean(axis=1))


def test_a_look_at_the_true_density_forfeits_the_round(room, student):
    page = student(1, CONTEST)
    for label in ("Open in the explorer", "Back to the lesson", "Lock in my h"):
        press(page, label)
    assert [row["result"] for row in sheet_of(room)] == ["looked without answering"]


@pytest.mark.slow
def test_an_invitation_is_followed_by_a_click_and_work_is_kept(room, student):
    busy, there, unwilling = student(1, NUMBER), student(2, CHOICE), student(3, {})
    submit(busy, "0.1")
    busy.opener.receive("mine.csv", b"x\n1\n2.5\n4\n7.1\n9", "key")
    shown(room, CHOICE, "Invite everyone here")
    assert "invites you to step 2 of “What h does”" in words(busy)
    assert (busy.session.source, "invites" in words(there)) == ("own", False)
    press(busy, "Go there")
    press(unwilling, "Not now")
    assert "About how many bumps" in words(busy)
    assert busy.stage.record()["progress"]["bias-and-variance"]["scores"] == {4: True}
    assert ["invites" in words(page) for page in (busy, student(3, {}), student(4, {}))] == [
        False,
        False,
        True,
    ]
    busy.stage.close()
    pick(busy, "mine.csv")
    assert busy.session.dataset.sample.n == 5


def test_a_name_is_shared_only_while_asked_for_and_stays_text(room, student):
    page = student(1, {"lesson": "what-h-does"})
    press(page, "About as tall")
    press(page, "Next")
    teacher = shown(room, {}, "Ask for names")
    assert "asks for your name" in words(page)
    submit(page, " =SUM(A1)\n<b>\u202e ")
    assert "under the name =SUM(A1) <b>." in words(page)
    press(page, "Still two")
    press(teacher, "Ask for names")
    press(page, "Next")
    assert "without your name" in words(page)
    press(page, "No: a dip always remains")
    assert [row["name"] for row in sheet_of(room)] == ["", "'=SUM(A1) <b>", ""]


def test_the_sheet_tells_neither_who_answered_nor_when():
    sheets = []
    for order in (["a", "b", "c"], ["c", "a", "b"]):
        room = Room()
        for visitor, said in zip(("secret-1", "secret-2", "secret-3"), order, strict=True):
            room.record(visitor, Place("gone", 1), Answer("?", said, 0))
        sheets.append(sheet_of(room))
    assert sheets[0] == sheets[1]
    assert "secret" not in str(sheets[0])


@pytest.mark.parametrize("visit", [Visit.ALONE, Visit.TEACHER_IN_APP])
def test_nothing_is_collected_from_anyone_but_a_student(room, visit):
    page = Shell(CHOICE, visit)
    assert "Your teacher sees" not in words(page)
    press(page, "Still two")
    assert (room.size(), room.places()) == (0, [])


@pytest.mark.slow
def test_the_teacher_can_show_every_step_with_and_without_answers(room, student):
    from app.lessons.files import lessons

    teacher, page = TeachersPage(room, {}), student(1, {})
    for name, lesson in lessons().items():
        for number, step in enumerate(lesson.steps, start=1):
            teacher.go_to(name, number)
            if step.question is not None:
                teacher.param.update(shows_answers=True, shows_right=True)
                page.stage.return_to(name, number)
                page.stage._question._submit(1)
                teacher.refresh()
                assert "1 of 1 has answered" in words(teacher), (name, number)
            assert (teacher.session.problem, page.session.problem) == ("", "")
