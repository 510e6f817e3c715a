"""`overview` gives each column the library's own answers, its flags, or the reason why it has none."""

import pickle
import subprocess
import sys
import warnings
from html.parser import HTMLParser

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

import kernelcore as kc
from kernelcore.all_columns.flags import default_bandwidth
from kernelcore.sample import prepare

MARKUP = '<img src=x onerror="alert(1)"></style> $a$ {b} &amp;'


def two_humps(rng, n=400):
    return rng.normal(size=n) + 6 * (rng.random(n) < 0.4)


def marks(result, name):
    chart = next(column.chart for column in result._columns if column.name == name)
    return chart, {mark.label: mark for mark in chart.marks}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= dict(attributes).keys()

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.slow
@pytest.mark.parametrize("example", ["penguins", "hills", "faithful_272"])
def test_each_column_has_the_answers_of_estimate_and_find_modes(example):
    frame = kc.load_example(example)
    result = kc.overview(frame)
    drawn = result.table[result.table["reason"] == ""]
    assert len(drawn) >= 2
    for name, row in drawn.iterrows():
        estimate, modes = kc.estimate(frame[name]), kc.find_modes(frame[name])
        assert (row["n"], row["likely"], row["supported"]) == (
            frame[name].count(),
            modes.likely,
            modes.supported,
        )
        assert row["discrete"] == estimate.discrete
        chart, shown = marks(result, name)
        if estimate.discrete:
            assert shown["share"].y[:, 1].tolist() == list(estimate.point_masses.values())
            continue
        curve, scale = shown["recommended estimate"], chart.x.scale
        at = np.linspace(*scale.forward(frame[name].quantile([0.02, 0.98]).to_numpy()), 200)
        exact = estimate.pdf(scale.inverse(at)) / scale.slope(scale.inverse(at))
        assert np.interp(at, curve.x, curve.y) == pytest.approx(exact, abs=0.01 * chart.y.span[1])


