"""Work that is done once for several sessions or plots, and the threads that do it."""

import threading

import pytest

import kernelcore as kc
from app.plots.rendered import RenderedChart
from app.runtime import threads, worker
from app.runtime.threads import in_thread
from app.shell import Shell
from app.state import adaptive
from app.state.shared import shared_results
from kernelcore.model.bins import BinChoices
from kernelcore.model.recipe import Recipe
from kernelcore.plotting.look import Look
from tests.app.using import words


@pytest.mark.slow
@pytest.mark.parametrize("query", ["", "example=galaxies", "density=claw&n=50"])
def test_sessions_share_the_app_s_own_data_but_no_setting(session_at, query):
    first, second = session_at(query), session_at(query)
    assert first.results.of_sample is second.results.of_sample
    before = second.h, second.results.of_selector("stabilized").h
    first.apply(h=2 * first.h, c=1.5)
    assert first.results.of_selector("stabilized").h != before[1]
    first.apply(kernel="biweight")
    for other in (second, session_at(query)):
        assert (other.h, other.results.of_selector("stabilized").h) == before


@pytest.mark.parametrize("query", ["density=N(3, 2)", "density=claw&n=10001"])
def test_a_typed_mixture_or_a_large_sample_is_not_kept(session_at, query):
    assert session_at(query).dataset is not session_at(query).dataset


def test_nothing_of_a_file_is_shared(session_at):
    session, file = session_at(), kc.read_table(b"salary\n5\n7\n12\n30\n", name="staff.csv")
    before = shared_results.cache_info()
    session.apply(file=file, lower=1.0)
    assert (session.problem, shared_results.cache_info()) == ("", before)
    session.apply(example="galaxies")
    assert session.recipe == Recipe(example="galaxies")
    assert session.dataset is session_at("example=galaxies").dataset
    assert [each.table for each in session.files.values()] == [file]


def counting(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: (calls.append(given), original(*given))[1])
    return calls


def test_a_step_s_plots_share_one_binning(monkeypatch):
    calls = counting(monkeypatch, BinChoices, "__init__")
    shell = Shell({"lesson": "bin-widths", "step": "3"})
    assert len(shell.stage._question.scene.exhibits) == 2
    assert len(calls) == 1
    shell.session.apply(n=200)
    assert [sample.n for _, sample in calls] == [100, 200]


def test_a_fit_is_made_once_for_each_choice_of_settings(session_at, monkeypatch):
    calls, session = counting(monkeypatch, adaptive, "_fit"), session_at("tab=adaptive&knots=2")
    assert adaptive.fit_task(session)() is adaptive.fit_task(session)()
    session.apply(knots=3)
    assert adaptive.fit_task(session)()[0].fit.knots == 3
    assert len(calls) == 2


def test_a_chart_says_that_it_is_being_drawn_or_why_it_was_not(session_at, monkeypatch):
    session, asked = session_at(), []
    chart = Shell({}).tabs["explore"].plots["estimates"].chart()
    monkeypatch.setattr(
        session.worker, "run", lambda topic, work, then, otherwise, **_: asked.append(otherwise)
    )
    place = RenderedChart("any", session.worker, Look(), 200)
    place.show(chart)
    assert words(place) == "Drawing…"
    asked[0]("No room.")
    assert words(place) == "No room."


def test_the_page_that_is_built_before_forking_starts_no_thread(monkeypatch):
    calls = counting(monkeypatch, worker, "in_thread")
    Shell({"tab": "explore"})
    assert calls == []


def test_brief_works_take_turns_and_a_waiting_one_can_be_dropped(monkeypatch):
    monkeypatch.setattr(threads, "_BRIEF_SECONDS", 60)
    go, done = threading.Event(), []
    in_thread(lambda: (go.wait(), done.append("first")))
    dropped, last = in_thread(lambda: done.append("dropped")), in_thread(lambda: done.append("last"))
    try:
        assert dropped.cancel()
    finally:
        go.set()
    last.result(60)
    assert done == ["first", "last"]


def test_a_long_work_holds_up_no_other(monkeypatch):
    monkeypatch.setattr(threads, "_BRIEF_SECONDS", 0.01)
    go = threading.Event()
    long = in_thread(go.wait)
    try:
        assert isinstance(in_thread(lambda: 1 / 0).exception(60), ZeroDivisionError)
        assert not long.done()
    finally:
        go.set()
