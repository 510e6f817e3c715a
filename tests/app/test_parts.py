"""How parts follow the session, and how widgets and buttons reach it."""

import param
import pytest

import kernelcore as kc
from app.components import Content
from app.components.nodes import button as make_button
from app.panels.data_options import MoreOptions
from app.panels.part import Part
from app.shell import Shell
from app.state.settings import TABS
from tests.app.using import button, press, tree, widget, words


class Recorder(Part):
    tab = "diagnose"

    def __init__(self, session):
        super().__init__(session)
        self.calls = []
        self.start()

    @param.depends("session.c", "session.kernel")
    def first(self):
        self.calls.append("first")

    @param.depends("session.h", "session.c")
    def second(self):
        self.calls.append("second")


def test_each_method_is_called_once_a_change_in_the_order_written(session_at):
    session = session_at("tab=diagnose")
    part = Recorder(session)
    assert part.calls == ["first", "second"]
    for changes, calls in [
        ({"h": 0.3, "c": 4, "kernel": "biweight"}, ["first", "second"]),
        ({"h": 0.4}, ["second"]),
        ({"h": 0.4, "shift": 0.5}, []),
    ]:
        part.calls.clear()
        session.apply(**changes)
        assert part.calls == calls


def test_a_hidden_tab_catches_up_only_when_it_is_shown(session_at):
    session = session_at("tab=diagnose")
    part = Recorder(session)
    part.calls.clear()
    session.apply(tab="explore")
    session.apply(h=0.3)
    session.apply(h=0.4)
    assert part.calls == []
    session.apply(tab="diagnose")
    assert part.calls == ["second"]


@pytest.mark.slow
def test_tabs_are_built_when_first_opened(caplog):
    shell = Shell({"replications": "2"})
    in_bar = {key: entry for key, entry in TABS.items() if entry.in_bar}
    for number, (key, entry) in enumerate(in_bar.items(), start=1):
        press(shell, entry.label)
        assert list(shell.tabs) == list(TABS)[:number]
        assert shell.tabs[key].tab == key
    assert (shell.session.problem, caplog.text) == ("", "")


def test_the_browser_can_name_only_a_button_that_is_on_offer():
    shell = Shell({})
    content, action_id = button(shell, "Single kernels")
    assert "kernels" not in action_id
    for message in ("flip:kernels", "set:kernels=on", ["x"], None):
        content._handle_msg(message)
    assert not shell.session.kernels
    content._handle_msg(action_id)
    assert shell.session.kernels


def test_a_late_click_does_what_its_button_said_or_nothing():
    heard = []

    def offer(*labels):
        content.show(*(make_button(label, lambda label=label: heard.append(label)) for label in labels))
        return [node["attributes"]["data-action"] for node in tree(content)]

    content = Content()
    keep, drop = offer("Keep", "Drop")
    offer("New", "Keep")
    content._handle_msg(drop)
    content._handle_msg(keep)
    assert heard == ["Keep"]
    assert len(set(offer("Twin", "Twin"))) == 2


def test_a_widget_follows_its_setting_and_goes_back_when_refused():
    shell = Shell({"density": "claw"})
    box = widget(shell, "n")
    box.value = "250"
    assert shell.session.results.sample.n == 250
    box.value = "many"
    assert box.value == "250"
    assert "whole number from 2 to 1,000,000" in words(shell)
    shell.session.apply(n=90)
    assert box.value == "90"


def test_the_options_under_more():
    shell = Shell({"example": "stackloss", "column": "acid_conc"})
    session = shell.session
    press(shell, "More: bounds, scale, censoring…")
    widget(shell, "Scale of the smoothing").value = "Log"
    widget(shell, "Lower bound").value = "50"
    widget(shell, "Sampling weights").value = "water_temp"
    widget(shell, "Only rows where").value = "air_flow"
    assert (session.scale, session.lower, session.weights) == ("log", 50, "water_temp")
    assert session.where == ("air_flow", widget(shell, "equals").value) == ("air_flow", "58")
    widget(shell, "Column").value = "water_temp"
    assert widget(shell, "Sampling weights").value == "none"
    press(shell, "only rows where air_flow = 58 ✕")
    assert (session.problem, session.results.sample.n) == ("", 21)


def test_a_slider_takes_its_ends_from_its_setting():
    shell = Shell({"c": "2"})
    slider = widget(shell, "c")
    assert (slider.start, slider.end, slider.steps, slider.value) == (1, 10, 90, 2)
    slider._handle_msg(4.5)
    assert shell.session.results.of_cutoff.c == slider.value == 4.5


def test_a_list_shows_a_choice_whose_label_alone_changed():
    shell = Shell({})
    for name in ("first.csv", "second.csv"):
        shell.session.apply(file=kc.read_table(b"v\n1\n4\n9\n", name=name))
        assert widget(shell, "Data").value == name


def test_a_pick_from_a_list_that_has_since_changed_is_dropped():
    shell = Shell({"example": "hills"})
    shell.session.apply(example="stackloss")
    before = widget(shell, "Column").value
    widget(shell, "Column").value = "climb_ft"
    assert widget(shell, "Column").value == shell.session.dataset.name == before


@pytest.mark.parametrize(("choice", "first_day"), [("1 February", "2024-02-01"), ("January 2", "2024-01-02")])
def test_ambiguous_dates_can_be_read_either_way(choice, first_day, monkeypatch, tmp_path):
    (tmp_path / "days.csv").write_text("day\n01/02/2024\n03/04/2024\n05/06/2024\n07/11/2024\n")
    monkeypatch.setenv("KERNELCORE_FILE", str(tmp_path / "days.csv"))
    shell = Shell({})
    press(shell, "How it was read")
    assert widget(shell, "01/02 means").visible
    widget(shell, "01/02 means").value = choice
    assert str(shell.session.recipe.file.frame["day"][0].date()) == first_day


@pytest.mark.parametrize("cell", ["", "7", "-99"])
def test_a_filter_starts_on_a_group_that_can_be_smoothed(session_at, cell):
    rows = [f"{cell},dry"] * 9 + ["1,wet", "4,wet", "9,wet", "3,damp", "5,damp"]
    session = session_at()
    table = kc.read_table("\n".join(["depth,site", *rows]).encode())
    session.apply(file=table, picture="plain", missing=(-99,) if cell == "-99" else ())
    widget(MoreOptions(session), "Only rows where").value = "site"
    assert (session.problem, session.where) == ("", ("site", "wet"))
