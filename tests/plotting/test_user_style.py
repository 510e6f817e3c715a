"""Our files do not take on the user's Matplotlib settings, and our script does not change them."""

import subprocess
import sys

import matplotlib as mpl
import pandas as pd
import pytest
from matplotlib import pyplot, style

import kernelcore as kc
from kernelcore.cli import main

PRICES = kc.load_example("old_faithful_107").rename("Price ($)")
DATES = pd.Timestamp("2024-03-01") + pd.to_timedelta(PRICES, "h")
SETTINGS = {"text.parse_math": False, "savefig.transparent": True, "timezone": "Asia/Tokyo"}


@pytest.mark.parametrize("values", [PRICES, DATES], ids=["prices", "dates"])
def test_a_style_leaves_the_file_as_it_is(values, tmp_path):
    result = kc.density(values)
    kc.plotting.save(result, tmp_path / "plain.svg")
    with style.context(["ggplot", "dark_background"]), mpl.rc_context(SETTINGS):
        kc.plotting.save(result, tmp_path / "styled.svg")
        assert mpl.rcParams["text.color"] == "white"
    assert (tmp_path / "styled.svg").read_text() == (tmp_path / "plain.svg").read_text()
    assert ">Price ($)" in (tmp_path / "styled.svg").read_text()


@pytest.mark.slow
def test_nor_does_a_matplotlibrc_that_is_read_before_holoviews_loads(tmp_path):
    code = "import kernelcore as kc; kc.plotting.save(kc.density([1, 2, 4]).plot() * "
    code += "kc.density([2, 3, 7]).plot(), 'figure.svg')"
    files = []
    for settings in ("", "text.color: white\naxes.prop_cycle: cycler(color='wy')\nsavefig.bbox: tight"):
        (tmp_path / "matplotlibrc").write_text(settings)
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, capture_output=True)
        files.append((tmp_path / "figure.svg").read_text())
    assert files[0] == files[1]


def test_the_script_s_settings_last_for_its_own_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", pyplot.close)
    assert main(["plot", "rivers", "-o", "figure.py", "--xlabel", "$ or US$"]) == 0
    made = {}
    with style.context("dark_background"):
        before = dict(mpl.rcParams) | {"backend": ""}
        exec((tmp_path / "figure.py").read_text(encoding="utf-8"), made)
        assert dict(mpl.rcParams) | {"backend": ""} == before
    label = made["axes"].xaxis.label
    assert (label.get_text(), label.get_parse_math(), label.get_color()) == ("$ or US$", False, "black")
