"""What a browser tab keeps, and how a new page takes it up. The browser is played by its messages."""

import json
from urllib.parse import parse_qsl

import pytest

from app.shell import Shell
from app.state.files import DataFile, Origin
from app.state.settings import SETTINGS
from app.state.views import view_of
from tests.app.test_sources import pick, table
from tests.app.using import press, submit, words

CONTENT = table("", sep=";", decimal=",")


def reloaded(shell, query=None, parts=None, content=CONTENT):
    """A new page in the same tab: at the same address, unless a query is given."""
    again = Shell(dict(parse_qsl(shell._browser.address[0])) if query is None else query)
    storage = again._kept.storage
    storage._send_msg = lambda message: "fetch" in message and storage._deliver("", content, message["fetch"])
    again._kept.is_waiting = True
    storage._handle_msg({"parts": parts or dict(shell._kept.storage._kept), "reloaded": query is None})
    return again


def settings_of(shell):
    return {name: getattr(shell.session, name) for name in SETTINGS if name != "example"}


@pytest.fixture
def analyst():
    shell = Shell({})
    shell.opener.receive("secret.csv", CONTENT, "key")
    shell.opener.correct(shell.session.file_in_use, "decimal", ",")
    shell.session.apply(column="b", where=("g", "x"), lower=0.0, kernel="biweight", tab="diagnose")
    shell.session.apply(h=0.4, tool_extra="0.2")
    return shell


def test_a_file_comes_back_with_its_reading_and_settings(analyst):
    again = reloaded(analyst)
    assert (settings_of(again), again.session.problem) == (settings_of(analyst), "")
    assert again.session.recipe.reading == (("decimal", ","),)
    assert again._browser.address == ("file=own&kernel=biweight&tab=diagnose&compare=on", "diagnose")


def test_another_link_keeps_its_own_view_and_lists_the_file(analyst):
    again = reloaded(analyst, {"example": "galaxies"})
    assert (again.session.source, again.session.kernel) == ("galaxies", "gaussian")
    pick(again, "secret.csv")
    assert (again.session.column, again.session.h) == ("b", 0.4)


def test_a_file_that_is_gone_is_said_to_be(analyst):
    again = reloaded(analyst, content=None)
    assert again.session.problem == "This browser no longer has secret.csv; open it again."
    assert again.session.files == {}


def test_a_file_that_cannot_be_kept_is_said_to_be_at_once(analyst):
    analyst._kept.storage._handle_msg({"not_kept": "key"})
    assert "secret.csv is too large for this browser to keep" in words(analyst)
    assert "links never hold one" in reloaded(analyst).session.problem


def test_answers_come_back_and_do_not_count_twice():
    shell = Shell({"lesson": "periodogram"})
    submit(shell, "5")
    shell.session.apply(n=500)
    again = reloaded(shell)
    assert "Not quite. You said 5" in words(again)
    assert (again.session.n, again.stage._question.progress.scores) == (500, {1: False})
    press(again, "Try again")
    submit(again, "0.0001")
    assert again.stage._question.progress.scores == {1: False}


def test_a_contest_and_a_paused_lesson_come_back(analyst):
    analyst.stage.begin("beat-the-selectors")
    press(analyst, "Lock in my h")
    analyst.stage.move(1)
    press(analyst, "Explore")
    pick(analyst, "secret.csv")
    again = reloaded(analyst)
    assert (again.lesson_mode, again.session.column) == ("away", "b")
    assert again.stage._question.progress == analyst.stage._question.progress
    press(again, "Back to the lesson")
    assert "Step 2 of 5" in words(again)


def test_the_list_of_lessons_comes_back_over_a_file(analyst):
    press(analyst, "Lessons")
    again = reloaded(analyst)
    assert (again.lesson_mode, again.session.column) == ("page", "b")


def test_a_lessons_own_table_comes_back():
    shell = Shell({"lesson": "bells"})
    press(shell, "Open in the explorer")
    again = reloaded(shell)
    assert (again.session.dataset.title, again.session.h) == ("Your points", shell.session.h)


@pytest.mark.slow
@pytest.mark.parametrize("part", ["view", "sources", "lessons"])
@pytest.mark.parametrize("text", ["{", "[]", "null", '{"files": {"served": 3}, "views": 1, "progress": []}'])
def test_a_damaged_part_is_passed_over(analyst, part, text):
    again = reloaded(analyst, parts=dict(analyst._kept.storage._kept) | {part: text})
    again.session.apply(h=0.3)
    assert (again.session.h, again._kept.is_waiting) == (0.3, False)


def test_kept_work_cannot_name_a_path_or_a_reading_of_its_own(analyst, tmp_path):
    (tmp_path / "private.csv").write_bytes(CONTENT)
    record = {"name": str(tmp_path / "private.csv"), "key": "", "corrections": {"limits": 1}, "text": None}
    sources = json.dumps({"files": {"served": record, "own": record}, "views": {"own": {"file": "x"}}})
    assert reloaded(analyst, parts={"sources": sources}).session.files == {}