CASES = {
    "normal": (lambda rng: rng.normal(size=1000), ()),
    "rounded": (lambda rng: rng.normal(50, 5, 1000).round(), ()),
    "discrete": (lambda rng: rng.integers(1, 6, 1000), ()),
    "heaped": (
        lambda rng: np.round(rng.normal(70, 12, 1000) / (step := rng.choice([1, 5], 1000))) * step,
        ("heaped",),
    ),
    "capped": (lambda rng: np.minimum(rng.normal(size=1000), 1.5), ("capped",)),
    "mildly skewed": (lambda rng: -rng.gamma(3, size=1000), ("skewed",)),
    "lognormal": (lambda rng: rng.lognormal(0, 1.5, 1000), ("skewed", "misleading")),
    "exponential": (lambda rng: rng.exponential(size=1000), ("skewed", "misleading")),
    "series": (lambda rng: signal.lfilter([1], [1, -0.8], rng.normal(size=2000)), ("series",)),
    "many zeros": (lambda rng: rng.normal(10, 2, 1000) * (rng.random(1000) < 0.6), ("misleading",)),
    "400 orders of magnitude": (lambda rng: 10 ** rng.uniform(-200, 200, 500), ("skewed", "misleading")),
    "one wild value": (lambda rng: np.append(rng.normal(size=999), 999), ("misleading",)),
    "two narrow humps": (lambda rng: rng.normal(size=400) + 12 * (rng.random(400) < 0.5), ("misleading",)),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_flags(case):
    draw, flags = CASES[case]
    assert kc.overview({case: draw(np.random.default_rng(1))}).table.loc[case, "flags"] == flags


@pytest.mark.slow
@pytest.mark.parametrize("n", [25, 100])
def test_normal_columns_are_rarely_flagged(n):
    table = kc.overview(np.random.default_rng(n).normal(50, 5, (n, 200))).table
    assert (table["flags"].map(len) > 0).mean() < 0.1
    assert (table["likely"] > 1).mean() < 0.08


def test_the_default_plot_is_that_of_scipy_and_seaborn():
    x = kc.load_example("galaxies")
    assert default_bandwidth(prepare(x)) == pytest.approx(stats.gaussian_kde(x).covariance.item() ** 0.5)


def test_several_modes_come_first_and_then_flags():
    rng = np.random.default_rng(0)
    columns = {"id": np.arange(60), "plain": rng.normal(size=60), "long": rng.lognormal(0, 2, 60)}
    table = kc.overview(columns | {"humps": two_humps(rng, 60)}).table
    assert list(table.index) == ["humps", "long", "plain", "id"]
    assert table.loc["long", "scale"] == "log"


def test_a_column_that_cannot_be_drawn_has_its_reason():
    rng, n = np.random.default_rng(0), 20
    frame = pd.DataFrame(
        {
            "text": ["a", "b"] * 10,
            "category": pd.Categorical(["a", "b"] * 10),
            "constant": 3.0,
            "empty": np.nan,
            "none": None,
            "row": np.arange(n),
            "patient_id": rng.integers(1000, 9999, n),
            "clock": np.arange(n) / 4,
            "lists": [[1, 2]] * n,
            "complex": rng.normal(size=n) * 1j,
        }
    )
    result = kc.overview(frame)
    words = "Text", "Text", "equal 3", "Empty", "Empty", "Row numbers", "IDs", "Equal", "list", "complex"
    for word, reason in zip(words, result.table["reason"], strict=True):
        assert word in reason
        assert reason in str(result)
        assert f"{reason} " in Page(result.to_html()).texts
    assert result.table[["n", "likely", "supported"]].isna().all(axis=None)
    with pytest.raises(kc.DataError, match="no column to draw"):
        result.plot()


def test_repeated_and_odd_labels_keep_their_own_rows():
    values = np.random.default_rng(0).normal(size=(20, 5))
    values[:5, 1] = np.nan
    labels = ["a", "a", 7, ("b", 1), None]
    table = kc.overview(pd.DataFrame(values, columns=pd.Index(labels, dtype=object))).table
    assert sorted(map(str, table.index)) == sorted(map(str, labels))
    assert sorted(table.loc["a", "n"]) == [15, 20]


@pytest.mark.slow
def test_every_kind_of_table_gives_the_same_answers():
    import polars as pl
    import pyarrow as pa

    frame = kc.load_example("faithful_272")
    expected = kc.overview(frame).table
    others = pl.from_pandas(frame), pa.table(frame), frame.to_dict("list"), frame.to_records(index=False)
    for other in (*others, kc.read_table(frame.to_csv(index=False).encode())):
        pd.testing.assert_frame_equal(kc.overview(other).table, expected)
    assert kc.overview(frame.to_numpy()).table["details"].tolist() == expected["details"].tolist()


@pytest.mark.slow
def test_dates_circles_classes_and_censored_cells_are_drawn():
    rng = np.random.default_rng(0)
    days = rng.normal(0, 200, 300)
    columns = {
        "date": pd.Timestamp("2020-01-01", tz="Asia/Tokyo") + pd.to_timedelta(days, "D"),
        "moment": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "s"),
        "wait": pd.to_timedelta(np.abs(days), "min"),
        "stamp": 2**60 + days.astype(int),
        "wind": kc.Sample(np.degrees(rng.vonmises(0, 2, 300)), period=360),
        "yes": days > 0,
    }
    result = kc.overview(columns)
    assert result.table["n"].tolist() == [300] * 6
    assert "2020-01" in " ".join(Page(result.to_html()).texts).replace("2019-12", "2020-01")
    cells = [f"{value:.2f}" if value > 15 else "<15" for value in rng.normal(20, 5, 300)]
    lead = kc.overview(kc.read_table("\n".join(["lead", *cells]).encode())).table.loc["lead"]
    assert (lead["n"], lead["flags"][0]) == (300, "capped")
    classes = kc.overview(kc.read_table(b"Age,Frequency\n0-9,20\n10-19,50\n20-29,90\n30-49,30\n")).table
    assert (classes.loc["Age", "n"], classes.loc["Frequency", "reason"]) == (190, "Used as the counts.")


