import io
import json
import re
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_report_of_the_recommended_estimate_prints_no_other_bandwidth(tmp_path, capsys):
    assert main(["report", "rivers", "-o", str(tmp_path / "r.html")]) == 0
    first_line = capsys.readouterr().out.splitlines()[0]
    assert first_line == "No single bandwidth suits these data. The report shows the recommended estimate."


def test_report(tmp_path):
    assert main(["report", "old_faithful_107", "--bandwidth=ucv", "-o", str(tmp_path / "r.html")]) == 0
    assert "0.1 is <strong>reasonable</strong>" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.slow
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
        pytest.param("diagnose galaxies --tool seaborn", "sns.kdeplot", marks=pytest.mark.slow),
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
        pytest.param("report hills -o absent/r.html", "absent", marks=pytest.mark.slow),
        ("report x.csv -o x.csv", "overwrite"),
        ("simulate", "Name a density"),
        ("simulate gaussian --n many", "sample size"),
        ("simulate gaussian --runs .", "directory"),
        pytest.param("simulate gaussian --n " + "9" * 5000, "sample size", id="endless size"),
        pytest.param("select x.csv --header " + "9" * 5000, "header", id="endless header"),
        ("select x.csv --encoding idna", "encoding"),
        ("simulate N(999999999999,0.000000000001)", "mean in a mixture"),
        ("simulate --preset jin-table-1 --rounding 0", "preset"),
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


def printed_modes(values, capsys, folder):
    pd.DataFrame({"x": values}).to_csv(folder / "x.csv", index=False)
    assert main(["diagnose", str(folder / "x.csv"), "--column=x"]) == 0
    return re.findall(r"(?m)^(\S.*?) +\d+% +supported ", capsys.readouterr().out)


TWO_BUMPS = kc.known_density("N(0, 1) + N(10, 1)").draw(400, seed=1)


@pytest.mark.parametrize(
    ("sd", "pattern"),
    [
        ("10 days", r"\d{4}-\d\d-\d\d"),
        pytest.param("10 min", r"\d{4}-\d\d-\d\d( \d\d:\d\d:00)?", marks=pytest.mark.slow),
    ],
)
def test_modes_of_dates_are_printed_as_dates(sd, pattern, capsys, answer, tmp_path):
    start, sd = pd.Timestamp("2021-10-08"), pd.Timedelta(sd)
    modes = printed_modes((start + pd.Series(TWO_BUMPS) * sd).dt.round("s"), capsys, tmp_path)
    assert all(re.fullmatch(pattern, mode) for mode in modes)
    assert [(pd.Timestamp(mode) - start) / sd for mode in modes] == pytest.approx([0, 10], abs=0.5)
    assert all(isinstance(mode, float) for mode in answer("diagnose", tmp_path / "x.csv")["modes"])


@pytest.mark.parametrize("start", [1_700_000_000, 1_700_000_000_000_000_000])
def test_modes_of_large_integers_are_printed_in_full(start, capsys, tmp_path):
    modes = printed_modes(start + (100 * TWO_BUMPS).astype(np.int64), capsys, tmp_path)
    assert [int(mode.partition(".")[0]) - start for mode in modes] == pytest.approx([0, 1000], abs=50)


def test_modes_of_durations_are_printed_with_their_unit(capsys, tmp_path):
    minutes = np.rint(60 * (TWO_BUMPS + 20)).astype(int)
    modes = printed_modes([f"{m // 60}:{m % 60:02}:00" for m in minutes], capsys, tmp_path)
    assert [float(mode.removesuffix(" hours")) for mode in modes] == pytest.approx([20, 30], abs=0.5)


def test_a_large_intercept_is_printed_in_full(capsys, tmp_path):
    x, errors = np.random.default_rng(0).normal(size=(2, 100))
    pd.DataFrame({"y": 1_700_000_123 + x + errors, "x": x}).to_csv(tmp_path / "x.csv", index=False)
    assert main(["adaptive", str(tmp_path / "x.csv"), "--predictor=x"]) == 0
    intercept = re.search(r"intercept (.*)", capsys.readouterr().out)[1]
    assert float(intercept) == pytest.approx(1_700_000_123, abs=0.5)


def test_the_centre_of_large_integers_is_printed_in_full(capsys, tmp_path):
    start = 1_700_000_000_000_000_000
    np.savetxt(tmp_path / "x.txt", start + np.random.default_rng(0).integers(-(10**6), 10**6, 100), fmt="%d")
    assert main(["adaptive", str(tmp_path / "x.txt")]) == 0
    figures = re.search(r"Adaptive +(\d+) ± .* (\d+) to (\d+)", capsys.readouterr().out).groups()
    assert [int(figure) - start for figure in figures] == pytest.approx([0, 0, 0], abs=3e5)


KILL_A_WORKER = """
import multiprocessing, sys, threading, time
from kernelcore.cli import main

def kill():
    while len(multiprocessing.active_children()) < 2:
        time.sleep(0.01)
    time.sleep(1)
    multiprocessing.active_children()[0].kill()

threading.Thread(target=kill, daemon=True).start()
sys.exit(main(["simulate", "claw", "--replications=20000", "--workers=2"]))
"""


@pytest.mark.slow
def test_a_killed_worker_is_one_line_and_exit_1():
    done = subprocess.run([sys.executable, "-c", KILL_A_WORKER], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1), done.stderr
    assert "worker process was stopped" in done.stderr


def test_a_fault_of_the_program_is_not_blamed_on_the_user(monkeypatch):
    monkeypatch.setattr("kernelcore.cli.data.load", lambda options: int("fault"))
    with pytest.raises(ValueError, match="invalid literal"):
        main(["select", "hills"])
