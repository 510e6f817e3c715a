"""Clusters and series on the page: the offer, the chips, the fields and links."""

from urllib.parse import parse_qsl

import pytest

import kernelcore as kc
from app.shell import Shell
from app.state.adaptive import predictors_of
from app.state.session import Session
from tests.app.using import press, widget, words
from tests.clustered import FRAME, TABLE


def page_on(column, **changes):
    shell = Shell({})
    shell.session.apply(file=TABLE, column=column, **changes)
    return shell, shell.session


def kind_of(session):
    dependence = session.dataset.plain.dependence
    return dependence and dependence.kind


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")
def test_ids_are_offered_once_and_can_be_undone():
    shell, session = page_on("level")
    assert words(shell).count("than chance allows") == 1
    assert "command line" not in words(shell)
    press(shell, "Use who as clusters")
    expected = kc.estimate(kc.Sample(FRAME["level"], clusters=FRAME["who"]))
    assert session.dataset.recommendation.estimate.y == pytest.approx(expected.y)
    assert "than chance allows" not in words(shell)
    assert "who" not in predictors_of(session)
    session.apply(tab="compare", comparing="two")
    assert "The contours allow for that" in words(shell)
    for view in ({"pair_picture": "plain"}, {"tab": "adaptive"}):
        session.apply(**view)
        assert words(shell).count("They do not allow for") == 1
    session.apply(tab="explore")
    press(shell, "clustered by who ✕")
    assert (session.clusters, kind_of(session)) == (None, None)


@pytest.mark.slow
def test_the_chip_switches_a_series_off_and_on_and_the_fields_declare_either():
    shell, session = page_on("walk")
    kinds = [kind_of(session)]
    for _ in range(2):
        press(shell, "Series")
        kinds.append(kind_of(session))
    assert kinds == ["series", None, "series"]

    session.apply(column="noise", series="auto")
    assert "Series" not in words(shell)
    press(shell, "More: bounds, scale, censoring…")
    widget(shell, "Order of the rows").value = "A series"
    widget(shell, "Clusters").value = "chain"
    assert (kind_of(session), session.dataset.plain.dependence.cluster_count) == ("series", 2)
    assert "chains by chain" in words(shell)


def test_a_link_carries_them_but_nothing_of_a_file(session_at):
    session = session_at("example=penguins&column=body_mass_g&clusters=island&series=off")
    again = Session(dict(parse_qsl(session.link())))
    assert (again.clusters, again.series, kind_of(again)) == ("island", "off", "clusters")
    session.apply(file=TABLE, clusters="who")
    assert "who" not in session.link()
    assert "Skipped clusters" in session_at("example=penguins&clusters=nobody").problem
