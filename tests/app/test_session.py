from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from app.state.session import Session
from app.state.settings import OF_MODEL, OF_VIEW, PARSERS


def state(session):
    model = {key: getattr(session.explorer, key) for key in OF_MODEL}
    return session.recipe, model, {key: getattr(session, key) for key in OF_VIEW}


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
    assert session.explorer.h == 3.25
    assert dict(parse_qsl(session.link())) == {"kernel": "biweight", "tab": "explore"}


@pytest.mark.parametrize(
    "bad", ["c=-1", "n=1e9", "column=absent", "lower=20000", "h=1e-40", "file=/etc/passwd", "tab=<b>"]
)
def test_a_bad_value_is_skipped_and_the_rest_kept(session_at, bad):
    session = session_at(f"example=galaxies&{bad}&kernel=biweight")
    assert session.problem.startswith(f"Skipped {bad.partition('=')[0]}")
    assert (session.recipe.example, session.explorer.kernel) == ("galaxies", "biweight")


@settings(max_examples=60)
@given(
    st.dictionaries(
        st.sampled_from(list(PARSERS)),
        st.text(max_size=6) | st.sampled_from(["0", "2", "on", "nan", "claw"]),
        max_size=4,
    )
)
def test_any_query_opens_a_working_session(query):
    assert Session(query).explorer.diagnosis().recommended > 0


def test_a_refused_change_changes_nothing(session_at):
    session = session_at("h=0.3")
    before = state(session)
    session.apply(lower=3.0, kernel="biweight", tab="diagnose")
    assert "bound" in session.problem
    assert state(session) == before


def test_a_new_sample_keeps_h_and_new_data_reset_it(session_at):
    session = session_at("density=claw&h=0.3")
    session.apply(replication=1)
    assert session.explorer.h == 0.3
    session.apply(example="galaxies")
    assert session.explorer.h == kc.select_bandwidth(kc.load_example("galaxies")).value
