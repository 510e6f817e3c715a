"""Files for print have the size asked for, and a user's text stays text in them."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader

import kernelcore as kc
from kernelcore._engine.numerics.scales import AsinhScale
from kernelcore.cli import main
from kernelcore.plotting.chart import Chart, Mark, Ruler
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.look import USER_STYLE
from kernelcore.plotting.shapes import simplified_indices
from kernelcore.plotting.sizes import Size
from kernelcore.plotting.ticks import print_ticks

FAITHFUL = kc.load_example("old_faithful_107")
SIZE = Size.of("16 x 10 cm")
TRICKY = [
    "cost in $ and US$",
    r"$\frac{1}{$",
    "{label} {0}",
    "_hidden",
    "<script>a & b</script>",
    r"50% \$ \n",
    "density",
]


def slow(cases):
    return [pytest.param(case, marks=pytest.mark.slow) for case in cases]


def texts_in(svg):
    """A text that is too long for one line is in several elements."""
    return " ".join(
        each.text or "" for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    )


def test_each_format_has_the_size_asked_for(tmp_path):
    estimate = kc.estimate(FAITHFUL)
    for ending in ("pdf", "png", "SVG"):
        kc.plotting.save(
            estimate, tmp_path / f"a.{ending}", size="3 x 2 in", title="Eruptions", xlabel="Minutes"
        )
    page = PdfReader(tmp_path / "a.pdf").pages[0]
    assert (page.mediabox.width, page.mediabox.height) == (216, 144)
    assert {"Eruptions", "Minutes"} <= set(page.extract_text().split())
    with Image.open(tmp_path / "a.png") as image:
        assert (image.size, round(image.info["dpi"][0])) == ((900, 600), 300)
    assert ElementTree.parse(tmp_path / "a.SVG").getroot().get("width") == "216pt"


@pytest.mark.slow
def test_saving_leaves_the_plot_and_matplotlib_as_they_were(tmp_path):
    from matplotlib import pyplot

    plot, before = kc.density(FAITHFUL).plot(), dict(matplotlib.rcParams)
    figures = pyplot.get_fignums()
    kc.plotting.save(plot, tmp_path / "a.svg", title="First")
    kc.plotting.save(plot + kc.periodogram(FAITHFUL).plot(), tmp_path / "b.svg")
    texts = texts_in((tmp_path / "b.svg").read_bytes())
    assert "First" not in texts
    assert "duration_min" in texts
    assert "Λ = 3.73" in texts
    assert (dict(matplotlib.rcParams) | {"backend": ""}, pyplot.get_fignums()) == (
        before | {"backend": ""},
        figures,
    )


@pytest.mark.parametrize("text", [TRICKY[0], *slow(TRICKY[1:])])
def test_a_user_s_text_stays_text(text, tmp_path):
    marks = Mark([0, 1], [0, 1], USER_STYLE, text), Mark([0, 1], [1, 0], USER_STYLE, "other")
    chart = Chart("a", Ruler(text, (0, 1)), replace(Ruler.of_rows([text]), label="density"), marks, text)
    assert texts_in(export_chart(chart, "svg", SIZE)[0]).count(text) == 4 + (text == "density")
    kc.plotting.save(kc.density(FAITHFUL.rename(text)), tmp_path / "a.svg", title=text, ylabel=text)
    assert texts_in((tmp_path / "a.svg").read_bytes()).count(text) == 3


@pytest.mark.slow
def test_letters_that_no_font_has_are_reported(tmp_path):
    with pytest.warns(kc.KernelcoreWarning, match="No font here has"):
        kc.plotting.save(kc.density(FAITHFUL), tmp_path / "a.pdf", title="\U00016f00")


@pytest.mark.slow
def test_threads_do_not_mix_their_figures():
    def svg(number):
        chart = Chart(
            "a", Ruler(f"axis {number}", (0, 1)), Ruler("y", (0, 1)), (Mark([0, 1], [0, number], USER_STYLE),)
        )
        return export_chart(chart, "svg", Size(3 + number, 3))[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(svg, range(4))) == list(map(svg, range(4)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"path": "a.jpg"}, "must end in one of .svg, .pdf, .png"),
        ({"size": "16 x 10"}, "Write the size like"),
        ({"size": (6, 4)}, "Write the size like"),
        ({"size": "500 x 10 cm"}, "from 4 to 50 cm"),
        ({"dpi": 10**6}, "dpi"),
        ({"plot": [1, 2]}, "A list cannot be saved"),
    ],
)
def test_a_bad_argument_names_its_cause_and_writes_nothing(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(kc.DataError, match=message):
        kc.plotting.save(**{"plot": kc.density(FAITHFUL), "path": "a.pdf"} | options)
    assert list(tmp_path.iterdir()) == []


@settings(max_examples=100)
@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e4), st.floats(-12, -0.5), st.floats(0.5, 12))
def test_ticks_on_a_curved_axis_say_what_is_there(centre, width, start, end):
    scale = AsinhScale(centre, width)
    places, labels = zip(*print_ticks(Ruler(span=(start, end), scale=scale)), strict=True)
    values = np.array([float(label.replace(",", "").replace("−", "-")) for label in labels])
    assert scale.forward(values) == pytest.approx(places, abs=1e-2)
    assert np.diff(places).min() > (end - start) / 7.1


@settings(max_examples=50)
@given(st.integers(0, 10**6), st.floats(1e-4, 0.1))
def test_a_shortened_curve_stays_within_its_tolerance(seed, tolerance):
    curve = kc.density(np.random.default_rng(seed).normal(size=30), 0.1)
    kept = simplified_indices(curve.x, curve.y, tolerance)
    assert np.abs(np.interp(curve.x, curve.x[kept], curve.y[kept]) - curve.y).max() <= tolerance * (1 + 1e-9)
    assert len(kept) < len(curve.x)


@pytest.mark.parametrize(
    "figure", ["sizer", *slow(["estimate", "modes", "bumps", "criteria", "periodogram", "mode-tree"])]
)
def test_the_command_draws_each_figure(figure, tmp_path):
    path = tmp_path / "a.pdf"
    assert (
        main(["plot", "rivers", "--figure", figure, "--title", "$5 to $9", "--size=90x70mm", "-o", str(path)])
        == 0
    )
    assert "$5 to $9" in PdfReader(path).pages[0].extract_text()


def test_the_command_writes_the_numbers_in_the_data_s_units(tmp_path, capsys):
    rivers = kc.load_example("rivers")
    assert main(["plot", "rivers", "--log", "--bandwidth=sj", "-o", str(tmp_path / "a.csv")]) == 0
    expected = kc.density(rivers, "sj", scale="log")
    table = pd.read_csv(tmp_path / "a.csv").set_index("series").loc[f"h = {expected.bandwidth:.3g}"]
    x = table["length_miles, log scale"].to_numpy()
    assert table["density on the log scale"].to_numpy() == pytest.approx(x * expected.pdf(x), abs=1e-3)
    assert main(["plot", "rivers", "--figure=modes", "--bandwidth=3", "-o", str(tmp_path / "b.pdf")]) == 2
    assert "use --figure bumps" in capsys.readouterr().err


def test_a_given_bandwidth_is_drawn_on_the_scale_that_it_is_in(tmp_path):
    pd.Series(np.random.default_rng(0).standard_cauchy(300), name="x").to_csv(tmp_path / "x.csv", index=False)
    arguments = ["plot", str(tmp_path / "x.csv"), "--scale=auto", "--bandwidth=0.3"]
    assert main([*arguments, "-o", str(tmp_path / "a.csv")]) == 0
    assert "density on the asinh scale" in pd.read_csv(tmp_path / "a.csv")


def test_a_label_cannot_run_as_a_formula_in_the_numbers():
    chart = Chart("a", Ruler("=1+1"), Ruler("y"), (Mark([1.0], [2.0], USER_STYLE, "@SUM(A1)"),))
    table = pd.read_csv(io.BytesIO(export_chart(chart, "csv", SIZE)[0]))
    assert (list(table), table.to_numpy().tolist()) == (["series", "'=1+1", "y"], [["'@SUM(A1)", 1.0, 2.0]])


def test_options_set_for_the_screen_hold_on_paper(tmp_path):
    curve = kc.density(FAITHFUL).plot().opts(color="#123456", line_dash="dashed", xlim=(0, 10))
    for plot in (
        curve.opts(title="Mine, $1 or $2"),
        (kc.histogram(FAITHFUL).plot() * curve).opts(title="Mine, $1 or $2", xlim=(0, 10)),
    ):
        kc.plotting.save(plot, tmp_path / "a.svg")
        svg = (tmp_path / "a.svg").read_bytes()
        assert "Mine, $1 or $2" in texts_in(svg)
        assert " 8 10 " in texts_in(svg)
        assert re.search(rb"stroke-dasharray[^>]*#123456", svg)


def test_the_numbers_give_a_bar_s_middle_and_no_height_for_a_spike(tmp_path):
    for name, values in {"bars": np.repeat([0, 1, 2], 30), "spike": np.r_[np.zeros(60), FAITHFUL]}.items():
        pd.Series(values, name="x").to_csv(tmp_path / "data.csv", index=False)
        assert main(["plot", str(tmp_path / "data.csv"), "-o", str(tmp_path / f"{name}.csv")]) == 0
    assert pd.read_csv(tmp_path / "bars.csv")["x"].tolist() == pytest.approx([0, 1, 2])
    (spike,) = pd.read_csv(tmp_path / "spike.csv").query("series == '36% at 0'").itertuples()
    assert (spike.x, np.isnan(spike.density)) == (0, True)
