"""A downloaded table gives places as the data had them, or says what its numbers count."""

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.bivariate.api import density_2d_of_pairs
from kernelcore.groups.summary import Summary
from kernelcore.model import downloads
from kernelcore.model.columns import comparison_of, pairs_of
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results

RNG = np.random.default_rng(0)
STEPS = RNG.normal(150, 30, 80).round().astype(int)
COLUMNS = {
    "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(STEPS, "D"),
    "time": [f"{step // 20}:{step % 20 * 3:02}:00" for step in STEPS],
    "stamp": 10**18 + STEPS,
    "site": ["north", "south"] * 40,
    "depth": RNG.normal(size=80),
}
TABLE = kc.read_table(pd.DataFrame(COLUMNS).to_csv(index=False).encode())


def results_of(column, **options):
    return Results(load(Recipe(source="file", file=TABLE, column=column, **options)))


def test_dates_are_dates_in_every_table():
    results = results_of("day")
    groups = Summary(comparison_of(results.dataset, "site", results.kernel))
    surface = density_2d_of_pairs(pairs_of(results.dataset, "depth", "linear"), "auto", 3)
    for places in (
        downloads.curves_table(results)["day"],
        downloads.group_curves_table(groups)["value"],
        downloads.groups_table(groups)["modes"],
        downloads.surface_table(surface)["day"],
    ):
        assert str(places.iloc[len(places) // 2]).startswith("2024-0")


@pytest.mark.parametrize(
    ("column", "options", "heading", "peak"),
    [
        ("time", {}, "time (hours)", 7.5),
        ("day", {"period": "year"}, "day (days from 1 January)", 150),
        ("stamp", {}, f"stamp − {10**18 + STEPS.min()}", 150 - STEPS.min()),
    ],
)
def test_the_curves_heading_says_what_a_place_counts(column, options, heading, peak):
    curves = downloads.curves_table(results_of(column, **options))
    assert np.average(curves[heading], weights=curves.iloc[:, 1]) == pytest.approx(peak, rel=0.1)