@pytest.mark.parametrize("table", ["data.csv", [1, 2, 3], None, pd.DataFrame()])
def test_what_is_no_table_is_refused(table):
    with pytest.raises(kc.DataError, match=r"needs a table|no columns"):
        kc.overview(table)


def test_doubts_are_listed_and_not_issued():
    columns = {name: [1.0, 2.5, 7.0, 3.1] for name in "abc"}
    with warnings.catch_warnings(action="error"):
        result = kc.overview(columns)
    assert [note.code for note in result.table.loc["a", "doubts"]] == ["small-sample"]
    assert "Note on b: With only 4 values" in str(result)
    assert "some “likely” modes are chance" in str(result)


def test_progress_counts_the_columns_and_can_stop_the_work():
    seen = []

    def progress(done, total):
        seen.append((done, total))
        if done == 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        kc.overview({name: ["text"] for name in "abc"}, progress=progress)
    assert seen == [(1, 3), (2, 3)]


def test_names_stay_text_in_the_page_and_the_notebook(tmp_path):
    result = kc.overview({MARKUP: [1.0, 2.5, 7.0, 3.1], MARKUP + "!": ["text"]})
    assert result.to_html(tmp_path / "page.html") == (tmp_path / "page.html").read_text(encoding="utf-8")
    for page in map(Page, (result.to_html(), pickle.loads(pickle.dumps(result))._repr_html_())):
        assert MARKUP in page.texts
        assert f"{MARKUP}!" in page.texts
        assert {"img", "script", "link"}.isdisjoint(page.tags)
        assert {"src", "href", "onerror"}.isdisjoint(page.attributes)


@pytest.mark.slow
def test_the_plot_has_a_panel_for_each_column(tmp_path):
    rng = np.random.default_rng(0)
    result = kc.overview(
        {MARKUP: two_humps(rng), "long": rng.lognormal(0, 2, 400), "die": [1, 2, 3] * 9, "t": "a"}
    )
    figures = [figure for figure, *_ in hv.render(result.plot(), backend="bokeh").children]
    assert len({figure.x_range.id for figure in figures}) == 3
    assert "2 modes" in figures[0].title.text
    kc.plotting.save(result, tmp_path / "grid.svg")
    assert "n = 400, log scale" in (tmp_path / "grid.svg").read_text(encoding="utf-8")
    assert len(result.plot(["die"])) == 1
    for name, complaint in (("t", "Text, not numbers"), ("z", "no column 'z'")):
        with pytest.raises(kc.DataError, match=complaint):
            result.plot([name])


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 1000),
    n=st.integers(3, 30),
    spread=st.sampled_from([0.1, 1, 3]),
    decimals=st.sampled_from([0, 1, 8]),
    unit=st.sampled_from([1e-9, 1, -1e12]),
)
def test_a_thumbnail_holds_its_marks_and_no_more_than_the_data(seed, n, spread, decimals, unit):
    x = unit * np.random.default_rng(seed).lognormal(1, spread, n).round(decimals)
    result = kc.overview({"x": x})
    if result.table.loc["x", "reason"]:
        return
    chart, shown = marks(result, "x")
    assert chart.x.span[0] < chart.x.scale.forward(np.median(x)) < chart.x.span[1]
    assert all(np.isfinite(mark.x).all() and np.isfinite(mark.y).all() for mark in chart.marks)
    if bars := shown.get("histogram"):
        area = np.diff(bars.x) @ bars.y + sum(kc.estimate(x).point_masses.values())
        assert 0.6 < area < 1 + 1e-9


@pytest.mark.slow
def test_importing_the_library_still_loads_no_pandas():
    subprocess.run(
        [sys.executable, "-c", "import sys, kernelcore; assert 'pandas' not in sys.modules"], check=True
    )
