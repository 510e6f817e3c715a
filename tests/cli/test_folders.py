"""A folder of Parquet files as the data of a command."""

import html
import json
import re
import sys
from unittest.mock import patch

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.tables.folder import Folder

N = 300_000


@pytest.fixture(scope="module")
def trips(tmp_path_factory):
    """A table, and the folder that has it by city."""
    r, folder = np.random.default_rng(0), tmp_path_factory.mktemp("trips")
    hours = pd.to_timedelta(r.integers(0, 300, N), "D") + pd.to_timedelta(r.normal(14, 3, N), "h")
    frame = pd.DataFrame(
        {
            "fare": np.where(r.random(N) < 0.1, 0, r.lognormal(2, 0.6, N)),
            "city": r.choice(["Lyon", "Nice"], N),
            "stops": pd.array(r.poisson(20, N), "Int64"),
            "start": pd.Timestamp("2024-01-01", tz="Europe/Paris") + hours,
        }
    )
    frame.loc[::9, "stops"] = None
    frame.to_parquet(folder, partition_cols=["city"], max_rows_per_group=60_000, min_rows_per_group=60_000)
    (folder / "_SUCCESS").touch()
    (folder / "notes.txt").write_text("Not part of the table.")
    return frame, str(folder)


@pytest.fixture
def counted_only():
    with patch.object(Folder, "whole", side_effect=AssertionError("The folder was read whole.")):
        yield


def printed(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.usefixtures("counted_only")
def test_a_large_folder_is_counted_with_a_progress_bar(trips, capsys, monkeypatch):
    frame, folder = trips
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["estimate", folder, "--json", "--no-band"]) == 0
    out, error = capsys.readouterr()
    found, expected = json.loads(out), kc.estimate(frame["fare"])
    assert (found["n"], found["column"], found["sentence"]) == (N, "fare", str(expected))
    assert found["quantiles"]["0.75"] == pytest.approx(expected.ppf(0.75), rel=1e-4)
    assert f"[{'#' * 30}] 100%  Pass 2" in error
    assert len(re.findall("Pass 1", error)) > 2


@pytest.mark.slow
@pytest.mark.usefixtures("counted_only")
def test_a_filter_a_code_and_a_period_apply_to_each_part(trips, capsys):
    frame, folder = trips
    found = printed(capsys, "select", folder, "--column", "STOPS", "--where", "city=Nice", "--missing", "3")
    stops = frame["stops"][frame["city"] == "Nice"].dropna()
    assert found["n"] == (stops != 3).sum()
    assert found["bandwidths"]["auto"] == pytest.approx(kc.select_bandwidth(stops[stops != 3], "auto").value)
    found = printed(capsys, "diagnose", folder, "--column", "start", "--period", "day")
    in_memory = kc.diagnose(kc.Sample(frame["start"], period="day"))
    assert found["significant_modes"] == pytest.approx(in_memory.significant_modes, abs=0.05)


@pytest.mark.slow
@pytest.mark.usefixtures("counted_only")
def test_the_code_in_a_report_reads_the_folder_again(trips, tmp_path, capsys):
    pytest.importorskip("dask.dataframe")
    frame, folder = trips
    page = tmp_path / "report.html"
    assert main(["report", folder, "--where", "city=Lyon", "--missing", "0", "-o", str(page)]) == 0
    script = html.unescape(re.search(r">(import kernelcore as kc\n[^<]*)<", page.read_text())[1])
    exec(script, variables := {})
    assert variables["sample"].n == ((frame["city"] == "Lyon") & (frame["fare"] > 0)).sum()


@pytest.mark.slow
def test_an_option_that_needs_the_rows_says_so(trips, capsys):
    frame, folder = trips
    assert main(["estimate", folder, "--weights", "stops", "--json"]) == 0
    out, error = capsys.readouterr()
    assert error.startswith("kernelcore: --weights needs the rows themselves, and the folder has 300,000.")
    assert json.loads(out)["n"] == (frame["stops"] > 0).sum()


def test_a_small_folder_is_one_table_even_if_its_files_differ_in_type(tmp_path, capsys):
    pq.write_table(pa.table({"x": [1, 2, 4]}), tmp_path / "000000_0")
    pq.write_table(pa.table({"x": [2.5, 7.25], "y": [1.0, 2.0]}), tmp_path / "b.parquet")
    found = printed(capsys, "select", str(tmp_path), "--method", "scott")
    assert found["bandwidths"]["scott"] == kc.select_bandwidth([1, 2, 4, 2.5, 7.25], "scott").value


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--column", "tip"], 'There is no column "tip"'),
        (["--where", "city=Paris"], "No row has city = 'Paris'"),
        (["--where", "stops=many"], "No row has stops = 'many'"),
        (["--where", "town=Nice"], "There is no column 'town' to filter on"),
        (["--column", "start", "--missing", "0"], "--missing needs a column of numbers"),
    ],
)
def test_a_wrong_option_is_named(trips, capsys, options, complaint):
    assert main(["estimate", trips[1], *options]) == 2
    assert complaint in capsys.readouterr().err


def test_a_folder_that_is_not_one_table_is_refused(tmp_path, capsys):
    assert main(["estimate", str(tmp_path)]) == 2
    assert "has no Parquet files" in capsys.readouterr().err
    pq.write_table(pa.table({"x": [1.0, 2.0]}), tmp_path / "a.parquet")
    (tmp_path / "b.parquet").write_bytes(b"cut short")
    assert main(["estimate", str(tmp_path)]) == 2
    assert re.search(r"are not one table: .*b\.parquet", capsys.readouterr().err)


@pytest.mark.parametrize("rows", [100, N])
def test_a_code_is_found_in_single_precision(tmp_path, capsys, rows):
    x = np.where(np.arange(rows) % 10, np.random.default_rng(0).normal(size=rows), -99.9).astype(np.float32)
    pq.write_table(pa.table({"x": x}), tmp_path / "a.parquet")
    found = printed(capsys, "select", str(tmp_path), "--missing", "-99.9", "--method", "scott")
    assert found["n"] == 0.9 * rows


def test_a_file_that_lacks_the_column_is_named(tmp_path, capsys):
    x = np.random.default_rng(0).integers(0, 50, N // 2)
    pq.write_table(pa.table({"fare": x}), tmp_path / "a.parquet")
    pq.write_table(pa.table({"price": x}), tmp_path / "b.parquet")
    found = printed(capsys, "select", str(tmp_path), "--column", "fare", "--method", "scott")
    assert found["notes"][0]["message"].startswith(
        '1 of the 2 files, such as "b.parquet", have no column "fare"'
    )
