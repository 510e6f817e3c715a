"""The recommended estimate of two variables, from the shell."""

import json

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main

GEYSER = kc.load_example("faithful_272")
PAIR = ["faithful_272", "--versus", "waiting_min"]


def test_estimate_gives_the_library_s_regions(capsys, tmp_path):
    assert main(["estimate", *PAIR, "--json", "-o", str(tmp_path / "lines.csv")]) == 0
    printed = json.loads(capsys.readouterr().out)
    expected = kc.estimate_2d(GEYSER["eruptions_min"], GEYSER["waiting_min"]).contours()
    assert {each["share"]: each["area"] for each in printed["regions"]} == {
        q: r.area for q, r in expected.items()
    }
    lines = pd.read_csv(tmp_path / "lines.csv").query("share == 0.5")
    assert lines[["eruptions_min", "waiting_min"]].to_numpy() == pytest.approx(np.vstack(expected[0.5]))


def test_plot_draws_each_group_and_keeps_one_h_as_its_default(capsys, tmp_path):
    output = ["-o", str(tmp_path / "figure.csv")]
    assert main(["plot", "penguins", "--versus", "body_mass_g", "--by", "species", *output]) == 0
    assert "Chinstrap, 95%" in set(pd.read_csv(output[1])["series"])
    assert main(["plot", *PAIR, *output]) == 0
    assert "with h = " in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["select", *PAIR, "--recommended"], "estimate --versus"),
        (["plot", *PAIR, "--recommended", "--bandwidth", "ucv"], "no kernel or bandwidth"),
        (["plot", *PAIR, "--recommended", "--figure", "criteria"], "take no --figure"),
        (["estimate", "penguins", "--by", "species"], "need --versus"),
        (["estimate", *PAIR, "--one-width"], "omit --one-width"),
        (["estimate", *PAIR, "--by", "waiting_min"], "another column"),
    ],
)
def test_options_that_cannot_be_honoured_are_refused(arguments, cause, capsys):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err
