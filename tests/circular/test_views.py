"""Circular data in plots, exports, scripts and the command."""

import io
import json
import runpy
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot, rc_context
from pypdf import PdfReader

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.model.dataset import dataset_of, load
from kernelcore.model.downloads import curves_table
from kernelcore.model.methods import methods_of
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from kernelcore.plotting.figures import of_sample
from tests.circular.wrapped import PERIOD, directions
from tests.plotting.drawn import in_bokeh, in_matplotlib

EAST = kc.Sample(directions(1, means=(90,)), period=PERIOD)


@pytest.fixture
def log(tmp_path, monkeypatch):
    """A table in wind.csv, where calms are at 0 and a fifth of the times are one and the same."""
    wind = np.r_[np.zeros(60), directions(2, 240, (0, 200), 8)]
    seconds = np.r_[np.full(60, 1e7), np.random.default_rng(3).uniform(0, 1e8, 240)]
    when = pd.Timestamp("2023-01-01") + pd.to_timedelta(np.round(seconds), "s")
    frame = pd.DataFrame(
        {"wind": wind, "when": when, "site": np.where(abs(wind - 200) < 90, "ridge", "coast")}
    )
    monkeypatch.chdir(tmp_path)
    frame.sample(frac=1, random_state=0).to_csv("wind.csv", index=False)
    return kc.read_table("wind.csv")


@pytest.mark.parametrize("read", [in_bokeh, in_matplotlib])
def test_the_polar_view_runs_clockwise_with_area_for_share(read):
    curve = kc.density(EAST)
    x, y = read(curve.plot(polar=True, label="east"))[0]["east"]
    heights = curve.pdf(np.degrees(np.arctan2(x, y)))
    squares = x**2 + y**2
    assert squares / squares.max() == pytest.approx(heights / heights.max(), abs=2e-3)
    assert (x[0], y[0]) == pytest.approx((x[-1], y[-1]))
    assert x.max() > 0.9 > 0.2 > -x.min()


@pytest.mark.parametrize("result", [kc.estimate, kc.histogram, kc.find_modes])
def test_other_results_have_a_polar_view_too(result):
    found, _ = in_matplotlib(result(EAST).plot(polar=True))
    x, _ = next(marks for label, marks in found.items() if label)
    assert x.max() > 0.8 > 0.4 > -x.min()


def test_two_dials_of_different_scales_warn_when_overlaid():
    narrow, wide = (kc.density(EAST, h).plot(polar=True) for h in (5, 50))
    with pytest.warns(kc.KernelcoreWarning, match="different units"):
        in_bokeh(narrow * wide)


def test_the_bars_and_the_rug_lie_within_the_turn():
    results = Results(dataset_of(kc.Sample(np.round(directions(5), -1), period=PERIOD)))
    marks = of_sample.CHARTS["estimates"](results).marks
    assert all(np.nanmin(mark.x) == 0 and 350 <= np.nanmax(mark.x) <= 360 for mark in marks)
    assert np.trapezoid(marks[0].y, marks[0].x) == pytest.approx(1)


def test_no_line_of_the_mode_tree_crosses_the_plot():
    for angle in range(-8, 9, 4):
        sample = kc.Sample(directions(4, 100, (0, 0, 60), 6) - 10 + angle, period=PERIOD)
        found, _ = in_bokeh(kc.diagnose(sample).plot("mode-tree"))
        assert np.nanmax(np.abs(np.diff(found["supported"][0]))) < 90


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "period"), [("wind", "360"), ("when", "day"), ("when", "week"), ("when", "year")]
)
@pytest.mark.parametrize("leave_out", [(), ("point-mass",)])
def test_the_script_and_the_download_reproduce_the_curve(log, column, period, leave_out):
    results = Results(
        load(Recipe(source="file", file=log, column=column, period=period, leave_out=leave_out))
    )
    assert len(results.sample.point_masses) == (0 if leave_out else 1)
    namespace = {}
    exec(python_code(results), namespace)
    x, y = results.of_h.picture.x, results.of_h.picture.y
    assert np.interp(x, namespace["places"], namespace["heights"]) == pytest.approx(y, abs=1e-4 * y.max())
    places, heights = curves_table(results).to_numpy().T[:2]
    assert heights == pytest.approx(np.interp(places, x, y), abs=2e-3 * y.max())
    assert np.ptp(places) == results.sample.circle.period
    assert "wrapped" in methods_of(results).text


def test_the_command_takes_a_period(log, capsys):
    assert main(["select", "wind.csv", "--column", "when", "--period", "week", "--json"]) == 0
    bandwidths = json.loads(capsys.readouterr().out)["bandwidths"]
    assert bandwidths["auto"] == kc.select_bandwidth(kc.Sample(log.frame["when"], period="week")).value
    assert bandwidths["silverman"] is None
    assert main(["diagnose", "wind.csv", "--period", "360"]) == 0
    said = capsys.readouterr().out
    assert "the data support at least 2 modes" in said
    assert "site explains the bumps" in said
    assert "ridge mostly in the bump at 20" in said or "ridge mostly in the bump at 19" in said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("select wind.csv --period north", "positive number"),
        ("select wind.csv --period 360 --lower 0", "no bounds"),
        ("select wind.csv --period 360 --versus when", "cannot be circular"),
        ("plot wind.csv --polar", "give the sample a period"),
        ("plot wind.csv --period 360 --polar --figure sizer", "draws a density"),
        ("plot wind.csv --period 360 --polar --by site --layout panels", "must be overlaid"),
    ],
)
def test_the_command_says_what_it_cannot_do(log, capsys, options, cause):
    assert main(options.split()) == 2
    assert cause in capsys.readouterr().err


def test_a_table_of_classes_takes_no_period():
    table = kc.read_table(io.BytesIO(b"sector,count\n0-90,30\n90-180,5\n180-270,4\n270-360,28\n"))
    with pytest.raises(kc.DataError, match="takes no period"):
        load(Recipe(source="file", file=table, period="360"))


@pytest.mark.slow
def test_a_polar_figure_is_exported_as_a_picture_as_numbers_and_as_code(log):
    drawing = ["plot", "wind.csv", "--column", "when", "--period", "week", "--bandwidth", "0.2"]
    for name in ("a.pdf", "a.csv", "a.py", "a.R"):
        assert main([*drawing, "--polar", "-o", name]) == 0
    assert main([*drawing, "-o", "flat.csv"]) == 0
    assert pd.read_csv("a.csv").equals(pd.read_csv("flat.csv"))
    with rc_context(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(pyplot, "show", pyplot.close)
        runpy.run_path("a.py")
    files = ["a.pdf", "estimates-polar-matplotlib.pdf"]
    if shutil.which("Rscript"):
        subprocess.run(["Rscript", "a.R"], check=True, capture_output=True)
        files.append("estimates-polar-ggplot2.pdf")
    for name in files:
        text = PdfReader(name).pages[0].extract_text()
        assert all(day in text for day in ("Mon", "Sun"))
