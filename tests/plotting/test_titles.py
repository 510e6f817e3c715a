"""Each panel's title stays over its own panel, and tells its group from the others."""

import itertools
import runpy
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib import pyplot, rc_context
from matplotlib.figure import Figure

import kernelcore as kc
from kernelcore._base.results import source_of
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.figures.groups import GroupsView, groups_chart
from kernelcore.plotting.sizes import Size
from kernelcore.plotting.titles import wrapped

NAMES = [
    "Department of Internal Medicine, north wing",
    "Department of Internal Medicine, south wing",
    "Professional_specialty_and_technical",
    "WOMEN IN MANAGEMENT WORK",
    "From $10,000 to $20,000 a year",
    "Unbrokenwordofmanymanyletters",
]
COLUMN = "85 x 60 mm"
STRIPS_FIT = """
source("figure.R")
cairo_pdf("measured.pdf", width = 85 / 25.4, height = 60 / 25.4)
table <- ggplotGrob(figure)
inches <- function(width) grid::convertWidth(width, "in", valueOnly = TRUE)
titles <- figure$facet$params$labeller(data.frame(panel = factor(1:6)))[[1]]
font <- grid::gpar(fontsize = calc_element("strip.text", figure$theme)$size)
widths <- sapply(titles, function(text) inches(grid::grobWidth(grid::textGrob(text, gp = font))))
cat(max(widths), (85 / 25.4 - inches(sum(table$widths))) / 3)
"""


def groups_named(names):
    return kc.by_group(np.random.default_rng(0).normal(size=40 * len(names)), np.repeat(names, 40))


def chart_of(groups):
    return groups_chart(source_of(groups).comparison, GroupsView("panels"))


@pytest.fixture(scope="module")
def groups():
    return groups_named(NAMES)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("Adelie", ["Adelie"]),
        ("north wing of it", ["north wing", "of it"]),
        ("high_dose_group", ["high_dose_", "group"]),
        ("0123456789012", ["0123456789", "012"]),
        ("東京都千代田区丸の内", ["東京都千代田", "区丸の内"]),
    ],
)
def test_a_line_ends_between_words_if_it_can(text, lines):
    assert wrapped(text, 6.5).split("\n") == lines


@pytest.mark.slow
def test_long_names_keep_what_tells_them_apart():
    in_middle = [f"Patients who were given {dose} mg on each day of the trial" for dose in (1000000, 1000001)]
    assert chart_of(groups_named([*NAMES[:3], *in_middle])).panel_names == [
        "Department of…ne, north wing",
        "Department of…ne, south wing",
        "Patients …1000000 mg on eac…",
        "Patients …1000001 mg on eac…",
        "Professional_specialty_and_…",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("size", ["16 x 10 cm", COLUMN])
@pytest.mark.parametrize("route", ["image", "save", "script"])
def test_titles_stay_over_their_panels(groups, route, size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", lambda: None)
    chart, titles = chart_of(groups), []

    def measure(figure, *arguments, **options):
        figure.draw_without_rendering()
        for axes in figure.axes:
            box = axes.title.get_window_extent()
            assert axes.bbox.x0 <= box.x0 < box.x1 <= axes.bbox.x1
            titles.append("".join(axes.get_title().replace("\\", "").split()))
        labels = [axes.yaxis.label.get_window_extent() for axes in figure.axes if axes.get_ylabel()]
        assert not any(one.overlaps(other) for one, other in itertools.combinations(labels, 2))

    monkeypatch.setattr(Figure, "savefig", measure)
    if route == "image":
        export_chart(chart, "pdf", Size.of(size))
    elif route == "save":
        kc.plotting.save(groups.plot("panels"), "groups.png", size=size)
    else:
        (tmp_path / "figure.py").write_bytes(export_chart(chart, "py", Size.of(size))[0])
        with rc_context():
            runpy.run_path("figure.py")
        pyplot.close("all")
    assert titles == ["".join(name.split()) for name in chart.panel_names]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="Rscript is not on PATH")
def test_ggplot2_s_strips_are_wide_enough_for_their_titles(groups, tmp_path):
    (tmp_path / "figure.R").write_bytes(export_chart(chart_of(groups), "r", Size.of(COLUMN))[0])
    (tmp_path / "measure.R").write_text(STRIPS_FIT)
    run = subprocess.run(["Rscript", "measure.R"], cwd=tmp_path, capture_output=True, text=True, check=True)
    widest, panel = map(float, run.stdout.split())
    assert panel / 2 < widest < panel
