"""A censored tail is drawn as its share, and never as a curve."""

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from matplotlib import rc_context

import kernelcore as kc
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.export.numbers import table_of
from kernelcore.plotting.results import _CHARTS
from kernelcore.plotting.roles import Role
from kernelcore.plotting.sizes import Size
from tests.censored import LEAD

SIDES = (LEAD > 70).astype(int) - (LEAD < 15)
BOTH = kc.Sample(LEAD.clip(15, 70), censored=SIDES)
LABELS = [f"{100 * np.mean(LEAD < 15):.2g}% below 15", f"{100 * np.mean(LEAD > 70):.2g}% above 70"]


def estimate_chart(sample, axis="linear", **options):
    return _CHARTS["estimate"](
        kc.estimate(sample, **options), axis=axis, histogram=True, band=True, label=None
    )


def blocks_of(chart):
    return {m.label: m.x[0].tolist() for m in chart.marks if Role.TAIL in m.roles and m.kind == "rectangles"}


@pytest.mark.parametrize(
    "draw",
    [
        lambda: estimate_chart(BOTH),
        lambda: estimate_chart(BOTH, scale="log"),
        lambda: estimate_chart(BOTH, "smoothed", scale="log"),
        lambda: _CHARTS["modes"](kc.find_modes(BOTH), band=True),
        lambda: _CHARTS["histogram"](kc.histogram(BOTH), axis="linear"),
        lambda: _CHARTS["histogram"](kc.histogram(BOTH, scale="log"), axis="smoothed"),
    ],
)
def test_each_tail_is_a_block_from_its_limit_to_the_edge_of_the_plot(draw):
    chart = draw()
    blocks = blocks_of(chart)
    assert list(blocks) == LABELS
    assert np.ravel(list(blocks.values())) == pytest.approx([chart.x.span[0], 15, 70, chart.x.span[1]])
    assert "beyond the axis" not in chart.x.label
    for mark in chart.marks:
        if mark.has_height:
            assert 14.99 < np.nanmin(mark.x) <= np.nanmax(mark.x) < 70.01
        if Role.RECOMMENDED in mark.roles:  # it does not claim that the density falls to zero there
            assert min(mark.y[0], mark.y[-1]) > 0


def test_a_small_tail_far_away_is_counted_beyond_the_axis():
    chart = estimate_chart(kc.Sample(np.r_[LEAD[LEAD < 70], 1e6], censored=np.r_[LEAD[LEAD < 70], 1e6] > 99))
    assert (blocks_of(chart), chart.x.label) == ({}, "x (1 value beyond the axis)")


def test_discrete_data_have_their_tail_beside_the_bars():
    children = np.random.default_rng(0).poisson(2.5, 500)
    chart = estimate_chart(kc.Sample(children.clip(0, 5), censored=children >= 5))
    assert blocks_of(chart) == {f"{100 * np.mean(children >= 5):.2g}% at or above 5": [4.5, chart.x.span[1]]}


def test_the_numbers_have_one_row_for_each_tail_with_no_height():
    rows = table_of(estimate_chart(BOTH)).set_index("series").loc[LABELS]
    assert rows["x"].tolist() == [15, 70]
    assert rows["density"].isna().all()


@pytest.mark.slow
@pytest.mark.parametrize(("size", "is_upright"), [("16 x 10 cm", False), ("4 x 6 cm", True)])
def test_the_words_are_turned_to_fit_a_narrow_figure(size, is_upright):
    svg = export_chart(estimate_chart(BOTH), "svg", Size.of(size))[0].decode()
    assert (LABELS[0] in svg) == is_upright


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["numbers", "dates"])
def test_the_share_is_written_on_screen_on_paper_and_in_a_script(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(LEAD.clip(15, 70).round() * 10, "D")
    sample = BOTH if kind == "numbers" else kc.Sample(dates, censored=SIDES)
    share, plot = LABELS[0].split()[0], kc.estimate(sample).plot()
    assert plot.traverse(specs=hv.Labels)[0]["text"][0].split()[0] == share
    assert hv.render(plot, backend="bokeh").renderers
    kc.plotting.save(plot, "figure.svg")
    assert f">{share}" in (tmp_path / "figure.svg").read_text()
    script = export_chart(estimate_chart(sample), "py", Size.of("16 x 10 cm"))[0].decode()
    made = {}
    with rc_context():
        exec(script.replace("plt.show()", "plt.close()"), made)
    assert made["axes"].texts[0].get_text().split()[0] == share
