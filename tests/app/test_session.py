from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from app.state import changes
from app.state.session import Session
from app.state.settings import SETTINGS


def state(session):
    return session.recipe, session.results.h, {name: getattr(session, name) for name in SETTINGS}


@pytest.mark.parametrize(
    "query",
    [
        "",
        "example=hills&column=climb_ft&log=on&unlog=on&kernel=biweight&methods=sj,isj&c=2.5&h=0.31",
        "density=0.5 N(0, 1) %2B 0.5 N(3, 0.5)&n=77&seed=4&replication=2&rounding=0.1&cutoff=3&methods=",
        "tab=simulate&densities=claw;N(0, 2)&sizes=20,30&selectors=stabilized:c=2,hist:wand&projector=on",
        "example=stackloss&where=water_temp=18&lower=0&tab=adaptive&regression=on&predictors=air_flow&knots=2",
    ],
)
def test_a_link_restores_the_state(session_at, query):
    first = session_at(query)
    second = session_at(first.link())
    assert (first.problem, second.problem) == ("", "")
    assert state(second) == state(first)


def test_a_link_says_nothing_of_an_uploaded_file(session_at):
    session = session_at("kernel=biweight")
    session.apply(file=kc.read_table(b"salary\n5\n7\n12\n30\n", name="staff.csv"), h=3.25, lower=1.0)
    assert session.h == 3.25
    assert dict(parse_qsl(session.link())) == {"file": "own", "kernel": "biweight", "tab": "explore"}


MORE_BAD = ["n=1e9", "lower=20000", "file=/etc/passwd", "tab=<b>", "log=maybe"]


@pytest.mark.parametrize(
    "bad", ["c=-1", "column=absent", "h=1e-40", *(pytest.param(b, marks=pytest.mark.slow) for b in MORE_BAD)]
)
def test_a_bad_value_is_skipped_and_the_rest_kept(session_at, bad):
    session = session_at(f"example=galaxies&{bad}&kernel=biweight")
    assert session.problem.startswith(f"Skipped {bad.partition('=')[0]}")
    assert (session.recipe.example, session.kernel) == ("galaxies", "biweight")


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.dictionaries(
        st.sampled_from(list(SETTINGS)),
        st.text(max_size=6) | st.sampled_from(["0", "2", "on", "nan", "claw"]),
        max_size=4,
    )
)
def test_any_query_opens_a_working_session(query):
    assert Session(query).results.of_h.diagnosis.recommended > 0


@pytest.mark.parametrize(
    ("refused", "cause"),
    [
        ({"lower": 3.0, "kernel": "biweight"}, "bound"),
        ({"c": -1}, "from 0.1 to 100"),
        ({"c": -1, "example": "galaxies"}, "from 0.1 to 100"),
        ({"cutoff": 0.0}, "positive"),
        ({"methods": ["auto", "best"]}, "one of auto"),
        ({"m": 2.5}, "whole number"),
        ({"h": 1e-30, "c": 5}, "h must be between"),
        ({"h": "stabilized", "c": 100, "cutoff": 1e-9}, "No minimum"),
    ],
)
def test_a_refused_change_changes_nothing(session_at, refused, cause, caplog):
    session, heard = session_at("h=0.3"), []
    before, results = state(session), session.results
    session.param.watch(heard.append, list(SETTINGS))
    session.apply(lambda: heard.append("done"), tab="diagnose", **refused)
    assert cause in session.problem
    assert (state(session), session.results, heard, caplog.text) == (before, results, [], "")


def test_a_watcher_sees_the_whole_change(session_at):
    session, seen = session_at(), []
    session.param.watch(lambda _: seen.append((session.kernel, session.results.sample.n, session.h)), "tab")
    session.apply(tab="diagnose", example="galaxies", kernel="biweight", h=900.0)
    assert seen == [("biweight", 82, 900)]


def test_a_value_error_of_ours_is_logged_and_not_blamed_on_the_user(session_at, monkeypatch, caplog):
    session = session_at()
    monkeypatch.setattr(changes, "load", lambda recipe: int("internal detail"))
    session.apply(density="N(0, 2)")
    assert session.problem.startswith("The program failed on this (ValueError)")
    assert "internal detail" in caplog.text


@pytest.mark.parametrize("role", ["weights=water_temp", "counts=water_temp", "where=water_temp=18"])
def test_a_column_gives_up_its_other_role_when_it_is_chosen(session_at, role):
    session = session_at(f"example=stackloss&column=acid_conc&{role}")
    session.apply(column="water_temp")
    assert (session.problem, session.weights, session.counts, session.where) == ("", None, None, None)
    assert session.h == kc.select_bandwidth(kc.load_example("stackloss")["water_temp"]).value


def test_the_default_column_also_gives_up_its_other_role(session_at):
    session = session_at("example=hills&column=climb_ft&weights=time_min")
    session.apply(example="hills", column=None)
    assert (session.dataset.name, session.weights) == ("time_min", None)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_default_is_read_back_from_its_text(name):
    setting = SETTINGS[name]
    assert setting.parse(setting.as_text(setting.default)) == setting.default


def test_a_new_sample_keeps_h_and_new_data_reset_it(session_at):
    session = session_at("density=claw&h=0.3")
    session.apply(replication=1)
    assert session.h == 0.3
    session.apply(example="galaxies")
    assert session.h == kc.select_bandwidth(kc.load_example("galaxies")).value
