"""The plots of the band against many samples, and the figures that take seconds to compute."""

import threading

import numpy as np
import pytest

from app.lessons import coverage
from app.lessons.facts import fill_figures
from app.shell import Shell
from app.stage.exhibits import EXHIBITS
from kernelcore.model.coverage import Design
from tests.app.using import press, words


def at(number):
    return Shell({"lesson": "trusting-a-curve", "step": str(number)})


def sent(shell, plot, source):
    figure = shell.stage._question.scene.exhibits[plot].screen.figure
    return figure.select_one({"name": source}).data


@pytest.mark.slow
def test_the_plots_show_the_counts_in_the_text_but_not_before_the_answer():
    shell = at(2)
    design = coverage.design_of(shell.session)
    result = coverage.coverage_task(shell.session, design)()
    assert sent(shell, "hits", "hits-dots")["x"].tolist() == [1]
    assert "of 100 hold" not in words(shell)
    press(shell, "Just show me")
    assert f"The answer is {result.hits}." in words(shell)
    assert f"{result.hits} of 100 hold the truth." in words(shell)
    dots, true = sent(shell, "hits", "hits-dots"), design.truth[design.mark]
    missed = np.flatnonzero((result.low > true) | (result.high < true)) + 1
    assert sorted(dots["x"][np.array(dots["label"]) == "misses"]) == missed.tolist()

    press(shell, "Next")
    assert sent(shell, "misses", "misses-stretches")["y"] == []
    press(shell, "Far fewer")
    assert f"Only {result.whole_hits} do." in words(shell)
    block, dashes = sent(shell, "misses", "misses-stretches")["y"]
    assert (block.min(), block.max()) == (0, result.whole_hits)
    assert set(dashes[~np.isnan(dashes)]) == set(range(result.whole_hits, 101))


@pytest.mark.slow
def test_a_class_shares_the_samples_and_none_is_fitted_in_the_thread_that_draws(monkeypatch, tmp_path):
    step = 'set = "density=gaussian&n=40"\nplots = ["confidence"]\npredict = "{hits}?"\nthen = "seed=2"\n'
    step += 'answer = "{whole-hits}"\nlook = "So."'
    (tmp_path / "own.toml").write_text(f'format = 2\ntitle = "Own"\n[[step]]\n{step}')
    monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))
    fits, band = [], Design.band

    def noted_band(design, replication):
        fits.append(threading.current_thread())
        return band(design, replication)

    monkeypatch.setattr(Design, "band", noted_band)
    for _ in range(2):
        shell = Shell({"lesson": "own"})
        press(shell, "Just show me")
        assert "The answer is" in words(shell)
    assert len(fits) == 2 * (100 + 1)  # for each seed, all the samples and the one that is drawn
    assert threading.current_thread() not in fits


@pytest.mark.slow
def test_an_answer_that_comes_after_the_student_has_moved_on_is_dropped(monkeypatch):
    shell, waiting = at(2), []
    run = shell.session.worker.run

    def hold_figures(topic, work, then, *rest, **options):
        return waiting.append(then) if topic == "stage figures" else run(topic, work, then, *rest, **options)

    monkeypatch.setattr(shell.session.worker, "run", hold_figures)
    press(shell, "Just show me")
    assert "Working out the answer…" in words(shell)
    press(shell, "3")
    waiting[0](None)
    assert "Just show me" in words(shell)
    assert "coverage" not in words(shell)


@pytest.mark.slow
def test_the_persons_can_be_unnamed_again_and_the_rows_go_to_the_explorer():
    shell = at(5)
    press(shell, "Just show me")
    assert "with each value's person named" in words(shell)
    press(shell, "Persons named")
    assert "taken as 1,800 independent values" in words(shell)
    values, _ = coverage.design_of(shell.session).draw(0)
    press(shell, "Open in the explorer")
    assert shell.session.dataset.plain.support.points == pytest.approx(np.sort(values))
    assert shell.session.picture == "recommended"
    press(shell, "Back to the lesson")
    assert "how wide will the band be?" in words(shell)


@pytest.mark.parametrize("query", ["example=galaxies", "density=claw&n=2001", "density=claw&rounding=0.1"])
def test_other_data_have_no_such_plot_or_figure(session_at, query):
    session = session_at(query)
    exhibit = EXHIBITS["hits"](session)
    assert "This plot needs a known density" in words(exhibit)
    assert fill_figures("{hits}, {rows}", session) == "no answer, no answer"


def test_a_typed_density_is_not_kept_for_other_sessions(session_at):
    sessions = [session_at("density=N(3, 2)") for _ in range(2)]
    first, again, other = (coverage.coverage_task(s, coverage.design_of(s)) for s in (sessions[0], *sessions))
    assert first is again is not other
