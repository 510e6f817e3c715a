"""``kernelcore overview``."""

import json
import sys

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.cli.output import ProgressBar


@pytest.fixture
def survey(tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"site": ["a", "b"] * 20, "w": rng.integers(1, 4, 40), "y\x1b[2J": rng.normal(size=40)}
    )
    frame.to_csv(path := tmp_path / "survey.html", index=False)
    return str(path)


@pytest.mark.slow
def test_text_is_that_of_the_library(capsys):
    assert main(["overview", "stackloss"]) == 0
    assert capsys.readouterr() == (f"{kc.overview(kc.load_example('stackloss'))}\n", "")


def test_json_follows_the_options_for_rows(survey, capsys):
    assert main(["overview", survey, "--json", "--counts", "W", "--where", "site=a"]) == 0
    y, site, w = json.loads(capsys.readouterr().out)["columns"]
    assert y["n"] == pd.read_csv(survey).query("site == 'a'")["w"].sum()
    assert (site["n"], site["flags"], site["reason"]) == (None, [], "Used to choose the rows.")
    assert w["reason"] == "Used as the counts."


def test_the_page_is_written(survey, tmp_path, capsys):
    assert main(["overview", survey, "-o", str(page := tmp_path / "page.html")]) == 0
    assert "2 of 3 columns drawn" in capsys.readouterr().out
    assert page.read_text(encoding="utf-8").count('class="kc-card"') == 2


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--weights", "nothing"], 'no column "nothing"'),
        (["--clusters", "nothing"], 'no column "nothing"'),
        (["--where", "site=z"], "z"),
        (["-o", "page.pdf"], "must end in .html"),
        (["-o", "no/such/page.html"], "no folder"),
        (["-o", "-", "--json"], "not both"),
        (["-o", None], "overwrite the data"),
    ],
)
def test_a_mistake_is_one_line(survey, capsys, options, complaint):
    assert main(["overview", survey, *(option or survey for option in options)]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert complaint in error


def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_page(survey, tmp_path, capsys, monkeypatch):
    show = ProgressBar.show

    def interrupt(bar, label, done):
        show(bar, label, done)
        if done > 0.5:
            raise KeyboardInterrupt

    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(ProgressBar, "show", interrupt)
    assert main(["overview", survey, "-o", str(page := tmp_path / "page.html")]) == 130
    out, error = capsys.readouterr()
    _, first, second, cleared, _ = error.split("\r")
    assert first == f"[{'#' * 10}{'.' * 20}]  33%  1 of 3 columns"
    assert (out, second[-14:], cleared) == ("", "2 of 3 columns", " " * len(second))
    assert not page.exists()
