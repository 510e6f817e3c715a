"""Each source of data keeps its own settings, nothing of one reaches another, and links hold the view."""

from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from app.shell import Shell
from app.state import kinds, links
from app.state.files import Origin
from app.state.session import Session
from app.state.settings import SETTINGS
from app.state.views import VIEW_SETTINGS, view_of
from tests.app.using import press, widget, words

RNG = np.random.default_rng(0)


def table(prefix, **options):
    columns = {"a": RNG.normal(50, 5, 120), "b": RNG.gamma(9, size=120), "w": RNG.random(120) + 1}
    frame = pd.DataFrame(columns).round(3).assign(g=np.tile(["x", "y"], 60))
    return frame.add_prefix(prefix).to_csv(index=False, **options).encode()


def with_upload(query=None):
    shell = Shell(query or {})
    shell.opener.receive("older.csv", table("older_"), "key")
    shell.session.apply(column="older_b", weights="older_w", where=("older_g", "x"), lower=0.0)
    shell.session.apply(h=0.4)
    assert shell.session.problem == ""
    return shell


def pick(shell, label):
    widget(shell, "Data").value = label


@pytest.mark.slow
@pytest.mark.parametrize("detour", ["example", "lesson", "simulate", "points"])
def test_a_file_is_as_it_was_left(detour):
    shell = with_upload({"kernel": "biweight", "methods": "sj"})
    session, before = shell.session, view_of(shell.session)
    if detour == "example":
        pick(shell, session.param.example.choices["galaxies"])
    elif detour == "simulate":
        session.apply(density="claw", n=200, seed=3, h=0.1)
    else:
        shell.stage.begin("bells" if detour == "points" else "what-h-does")
        press(shell, "Open in the explorer")
    assert session.source != Origin.OWN
    assert ("Your points" in widget(shell, "Data").options) == (detour == "points")
    pick(shell, "older.csv")
    assert (view_of(session), session.problem) == (before, "")


def test_an_example_keeps_its_own_settings_through_a_lesson_on_the_same_data():
    shell = Shell({"example": "old_faithful_107", "lower": "1", "h": "0.5"})
    session, examples = shell.session, shell.session.param.example.choices
    shell.stage.begin("what-h-does")
    shell.stage.move(1)
    shell.stage.close()
    pick(shell, examples["galaxies"])
    assert session.lower is None
    pick(shell, examples["old_faithful_107"])
    assert (session.lower, session.h) == (1, 0.5)


def another_value(name, setting, session):
    """A valid value for the penguins, other than the present one."""
    special = {
        "column": "body_mass_g", "weights": "bill_depth_mm", "counts": "year", "clusters": "island",
        "where": ("species", "Adelie"), "status": ("sex", "male"), "period": "7000", "lower": 1.0,
        "upper": 9000.0, "cap": 220.0, "floor": 180.0, "missing": (190.0,), "leave_out": ("outliers",),
        "methods": ("sj",), "density": "claw", "example": "galaxies", "densities": ("claw",),
        "sizes": (50, 2500), "selectors": ("sj",), "predictors": ("bill_depth_mm",), "points": (1.0, 2.0),
        "beside": ("bill_depth_mm",),
    }  # fmt: skip
    now = getattr(session, name)
    if name in special:
        return special[name]
    if isinstance(setting, kinds.Switch):
        return not now
    if isinstance(setting, kinds.Choice):
        return next(value for value in reversed(setting.choices) if value != now)
    if isinstance(setting, kinds.Integer):
        return (now or 2) + 1
    return 0.75 if isinstance(setting, kinds.Number) else "a&b=c, d"


@pytest.mark.parametrize("name", [name for name in SETTINGS if name not in ("lesson", "step")])
def test_every_setting_is_in_the_link(name, session_at):
    is_of_a_draw = name in ("n", "seed", "replication", "rounding")
    session = session_at("density=bimodal" if is_of_a_draw else "example=penguins&column=flipper_length_mm")
    before = getattr(session, name)
    session.apply(**{name: another_value(name, SETTINGS[name], session)})
    assert (session.problem, getattr(session, name) != before) == ("", True)
    again = session_at(session.link())
    unused = {"example", "density"} - {name}
    differences = [
        each for each in SETTINGS.keys() - unused if getattr(again, each) != getattr(session, each)
    ]
    assert (differences, again.problem) == ([], "")


@pytest.mark.slow
def test_no_part_of_the_page_keeps_a_setting_of_its_own():
    """Such a Parameter would be in no link, and would outlive its file. These only open a fold."""
    shell = Shell({})
    for tab in SETTINGS["tab"].choices:
        shell.session.open_tab(tab)
    parts, own = [type(shell).__mro__[1]], set()
    while parts:
        part = parts.pop()
        parts += part.__subclasses__()
        if part.__module__.startswith(("app.tabs", "app.panels")):
            own |= set(part.param) - {"name", "session"}
    assert own == {"details_open", "more_open", "code_open"}


def test_a_switch_that_the_data_turned_on_stays_off_in_a_link(session_at):
    session = session_at("density=kurtotic&picture=recommended&scale=asinh")
    assert session.unlog
    session.apply(unlog=False)
    assert not session_at(session.link()).unlog


