from urllib.parse import parse_qsl

import numpy as np
import pytest

import kernelcore as kc
from app.components.bells import BellsPicture
from app.shell import Shell
from app.stage.contest import YOU
from tests.app.using import _within, classes, press, widget, words


def at(name, number=1):
    return Shell({"lesson": name, "step": str(number)})


def sent(shell, plot):
    """The labels of all that a browser gets of a plot."""
    figure = shell.stage._question.scene.exhibits[plot].screen.figure
    return {label for renderer in figure.renderers for label in renderer.data_source.data["label"]}


def test_the_first_screen_invites_to_lesson_one_and_builds_no_stage():
    shell = Shell({})
    assert shell._stage is None
    press(shell, "New to smoothing? Try lesson 1.")
    assert "From points to a curve" in words(shell)


def test_the_stage_shows_no_verdict_and_builds_no_tab():
    shell = at("what-h-does", 2)
    assert shell.tabs == {}
    assert not any(name and "verdict" in name for name in classes(shell))


def test_what_would_give_the_answer_away_is_not_sent_until_the_student_commits():
    shell = at("beat-the-selectors")
    assert sent(shell, "estimates") <= {"estimate", ""}
    press(shell, "Lock in my h")
    assert {"true density", "UCV", "BCV", "Stabilized"} <= sent(shell, "estimates")
    press(shell, "Next")
    assert sent(shell, "estimates") <= {"estimate", ""}


def test_the_student_s_own_cutoff_outlasts_the_reveal():
    shell = at("first-cut-off", 2)
    press(shell, "Check my mark")
    assert "First click on the plot" in words(shell)
    widget(shell, "Your mark")._handle_msg(5.5)
    press(shell, "Check my mark")
    assert shell.session.cutoff == 5.5
    assert {"your mark", "answer: 4.53"} <= sent(shell, "periodogram")
    own = kc.select_bandwidth(kc.known_density("separated-bimodal").draw(400, 1), "stabilized", cutoff=5.5)
    assert f"the stabilized selector chooses {own.value:.3g}" in words(shell)


@pytest.mark.slow
def test_a_round_s_errors_are_the_integrals_and_only_a_first_try_counts():
    shell = at("beat-the-selectors", 4)
    density = shell.session.dataset.true_density
    values, x = density.draw(60, shell.session.seed), np.linspace(-8, 8, 8001)

    def ise(h):
        return np.trapezoid((kc.density(values, h, at=x).y - density.pdf(x)) ** 2, x)

    for h in (0.2, 0.5):
        shell.session.apply(h=h)
        press(shell, "Lock in my h")
        assert shell.session.h == h
        press(shell, "Try again")
    entries = shell.stage._question.progress.rounds[4]
    least = min(map(ise, np.geomspace(0.2, 1, 80)))
    assert entries[YOU].h == 0.2
    for entry in entries.values():
        assert entry.ratio == pytest.approx(ise(entry.h) / least, rel=0.005)

    shell.stage.go_to(6)
    assert "After 1 round" in words(shell)
    press(shell, "Play again with new samples")
    press(shell, "Lock in my h")
    assert shell.session.replication > 0


@pytest.mark.parametrize(
    "peek", [("Just show me", "Try again"), ("Open in the explorer", "Back to the lesson")]
)
def test_an_answer_does_not_count_once_the_truth_has_been_seen(peek):
    shell = at("beat-the-selectors")
    for label in (*peek, "Lock in my h"):
        press(shell, label)
    assert "Average" not in words(shell)
    press(shell, "Recap")
    assert "You got" not in words(shell)
    assert "After 1 round" not in words(shell)


def test_with_no_mark_of_the_student_s_the_setting_moves_to_the_answer():
    shell = at("first-cut-off", 2)
    press(shell, "Just show me")
    assert shell.session.cutoff == pytest.approx(4.53, abs=0.01)


def test_the_explorer_opens_in_the_same_state_and_leads_back():
    shell = at("ucv-against-bcv", 2)
    press(shell, "Just show me")
    press(shell, "Open in the explorer")
    assert (shell.session.density, shell.session.methods) == ("claw", ("ucv", "bcv"))
    assert kc.diagnose(kc.known_density("claw").draw(400, 1), shell.session.h).sentence in words(shell)
    assert shell.session.h == pytest.approx(0.0823, abs=1e-4)
    assert "lesson" not in dict(parse_qsl(shell.session.link(with_lesson=False)))
    press(shell, "Back to the lesson")
    assert "Which of the two will find the claws?" in words(shell)


def test_the_points_go_to_the_explorer_as_they_were_left():
    shell = at("bells", 2)
    (picture,) = _within(shell, BellsPicture)
    picture._handle_msg([1, 4.5, 4.6, 9])
    press(shell, "Open in the explorer")
    assert shell.session.dataset.sample.support.points.tolist() == [1, 4.5, 4.6, 9]
    assert shell.session.h == 0.6
    press(shell, "Back to the lesson")
    assert shell.session.staged


def test_points_that_make_no_sample_are_refused_and_stay():
    shell = at("bells", 2)
    (picture,) = _within(shell, BellsPicture)
    for bad in ([1], [1, 99], "1,2", [1, None], list(range(11))):
        picture._handle_msg(bad)
        assert "is not valid for points" in words(shell)
    picture._handle_msg([3, 3, 3])
    press(shell, "Open in the explorer")
    assert shell.session.staged
    assert "notice error" in classes(shell)
    assert picture.points == [3, 3, 3]


@pytest.mark.slow
def test_a_tab_or_a_dropped_file_steps_out_of_the_lesson():
    shell = at("periodogram")
    press(shell, "Diagnose")
    assert "SiZer map." in words(shell)
    press(shell, "Back to the lesson")
    shell.session.apply(file=kc.read_table(b"depth\n1\n2\n4\n8\n9"))
    assert not shell.session.staged
    press(shell, "Leave it")
    assert shell.session.lesson is None
    assert shell.session.dataset.name == "depth"


def test_the_recap_counts_first_answers_and_leads_on():
    shell = at("bells")
    press(shell, "Near the first point")
    press(shell, "Try again")
    press(shell, "Near the second and third")
    press(shell, "Next")
    press(shell, "They get lower")
    for _ in range(5):
        shell.stage.move(1)
    assert "You got 1 of the 2 that you answered." in words(shell)
    assert "Source. Silverman" in words(shell)
    press(shell, "Next lesson")
    assert (shell.session.lesson, shell.session.step) == ("what-h-does", 1)


def test_a_link_to_no_lesson_says_so():
    assert "Skipped lesson = gone: there is no such lesson." in words(Shell({"lesson": "gone"}))


@pytest.mark.slow
def test_adaptive_opens_on_errors_that_suit_it_and_the_sidebar_says_so():
    for shell in (Shell({}), Shell({"tab": "adaptive"})):
        press(shell, "Centre & slope")
        assert "look skewed" not in words(shell)
        assert widget(shell, "Data").value == "Simulated errors"
        widget(shell, "Data").value = "Galaxies"
        assert "The centre of velocity_km_s" in words(shell)
    assert "look skewed" in words(Shell({"example": "old_faithful_107", "tab": "adaptive"}))
