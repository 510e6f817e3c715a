import io

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from app.shell import Shell
from app.tabs.compare import Compare
from tests.app.using import press, words

PENGUINS = kc.load_example("penguins")
RNG = np.random.default_rng(1)


def table_of(tab, label):
    return pd.read_csv(io.StringIO(tab.exports().tables[label][1]()))


@pytest.mark.slow
def test_with_nothing_to_compare_it_offers_an_example(session_at):
    tab = Compare(session_at("tab=compare"))
    assert tab.exports().charts == {}
    press(tab, "Try the penguins")
    assert "The densities differ by species" in words(tab)
    tab.session.apply(example="galaxies", comparing="two")
    press(tab, "Try Old Faithful's eruptions and waits")
    assert "From 272 pairs" in words(tab)


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "by=sex&arrange=panels&band=equal&by_size=on&shared_h=4",
        "by=island&band=none&own_h=on",
        "comparing=two&versus=body_mass_g&versus_scale=log&method_2d=bcv&h_x=3&h_y=0.05",
    ],
)
def test_a_link_restores_the_tab(session_at, query):
    first = session_at(f"tab=compare&example=penguins&{query}")
    second = session_at(first.link())
    assert first.problem == second.problem == ""
    assert all(part in second.link() for part in query.split("&"))
    assert words(Compare(second)) == words(Compare(first))


def test_a_link_to_a_file_names_no_column_and_a_bad_column_is_explained(session_at):
    session = session_at("tab=compare")
    session.apply(file=kc.read_table(PENGUINS.to_csv(index=False).encode()))
    session.apply(by="species", versus="body_mass_g", shared_h=3.0, h_x=2.0, h_y=100.0)
    assert not any(key in session.link() for key in ("by=", "versus=", "shared_h", "h_x", "h_y"))
    tab = Compare(session_at("tab=compare&example=penguins&by=colour&versus=island"))
    assert "no other column 'colour'" in words(tab)
    tab.session.apply(comparing="two")
    assert "holds text" in words(tab)


@pytest.mark.slow
def test_its_tables_are_in_the_data_s_units(session_at):
    tab = Compare(session_at("tab=compare&example=penguins&by=species&log=on&arrange=ridgelines"))
    groups = kc.by_group(PENGUINS["flipper_length_mm"], PENGUINS["species"], scale="log")
    curve = table_of(tab, "Curves and bands (CSV)").query("group == 'Gentoo'")
    assert curve["density"].to_numpy() == pytest.approx(groups.estimates["Gentoo"].pdf(curve["value"]))
    assert table_of(tab, "Groups (CSV)")["h"].tolist() == pytest.approx([groups.bandwidth] * 3)
    tab.session.apply(comparing="two")
    grid = table_of(tab, "Grid (CSV)").pivot(
        index="bill_length_mm", columns="flipper_length_mm", values="density"
    )
    assert np.trapezoid(np.trapezoid(grid, grid.columns), grid.index) == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_a_selector_with_no_answer_is_not_replaced(session_at):
    session = session_at("tab=compare&comparing=two")
    rows = pd.DataFrame(np.repeat(RNG.normal(size=(100, 2)), 5, axis=0), columns=["a", "b"])
    session.apply(file=kc.read_table(rows.to_csv(index=False).encode()), method_2d="ucv")
    tab = Compare(session)
    assert (tab.exports().charts, words(tab).count("tied values")) == ({}, 2)
    press(tab, "Use")
    assert list(tab.exports().charts) == ["contours", "criterion-map", "periodogram-2d"]


AWKWARD = {
    "binary": RNG.integers(0, 2, 300),
    "far outlier": np.r_[RNG.normal(size=299), 1e12],
    "point mass": np.r_[np.zeros(100), RNG.lognormal(size=200)],
    "offset": 10**17 + RNG.integers(0, 10**6, 300),
    "dates": pd.Timestamp("2021-01-01") + pd.to_timedelta(RNG.integers(0, 700, 300), "D"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_column_is_drawn_in_both_views(session_at, name, caplog):
    session = session_at("tab=compare")
    frame = pd.DataFrame(
        {"v": AWKWARD[name], "w": RNG.permutation(AWKWARD[name]), "g": ["a", "b", "c"] * 99 + ["d"] * 3}
    )
    session.apply(file=kc.read_table(frame.to_csv(index=False).encode()))
    tab = Compare(session)
    for changes in ({"by": "g"}, {"arrange": "ridgelines", "band": "equal"}, {"comparing": "two"}):
        session.apply(**changes)
        exports = tab.exports()
        assert exports.charts, words(tab)
        assert all(make() for _, make in exports.tables.values())
    assert (session.problem, caplog.text) == ("", "")


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"picture": "plain", "scale": "auto"}])
def test_the_page_names_only_the_scale_that_the_groups_use(options):
    rng = np.random.default_rng(0)
    sizes = {"a": (300, 10, 2), "b": (100, 40, 8), "c": (50, 200, 40)}
    rows = [f"{value},{name}" for name, (n, *law) in sizes.items() for value in rng.normal(*law, n)]
    shell = Shell({})
    shell.session.apply(file=kc.read_table("\n".join(["v,site", *rows]).encode()), **options)
    press(shell, "Details of this picture")
    assert "in units of asinh" in words(shell)
    shell.session.apply(tab="compare", group_picture="plain")
    assert "smoothed in the data's own units" in words(shell)
    assert not any(claim in words(shell) for claim in ("units of", "Asinh scale", "smoothed on the"))
    press(shell, "Use an asinh scale")
    assert "Bandwidths and bin widths are in units of asinh" in words(shell)
    assert "data's own units" not in words(shell)


