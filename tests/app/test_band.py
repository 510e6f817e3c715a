"""The recommended curve's band on the page: behind a chip, in the background, and only once."""

import base64
import html
import re

import numpy as np
import pytest

import kernelcore as kc
from app.report import save_report
from app.shell import Shell
from app.tabs.explore import Explore
from kernelcore.estimates import recommended
from kernelcore.estimates.band import BAND_PROMISE
from kernelcore.model.downloads import curves_table
from tests.app.using import press, words
from tests.censored import TABLE

BAND = "pointwise 95% band"
X = np.random.default_rng(4).normal(50, 8, 150).round(3)


def table(values):
    """An upload, since the examples' results, and so their bands, are shared between sessions."""
    return kc.read_table("\n".join(["v", *map(str, values)]).encode())


@pytest.fixture
def computed(monkeypatch):
    """A list that gains an item whenever a band is worked out."""
    calls, real = [], recommended.uncertainty_of
    monkeypatch.setattr(recommended, "uncertainty_of", lambda *given: calls.append(1) or real(*given))
    return calls


def band_on(part, name="estimates"):
    _, chart = part.exports().charts[name]
    return next((mark for mark in chart.marks if mark.label == BAND), None)


def test_the_band_is_computed_only_when_asked_for_and_never_for_a_slider(session_at, computed):
    session = session_at("confidence=off")
    session.apply(file=table(X))
    tab = Explore(session)
    assert (band_on(tab), computed) == (None, [])
    assert BAND_PROMISE not in words(tab)

    press(tab, "95% band")
    band = band_on(tab)
    assert np.array([band.base, band.y]) == pytest.approx(
        np.array(session.dataset.recommendation.estimate.band(band.x))
    )
    assert BAND_PROMISE in words(tab)

    session.apply(compare=True)
    sent = tab._estimates._band.marks
    for h in (0.5, 2, 9):
        session.apply(h=h)
    assert tab._estimates._band.marks is sent
    press(tab, "95% band")
    assert band_on(tab) is None
    press(tab, "95% band")
    assert (band_on(tab) is not None, computed) == (True, [1])


def test_the_band_waits_for_the_worker_and_a_late_one_is_dropped(session_at, computed, monkeypatch):
    session, waiting = session_at(), []
    tab, run = Explore(session), session.worker.run

    def hold_bands(topic, *rest, **options):
        return waiting.append(rest) if topic == "band" else run(topic, *rest, **options)

    monkeypatch.setattr(session.worker, "run", hold_bands)
    session.apply(file=table(X))
    session.apply(file=table(X + 100))
    assert (band_on(tab), computed) == (None, [])
    (early, show_early), (late, show_late) = waiting
    show_early(early())
    assert band_on(tab) is None
    show_late(late())
    assert band_on(tab).x.mean() == pytest.approx(150, abs=10)


def test_the_polar_view_follows_the_chip(session_at):
    tab = Explore(session_at("example=buffalo_snowfall&period=130&picture=recommended"))
    assert band_on(tab, "polar").kind == "shapes"
    press(tab, "95% band")
    assert band_on(tab, "polar") is None


def test_a_plain_curve_has_no_chip(session_at):
    assert "95% band" not in words(Explore(session_at()))


def test_the_download_ends_with_the_band_in_the_data_s_units(session_at):
    session = session_at("example=rivers&picture=recommended")
    curves = curves_table(session.results)
    assert list(curves)[-4:] == [
        "yours − 1.96 s.e.",
        "yours + 1.96 s.e.",
        "recommended, 95% band from",
        "recommended, 95% band to",
    ]
    expected = kc.estimate(kc.load_example("rivers")).band(curves.iloc[:, 0])
    assert np.transpose(curves.iloc[:, -2:].to_numpy()) == pytest.approx(np.array(expected))


@pytest.mark.slow
def test_the_censored_tab_and_the_report_follow_the_chip():
    shell, saved = Shell({}), []
    session = shell.session
    session.apply(file=TABLE, column="lead", tab="diagnose")
    session.save = lambda name, content: saved.append(content)
    for is_on in (True, False):
        save_report(session)
        figure = base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", saved[-1])[1]).decode()
        assert (BAND in figure, BAND_PROMISE in html.unescape(saved[-1])) == (is_on, is_on)
        assert (BAND_PROMISE in words(shell)) == is_on
        press(shell, "95% band")
