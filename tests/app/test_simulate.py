"""The Simulate tab with the recommended estimate, which has an error but no h."""

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from app.components.nodes import table_number, text_of
from app.panels.study_results import _against_best_caption
from app.tabs.explore import Explore
from app.tabs.simulate import Simulate
from tests.app.using import press, words


@pytest.fixture
def tab_with(session_at):
    def finished(methods, more=""):
        query = f"tab=simulate&densities=lognormal&sizes=60&replications=4&selectors={methods}&{more}"
        tab = Simulate(session_at(query))
        assert "Finished: 4 of 4 samples." in words(tab)
        return tab

    return finished


def chart_in(tab, name):
    return tab.exports().charts[name][1]


def colours_in(chart):
    return {mark.label: mark.style.colour for mark in chart.marks if mark.kind in ("points", "boxes")}


@pytest.mark.slow
def test_only_the_errors_and_the_table_show_it(tab_with):
    tab = tab_with("estimate,ucv,hist:wand")
    errors, choices = chart_in(tab, "ise"), chart_in(tab, "choices")
    assert errors.y.rows == ("UCV", "Wand bins", "Recommended estimate")
    assert choices.y.rows == ("UCV", "Wand bins")
    for name in ("against-best", "spread"):
        assert list(colours_in(chart_in(tab, name))) == ["UCV", "Wand bins"]
    assert colours_in(choices).items() < colours_in(errors).items()
    assert len(errors.marks[-1].x) == 4
    mean_ise = kc.simulate("lognormal", 60, "estimate", replications=4, seed=1).summary["mean_ise"][0]
    assert f"Recommended estimate––––{table_number(mean_ise)}" in words(tab)
    assert "nan" not in words(tab).lower()


@pytest.mark.slow
def test_alone_it_hides_all_that_is_about_h_until_a_selector_joins(tab_with):
    tab = tab_with("estimate")
    about_h = (tab._results._choices_card, tab._results._more_on_h)
    assert not any(card.visible for card in about_h)
    assert "Mean h" not in words(tab)
    tab.session.apply(selectors=["estimate", "sj"])
    press(tab, "Run")
    assert all(card.visible for card in about_h)
    assert "Mean h" in words(tab)


@pytest.mark.slow
def test_its_dot_opens_that_sample(tab_with):
    tab = tab_with("estimate")
    runs = tab._results._study.runs
    press(tab, "Open the worst")
    session = tab.session
    assert (session.tab, session.density, session.n, session.problem) == ("explore", "lognormal", 60, "")
    assert session.replication == runs["ise"].idxmax()
    assert session.shows_only_recommended
    plot = Explore(session)._estimates
    assert [mark.label for mark in (*plot._others.marks, *plot._curve.marks)] == ["true f", "recommended"]


@pytest.mark.parametrize(
    ("correlations", "claim"),
    [
        ({"ucv": -0.04}, "no clear link between the h that is needed and the h that is chosen. Correlation"),
        ({"ucv": -0.6, "bcv": -0.5}, "given a small one. Correlation for UCV: −0.60; BCV: −0.50."),
        ({"ucv": -0.6, "bcv": -0.04}, "given a small one by UCV. "),
        ({"ucv": -0.6, "bcv": 0.5}, "given a small one by UCV, and a large one by BCV. "),
    ],
)
def test_a_tendency_is_claimed_only_where_the_correlation_shows_it(correlations, claim):
    angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    runs = {
        method: pd.DataFrame({"best_h": 2 + np.cos(angles), "h": 2 + np.cos(angles + np.arccos(correlation))})
        for method, correlation in correlations.items()
    }
    assert claim in text_of(_against_best_caption(runs))
