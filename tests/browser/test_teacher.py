"""A class of three and their teacher, on loopback."""

import csv
import os
import re

import pytest
from playwright.sync_api import expect

from tests.app.test_homework import HEIGHTS, STEPS
from tests.serving import class_server, serving

pytestmark = pytest.mark.slow
NAME = "=1+1 <img src=x onerror=alert(1)>"


def private_address(server):
    return re.search(r"For you alone +(\S+)", server.log.read_text())[1]


@pytest.fixture(scope="module")
def room(launcher):
    with serving(class_server(), "Ctrl-C") as running:
        yield running
        assert "Traceback" not in running.log.read_text()


def test_three_students_answer_and_the_teacher_sees_their_tally(room, visit):
    teacher = visit(None, room.address)
    teacher.page.goto(private_address(room))
    teacher.page.get_by_role("button", name="What h does").click()
    teacher.click("Step 2")
    expect(teacher.page).to_have_url(f"{room.address}/teacher?lesson=what-h-does&step=2")
    students = [visit("", room.address) for _ in range(3)]
    teacher.sees("0 of 3")
    teacher.click("Ask for names")
    teacher.click("Invite everyone here")
    for student, answer in zip(students, ["About five", "About twenty", "About twenty"], strict=True):
        student.click("Go there")
        if student is students[0]:
            student.type("Your name", NAME)
            student.sees("under the name")
        student.click(answer)
    teacher.sees("3 of 3")
    teacher.sees(f"Answered: {NAME}.")
    students[0].until_it_keeps(0)
    students[0].page.reload()
    students[0].click("Try again")
    students[0].click("About twenty")
    students[0].sees("Right.")
    teacher.click("Show what they said")
    expect(teacher.page.locator(".tally .votes")).to_have_text(["0", "1", "2", "0"])
    teacher.sees("3 students connected")
    with open(teacher.download("Download answers"), encoding="utf-8") as sheet:
        rows = [(row["name"], row["answer"]) for row in csv.DictReader(sheet)]
    assert rows == [("", "About twenty"), ("", "About twenty"), (f"'{NAME}", "About five")]
    expect(students[1].page.get_by_text(NAME)).to_have_count(0)

    intruder = students[1]
    assert intruder.page.goto(f"{room.address}/teacher?lesson=what-h-does&step=2").status == 403
    intruder.sees("This page is for the teacher")
    intruder.faults[:] = [fault for fault in intruder.faults if "403" not in fault]

    teacher.open("lesson=what-h-does&step=3").sees("its answers are not counted")


@pytest.mark.parametrize(
    "path", ["/teacher/", "/teacher/ws", "/teacher/autoload.js", "/teacher-", "/teacher-é0"]
)
def test_nothing_of_the_teacher_s_page_opens_without_the_key(room, browser, path):
    context = browser.new_context()
    cookie = f"kernelcore-teacher-{room.address.rpartition(':')[2]}"
    context.add_cookies([{"name": cookie, "value": "0" * 32, "url": room.address}])
    assert context.request.get(room.address + path).status == 403
    context.close()


def test_no_page_that_students_can_open_holds_the_key(room, browser):
    context, key = browser.new_context(), private_address(room).rpartition("-")[2]
    assert len(key) == 32
    assert [
        key in context.request.get(room.address + path).text() for path in ("/class", "/app", "/teacher")
    ] == [False] * 3
    context.close()


def test_the_private_address_needs_no_password_but_the_password_is_not_enough(launcher, visit):
    with serving(class_server(), "Ctrl-C", env=os.environ | {"KERNELCORE_PASSWORD": "gauss"}) as server:
        teacher, student = visit(None, server.address), visit(None, server.address)
        teacher.page.goto(private_address(server))
        teacher.sees("Your class")
        assert student.context.request.post(f"{server.address}/login", form={"password": "gauss"}).ok
        assert student.context.request.get(f"{server.address}/teacher").status == 403
        teacher.page.close()


def test_without_a_class_there_is_no_teacher_s_page(server, browser):
    context = browser.new_context()
    assert context.request.get(f"{server.address}/teacher").status == 404
    context.close()


def test_homework_gives_each_browser_a_sample_that_a_reload_keeps(launcher, visit, tmp_path):
    (tmp_path / "class.csv").write_text("\n".join(["other,height", *(f"1,{h}" for h in HEIGHTS)]))
    lesson = f'format = 2\ntitle = "Work"\ndata = "class.csv"\nown_sample = 40\n{STEPS}'
    (tmp_path / "work.toml").write_text(lesson, encoding="utf-8")

    def handed_in(student):
        student.click("Recap")
        with open(student.download("Download my answers"), encoding="utf-8") as sheet:
            return next(csv.DictReader(sheet))

    with serving(class_server(f"--lessons={tmp_path}"), "Ctrl-C") as server:
        first, second = (visit("lesson=work", server.address) for _ in range(2))
        for student in (first, second):
            student.type("Your answer", "1000")
            student.sees("Not quite.")
        verdict = first.page.locator(".outcome").inner_text()
        first.until_it_keeps(0)
        first.page.reload()
        expect(first.page.locator(".outcome")).to_have_text(verdict, use_inner_text=True)
        mine, theirs = handed_in(first), handed_in(second)
        assert (mine["answer"], mine["result"]) == ("1000", "wrong")
        assert mine["sample"] != theirs["sample"]
        assert mine["right answer"] != theirs["right answer"]
        for student in (first, second):
            student.page.close()
        assert "Traceback" not in server.log.read_text()


def test_a_student_who_came_before_the_teacher_can_follow_to_the_bells(launcher, visit):
    with serving(class_server(), "Ctrl-C") as server:
        student, teacher = visit("", server.address), visit(None, server.address)
        teacher.page.goto(private_address(server))
        teacher.page.get_by_role("button", name="From points to a curve").click()
        teacher.click("Invite everyone here")
        student.click("Go there")
        student.sees("Where will that curve be highest?")
        for user in (student, teacher):
            user.page.close()
