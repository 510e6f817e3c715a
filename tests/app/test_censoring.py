"""Censored values, caps and codes on the page: each offer is one click, and so is the way back."""

import html
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest

import kernelcore as kc
from app.report import report_html
from app.shell import Shell
from app.state.session import Session
from tests.app.using import press, widget, words
from tests.censored import FRAME, LEAD, TABLE, N

EXACT = "Use the exact values alone"


def page_on(column, **changes):
    shell = Shell({})
    shell.session.apply(file=TABLE, column=column, **changes)
    return shell, shell.session


def estimate_of(session):
    return session.dataset.recommendation.estimate


@pytest.mark.slow
def test_a_status_column_is_offered_and_can_be_undone():
    shell, session = page_on("time", picture="plain")
    assert "command line" not in words(shell)
    press(shell, "Read status = 0 as censored")
    expected = kc.estimate(kc.Sample(FRAME["time"], censored=FRAME["status"] == 0))
    assert estimate_of(session).y == pytest.approx(expected.y)
    assert f"n = {N}, of which {np.sum(FRAME['status'] == 0)} censored" in words(shell)
    press(shell, EXACT)
    press(shell, "censored where status = 0 ✕")
    assert (session.dataset.censored, session.dataset.n, session.leave_out) == (None, N, ())


@pytest.mark.slow
def test_the_fields_under_more():
    shell, session = page_on("time")
    press(shell, "More: bounds, scale, censoring…")
    widget(shell, "Status column").value = "status"
    assert session.status == ("status", "0")
    widget(shell, "Value that means censored").value = "1"
    assert sum(session.dataset.censored.censoring.counts) == FRAME["status"].sum()
    widget(shell, "Status column").value = "none"
    widget(shell, "Floor").value = "200"
    assert estimate_of(session).below == pytest.approx((200, np.mean(FRAME["time"] <= 200)))
    widget(shell, "Cap").value = "100"
    assert "must be below the cap" in session.problem


@pytest.mark.slow
def test_a_cap_is_read_as_at_least():
    shell, session = page_on("income")
    press(shell, "Read as at least 99.999")
    assert estimate_of(session).above == pytest.approx((99.999, np.mean(FRAME["income"] == 99.999)))
    press(shell, "capped at 99.999 ✕")
    assert estimate_of(session).above is None


@pytest.mark.slow
def test_a_code_for_missing_is_left_out():
    shell, session = page_on("score")
    press(shell, "Leave out 99")
    assert session.dataset.n == np.sum(FRAME["score"] != 99)
    press(shell, "99 taken as missing ✕")
    assert session.dataset.n == N


@pytest.mark.slow
@pytest.mark.parametrize("tab", ["explore", "histogram", "diagnose", "compare", "adaptive"])
def test_each_tab_offers_the_exact_values_and_then_says_that_it_uses_them(tab, caplog):
    shell, session = page_on("score", tab=tab)
    session.apply(column="lead")
    assert "cannot count censored values" in words(shell)
    charts = shell._tab.exports().charts
    assert list(charts) == {"explore": ["estimates"], "histogram": ["histogram"], "diagnose": ["modes"]}.get(
        tab, []
    )
    assert all(any("below 15" in mark.label for mark in chart.marks) for _, chart in charts.values())
    press(shell, EXACT)
    assert "cannot count censored values" not in words(shell)
    assert "exact values alone. The" in words(shell)
    assert session.dataset.n == np.sum(LEAD >= 15)
    assert all(chart.marks for _, chart in shell._tab.exports().charts.values())
    press(shell, "Count them again")
    assert (session.dataset.n, session.problem, caplog.text) == (N, "", "")


@pytest.mark.slow
def test_a_few_censored_cells_block_no_tab():
    shell, session = page_on("zinc")
    for tab in ("explore", "histogram", "diagnose", "compare", "adaptive"):
        session.apply(tab=tab)
        assert "cannot count" not in words(shell)
        assert "exact values alone" in words(shell)


def test_the_plain_curve_is_refused_and_so_is_a_period(session_at):
    session = session_at()
    session.apply(file=TABLE, column="lead")
    for change, reason in (({"picture": "plain"}, "exact values alone"), ({"period": "360"}, "no period")):
        session.apply(**change)
        assert reason in session.problem
        assert session.shows_only_recommended


def test_a_link_carries_what_is_censored_but_nothing_of_a_file(session_at):
    session = session_at("example=penguins&column=body_mass_g&status=sex%3Dmale&cap=5500&missing=3000,3100")
    again = Session(dict(parse_qsl(session.link())))
    assert (again.status, again.cap, again.missing) == (("sex", "male"), 5500, (3000, 3100))
    assert estimate_of(again).above == estimate_of(session).above is not None
    session.apply(file=TABLE, column="time", status=("status", "0"), cap=900.0)
    assert not {"status", "cap"} & dict(parse_qsl(session.link())).keys()


@pytest.mark.slow
def test_the_report_gives_the_share_and_no_bandwidth(session_at):
    session = session_at()
    session.apply(file=TABLE, column="lead")
    report = html.unescape(re.sub(r'src="[^"]*"', "", report_html(session.results)))
    first_page = report.partition("Appendix")[0]
    assert f"{np.mean(LEAD < 15):.0%} lie below 15" in first_page
    assert f"(n = {N})" in first_page
    assert not re.search(r"\bh = |UCV", report)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "limit", "is_rising"), [("lead", {"floor": 25.0}, True), ("income", {"cap": 90.0}, False)]
)
def test_a_peak_at_the_limit_is_said_to_be_cut_off(column, limit, is_rising):
    shell, _ = page_on(column, **limit, scale="linear", tab="diagnose")
    assert ("may lie further out" in words(shell)) == is_rising