def uploaded(session_at, columns):
    session = session_at("tab=compare")
    session.apply(file=kc.read_table(pd.DataFrame(columns).to_csv(index=False).encode()))
    return Compare(session)


def chart_of(tab):
    return tab.exports().charts["groups"][1]


@pytest.mark.slow
def test_an_upload_opens_on_the_recommended_picture_with_the_shared_h_a_chip_away(session_at):
    rng = np.random.default_rng(0)
    years = np.repeat(np.arange(1990, 2010), 60)
    tab = uploaded(session_at, {"income": rng.lognormal(10 - (years - 1990) / 5, 0.5), "year": years})
    assert "Each group has its recommended estimate, drawn on the log scale." in words(tab)
    assert chart_of(tab).y.rows == tuple(map(str, range(1990, 2010)))
    press(tab, "Sort by median")
    assert table_of(tab, "Groups (CSV)")["median"].is_monotonic_increasing
    assert chart_of(tab).y.rows == tuple(map(str, table_of(tab, "Overlaps (CSV)")["year"]))
    on_log = table_of(tab, "Groups (CSV)")["modes"]
    press(tab, "Linear axis")
    assert not chart_of(tab).x.log
    assert not table_of(tab, "Groups (CSV)")["modes"].equals(on_log)
    press(tab, "One shared h")
    assert "All are smoothed with h" in words(tab)
    tab.session.apply(band="equal", keep_overlaid=True)
    assert chart_of(tab).title == "The 12 largest of the 20 groups"
    press(tab, "Recommended picture")
    assert "recommended estimate" in words(tab)


@pytest.mark.slow
def test_an_example_keeps_the_shared_h_until_it_is_asked(session_at):
    link = "tab=compare&example=penguins&picture=recommended"
    assert "All are smoothed with h" in words(Compare(session_at(link)))
    assert "recommended estimate" in words(Compare(session_at(f"{link}&group_picture=recommended")))


@pytest.mark.slow
def test_like_columns_are_compared_as_they_are(session_at):
    rng = np.random.default_rng(0)
    columns = {
        "before": rng.normal(50, 8, 80),
        "after": rng.normal(60, 8, 80),
        "fee": rng.normal(900, 99, 80),
    }
    tab = uploaded(session_at, columns)
    groups = kc.by_group({name: columns[name] for name in ("before", "after")}, bandwidth="recommended")
    assert groups.sentence in " ".join(words(tab).split())
    tab.session.apply(beside=("after", "fee"))
    assert table_of(tab, "Groups (CSV)")["column"].tolist() == list(columns)
    assert "beside" not in tab.session.link()
    tab.session.apply(beside=("nothing",))
    assert 'no column "nothing"' in words(tab)


def pairs_of_upload(session_at, frame, query="tab=compare&comparing=two"):
    session = session_at(query)
    session.apply(file=kc.read_table(frame.to_csv(index=False).encode()))
    return Compare(session)


@pytest.mark.slow
def test_an_upload_s_pairs_open_on_the_recommended_picture_with_one_h_a_chip_away(session_at):
    frame = PENGUINS[["flipper_length_mm", "body_mass_g", "species"]].dropna()
    tab = pairs_of_upload(session_at, frame)
    expected = kc.estimate_2d(frame["flipper_length_mm"], frame["body_mass_g"])
    assert str(expected) in words(tab)
    assert list(tab.exports().charts) == ["contours"]
    outline = table_of(tab, "Contours (CSV)").query("share == 0.95").iloc[:, 2:]
    assert outline.to_numpy() == pytest.approx(np.vstack(expected.contours([0.95], axis="auto")[0.95]))
    press(tab, "One h for each axis")
    assert list(tab.exports().charts) == ["contours", "criterion-map", "periodogram-2d"]
    tab.session.apply(method_2d="bcv")
    assert "BCV chooses" in words(tab)
    press(tab, "Recommended picture")
    assert str(expected) in words(tab)


@pytest.mark.slow
def test_a_group_column_gives_each_group_its_own_contours(session_at):
    frame = PENGUINS[["flipper_length_mm", "body_mass_g", "species"]].dropna()
    frame.iloc[:3, 2], frame.iloc[3, 2] = "rare", None
    tab = pairs_of_upload(session_at, frame)
    tab.session.apply(pairs_by="species")
    gentoo = frame.query("species == 'Gentoo'")
    expected = kc.estimate_2d(gentoo["flipper_length_mm"], gentoo["body_mass_g"]).contours([0.5])[0.5]
    outline = table_of(tab, "Contours (CSV)").query("species == 'Gentoo' and share == 0.5").iloc[:, 3:]
    assert outline.to_numpy() == pytest.approx(np.vstack(expected))
    assert "rare is shown as points" in words(tab)
    assert "Left out 1 pair for which species is missing" in words(tab)
    assert "pairs_by" not in tab.session.link()


def test_pairs_that_cover_no_area_can_still_have_one_h(session_at):
    values = np.random.default_rng(0).normal(size=300)
    tab = pairs_of_upload(session_at, pd.DataFrame({"gain": values.clip(0), "loss": (-values).clip(0)}))
    assert "cover no area" in words(tab)
    press(tab, "Try one h for each axis")
    assert "auto chooses" in words(tab)
