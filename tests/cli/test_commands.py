import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main

FAITHFUL = kc.load_example("old_faithful_107")


@pytest.fixture
def answer(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_select_reads_standard_input():
    command = [sys.executable, "-m", "kernelcore", "select", "-", "--method", "ucv,bcv", "--json"]
    result = json.loads(
        subprocess.run(command, input=FAITHFUL.to_csv().encode(), capture_output=True, check=True).stdout
    )
    assert result["n"] == 107
    assert result["bandwidths"] == pytest.approx({"ucv": 0.1005, "bcv": 0.2823}, rel=2e-3)


def test_select_gives_null_and_the_reason(answer, tmp_path):
    np.savetxt(tmp_path / "x.txt", kc.known_density("gaussian").draw(400, 1, rounding=0.5))
    result = answer("select", tmp_path / "x.txt")
    assert result["bandwidths"]["ucv"] is None
    assert any(note["code"] == "no-answer" and note["method"] == "ucv" for note in result["notes"])


def test_select_honours_weights_a_filter_and_the_log_scale(answer, tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.lognormal(size=200), "w": rng.uniform(1, 3, 200), "g": ["a", "b"] * 100})
    frame.to_csv(tmp_path / "x.csv", index=False, sep=";", decimal=",")
    result = answer("select", tmp_path / "x.csv", "--weights=w", "--where=g=b", "--log", "--method=sj")
    expected = kc.select_bandwidth(kc.Sample(np.log(frame.x[1::2]), weights=frame.w[1::2]), "sj")
    assert result["bandwidths"] == {"sj": pytest.approx(expected.value)}


def test_diagnose(answer):
    result = answer("diagnose", "old_faithful_107", "--bandwidth", 0.05)
    assert (result["verdict"], len(result["significant_modes"])) == ("undersmoothed", 2)
    assert (
        answer("diagnose", "old_faithful_107", "--tool=r", "--adjust=2")["used"]
        == kc.check_plot(FAITHFUL, "r", adjust=2).used
    )
    assert (
        answer("diagnose", "old_faithful_107", "--histogram=numpy", "--setting=50")["verdict"]
        == "undersmoothed"
    )


def test_report(tmp_path):
    assert main(["report", "old_faithful_107", "--bandwidth=ucv", "-o", str(tmp_path / "r.html")]) == 0
    assert "0.1 is <strong>reasonable</strong>" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_simulate_is_the_same_with_workers(answer, tmp_path):
    study = kc.simulate("claw", [50, 80], ["sj", "hist:wand"], replications=6, seed=3)
    options = ("--n=50,80", "--method=sj,hist:wand", "--replications=6", "--seed=3", "--workers=2")
    result = answer("simulate", "claw", *options, "--runs", tmp_path / "runs.csv")
    assert [row["mean_ise"] for row in result["summary"]] == study.summary["mean_ise"].tolist()
    assert pd.read_csv(tmp_path / "runs.csv")["h"].tolist() == pytest.approx(study.runs["h"].tolist())
    assert answer("simulate", "--preset=chiu-table-1", "--replications=3")["published"][0]["ours"] > 0


def test_adaptive(answer):
    centre = answer("adaptive", "newcomb")["estimates"][0]
    assert centre["value"] == kc.adaptive_location(kc.load_example("newcomb")).estimate
    hills, result = (
        kc.load_example("hills"),
        answer("adaptive", "hills", "--predictor=dist_miles", "--predictor=climb_ft"),
    )
    slopes = [row["value"] for row in result["estimates"] if row["estimator"] == "Adaptive"]
    assert slopes == pytest.approx(
        kc.adaptive_regression(hills[["dist_miles", "climb_ft"]], hills["time_min"]).slopes
    )


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("select old_faithful_107", "0.2823"),
        ("diagnose old_faithful_107 --bandwidth 0.8", "is oversmoothed"),
        ("diagnose galaxies --tool seaborn", "sns.kdeplot"),
        ("simulate gaussian --replications 2", "mean_ise"),
        ("adaptive chem", "Hampel"),
        ("app --path", "app"),
    ],
)
def test_plain_output(line, text, capsys):
    assert main(line.split()) == 0
    assert text in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("select absent.csv", "absent.csv"),
        ("select -", "empty"),
        ("select hills --column height", 'no column "height"'),
        ("select hills --method best", "best"),
        ("select hills --where flat", "COLUMN=VALUE"),
        ("select hills --lower 50", "bound"),
        ("select", "FILE"),
        ("diagnose hills --bandwidth 0", "positive"),
        ("diagnose hills --adjust 2", "--tool"),
        ("diagnose hills --tool r --log", "plain Gaussian"),
        ("report hills -o absent/r.html", "absent"),
        ("report x.csv -o x.csv", "overwrite"),
        ("simulate", "Name a density"),
        ("simulate gaussian --n many", "sample size"),
        ("simulate claw --preset chiu-table-1", "preset"),
        ("adaptive hills --predictor time_min", "both the response"),
        ("app absent.csv", "absent.csv"),
        ("app --port 99999", "Port"),
    ],
)
def test_a_mistake_is_one_line_and_exit_2(line, cause, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO()))
    (tmp_path / "x.csv").write_text("1\n2\n4\n")
    with pytest.raises(SystemExit, match="2"):
        sys.exit(main(line.split()))
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert cause in output.err
