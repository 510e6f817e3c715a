import pickle

import holoviews as hv
import numpy as np
import pandas as pd
import polars as pl
import pytest

import kernelcore as kc
from tests.plotting.drawn import in_bokeh, in_matplotlib

PENGUINS = kc.load_example("penguins")
FLIPPER, SPECIES = PENGUINS["flipper_length_mm"], PENGUINS["species"]
RNG = np.random.default_rng(6)


def message(groups, code):
    return next(note.message for note in groups.notes if note.code == code)


def test_each_group_has_the_plain_estimate_at_the_shared_bandwidth():
    groups = kc.by_group(FLIPPER, SPECIES)
    for species, values in FLIPPER.groupby(SPECIES):
        own, row = kc.density(values, groups.bandwidth), groups.table.loc[species]
        assert np.array_equal([groups.estimates[species].x, groups.estimates[species].y], [own.x, own.y])
        assert row["own_h"] == kc.select_bandwidth(values).value
        assert row["verdict"] == kc.diagnose(values, groups.bandwidth).verdict
        assert row["modes"] == pytest.approx((own.x[own.y.argmax()],))
        assert row["median"] == values.median()
    each = kc.by_group(FLIPPER, SPECIES, "each")
    assert [estimate.bandwidth for estimate in each.estimates.values()] == each.table["own_h"].tolist()
    assert (each.bandwidth, each.p_value) == (groups.bandwidth, groups.p_value)


@pytest.mark.slow
def test_the_shared_bandwidth_ignores_the_gaps_between_groups_and_scales_with_the_data():
    x, labels = RNG.normal(size=600) * np.repeat([1, 1.5, 2], 200), np.repeat(list("abc"), 200)
    together = kc.by_group(x, labels)
    assert together.table["own_h"].min() < together.bandwidth < together.table["own_h"].max()
    for gap in (3, 1e4):
        apart = kc.by_group(7 * (x + gap * np.repeat([0, 1, 2], 200)), labels)
        assert apart.bandwidth == pytest.approx(7 * together.bandwidth, rel=0.02)
    assert kc.by_group(np.tile(x, 2), np.repeat([0, 1], 600)).bandwidth == kc.select_bandwidth(x).value


def test_a_narrow_group_is_called_oversmoothed_and_a_group_s_own_modes_are_found():
    x = np.r_[RNG.normal(0, 0.02, 40), *(RNG.normal(size=300) + np.tile([-4, 4], 150) for _ in range(2))]
    table = kc.by_group(x, np.repeat(list("abc"), [40, 300, 300]), 0.4).table
    assert table["verdict"].tolist() == ["oversmoothed", "reasonable", "reasonable"]
    assert table["supported"].tolist() == [1, 2, 2]


def test_weights_counts_bounds_scale_and_kernel_reach_every_group():
    x, labels, weights = RNG.lognormal(size=200), np.tile([1, 2], 100), RNG.gamma(3, size=200)
    counts, options = RNG.integers(0, 4, 200), {"kernel": "biweight", "bounds": (None, 100), "scale": "log"}
    groups = kc.by_group(x, labels, weights=weights, counts=counts, **options)
    own = kc.density(
        kc.Sample(x[1::2], weights=weights[1::2], counts=counts[1::2]), groups.bandwidth, **options
    )
    assert groups.estimates[2].y == pytest.approx(own.y)
    assert groups.table.loc[2, "n"] == counts[1::2].sum()
    assert groups.table.loc[2, "share"] == pytest.approx(np.average(labels == 2, weights=weights * counts))


def test_groups_of_dates_share_one_unit_of_time():
    hours = np.r_[RNG.normal(0, 2, 50), RNG.normal(0, 24 * 300, 50)]
    groups = kc.by_group(
        pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, "h"), np.repeat(list("ab"), 50), "each"
    )
    assert groups.estimates["a"].bandwidth == pytest.approx(
        kc.select_bandwidth(hours[:50]).value / 24, rel=1e-3
    )
    assert "in days" in message(groups, "time-unit")


