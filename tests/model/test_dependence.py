"""Clusters and series reach every tool that can allow for them, and the others say that they cannot."""

import pytest

import kernelcore as kc
from kernelcore.bivariate.api import density_2d_of_pairs
from kernelcore.model.adaptive import default_predictors, loaded_problem
from kernelcore.model.columns import comparison_of, grouping_columns, pairs_of, second_columns
from kernelcore.model.dataset import load
from kernelcore.model.methods import methods_of
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from tests.clustered import CSV, FRAME, PEOPLE, TABLE, N

pytestmark = pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")
BY_PERSON = {"column": "level", "clusters": "who"}
CHAINS = {"column": "draw", "clusters": "chain"}


def dataset(picture="plain", **settings):
    return load(Recipe(source="file", file=TABLE, picture=picture, **settings))


def codes(notes):
    return [note.code for note in notes if note.code in ("clusters", "clustered", "serial")]


def test_clusters_belong_to_the_table_and_cannot_be_the_column():
    recipe = Recipe(source="file", file=TABLE, **BY_PERSON, series="off")
    assert (recipe.changed(column="noise").clusters, recipe.changed(column="noise").series) == ("who", "off")
    assert recipe.changed(column="who").clusters is None
    assert (recipe.changed(source="example").clusters, recipe.changed(source="example").series) == (
        None,
        "auto",
    )
    with pytest.raises(kc.DataError, match="another column"):
        load(recipe.changed(clusters="level"))
    with pytest.raises(kc.DataError, match="known density has none"):
        load(Recipe(source="known", clusters="who"))


def test_the_offer_ends_once_it_is_taken():
    offered, taken = dataset(column="level"), dataset(**BY_PERSON)
    assert (offered.suggested_clusters, codes(offered.notes)) == ("who", ["clusters"])
    assert (taken.suggested_clusters, codes(taken.notes)) == (None, ["clustered"])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (BY_PERSON, ("clusters", PEOPLE, N)),
        (BY_PERSON | {"where": ("arm", "a")}, ("clusters", PEOPLE // 2, N // 2)),
        (BY_PERSON | {"period": "360", "where": ("arm", "a")}, ("clusters", PEOPLE // 2, N // 2)),
        (BY_PERSON | {"cap": 110.0}, ("clusters", PEOPLE, N)),
        (
            BY_PERSON | {"status": ("arm", "a"), "leave_out": ("censored",)},
            ("clusters", PEOPLE // 2, N // 2),
        ),
        (
            BY_PERSON | {"column": "wild", "leave_out": ("outliers", "point-mass")},
            ("clusters", PEOPLE, FRAME["wild"].between(1, 1000).sum()),
        ),
        ({"column": "walk"}, ("series", 1, N)),
        ({"column": "walk", "period": "360", "series": "off"}, None),
        ({"column": "noise", "series": "on"}, ("series", 1, N)),
        (CHAINS, ("series", 2, N)),
    ],
)
def test_every_way_of_reading_keeps_them(settings, expected):
    data = dataset("recommended" if "cap" in settings else "plain", **settings)
    found = data.recorded.dependence
    assert (found and (found.kind, found.cluster_count, found.n)) == expected
    assert codes(data.notes) == ([found.code] if found else [])


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        BY_PERSON | {"where": ("arm", "a"), "cap": 112.0},
        BY_PERSON | {"column": "wild", "leave_out": ("outliers", "point-mass")},
        {"column": "walk", "series": "off"},
        CHAINS,
    ],
)
def test_the_python_reproduces_the_curve_and_its_band(settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_bytes(CSV)
    data, made = dataset("recommended", **settings), {}
    exec(python_code(Results(data)), made)
    shown = data.recommendation.estimate
    assert made["recommended"].y == pytest.approx(shown.y)
    assert made["high"] == pytest.approx(shown.band()[1], nan_ok=True)


@pytest.mark.slow
def test_groups_get_the_ids_of_their_own_rows():
    data = dataset(**BY_PERSON, missing=(float(FRAME["level"][0]),))
    comparison = comparison_of(data, "arm", Results(data).kernel)
    assert [group.rows.prepared().dependence.cluster_count for group in comparison.groups] == [
        PEOPLE // 2
    ] * 2
    rest = FRAME[FRAME["level"] != FRAME["level"][0]]
    expected = kc.by_group(rest["level"], rest["arm"], clusters=rest["who"])
    assert comparison.test.p_value == expected.p_value


@pytest.mark.parametrize(("settings", "code"), [(BY_PERSON, "clustered"), ({"column": "walk"}, "serial")])
def test_two_variables_and_adaptive_estimates_say_once_that_they_do_not_allow_for_them(settings, code):
    data = dataset(**settings)
    for notes in (
        density_2d_of_pairs(pairs_of(data, "noise", "linear"), "auto").notes,
        loaded_problem(data, None).notes,
    ):
        (note,) = (note for note in notes if codes([note]))
        assert (note.code, note.doubt) == (code, True)
        assert "do not allow for" in note.message


def test_the_ids_are_no_default_for_anything_else():
    assert "chain" in grouping_columns(dataset(column="draw"))
    assert "chain" not in grouping_columns(dataset(**CHAINS))
    assert "who" not in second_columns(dataset(**BY_PERSON))
    assert second_columns(dataset(column="level"))[-1] == "who"
    assert default_predictors(TABLE, "level", "who") == ("noise", "wild", "walk", "draw")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("picture", "settings", "phrases"),
    [
        ("recommended", BY_PERSON, ["60 clusters given by who", "The estimate, its band and", "pointwise"]),
        ("plain", CHAINS, ["as 2 chains given by chain", "which the bandwidth selectors do not"]),
        ("plain", {"column": "walk", "series": "off"}, ["independent, whatever their order"]),
    ],
)
def test_the_methods_state_them(picture, settings, phrases):
    text = methods_of(Results(dataset(picture, **settings))).text
    assert [phrase for phrase in phrases if phrase not in text] == []
