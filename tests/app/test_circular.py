"""The period as a setting of the page."""

from urllib.parse import parse_qsl

import pytest

from app.shell import Shell
from app.state.session import Session
from tests.app.using import press, words


def test_a_link_carries_the_period(session_at):
    session = session_at("density=gaussian&period=6.283185307179586")
    assert "period=2pi" in session.link()
    assert session.dataset.truth is None
    again = Session(dict(parse_qsl(session.link())))
    assert (again.dataset.sample.circle, again.h) == (session.dataset.sample.circle, session.h)


@pytest.mark.parametrize(("period", "reason"), [("-1", "positive number"), ("day", "Only dates and times")])
def test_a_bad_period_is_skipped(session_at, period, reason):
    session = session_at(f"period={period}")
    assert reason in session.problem
    assert session.period is None


def test_a_period_takes_the_place_of_bounds_and_goes_with_its_column(session_at):
    session = session_at("example=penguins&lower=0&log=on")
    session.apply(period="60")
    assert (session.period, session.lower, session.scale, session.problem) == ("60", None, None, "")
    session.apply(column="body_mass_g")
    assert session.period is None


@pytest.mark.slow
def test_each_tab_follows_the_circle_or_says_that_it_cannot():
    shell = Shell({"example": "penguins", "period": "60"})
    session = shell.session
    for changes, said in [
        ({"tab": "explore"}, "Polar view"),
        ({"tab": "histogram"}, "No circular form"),
        ({"tab": "diagnose"}, "These tools draw on a line"),
        ({"tab": "compare"}, "The densities differ by"),
        ({"comparing": "two"}, "flipper_length_mm is on a circle of period 60"),
        ({"tab": "adaptive"}, "no circular form"),
    ]:
        session.apply(**changes)
        assert said in words(shell)
    session.apply(tab="explore")
    press(shell, "on a circle of period 60 ✕")
    assert (session.dataset.sample.circle, session.problem) == (None, "")