def test_missing_labels_small_groups_and_too_many_groups_are_accounted_for():
    labels = [f"g{k:02}" for k in range(63) for _ in range(k + 1 if k < 3 else 4 if k < 61 else 12)]
    labels += [None, np.nan, " ", "g62"]
    groups = kc.by_group([*RNG.normal(size=len(labels) - 1), None], labels)
    assert groups.table.index.tolist() == [f"g{k:02}" for k in range(3, 63)]
    assert list(groups.estimates) == ["g61", "g62"]
    assert groups.table.loc["g08", "verdict"] == "too few distinct values"
    assert message(groups, "dropped").startswith("Left out 1 of 266")
    assert message(groups, "unlabelled") == "Left out 3 values for which group is missing."
    assert message(groups, "groups-left-out").endswith("leaves out 6 values, in g02, g01 and g00.")
    assert groups.table["n"].sum() + 1 + 3 + 6 == len(labels)
    none = kc.by_group([1, 2, 3, 4], list("aabb"))
    assert (none.bandwidth, none.p_value, none.estimates) == (None, pytest.approx(1 / 3, abs=0.05), {})
    assert list(in_bokeh(none.plot())[0]) == ["a", "b"]


def test_a_point_mass_is_no_part_of_the_curves_but_counts_in_the_test():
    values = RNG.normal(10, 1, 200)
    groups = kc.by_group(
        np.r_[values, np.zeros(200), values, np.zeros(50)], np.repeat(list("ab"), [400, 250])
    )
    assert groups.estimates["a"].y == pytest.approx(groups.estimates["b"].y)
    assert groups.p_value == 0.001
    assert "50% of a and 20% of b" in message(groups, "point-mass")
    x, y = in_bokeh(groups.plot())[0]["b (and 20% at 0)"]
    assert np.trapezoid(y, x) == pytest.approx(0.8, abs=1e-3)


@pytest.mark.parametrize(
    ("labels", "order"),
    [
        (pd.Categorical(np.tile(["low", "high"], 20), ["low", "unused", "high"]), ["low", "high"]),
        (pl.Series(["b", "a", None, "a"] * 10), ["a", "b"]),
        ([10, 9] * 20, [9, 10]),
        (["site 10", "site 7", None, "site 7"] * 10, ["site 7", "site 10"]),
        (np.tile([True, False], 20), [False, True]),
        ([1, "a"] * 20, [1, "a"]),
        (["Sept.", "April", "jan", "May"] * 10, ["jan", "April", "May", "Sept."]),
        (pd.Categorical(["Thur", "Fri", "Sun", "Sat"] * 10), ["Thur", "Fri", "Sat", "Sun"]),
        (pd.Categorical(["Sun", "Mon"] * 20, ["Sun", "Mon"]), ["Sun", "Mon"]),
        (pd.Categorical(["Apr", "Jan"] * 20, ordered=True), ["Apr", "Jan"]),
        (["May", "June", "April", "Zoe"] * 10, ["April", "June", "May", "Zoe"]),
        (["May", "June", "Augusta", "Jan"] * 10, ["Augusta", "Jan", "June", "May"]),
    ],
)
def test_labels_keep_their_type_and_their_order(labels, order):
    assert kc.by_group(RNG.normal(size=40), labels).table.index.tolist() == order


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((FLIPPER, "species"), {}, "not a column's name"),
        ((FLIPPER, PENGUINS[["species", "sex"]]), {}, "one column of labels"),
        ((FLIPPER.dropna(), SPECIES), {}, "342 values but 344 labels"),
        ((FLIPPER.sort_values(), SPECIES), {}, "different indexes"),
        ((FLIPPER, ["a"] * 344), {}, "only the label 'a'"),
        ((kc.Sample(FLIPPER), SPECIES), {}, "A Sample is sorted"),
        ((FLIPPER, SPECIES, "sj"), {}, '"shared", "each" or a number'),
        ((FLIPPER, SPECIES, -1), {}, "bandwidth"),
        ((FLIPPER, SPECIES), {"bounds": (200, None)}, "below the lower bound"),
        ((FLIPPER, SPECIES), {"permutations": 3}, "permutations"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, words):
    with pytest.raises(kc.DataError, match=words):
        kc.by_group(*arguments, **options)


