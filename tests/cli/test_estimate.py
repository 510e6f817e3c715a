import io
import json

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore.cli import main

RIVERS = kc.load_example("rivers")


@pytest.fixture
def printed(capsys):
    def run(*arguments):
        assert main(list(map(str, arguments))) == 0
        return capsys.readouterr().out

    return run


def test_the_json_is_the_library_s_estimate(printed):
    result, expected = json.loads(printed("estimate", "rivers", "--json")), kc.estimate(RIVERS)
    assert (result["sentence"], result["scale"], result["n"]) == (str(expected), "log", 141)
    assert result["y"] == pytest.approx(expected.y)
    assert result["quantiles"]["0.5"] == pytest.approx(expected.ppf(0.5))


def test_each_choice_can_be_overridden(printed):
    options = ("--scale=linear", "--one-width", "--no-bounds", "--upper=4000", "--json")
    result = json.loads(printed("estimate", "rivers", *options))
    expected = kc.estimate(RIVERS, scale="linear", variable=False, bounds=(None, 4000))
    assert (result["scale"], result["variable"], result["bounds"]) == ("linear", False, [None, 4000])
    assert result["y"] == pytest.approx(expected.y)


def test_the_csv_s_curve_and_point_mass_add_up_to_one(printed, tmp_path):
    np.savetxt(tmp_path / "x.txt", np.r_[np.zeros(100), np.random.default_rng(0).gamma(3, size=300)])
    table = pd.read_csv(io.StringIO(printed("estimate", tmp_path / "x.txt", "-o", "-")))
    assert table["point_mass"].tolist()[0] == 0.25
    assert np.trapezoid(table["density"], table.iloc[:, 0]) == pytest.approx(0.75, abs=1e-3)


def test_discrete_data_get_their_shares_and_dates_stay_dates(printed, tmp_path):
    np.savetxt(tmp_path / "x.txt", [1, 1, 1, 2] * 10)
    assert "1  75.0%" in printed("estimate", tmp_path / "x.txt")
    days = np.datetime64("2024-01-01") + np.random.default_rng(0).integers(0, 366, 600)
    (tmp_path / "days.csv").write_text("\n".join(["day", *map(str, days)]))
    assert "50% at or below 2024-0" in printed("estimate", tmp_path / "days.csv")


def test_the_curve_never_overwrites_the_data(tmp_path, capsys):
    path = tmp_path / "x.csv"
    RIVERS.to_csv(path, index=False)
    before = path.read_bytes()
    assert main(["estimate", str(path), "-o", str(path)]) == 2
    assert "overwrite the data" in capsys.readouterr().err
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "scale", ["auto", *(pytest.param(s, marks=pytest.mark.slow) for s in ("log", "asinh"))]
)
def test_the_other_commands_take_a_scale(printed, scale):
    result = json.loads(printed("diagnose", "rivers", "--scale", scale, "--json"))
    expected = kc.diagnose(RIVERS, scale=scale)
    assert result["bandwidth"] == pytest.approx(expected.bandwidth)
    assert result["modes"] == pytest.approx(expected.modes)
    assert result["one_bandwidth_fits"] == expected.one_bandwidth_fits


def test_the_json_and_the_csv_have_the_band_unless_it_is_refused(printed):
    expected = np.array(kc.estimate(RIVERS).band())
    band = json.loads(printed("estimate", "rivers", "--json"))["band"]
    assert (band["level"], np.array([band["low"], band["high"]])) == (0.95, pytest.approx(expected))
    table = pd.read_csv(io.StringIO(printed("estimate", "rivers", "-o", "-")))
    assert list(table)[1:] == ["density", "point_mass", "band_low", "band_high"]
    assert np.transpose(table.iloc[:, -2:].to_numpy()) == pytest.approx(expected)
    assert json.loads(printed("estimate", "rivers", "--json", "--no-band"))["band"] is None
    assert printed("estimate", "rivers", "-o", "-", "--no-band").split()[0].endswith('"point_mass"')


@pytest.mark.parametrize("figure", ["estimate", "modes"])
def test_a_plot_has_the_band_and_its_promise_unless_it_is_refused(printed, tmp_path, figure):
    for flags, has_band in (((), True), (("--band", "none"), False)):
        text = printed("plot", "rivers", "--figure", figure, "-o", tmp_path / "figure.csv", *flags)
        series = set(pd.read_csv(tmp_path / "figure.csv")["series"])
        assert ("each place alone" in text, "pointwise 95% band" in series) == (has_band, has_band)