@pytest.mark.slow
def test_nothing_of_a_file_is_left_after_the_next():
    shell, fresh = with_upload(), Shell({})
    session = shell.session
    of_the_older = {"tool_argument": "0.3", "tool_extra": "0.2", "by": "older_g", "versus": "older_a"}
    for name in VIEW_SETTINGS:
        if name not in links.RECIPE_FIELDS | {
            "h",
            "kernel",
            "c",
            "methods",
            "errors",
            "predictors",
            "beside",
        }:
            session.apply(**{name: of_the_older.get(name, another_value(name, SETTINGS[name], session))})
    session.apply(predictors=("older_a",), beside=("older_a",))
    for tab in SETTINGS["tab"].choices:
        session.open_tab(tab)
    second = table("second_")
    for each in (shell, fresh):
        each.opener.receive("second.csv", second, "other key")
    assert {name: getattr(session, name) for name in SETTINGS if name != "tab"} == {
        name: getattr(fresh.session, name) for name in SETTINGS if name != "tab"
    }
    for tab in SETTINGS["tab"].choices:
        session.open_tab(tab)
        assert "older" not in words(shell)
    assert shell.tabs["diagnose"]._check.for_report is None
    assert "older" not in repr((session.views, session.files))


def test_a_file_of_text_leaves_the_good_one_as_it_was():
    shell = with_upload()
    before = view_of(shell.session)
    shell.opener.receive("words.csv", b"who,what\nAda,engines\nAlan,machines\n")
    assert "words.csv was not loaded" in shell.session.problem
    assert "values of older_b used" in words(shell)
    assert "not in use" in words(shell)
    press(shell, "Discard it")
    assert "words.csv" not in words(shell)
    press(shell, "How it was read")
    assert shell.session.files[Origin.OWN].name == "older.csv"
    assert view_of(shell.session) == before


def test_a_correction_keeps_the_settings_or_says_which_it_cannot():
    shell = with_upload()
    session = shell.session
    shell.opener.correct(session.file_in_use, "separator", ",")
    kept = session.column, session.weights, session.where, session.lower, session.problem
    assert kept == ("older_b", "older_w", ("older_g", "x"), 0, "")
    assert session.recipe.reading == (("separator", ","),)
    shell.opener.correct(session.file_in_use, "header", 2)
    assert (session.weights, session.lower) == (None, None)
    assert "“Column”, “Sampling weights”, “Only rows where” and “Lower bound” were reset" in session.problem


def test_data_that_are_picked_during_an_upload_win():
    shell = Shell({})
    shell.opener.expect_upload()
    pick(shell, shell.session.param.example.choices["galaxies"])
    shell.opener.receive("large.csv", table(""))
    assert (shell.session.source, shell.session.busy) == ("galaxies", "")
    pick(shell, "large.csv")
    assert shell.session.dataset.name == "a"


def test_a_forgotten_file_leaves_nothing():
    shell = with_upload()
    press(shell, "Forget this file")
    assert (shell.session.source, shell.session.files) == ("old_faithful_107", {})
    assert "older" not in repr(
        (shell.session.views, shell._kept.storage._kept, widget(shell, "Data").options)
    )


def test_a_link_from_an_upload_says_that_it_needs_a_file():
    link = dict(parse_qsl(with_upload({"kernel": "biweight"}).session.link()))
    assert link == {"file": "own", "kernel": "biweight", "tab": "explore", "compare": "on"}
    session = Session(link)
    assert (session.kernel, "links never hold one" in session.problem) == ("biweight", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "query", [{"lesson": "bells", "step": "2"}, {"example": "galaxies"}, {"theme": "dark"}]
)
def test_every_link_brings_the_servers_file(query, monkeypatch, tmp_path):
    (tmp_path / "class.csv").write_bytes(table(""))
    monkeypatch.setenv("KERNELCORE_FILE", str(tmp_path / "class.csv"))
    shell = Shell(query)
    assert (shell.session.source == Origin.SERVED) == ("theme" in query)
    pick(shell, "class.csv")
    shell.session.apply(column="b", lower=0.0)
    again = Shell(dict(parse_qsl(shell.session.link(with_lesson=False)))).session
    assert (again.dataset.name, again.lower, again.problem) == ("b", 0, "")
    shell.opener.receive("mine.csv", table("mine_"))
    assert {"class.csv", "mine.csv"} < set(widget(shell, "Data").options)


def test_copy_link_is_true_to_the_page(monkeypatch):
    shell, sent = Shell({"tab": "histogram"}), []
    monkeypatch.setattr(shell._browser, "_send_msg", sent.append)
    shell.session.apply(average="bcv")
    press(shell, "Copy link")
    assert "average=bcv" in sent[-1]["query"]
    shell.session.apply(shift=0.5)
    assert {"query": None} in sent
    press(shell, "Lessons")
    press(shell, "Copy link")
    assert sent[-1] == {"query": "lessons=all", "remark": "It opens the list of lessons."}
    assert Shell({"lessons": "all"}).lesson_mode == "page"
