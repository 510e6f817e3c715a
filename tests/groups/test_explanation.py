import json
import re

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.groups.summary import Summary
from kernelcore.groups.wording import group_headings, group_rows
from kernelcore.model.columns import comparison_of, explanation_of, grouping_columns, pairs_of, second_columns
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results

RNG = np.random.default_rng(9)
PENGUINS = kc.load_example("penguins")


def loaded(columns, **options):
    return load(
        Recipe("file", file=kc.read_table(pd.DataFrame(columns).to_csv(index=False).encode()), **options)
    )


def explained(dataset):
    return explanation_of(dataset, Results(dataset).of_sample.evidence.grading)


def test_species_explains_the_penguins_flippers():
    dataset = load(Recipe(example="penguins"))
    assert str(explained(dataset)) == (
        "The column species explains the bumps: Adelie and Chinstrap mostly in the bump at 192; "
        "Gentoo mostly in the bump at 214."
    )
    assert grouping_columns(dataset) == ["species", "island", "sex", "year"]
    assert second_columns(dataset) == ["bill_length_mm", "bill_depth_mm", "body_mass_g", "year"]


def test_unrelated_columns_explain_nothing_and_nor_does_any_explain_one_bump():
    side = RNG.integers(0, 2, 60)
    noise = {f"c{k}": RNG.integers(0, 2 + k % 11, 60) for k in range(60)}
    assert explained(loaded({"x": RNG.normal(8 * side), **noise})) is None
    assert explained(loaded({"x": RNG.normal(8 * side), **noise, "side": side})).column == "side"
    assert explained(loaded({"x": RNG.normal(0.5 * side), "side": side})) is None


def test_a_column_that_leaves_bumps_within_a_group_explains_them_only_partly():
    place = np.repeat([0, 10, 20], [300, 200, 60])
    found = explained(loaded({"x": RNG.normal(place), "site": np.where(place == 0, "north", "south")}))
    assert found.gist == "The column site partly explains the bumps"
    assert found.rest.endswith("There is still more than one mode within south.")


def test_the_filter_and_what_was_left_out_hold_for_groups_and_pairs():
    x = np.r_[RNG.normal(size=199), 1e6]
    columns = {
        "x": x,
        "y": RNG.normal(size=200),
        "g": np.tile([0, 1], 100),
        "keep": np.repeat(["no", "yes"], 100),
    }
    dataset = loaded(columns, where=("keep", "yes"), leave_out=("outliers",))
    groups = comparison_of(dataset, "g", Results(dataset).kernel).groups
    assert groups[1].rows.values == pytest.approx(x[101:-1:2])
    assert pairs_of(dataset, "y", "linear").values[1] == pytest.approx(columns["y"][100:-1])


def printed(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out


@pytest.mark.slow
def test_the_commands_print_what_the_library_gives(capsys):
    groups = kc.by_group(PENGUINS["flipper_length_mm"], PENGUINS["sex"])
    found = json.loads(printed(capsys, "select penguins --by sex --json"))
    assert (found["bandwidth"], found["p_value"]) == (groups.bandwidth, groups.p_value)
    assert [(row["group"], row["n"], tuple(row["modes"])) for row in found["groups"]] == list(
        groups.table[["n", "modes"]].itertuples(name=None)
    )
    assert "Left out 9 values for which sex is missing." in printed(capsys, "diagnose penguins --by sex")
    assert "oversmoothed" in printed(capsys, "diagnose penguins --by species --bandwidth 9")
    assert "species explains the bumps" in printed(capsys, "diagnose penguins")
    found = json.loads(printed(capsys, "select penguins --versus body_mass_g --versus-scale log --json"))
    estimate = kc.density_2d(
        PENGUINS["flipper_length_mm"], PENGUINS["body_mass_g"], "bcv", scale=("linear", "log")
    )
    assert tuple(found["bandwidths"]["bcv"]) == estimate.bandwidth


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            "--by species --layout panels --band equal --title Flippers",
            ["Gentoo", "Flippers", "flipper_length_mm"],
        ),
        ("--by species --layout ridgelines --each --log", ["Chinstrap", "log scale"]),
        ("--versus bill_length_mm --bandwidth 3,1.5", ["95%", "bill_length_mm"]),
        ("--versus bill_length_mm --figure criteria --bandwidth ucv", ["UCV"]),
        ("--versus bill_length_mm --figure periodogram", ["cut-off"]),
    ],
)
def test_the_command_draws_them(options, words, tmp_path):
    assert main(["plot", "penguins", *options.split(), "-o", str(tmp_path / "a.pdf")]) == 0
    text = PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("select penguins --by colour", "those with few values are 'species'"),
        ("select penguins --each", "--by"),
        ("select penguins --by sex --method sj", "--where"),
        ("select penguins --versus species", "holds text"),
        ("select penguins --versus flipper_length_mm", "must be another"),
        ("select penguins --versus year --lower 0", "no bounds"),
        ("diagnose penguins --by sex --tool r", "one sample"),
        ("diagnose penguins --by sex --bandwidth sj", "one number"),
        ("plot penguins --layout panels", "--by"),
        ("plot penguins --versus year --figure sizer", "estimate, criteria or periodogram"),
    ],
)
def test_a_mistake_is_one_line(line, words, capsys):
    assert main(line.split()) == 2
    assert words in capsys.readouterr().err


def test_a_group_is_around_a_peak_only_if_it_is_there():
    rng = np.random.default_rng(0)
    old, middle, new = rng.uniform(0, 60, 400), rng.normal(70, 4, 500), rng.normal(100, 3, 700)
    kind = np.repeat(["brick", "block", "concrete"], [400, 500, 700])
    rest = explained(loaded({"x": np.r_[old, middle, new], "kind": kind})).rest
    found = re.match(
        r": brick mostly below (\S+); block mostly in the bump at (\S+); "
        r"concrete mostly in the bump at (\S+)\.",
        rest,
    )
    assert [float(place) for place in found.groups()] == pytest.approx([86, 70, 100], abs=4)


def test_a_group_with_no_majority_in_any_bump_is_not_said_to_be_mostly_in_one():
    place = np.r_[np.repeat([0, 10, 20], 200), np.tile([0, 10, 20], 30)]
    site = np.repeat(["a", "b", "c", "d"], [200, 200, 200, 90])
    found = explained(loaded({"x": np.random.default_rng(0).normal(place), "site": site}))
    assert "; d spread over the bumps." in found.rest


def test_the_table_of_groups_names_the_scale_of_its_modes():
    rng = np.random.default_rng(0)
    columns = {
        "x": np.r_[rng.lognormal(5, 1.2, 300), rng.normal(100, 5, 100)],
        "g": np.repeat([0, 1], [300, 100]),
    }

    def last_column(scale):
        dataset = loaded(columns, column="x", scale=scale)
        summary = Summary(comparison_of(dataset, "g", Results(dataset).kernel))
        return [cells[-1] for cells in (group_headings(summary), *group_rows(summary))]

    assert "scale" not in " ".join(last_column("linear"))
    assert last_column("log")[0] == "Modes on the log scale"
    assert last_column("asinh")[0] == "Modes on an asinh scale"
