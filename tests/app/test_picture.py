"""The recommended picture in the app: when it opens, its chips, and the units that it is drawn in."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kernelcore as kc
from app.shell import Shell
from app.tabs.diagnose import Diagnose
from app.tabs.explore import Explore
from tests.app.using import press, words

RNG = np.random.default_rng(0)
LOGNORMAL = RNG.lognormal(6, 1.2, 800)


def table(values):
    return kc.read_table(pd.DataFrame({"v": values}).to_csv(index=False).encode())


def shell_with(values):
    shell = Shell({})
    shell.session.apply(file=table(values))
    assert shell.session.problem == ""
    return shell


def curves_of(session):
    plot = Explore(session)._estimates
    return {mark.label: mark for mark in (*plot._others.marks, *plot._curve.marks)}


def test_a_file_opens_on_the_picture_and_an_example_does_not(session_at):
    session = session_at("example=rivers")
    assert "recommended" not in curves_of(session)
    session.apply(file=table(LOGNORMAL))
    assert list(curves_of(session)) == ["recommended"]
    session.apply(example="galaxies")
    assert (session.picture, session.unlog, session.results.sample.scale.name) == ("plain", False, "linear")


@pytest.mark.parametrize("linear_axis", [False, True])
def test_the_curve_on_screen_is_the_library_s(linear_axis):
    session = shell_with(LOGNORMAL).session
    session.apply(unlog=linear_axis)
    drawn = curves_of(session)["recommended"]
    x, y = drawn.x[1:-1], drawn.y[1:-1]
    expected = kc.estimate(LOGNORMAL)
    assert y == pytest.approx(expected.pdf(x) if linear_axis else expected.pdf(np.exp(x)) * np.exp(x))


def test_on_the_log_scale_the_true_lognormal_is_the_standard_normal(session_at):
    true = curves_of(session_at("density=lognormal&n=400&picture=recommended"))["true f"]
    assert true.y == pytest.approx(stats.norm.pdf(true.x))


def test_a_chip_switches_the_scale_off_and_on():
    shell = shell_with(LOGNORMAL)
    press(shell, "Log scale")
    assert shell.session.dataset.recommendation.estimate.scale == "linear"
    assert shell.session.dataset.recommendation.estimate.y == pytest.approx(
        kc.estimate(LOGNORMAL, scale="linear").y
    )
    assert "Bounded below at 0 since no value is negative" in words(shell)
    press(shell, "Log scale")
    assert shell.session.dataset.recommendation.estimate.scale == "log"


def test_a_chip_switches_a_bound_off_and_on():
    shell = shell_with(RNG.uniform(0, 1, 600))
    press(shell, "Bounded at 0 and 1")
    assert shell.session.dataset.recommendation.estimate.bounds == (None, None)
    press(shell, "Bounds")
    assert shell.session.dataset.recommendation.estimate.bounds == (0, 1)


def test_a_chip_switches_the_varying_width_off():
    shell = shell_with(kc.known_density("0.5 N(0, 0.05) + 0.5 N(3, 1)").draw(600, seed=1))
    assert shell.session.dataset.recommendation.estimate.variable
    press(shell, "Varying width")
    assert not shell.session.dataset.recommendation.estimate.variable


def test_moving_h_brings_its_curve_in_beside_the_picture():
    session = shell_with(LOGNORMAL).session
    session.apply(h=0.1)
    plot = Explore(session)._estimates
    assert [mark.label for mark in plot._curve.marks] == ["your h"]
    assert {"recommended", "auto"} <= {mark.label for mark in plot._others.marks}


def test_discrete_data_are_bars_of_their_shares():
    shell = shell_with(np.repeat([1, 2, 3, 4], [10, 40, 30, 20]))
    assert "Bars, not a curve." in words(shell)
    (bars,) = Explore(shell.session)._estimates._shares.marks
    assert bars.x.mean(axis=1) == pytest.approx([1, 2, 3, 4])
    assert bars.y[:, 1] == pytest.approx([0.1, 0.4, 0.3, 0.2])


@pytest.mark.parametrize("scale", ["log", "asinh"])
def test_notes_give_places_in_the_data_s_units(scale):
    shell = shell_with(np.r_[LOGNORMAL, np.full(200, 605.0)])
    shell.session.apply(picture="plain", scale=scale)
    assert "605" in words(shell)
    assert "6.405" not in words(shell)


def test_the_download_has_the_picture_in_the_data_s_units():
    session, saved = shell_with(LOGNORMAL).session, {}
    session.apply(tab="diagnose")
    session.save = saved.__setitem__
    press(Diagnose(session), "Curves (CSV)")
    curves = pd.read_csv(io.StringIO(saved["curves.csv"]))
    expected = kc.estimate(LOGNORMAL).pdf(curves["v"])
    assert curves["recommended"].to_numpy() == pytest.approx(expected, abs=2e-3 * expected.max())


@pytest.mark.parametrize(
    "query", ["example=rivers&picture=recommended&variable=off", "example=rivers&scale=asinh&unlog=on"]
)
def test_a_link_restores_the_picture_and_the_scale(session_at, query):
    session = session_at(query)
    again = session_at(session.link())
    assert session.problem == again.problem == ""
    assert (again.recipe, again.unlog, again.compare) == (session.recipe, session.unlog, session.compare)
    assert again.h == pytest.approx(session.h)


def test_the_plain_h_that_is_offered_is_the_best_single_one():
    shell = shell_with(np.round(3.95 + np.random.default_rng(0).gamma(3, 0.22, 1000), 1))
    shell.session.apply(scale="log")
    plain = kc.select_bandwidth(shell.session.dataset.plain).value
    assert "A plain curve with one bandwidth would also do" in words(shell)
    assert f"{plain:.3g}" not in words(shell)  # the page's own h is on the log scale
    press(shell, "Show it")
    assert shell.session.h == plain
    assert "is the best single bandwidth" in words(shell)


def test_an_h_in_the_wrong_units_is_refused_with_the_reason():
    session = shell_with(LOGNORMAL).session
    session.apply(h=5000)
    assert "since it is on the log scale" in session.problem


def test_the_varying_width_is_in_force_only_where_it_is_drawn():
    shell = shell_with(kc.known_density("0.5 N(0, 0.05) + 0.5 N(3, 1)").draw(600, seed=1))
    assert "Varying width" in words(shell)
    shell.session.apply(tab="histogram")
    assert "Varying width" not in words(shell)


@pytest.mark.slow
def test_a_natural_limit_is_not_said_to_be_where_the_data_stop():
    shown = words(shell_with(np.random.default_rng(0).gamma(1.3, 2, 60)))
    assert "Bounded below at 0 since no value is negative" in shown
    assert "where the data stop" not in shown


def test_the_chip_alone_says_how_the_picture_was_smoothed():
    shown = words(shell_with(LOGNORMAL))
    assert "Log scale for smoothing the long tail" in shown
    assert "Smoothed on" not in shown
    # It follows a finding on the data's own scale, so the count of modes has to say which it is about.
    assert "on their own scale. The recommended picture does better. On the log scale, there" in shown
