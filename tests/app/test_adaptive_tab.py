"""The tab Centre & slope."""

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from app.state.adaptive import predictors_of
from app.tabs.adaptive import Adaptive
from kernelcore.adaptive.results import format_with_error
from tests.app.using import press, widget, words


def test_the_controls_for_k_stay_when_it_is_too_large(session_at):
    session = session_at("tab=adaptive&example=stackloss&regression=on&knots=40")
    tab = Adaptive(session)
    assert "have room for at most" in words(tab)
    assert tab._knot_controls.visible
    assert widget(tab, "Knots k").value == 40
    press(tab, "Automatic")
    assert session.knots is None
    assert "The slope of stack_loss" in words(tab)


def test_a_column_with_another_role_is_no_predictor(session_at):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"y": rng.normal(size=60), "x": rng.normal(size=60)})
    frame = frame.assign(times=rng.integers(1, 4, 60), wave=[1, 2] * 30)
    session = session_at("tab=adaptive&regression=on")
    session.apply(file=kc.read_table(frame.to_csv(index=False).encode()), counts="times", where=("wave", "2"))
    assert predictors_of(session) == ("x",)
    session.apply(predictors=("wave", "x"))
    tab = Adaptive(session)
    assert f"from {frame.times[1::2].sum()} rows" in words(tab)
    assert "wave" not in widget(tab, "Predictors").options


def test_a_regression_gives_its_intercept(session_at):
    hills = kc.load_example("hills")
    fit = kc.adaptive_regression(hills[["dist_miles", "climb_ft"]], hills["time_min"])
    tab = Adaptive(session_at("tab=adaptive&example=hills&regression=on"))
    assert f"The intercept is {fit.intercept:.2f}," in words(tab)


@pytest.mark.parametrize(
    ("estimate", "error", "text"),
    [
        (22_843.7, 1234.0, "22,840 ± 1,230"),
        (-22_843.71, 12.34, "-22,843.7 ± 12.3"),
        (22_843_700.0, 999_900.0, "22,844,000 ± 1,000,000"),
        (27.4191, 0.6991, "27.419 ± 0.699"),
        (1.7e12 + 5, 4000.0, "1700000000005 ± 4,000"),
    ],
)
def test_a_large_estimate_has_no_exponent(estimate, error, text):
    assert format_with_error(estimate, error) == text
