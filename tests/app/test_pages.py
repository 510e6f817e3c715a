"""The tabs without a browser. With no server, background work runs at once."""

import html
import io
import itertools

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from app.components.nodes import to_html
from app.report import report_html
from app.state.study import MOST_SECONDS, affordable_replications, plan_of
from app.tabs.adaptive import Adaptive
from app.tabs.diagnose import Diagnose
from app.tabs.explore import Explore
from app.tabs.histogram import Histogram
from kernelcore._engine.support.binning import Binner
from kernelcore.simulation import PRESETS
from tests.app.using import press

RNG = np.random.default_rng(0)
NORMAL = RNG.normal(size=400)
AWKWARD = {
    "two values": [1.0, 2.0],
    "binary": RNG.integers(0, 2, 300),
    "far outlier": np.r_[NORMAL, 1e12],
    "heavy tails": RNG.standard_cauchy(3000),
    "point mass": np.r_[np.zeros(300), NORMAL + 5],
    "tiny": NORMAL * 1e-200,
    "offset": 10**17 + RNG.integers(0, 10**6, 300),
    "dates": pd.Timestamp("2021-01-01") + pd.to_timedelta(RNG.integers(0, 700, 300), "D"),
}
PAGES = {page.tab: page for page in (Explore, Histogram, Diagnose, Adaptive)}


def text(content):
    return "".join(map(to_html, content.nodes))


@pytest.mark.parametrize(
    ("name", "picture"),
    [
        pytest.param(*case, marks=() if case == ("point mass", "recommended") else pytest.mark.slow)
        for case in itertools.product(AWKWARD, ["plain", "recommended"])
    ],
)
def test_every_tab_and_the_report_draw_an_awkward_sample(session_at, name, picture, caplog):
    session = session_at("all_selectors=on&kernels=on")
    file = kc.read_table(pd.DataFrame({"v": AWKWARD[name]}).to_csv(index=False).encode())
    session.apply(file=file, picture=picture)
    assert session.recipe.source == "file"
    for tab, build in PAGES.items():
        session.apply(tab=tab)
        page = build(session)
        for h in session.results.of_sample.h_range:
            session.apply(h=h)
            assert session.problem == ""
        for plot, shown in page.plots.items() if tab != "adaptive" else ():
            assert shown.chart().marks, plot
            assert np.isfinite([*shown.chart().x.span, *shown.chart().y.span]).all()
    report = report_html(session.results).replace("<strong>", "").replace("</strong>", "")
    assert html.escape(session.results.of_h.diagnosis.sentence) in report
    assert caplog.text == ""


@pytest.mark.parametrize("tab", ["explore", pytest.param("diagnose", marks=pytest.mark.slow)])
def test_a_slider_move_builds_no_model_and_reads_no_point(session_at, tab, monkeypatch):
    session = session_at(f"density=bimodal&n=300000&tab={tab}")
    page = PAGES[tab](session)
    moves = np.geomspace(*session.results.of_sample.h_range, 12)
    session.apply(h=moves[0])

    def models():
        return {
            model.id
            for plot in page.plots.values()
            for model in plot.figure.references()
            if "Legend" not in type(model).__name__
        }

    before = models()
    monkeypatch.setattr(Binner, "_from_points", None)
    for h in moves:
        session.apply(h=h)
    assert "oversmoothed" in text(page._verdict)
    assert models() == before


def test_the_plunge_on_tied_data_does_not_flatten_the_criteria(session_at):
    plot = Explore(session_at("example=faithful_272&column=waiting_min"))._criteria
    ucv = next(mark for mark in plot._curves.marks if mark.label == "UCV")
    low, high = plot.view("y")
    assert ucv.y.min() < 20 * low
    assert high - low < 5


def test_a_known_density_shows_the_truth_and_earlier_samples(session_at):
    session = session_at("density=gaussian&n=100&kernels=on")
    page = Explore(session)
    for replication in (1, 2):
        session.apply(replication=replication)
    assert len(page._criteria._traces.marks) == 2 * 3
    curves = {mark.label: mark.y for mark in page._errors._curves.marks}
    assert curves["MISE"] == pytest.approx(curves["variance"] + curves["bias²"])
    assert "0.445 on average" in text(page.captions["errors"])
    kernels = page._estimates._kernels.marks[0]
    area = sum(
        np.trapezoid(y[:-1], x[:-1])
        for x, y in zip(kernels.x.reshape(100, -1), kernels.y.reshape(100, -1), strict=True)
    )
    assert area == pytest.approx(1, abs=2e-3)


def test_the_log_scale_has_its_jacobian_on_screen(session_at):
    curve = Explore(session_at("example=hills&log=on&unlog=on"))._estimates._curve.marks[0]
    assert curve.y == pytest.approx(
        kc.density(kc.load_example("hills")["time_min"], scale="log", at=curve.x).y, abs=2e-5
    )


@pytest.mark.parametrize(
    ("scale", "axis"), [pytest.param("linear", "v", marks=pytest.mark.slow), ("log", "ln(v)")]
)
def test_with_a_point_mass_the_download_is_the_curve_on_screen(session_at, scale, axis):
    values = pd.DataFrame({"v": np.r_[np.full(170, 2.0), NORMAL + 6]})
    session, saved = session_at("tab=diagnose"), {}
    session.apply(file=kc.read_table(values.to_csv(index=False).encode()), scale=scale, picture="plain")
    session.save = saved.__setitem__
    page = Diagnose(session)
    press(page, "Curves (CSV)")
    curves, drawn = pd.read_csv(io.StringIO(saved["curves.csv"])), page._bumps._curve.marks[0]
    x, y = curves[axis], curves.iloc[:, curves.columns.get_loc(axis) + 1]
    assert np.interp(drawn.x, x, y) == pytest.approx(drawn.y, abs=0.005 * drawn.y.max())
    assert np.trapezoid(y, x) == pytest.approx(400 / 570, rel=1e-3)


def test_the_adaptive_tab_warns_of_asymmetry(session_at):
    assert "assumes symmetry" in text(Adaptive(session_at("tab=adaptive&errors=lognormal"))._answer)
    assert "assumes symmetry" not in text(Adaptive(session_at("tab=adaptive&errors=t3"))._answer)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_fits_under_the_cap(session_at, name):
    replications = affordable_replications(PRESETS[name].plan)
    assert replications >= 10
    assert plan_of(session_at(f"preset={name}&replications={replications}")).cost <= MOST_SECONDS
