"""A lesson with the teacher's own file, a sample for each student, and the sheet of answers."""

import csv
import io
import json
from urllib.parse import parse_qsl

import numpy as np
import pytest

import kernelcore as kc
from app.lessons.files import FaultyLesson, lessons
from app.runtime.visit import Visit
from app.shell import Shell
from app.state import session
from app.state.room import Room
from app.teacher.page import TeachersPage
from tests.app.test_kept_work import reloaded
from tests.app.using import press, submit, words

HEIGHTS = np.round(np.random.default_rng(1).normal(170, 9, 120), 3)
STEPS = """
[[step]]
set = "column=height&h=0.3"
plots = ["estimates"]
predict = "What is the best h for these {n} values?"
answer = "{auto}"
within = "10%"
look = "It is {auto}."

[[step]]
plots = ["estimates"]
predict = "=And h = 0.3?"
choices = ["Undersmoothed", "Reasonable", "Oversmoothed"]
answer = "{verdict}"
look = "So it is."
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "lessons"
    folder.mkdir()
    monkeypatch.setenv("KERNELCORE_LESSONS", str(folder))
    rows = (f"{index % 7 + 0.5},{height}" for index, height in enumerate(HEIGHTS))
    (folder / "class.csv").write_text("\n".join(["other,height", *rows]))
    return folder


def write(folder, head='data = "class.csv"', steps=STEPS):
    (folder / "work.toml").write_text(f'format = 2\ntitle = "Work"\n{head}\n{steps}', encoding="utf-8")
    return lessons()["work"]


def values_of(shell):
    return np.sort(shell.session.recipe.table.frame["height"].to_numpy())


def sheet_of(shell):
    saved = []
    shell.session.save = lambda name, content: saved.append(content)
    press(shell, "Recap")
    press(shell, "Download my answers")
    return list(csv.DictReader(io.StringIO(saved[0])))


def test_a_lesson_uses_the_file_in_its_folder(folder):
    write(folder)
    shell = Shell({"lesson": "work"})
    assert "for these 120 values" in words(shell)
    submit(shell, "1000")
    assert f"It is {kc.select_bandwidth(HEIGHTS).value:.3g}." in words(shell)
    press(shell, "Open in the explorer")
    again = reloaded(shell)
    assert (again.session.problem, list(values_of(again))) == ("", sorted(HEIGHTS))


def test_an_edit_to_the_file_shows(folder):
    write(folder)
    (folder / "class.csv").write_text("height\n" + "\n".join(map(str, HEIGHTS[:50])))
    assert "for these 50 values" in words(Shell({"lesson": "work"}))


@pytest.mark.parametrize(
    "name", ["../private.csv", "{outside}", "link.csv", "up/private.csv", "x/../../private.csv"]
)
def test_no_name_leads_out_of_the_folder(folder, name):
    outside = folder.parent / "private.csv"
    outside.write_text("salary\n1\n2\n3")
    (folder / "link.csv").symlink_to(outside)
    (folder / "up").symlink_to(folder.parent)
    lesson = write(folder, f"data = '{name.format(outside=outside)}'")
    assert "must be in the lesson's own folder" in str(lesson)
    assert "salary" not in words(Shell({"lesson": "work"}))


def test_a_link_cannot_name_a_file(folder):
    assert Shell({"data": str(folder / "class.csv")}).session.files == {}
    assert isinstance(write(folder, "", STEPS.replace("column=height", "data=class.csv")), FaultyLesson)


@pytest.mark.parametrize(
    ("head", "complaint"),
    [
        ('data = "none.csv"', "There is no data file “none.csv”"),
        ('data = "https://example.org/class.csv"', "There is no data file"),
        ('data = "a\\u0000b"', "cannot be opened"),
        ('data = "class.csv"\nown_sample = 120', "under the table's 120 rows"),
        ('data = "class.csv"\nown_sample = "yes"', "true, false or a number of rows"),
    ],
)
def test_a_slip_is_named_in_the_list(folder, head, complaint):
    assert complaint in str(write(folder, head))


def test_a_column_that_the_file_lacks_is_remarked_on(folder):
    lesson = write(folder, steps=STEPS.replace("height", "weight"))
    assert "“class.csv” has no column “weight”, only other and height." in " ".join(lesson.remarks)


def test_each_student_has_a_sample_and_an_answer_of_their_own(folder):
    write(folder, 'data = "class.csv"\nown_sample = 40')
    samples = []
    for number in ("7", "8"):
        shell = Shell({"lesson": "work", "sample": number})
        samples.append(mine := values_of(shell))
        assert (len(set(mine)), set(mine) <= set(HEIGHTS)) == (40, True)
        best = kc.select_bandwidth(mine).value
        submit(shell, f"{best:.4g}")
        press(shell, "Next")
        assert list(values_of(shell)) == list(mine)
        press(shell, "Oversmoothed")
        first, second = sheet_of(shell)
        assert (first["sample"], first["result"]) == (number, "right")
        assert float(first["right answer"]) == pytest.approx(best, rel=1e-5)
        assert list(second.values())[3:] == ["'=And h = 0.3?", "Oversmoothed", "Undersmoothed", "wrong"]
    assert set(samples[0]) != set(samples[1])


def test_a_sample_waits_for_its_browser_and_is_the_same_after_a_reload(folder):
    write(folder, "own_sample = true", STEPS.replace("column=height", "density=bimodal&n=50"))

    def seed_for(secret):
        shell = Shell({})
        shell.session.visitor = None
        shell.stage.begin("work")
        assert "best h" not in words(shell.stage)
        shell.session.know_visitor(secret)
        assert f"Your own sample, number {shell.session.sample_number}" in words(shell)
        return shell.session.seed

    assert seed_for("a" * 32) == seed_for("a" * 32) != seed_for("b" * 32)


def test_the_teacher_sees_how_far_each_was_from_their_own_answer(folder, monkeypatch):
    monkeypatch.setattr(session, "ROOM", room := Room())
    write(folder, 'data = "class.csv"\nown_sample = true')
    for number, factor in (("1", 1), ("2", 2)):
        shell = Shell({"lesson": "work", "sample": number}, Visit.STUDENT)
        submit(shell, str(factor * kc.select_bandwidth(values_of(shell)).value))
    teacher = TeachersPage(room, {"lesson": "work"})
    press(teacher, "Show what they said")
    press(teacher, "Show the right answer")
    assert "1 of 2 was right, each on their own data." in words(teacher)
    assert np.exp(teacher.board.numbers.layers[0].marks[0].x) == pytest.approx([1, 2])


def test_the_sheet_has_first_answers_and_survives_a_reload():
    shell = Shell({"lesson": "what-h-does"})
    for label in ("About as tall", "Try again", "Under a tenth as tall", "Next", "Just show me"):
        press(shell, label)
    assert [(row["answer"], row["result"]) for row in sheet_of(reloaded(shell))] == [
        ("About as tall", "wrong"),
        ("", "looked without answering"),
        ("", "not answered"),
        ("", "not answered"),
    ]


def test_work_that_was_kept_without_its_answers_keeps_its_scores():
    shell = Shell({"lesson": "what-h-does"})
    press(shell, "About as tall")
    parts = dict(shell._kept.storage._kept)
    kept = json.loads(parts["lessons"])
    del kept["progress"]["what-h-does"]["answers"]
    again = reloaded(shell, dict(parse_qsl(shell._browser.address[0])), parts | {"lessons": json.dumps(kept)})
    assert sheet_of(again)[0]["result"] == "wrong"
