"""What the shell hands over and takes back: repeated options, "=" in names, and encodings."""

import io
import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main

VALUES = kc.load_example("old_faithful_107").to_numpy()


@pytest.fixture
def file(tmp_path):
    columns = {
        "Длина": VALUES,
        "Sex (1=M)": [1] * 40 + [2] * 67,
        "dose": ["c=1"] * 30 + ["c=2"] * 77,
        "dose=c": [3] * 20 + [4] * 87,
        "died (1=yes)": [1, 1, 0] * 35 + [1, 1],
    }
    pd.DataFrame(columns).to_csv(tmp_path / "x.csv", index=False)
    return str(tmp_path / "x.csv")


@pytest.mark.parametrize(
    ("flags", "n"),
    [
        (["--where", "Sex (1=M)=1"], 40),
        (["--where", "Sex (1=M)=2"], 67),
        (["--where", "dose=c=1"], 30),
        (["--where", "dose=c=3"], 20),
        (["--status", "died (1=yes)=0", "--exact-only"], 72),
        (["--status", "died (1=yes)", "--exact-only"], 72),
    ],
)
def test_a_name_or_a_value_may_hold_an_equals_sign(flags, n, file, capsys):
    assert main(["select", file, "--method=silverman", "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["n"] == n


@pytest.mark.parametrize(("text", "message"), [("Sex (1=M)", "COLUMN=VALUE"), ("Sx (1=M)=1", "'Sx (1=M)'")])
def test_a_wrong_filter_is_named(text, message, file, capsys):
    assert main(["select", file, "--where", text]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "flag", ["column", "where", "counts", "weights", "clusters", "status", "sheet", "by", "versus"]
)
def test_two_choices_of_data_are_refused(flag, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["estimate" if flag == "column" else "select", "penguins", f"--{flag}", "A", f"--{flag}=B"])
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert (printed.out, f"--{flag} takes one value, but got 'A' and 'B'" in line) == ("", True)


@pytest.mark.parametrize(
    ("flags", "warned"),
    [
        ("--kernel gaussian --kernel epanechnikov", ["--kernel"]),
        ("--kernel epanechnikov --series --no-series", ["--series/--no-series"]),
        ("--kernel epanechnikov --kernel epanechnikov --column body_mass_g --column body_mass_g", []),
    ],
)
def test_a_later_setting_overrides_with_a_warning(flags, warned, capsys):
    assert main(["select", "penguins", "--method=silverman", "--method=sj", "--json", *flags.split()]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["kernel"] == "epanechnikov"
    assert [line.split()[3] for line in printed.err.splitlines()] == warned


def windows_pipe(monkeypatch, name, is_terminal=False):
    raw = io.BytesIO()
    stream = io.TextIOWrapper(raw, "cp1252", newline="\r\n", write_through=True)
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, name, stream)
    return raw


@pytest.mark.parametrize(
    ("line", "stream", "text"),
    [
        ("estimate {} -o -", "stdout", '"Длина","density","point_mass","band_low","band_high"\n'),
        ("select {} --method=sj", "stdout", "Длина: n = 107"),
        ("select galaxies --method=stabilized", "stdout", "Λ"),
        ("select {} --column=Вес", "stderr", 'no column "Вес"; the usable columns are "Длина"'),
    ],
    ids=["csv", "name", "symbol", "error"],
)
def test_a_pipe_gets_every_letter(line, stream, text, file, monkeypatch):
    raw = windows_pipe(monkeypatch, stream)
    main([word.format(file) for word in line.split()])
    assert text in raw.getvalue().decode()


def test_a_terminal_keeps_its_encoding(file, monkeypatch):
    raw = windows_pipe(monkeypatch, "stdout", is_terminal=True)
    assert main(["select", file, "--method=sj"]) == 0
    assert raw.getvalue().startswith(rb"\u0414\u043b")


@pytest.mark.slow
def test_a_real_pipe_and_the_parser_s_own_errors():
    command = [sys.executable, "-m", "kernelcore", "select", "rivers", "--kernel", "ядро"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, "ядро" in done.stderr.decode()) == (2, True)