@pytest.mark.parametrize("read", [in_bokeh, pytest.param(in_matplotlib, marks=pytest.mark.slow)])
def test_its_plots(read):
    groups = pickle.loads(pickle.dumps(kc.by_group(FLIPPER, SPECIES)))
    gentoo = groups.estimates["Gentoo"]
    x, y = read(groups.plot())[0]["Gentoo"]
    assert y == pytest.approx(gentoo.pdf(x), abs=1e-4)
    assert read(groups.plot(area="size"))[0]["Gentoo"][1] == pytest.approx(y * 123 / 342)

    ridges = read(groups.plot("ridgelines", band=None))[0]
    rises = {name: ridges[name][1].max() + row for row, name in enumerate(groups.estimates)}
    assert rises["Gentoo"] / rises["Adelie"] == pytest.approx(
        gentoo.y.max() / groups.estimates["Adelie"].y.max()
    )

    panels = groups.plot("panels", band="equal")
    assert isinstance(panels, hv.Layout)
    drawn = read(list(panels)[2])[0]
    assert list(drawn) == ["Gentoo, if all were equal", "all together", "Gentoo"]
    assert drawn["Gentoo"][1] == pytest.approx(y)
    with pytest.raises(kc.DataError, match="needs one bandwidth"):
        kc.by_group(FLIPPER, SPECIES, "each").plot(band="equal")


@pytest.mark.slow
def test_labels_stay_text_in_a_figure_and_in_jupyter(tmp_path):
    names = ["$5 to $9", "<b>_x</b>", "_x", "x"]
    groups = kc.by_group(RNG.normal(size=80), pd.Series(names * 20, name="{n}"))
    for layout in ("overlaid", "ridgelines", "panels"):
        kc.plotting.save(groups.plot(layout), tmp_path / "a.svg")
        hv.render(groups.plot(layout), backend="bokeh")
        assert all(
            name.replace("<", "&lt;").replace(">", "&gt;") in (tmp_path / "a.svg").read_text()
            for name in names
        )
    assert "<b>_x" not in groups._repr_html_()


def test_one_group_s_rounding_is_no_point_mass():
    x = np.random.default_rng(1).normal(size=600)
    groups = kc.by_group(np.r_[x[:300].round(), x[300:]], np.repeat(list("ab"), 300))
    assert "point-mass" not in [note.code for note in groups.notes]
    assert groups.estimates["a"].cdf(0.5) - groups.estimates["a"].cdf(-0.5) > 0.25


def test_a_difference_between_a_few_values_is_not_smoothed_away():
    groups = kc.by_group(
        [1, 2, 3, 4, 5] * 2, list("aaaaabbbbb"), counts=[10, 10, 60, 10, 10, 5, 30, 30, 30, 5]
    )
    assert groups.p_value == 0.001
    assert "only 5 distinct values" in message(groups, "discrete")


@pytest.mark.slow
def test_the_scale_follows_the_groups_and_not_their_mixture():
    labels = np.repeat([0, 1], [40, 560])
    shifted = np.random.default_rng(0).normal(10 + 6 * (labels == 0))
    assert kc.estimate(shifted).scale != "linear"
    assert kc.by_group(shifted, labels, scale="auto").bandwidth == kc.by_group(shifted, labels).bandwidth
    skewed = np.exp(shifted - 6 * (labels == 0))
    assert "on the log scale" in str(kc.by_group(skewed, labels, scale="auto"))
