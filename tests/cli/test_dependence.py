"""--clusters and --series, from a file to what each command prints."""

import json

import pytest

import kernelcore as kc
from kernelcore.cli import main
from tests.clustered import CSV, FRAME


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_bytes(CSV)

    def run(command, options=""):
        assert main([command, "data.csv", *options.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def codes(result):
    return {note["code"] for note in result["notes"]} & {"clusters", "clustered", "serial"}


@pytest.mark.filterwarnings("ignore::kernelcore.KernelcoreWarning")
def test_the_flag_in_the_offer_gives_the_estimate_with_clusters(printed):
    (offer,) = (note for note in printed("select", "--method sj")["notes"] if note["code"] == "clusters")
    assert "(--clusters who on the command line)" in offer["message"]
    expected = kc.estimate(kc.Sample(FRAME["level"], clusters=FRAME["who"]))
    assert printed("estimate", "--clusters who")["y"] == pytest.approx(expected.y)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--column walk", {"serial"}),
        ("--column walk --no-series", set()),
        ("--column noise --series", {"serial"}),
        ("--column draw --clusters chain", {"serial"}),
    ],
)
def test_series(printed, options, expected):
    assert codes(printed("select", f"--method sj {options}")) == expected


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("adaptive", ""),
        ("select", "--versus noise --method auto"),
        pytest.param("select", "--by arm", marks=pytest.mark.slow),
        pytest.param("diagnose", "", marks=pytest.mark.slow),
    ],
)
def test_no_command_is_silent_on_clusters(printed, command, options):
    assert codes(printed(command, f"--clusters who {options}")) == {"clustered"}


def test_the_ids_are_not_the_default_column(printed):
    FRAME[["who", "level"]].to_csv("data.csv", index=False)
    assert printed("select", "--method sj")["column"] == "who"
    assert printed("select", "--method sj --clusters who")["column"] == "level"


@pytest.mark.parametrize("options", ["--clusters nobody", "--column level --clusters level"])
@pytest.mark.usefixtures("printed")
def test_a_wrong_column_is_one_line(options, capsys):
    assert main(["estimate", "data.csv", *options.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "The clusters must be another column of the file" in line
