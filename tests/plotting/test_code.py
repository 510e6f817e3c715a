"""The exported scripts run, and what they draw is within 1% of ours."""

import os
import runpy
import shutil
import subprocess
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot, rc_context
from pypdf import PdfReader

import kernelcore as kc
from kernelcore._base.results import source_of
from kernelcore._engine.numerics.kernels import GAUSSIAN
from kernelcore.bivariate.api import density_2d_of_pairs
from kernelcore.model.columns import comparison_of, pairs_of
from kernelcore.model.dataset import dataset_of, load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.figures import of_sample
from kernelcore.plotting.figures.contours import contours_chart
from kernelcore.plotting.figures.groups import GroupsView, groups_chart
from kernelcore.plotting.figures.study import StudyCell
from kernelcore.plotting.sizes import Size
from tests.plotting.drawn import days

RNG = np.random.default_rng(5)
NAME = "a \"b\" \\ $x$ '); stop('λ"
SAMPLES = {
    "plain": (kc.load_example("old_faithful_107"), "linear"),
    "spiky": (RNG.standard_cauchy(2000), "linear"),
    "log": (kc.load_example("rivers"), "log"),
    "asinh": (RNG.standard_cauchy(500) * 30 + 500, "asinh"),
    "far from zero": (1e9 + RNG.normal(size=200), "linear"),
    "dates": (pd.Series(pd.Timestamp("2021-01-01") + pd.to_timedelta(RNG.normal(0, 90, 200), "D")), "linear"),
}
OTHERS = (
    "criteria",
    "periodogram",
    "mode-tree",
    "sizer",
    "ise",
    "choices",
    "discrete",
    "dots and band",
    "panels",
    "ridgelines",
    "contours",
)
# After the script, this writes the last curve as ggplot2 placed it, and the horizontal axis's label.
READ_BACK = """
for (name in commandArgs(TRUE)) {
  source(paste0(name, ".R"), local = own <- new.env())
  paths <- which(sapply(own$figure$layers, function(layer) inherits(layer$geom, "GeomPath")))
  if (length(paths)) write.csv(layer_data(own$figure, max(paths))[c("x", "y")], paste0(name, ".csv"))
  writeLines(as.character(utf8ToInt(own$figure$labels$x)), paste0(name, ".label"))
}
"""


@cache
def chart_named(name):
    if name in SAMPLES:
        values, scale = SAMPLES[name]
        results = Results(dataset_of(kc.sample.prepare(values, None, scale)))
        return of_sample.CHARTS["bumps"](results).with_labels(NAME, NAME)
    if name in ("ise", "choices"):
        cell = StudyCell(kc.simulate("normal", 50, ["ucv", "sj"], replications=9, seed=1), "gaussian", 50)
        return cell.errors() if name == "ise" else cell.choices()
    penguins = load(Recipe(example="penguins"))
    if name in ("panels", "ridgelines"):
        return groups_chart(comparison_of(penguins, "species", GAUSSIAN), GroupsView(name))
    if name == "contours":
        estimate = density_2d_of_pairs(pairs_of(penguins, "body_mass_g", "log"), "auto")
        return contours_chart(source_of(estimate)[0], estimate.bandwidth, [0.5, 0.9])
    if name == "dots and band":
        return of_sample.picture_chart(Results(load(Recipe(example="galaxies", picture="recommended"))), True)
    if name == "discrete":
        table = kc.read_table(b"x\n" + b"1\n2\n2\n3\n" * 20)
        return of_sample.picture_chart(Results(load(Recipe("file", file=table, picture="recommended"))), True)
    return of_sample.CHARTS[name](Results(load(Recipe())))


def assert_is_our_curve(name, x, y):
    """``x`` is on the scale of the smoothing. Between its points, the line is compared too."""
    values, scale = SAMPLES[name]
    sample = kc.sample.prepare(values, None, scale)
    places = np.linspace(*sample.shape.bulk, 4000)
    in_data_units = sample.scale.inverse(places)
    ours = kc.density(values, scale=scale).pdf(in_data_units) / sample.scale.slope(in_data_units)
    assert np.abs(np.interp(places, x, y) - ours).max() < 0.01 * ours.max()


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name == "log" else pytest.mark.slow) for name in (*SAMPLES, *OTHERS)],
)
def test_the_matplotlib_script(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", lambda: None)
    chart = chart_named(name)
    (tmp_path / "figure.py").write_bytes(export_chart(chart, "py", Size(6, 4))[0])
    with rc_context():
        axes = runpy.run_path("figure.py")["axes"]
    pyplot.close("all")
    (saved,) = tmp_path.glob("*.pdf")
    assert chart.x.label in PdfReader(saved).pages[0].extract_text()
    assert axes.get_xlim() == pytest.approx(days(chart.x.plottable(chart.x.span)), rel=1e-5)
    if name in SAMPLES:
        x, y = days(axes.lines[-1].get_xdata()), axes.lines[-1].get_ydata()
        assert_is_our_curve(name, np.log(x) if name == "log" else x, y)


@pytest.mark.slow
def test_the_ggplot2_scripts(tmp_path):
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Rscript is not on PATH")
    names = [*SAMPLES, *OTHERS]
    for name in names:
        (tmp_path / f"{name}.R").write_bytes(export_chart(chart_named(name), "r", Size(6, 4))[0])
    (tmp_path / "all.R").write_text(READ_BACK)
    finished = subprocess.run(["Rscript", "all.R", *names], cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    for name in names:
        chart = chart_named(name)
        assert (
            "".join(chr(int(code)) for code in (tmp_path / f"{name}.label").read_text().split())
            == chart.x.label
        )
        assert PdfReader(tmp_path / f"{chart.name}-ggplot2.pdf").pages[0].mediabox.width == 6 * 72
    for name in SAMPLES:
        drawn = pd.read_csv(tmp_path / f"{name}.csv")
        assert_is_our_curve(
            name, drawn["x"] * {"log": np.log(10), "dates": 1 / 86400}.get(name, 1), drawn["y"]
        )
