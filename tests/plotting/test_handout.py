import json
import re

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.model import Explorer
from kernelcore.plotting.handout.privacy import EstimatesWithoutValues
from kernelcore.plotting.roles import Role

slow = pytest.mark.slow


def stops(page):
    return json.loads(re.search(r'id="numbers">(.*?)</script>', page)[1])["stops"]


def normal(n):
    return np.random.default_rng(0).normal(50, 10, n)


@slow
def test_raw_values_are_there_only_if_asked_for(tmp_path):
    explorer = Explorer(np.r_[normal(40), 987.654])
    without, asked = explorer.to_html(tmp_path / "page.html"), explorer.to_html(raw_values=True)
    assert (tmp_path / "page.html").read_bytes() == without.encode()
    for sign in ('data-role="rug"', 'class="dot"', "1 value, 987", "holds raw values"):
        assert (sign in without, sign in asked) == (False, True), sign
    assert "lists no raw values" in without
    assert "left out, as they may quote values: outliers." in without


@slow
def test_the_slider_stops_before_many_values_stand_apart():
    x = np.sort(normal(40))
    nearest = np.minimum(np.diff(x, prepend=-np.inf), np.diff(x, append=np.inf))
    explorer = Explorer(x)
    assert stops(explorer.to_html())[0]["h"] == pytest.approx(np.sort(nearest)[-5] / 2, rel=0.005)
    assert stops(explorer.to_html(raw_values=True))[0]["h"] == pytest.approx(explorer.h / 12, rel=0.005)
    rounded = Explorer(normal(400).round(-1) + normal(400)[::-1].round(-1) / 2)
    assert stops(rounded.to_html())[0]["h"] == pytest.approx(rounded.h / 3, rel=0.005)


@pytest.mark.parametrize("decimals", [12, 1])
def test_neither_the_bars_nor_the_axis_give_an_extreme_away(decimals):
    x = normal(300).round(decimals)
    plot = EstimatesWithoutValues(Explorer(x)._results)
    plot.show_data()
    bars = next(mark for mark in plot.chart().marks if Role.HISTOGRAM in mark.roles)
    edges, heights = bars.x[::2], bars.y[1:-1:2]
    width = edges[1] - edges[0]
    assert np.abs(edges - width * np.rint(edges / width)).max() <= 0.51 * 10.0**-decimals + 1e-9
    assert heights == pytest.approx(np.histogram(x, edges, density=True)[0])
    assert np.array(plot.home_span()) % 2 == pytest.approx([0, 0])
    start, end = plot.home_span()
    curves = [mark for mark in plot.chart().marks if mark.kind == "curves"]
    assert [mark.x[0] <= start and mark.x[-1] >= end for mark in curves] == [True] * 4


@slow
def test_no_stored_curve_has_a_corner_where_the_data_end():
    numbers = json.loads(re.search(r'id="numbers">(.*?)</script>', Explorer(normal(300)).to_html())[1])
    for curve in numbers["curves"]:
        unit, differences = curve["x"]
        assert (differences[0], unit * sum(differences)) == pytest.approx((0, 1000), abs=unit)
        assert 0 not in differences[1:]


@slow
def test_it_says_what_the_narrowest_curve_gives_away():
    x = np.r_[normal(500).clip(25, 75), 12, 88]
    page = Explorer(x, methods=["auto"]).to_html()
    gaps = np.diff(np.r_[-np.inf, np.unique(x), np.inf])
    alone = np.sum(np.minimum(gaps[1:], gaps[:-1]) > 2 * stops(page)[0]["h"])
    assert alone >= 2
    assert f"make out {alone} isolated values." in page
    assert "make out 3 isolated values, which are 100% of the data" in Explorer([1.0, 4.5, 9.25]).to_html()
    assert "counts from one of the values" in Explorer(17 * 10**17 + (100 * x).astype(int)).to_html()
    assert "kernel's corners" in Explorer(x, kernel="uniform").to_html()


@pytest.mark.parametrize(
    ("explorer", "options", "words"),
    [
        (lambda: Explorer(np.arange(300) % 3), {}, "discrete, with 3 distinct values"),
        (lambda: Explorer(h=1e-6), {}, "too far from the best single bandwidth"),
        (Explorer, {"raw_values": "no"}, "True or False"),
    ],
)
def test_refusals(explorer, options, words):
    with pytest.raises(kc.DataError, match=words):
        explorer().to_html(**options)


def _times_of_day(rng):
    hours = 24 * rng.integers(0, 365, 3000) + rng.normal(13, 4, 3000)
    return pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, unit="h")


KINDS = {
    "ten million": lambda rng: rng.normal(size=10**7),
    "heavy tails": lambda rng: rng.standard_cauchy(10**5),
    "distant clusters": lambda rng: np.r_[rng.normal(size=500), rng.normal(1e12, 1, 500)],
    "point mass": lambda rng: np.r_[np.zeros(300), rng.gamma(3, size=500)],
    "heaped": lambda rng: np.r_[normal(400).round(), 5 * (normal(400) / 5).round()],
    "dates with a cycle": _times_of_day,
    "circular": lambda rng: kc.Sample(np.degrees(rng.vonmises(0, 2, 400)), period=360),
    "weights": lambda rng: kc.Sample(normal(400), weights=rng.gamma(2, size=400)),
    "two values": lambda rng: [1.5, 2.25],
    "tiny units": lambda rng: 1e-200 * normal(200),
}


@slow
@pytest.mark.parametrize("kind", KINDS)
def test_any_sample_gives_a_small_page_from_under_to_oversmoothed(kind):
    page = Explorer(KINDS[kind](np.random.default_rng(1))).to_html()
    assert len(page.encode()) < 3e6
    assert [stops(page)[end]["verdict"] for end in (0, -1)] == ["undersmoothed", "oversmoothed"]
    assert not re.search(r"\b(nan|inf)\b", page)
    assert "more detail than the page can hold" not in page


@slow
def test_curves_with_too_much_detail_are_thinned_and_say_so():
    x = np.random.default_rng(0).lognormal(0, 2, 30_000)
    page = Explorer(x, kernel="uniform").to_html(raw_values=True)
    assert len(page.encode()) < 3e6
    assert "more detail than the page can hold" in page
    assert stops(page)[0]["verdict"] == "undersmoothed"


@slow
def test_the_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["handout", "galaxies", "--bandwidth=sj"]) == 0
    assert "lists no raw values" in capsys.readouterr().out
    page = (tmp_path / "handout.html").read_text(encoding="utf-8")
    start = stops(page)[int(re.search(r'type="range".*? value="(\d+)"', page)[1])]
    assert start["h"] == kc.select_bandwidth(kc.load_example("galaxies"), "sj").value
    assert 'data-role="sj"' in page

    assert main(["handout", "galaxies", "--raw-values", "-o", "-"]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("<!DOCTYPE html>")
    assert printed.out.endswith("</html>\n")
    assert "holds raw values" in printed.err


@slow
def test_the_command_leaves_many_censored_values_out_only_on_request(tmp_path, capsys):
    data, target = tmp_path / "lead.csv", tmp_path / "page.html"
    data.write_text("\n".join(["lead", *(f"{value:.2f}" if value > 45 else "<45" for value in normal(200))]))
    assert main(["handout", str(data), "-o", str(target)]) == 2
    assert "--exact-only" in capsys.readouterr().err
    assert not target.exists()
    assert main(["handout", str(data), "--exact-only", "-o", str(data)]) == 2
    assert main(["handout", str(data), "--exact-only", "-o", str(target)]) == 0
    assert "without the censored values" in target.read_text(encoding="utf-8")
