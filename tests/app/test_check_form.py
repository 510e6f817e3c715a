"""The form that checks another tool's plot agrees with the rest of the page."""

import numpy as np
import pandas as pd

import kernelcore as kc
from app.panels.check_form import CheckForm
from kernelcore._base.wording import number
from tests.app.using import press, words


def form_on(session):
    session.apply(tab="diagnose")
    return CheckForm(session)


def test_on_the_log_scale_only_the_pages_best_h_is_given(session_at):
    session = session_at("example=old_faithful_107")
    session.apply(scale="log")
    eruptions = kc.load_example("old_faithful_107")
    shown = words(form_on(session))
    assert f"h = {number(kc.select_bandwidth(eruptions, scale='log').value)} in units of ln(x)" in shown
    assert "log_scale=True" in shown
    assert number(kc.select_bandwidth(eruptions).value) not in shown


def test_the_form_says_where_the_counts_go(session_at):
    session = session_at()
    values, counts = np.unique(np.random.default_rng(0).binomial(200, 0.5, 900), return_counts=True)
    session.apply(file=kc.read_table(pd.DataFrame({"v": values, "n": counts}).to_csv(index=False).encode()))
    session.apply(column="v", counts="n")
    shown = words(form_on(session))
    assert "their counts in w" in shown
    assert "repeated by its count" in shown


def test_a_width_far_from_the_data_can_be_asked_for_without_harm(session_at):
    session = session_at()
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.random.default_rng(0).normal(0, 30, 300), "D")
    session.apply(file=kc.read_table(pd.DataFrame({"day": days.round("s")}).to_csv(index=False).encode()))
    form = form_on(session)
    session.apply(tool="scikit-learn density")
    assert "unit of their dtype" in words(form)
    press(form, "Show this h")
    assert session.problem or session.h < 1
    session.apply(tool_argument="9 days")
    press(form, "Show this h")
    assert session.h == 9


def test_the_form_says_whose_plot_it_judges_and_where_that_goes_wrong(session_at):
    session = session_at("example=rivers")
    session.apply(scale="log")
    form = form_on(session)
    assert "The default of seaborn kdeplot is a plain" in words(form)
    session.apply(tool_extra="0.5")
    assert "Your plot is a plain" in words(form)
    said = kc.check_plot(kc.load_example("rivers"), "seaborn", adjust=0.5).sentence
    faults = said[said.index("This curve is too") : said.index(" Use the")]
    assert faults in words(form)


def test_skewed_data_get_a_verdict_and_places_that_are_values(session_at):
    form = form_on(session_at("example=rivers&picture=recommended"))
    assert "Overall it is oversmoothed" in words(form)
    form.session.apply(tool_extra="0.05")
    assert "Overall it is undersmoothed" in words(form)
    form.session.apply(tool_extra="0.27")
    assert "neither undersmoothed nor oversmoothed" in words(form)
    assert "too rough for values above 460" in words(form)