def test_back_and_forward_move_between_places_and_keep_the_answers():
    shell = Shell({"h": "0.3"})
    places = []
    shell._browser._send_msg = lambda message: places.append(message["place"])
    press(shell, "Diagnose")
    shell.session.apply(h=0.4)
    shell.stage.begin("periodogram")
    submit(shell, "0.0001")
    press(shell, "Next")
    steps = [f"lesson=periodogram&step={number}" for number in (1, 2)]
    assert places == ["diagnose", "diagnose", *steps]
    places.clear()
    for query in (steps[0], "example=old_faithful_107&tab=diagnose", "lessons=all", steps[1]):
        shell._browser._handle_msg({"visit": f"?{query}"})
    assert places == [steps[0], "diagnose", "lessons=all", steps[1]]
    assert shell.stage._question.progress.scores == {1: True}


def test_a_second_click_on_next_skips_no_step():
    shell = Shell({"lesson": "periodogram"})
    press(shell, "Just show me")
    (action,) = (each for each in shell.stage._question._answer._actions.values() if hasattr(each, "args"))
    action(), action()
    assert shell.session.step == 2


def test_a_text_whose_figures_no_longer_fit_says_so():
    shell = Shell({"lesson": "periodogram"})
    assert "At first" not in words(shell)
    press(shell, "Just show me")
    assert "At first: This is the periodogram of 100 values" in words(shell)
    shell.session.apply(n=100)
    assert "At first" not in words(shell)


def go_back(shell, query):
    shell._browser._handle_msg({"visit": f"?{query}"})


@pytest.mark.slow
@pytest.mark.parametrize("is_reloaded", [False, True])
@pytest.mark.parametrize("way_out", ["Back", "Leave it", "the list"])
@pytest.mark.parametrize("own", ["file", "known"])
def test_leaving_a_lesson_brings_back_the_visitors_own_view(analyst, own, way_out, is_reloaded):
    shell = analyst if own == "file" else Shell({"density": "claw", "n": "777", "h": "0.05"})
    shell.session.apply(sizes=(50, 75), comparing="two")
    before, query = view_of(shell.session), shell._browser.address[0]
    shell.stage.begin("periodogram")
    if way_out == "Leave it":
        press(shell, "Explore")
    shell = reloaded(shell) if is_reloaded else shell
    assert shell.session.dataset.sample.n == 100
    if way_out == "Back":
        go_back(shell, query)
    elif way_out == "Leave it":
        press(shell, way_out)
    else:
        press(shell, "All lessons")
        press(shell, "Explore")
    assert (view_of(shell.session), shell.session.problem) == (before, "")
    assert (shell.session.sizes, shell.session.comparing) == ((50, 75), "two")


def test_data_that_are_picked_during_a_lesson_stay_when_it_is_left(analyst):
    analyst.stage.begin("periodogram")
    press(analyst, "Explore")
    go_back(analyst, "density=gaussian&tab=diagnose")
    assert analyst.session.source == "known"
    analyst.opener.pick("galaxies")
    analyst.session.apply(lower=0.0)
    press(analyst, "Leave it")
    assert (analyst.session.source, analyst.session.lower) == ("galaxies", 0)


def test_back_from_another_page_finds_the_file(analyst):
    again = reloaded(reloaded(analyst, {"example": "galaxies"}), {"file": "own", "tab": "diagnose"})
    assert (settings_of(again)["column"], again.session.h, again.session.problem) == ("b", 0.4, "")


def test_the_file_that_a_link_asks_for_gets_its_settings():
    shell = Shell({"file": "own", "compare": "on", "shift": "0.5"})
    shell.opener.receive("first.csv", CONTENT, "key")
    assert (shell.session.compare, shell.session.shift) == (True, 0.5)
    shell.opener.receive("second.csv", CONTENT, "key")
    assert (shell.session.compare, shell.session.shift) == (False, 0)


def test_a_correction_that_leaves_the_values_alone_keeps_the_bandwidth(analyst):
    before = view_of(analyst.session)
    analyst.opener.correct(analyst.session.file_in_use, "separator", ";")
    assert view_of(analyst.session) == before


def test_the_servers_file_is_linked_again_once_a_correction_is_undone():
    shell = Shell({})
    shell.session.add_file(
        DataFile(
            Origin.SERVED, "class.csv", b"a;b\n" + b"".join(b"1,%03d;%d\n" % (i * 7, i) for i in range(60))
        )
    )
    shell.opener.pick(Origin.SERVED)
    first = shell.session.recipe.file.frame["a"][1]
    links = {}
    for mark in (".", ",", "."):
        shell.opener.correct(shell.session.file_in_use, "decimal", mark)
        links[shell.session.recipe.file.frame["a"][1] == first] = shell.session.link().partition("&")[0]
    assert links == {True: "file=served", False: "file=own"}
