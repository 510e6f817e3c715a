"""The table of modes gives the valleys, at which the data can be cut into the bumps' shares."""

import json

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.diagnosis import Evidence
from kernelcore.diagnosis.assessment import Assessment
from kernelcore.model.downloads import modes_table
from kernelcore.sample import prepare

FAITHFUL = kc.load_example("old_faithful_107")
RANDOM = np.random.default_rng(0)
TWO = np.r_[RANDOM.normal(0, 1, 150), RANDOM.normal(8, 1, 50)]


def tables(values, h):
    """That of the recommended estimate, and that of the curve at this bandwidth."""
    return kc.find_modes(values).table, modes_table(Assessment(Evidence(prepare(values)), h).bumps)


def test_cutting_at_the_valleys_gives_the_shares():
    for table in tables(FAITHFUL, 0.08):
        assert table["valley"].isna().tolist() == [False] * (len(table) - 1) + [True]
        assert np.all(np.diff(table[["place", "valley"]].to_numpy().ravel()[:-1]) > 0)
        counts, _ = np.histogram(FAITHFUL, [-np.inf, *table["valley"].dropna(), np.inf])
        assert table["share"].tolist() == pytest.approx(counts / len(FAITHFUL))


def test_the_cut_point_is_the_lowest_place_between_the_real_modes():
    modes, grid = kc.find_modes(FAITHFUL), np.linspace(2, 4, 2001)
    assert modes.cut_points == pytest.approx([grid[kc.estimate(FAITHFUL).pdf(grid).argmin()]], abs=1e-3)
    assert modes.cut_points[0] in modes.table["valley"].tolist()
    assert len(kc.find_modes([1, 2, 2, 3] * 9).cut_points) == 0


def test_a_wide_gap_is_cut_in_its_middle():
    values = np.r_[TWO[:100], 100 - TWO[:100]]
    assert tables(values, 1)[1]["valley"][0] == pytest.approx(50, abs=0.5)


def test_dates_and_large_integers_keep_their_type():
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(10 * TWO, "D")
    modes = kc.find_modes(dates)
    assert (dates < modes.cut_points[0]).sum() == (dates < modes.table["valley"][0]).sum() == 150
    assert modes.table["valley"].iloc[-1] is pd.NaT
    large = 2**62 + np.rint(100 * TWO).astype(np.int64)
    assert (large < kc.find_modes(large).table["valley"][0]).sum() == 150


@pytest.mark.parametrize("turned", [0, 130, 300])
def test_on_a_circle_the_last_bump_has_a_valley_too(turned):
    angles = (15 * TWO + turned) % 360
    sample = kc.Sample(angles, period=360)
    for table in tables(sample, 12):
        after = table["valley"].to_numpy()
        before = np.roll(after, 1)
        shares = [np.mean((angles - a) % 360 < (b - a) % 360) for a, b in zip(before, after, strict=True)]
        assert table["share"].tolist() == pytest.approx(shares)
    first, second = kc.find_modes(sample).cut_points
    assert np.mean((angles > first) & (angles < second)) in (0.25, 0.75)


def test_the_command_prints_them(capsys):
    main(["diagnose", "old_faithful_107", "--json"])
    rows = json.loads(capsys.readouterr().out)["graded_modes"]["table"]
    assert [row["valley"] for row in rows] == [*kc.find_modes(FAITHFUL).table["valley"].dropna(), None]
    main(["diagnose", "old_faithful_107"])
    assert "Valley after" in capsys.readouterr().out
