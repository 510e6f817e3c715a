"""Each tool is run for real: on its own settings, and on the line that we give back."""

import shutil
import subprocess

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy.stats import gaussian_kde

import kernelcore as kc

matplotlib.use("Agg")
X = kc.known_density("skewed-bimodal").draw(300, 5) * 40 + 1000
W = np.random.default_rng(0).uniform(0.5, 3, len(X))
AT = np.linspace(X.min(), X.max(), 200)
CURVES = {
    "scipy": lambda made: (AT, made["kde"](AT)),
    "seaborn": lambda made: made["ax"].lines[0].get_data(),
    "pandas": lambda made: made["ax"].lines[0].get_data(),
    "statsmodels": lambda made: (made["kde"].support, made["kde"].density),
    "scikit-learn": lambda made: (AT, np.exp(made["kde"].score_samples(AT[:, None]))),
}
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")


@pytest.fixture(autouse=True)
def _fresh_figure():
    pyplot.close("all")


def run(code):
    made = {"x": X, "w": W}
    exec(code, made)
    return made


def in_r(code):
    data = "".join(f"{name} <- c({', '.join(map(repr, v.tolist()))})\n" for name, v in (("x", X), ("w", W)))
    script = f"pdf(NULL)\n{data}cat(format({{{code}}}, digits = 15))"
    done = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True)
    if "there is no package" in done.stderr:
        pytest.skip("An R package is not installed")
    assert done.returncode == 0, done.stderr
    return np.array(done.stdout.split(), dtype=float)


@pytest.mark.parametrize("weights", [None, W], ids=["plain", "weighted"])
@pytest.mark.parametrize("tool", CURVES)
def test_the_emitted_line_draws_our_curve(tool, weights):
    sample = kc.Sample(X, weights=weights)
    x, y = CURVES[tool](run(kc.check_plot(sample, tool).code))
    assert y == pytest.approx(kc.density(sample, at=x).y, abs=2e-3 * max(y))


@pytest.mark.parametrize("setting", [None, "silverman", 0.3])
def test_what_scipy_and_seaborn_used(setting):
    assert kc.check_plot(X, "scipy", setting).used == pytest.approx(
        gaussian_kde(X, setting).covariance[0, 0] ** 0.5
    )
    given = "" if setting is None else f", bw_method={setting!r}"
    x, y = CURVES["seaborn"](run(f"import seaborn; ax = seaborn.kdeplot(x=x, bw_adjust=0.5{given})"))
    assert y == pytest.approx(kc.density(X, kc.check_plot(X, "seaborn", setting, adjust=0.5).used, at=x).y)


@pytest.mark.parametrize("setting", ["normal_reference", "scott", "silverman", 7.0])
def test_what_statsmodels_used(setting):
    from statsmodels.nonparametric.kde import KDEUnivariate

    assert kc.check_plot(X, "statsmodels", setting).used == pytest.approx(KDEUnivariate(X).fit(bw=setting).bw)


@pytest.mark.parametrize("setting", [1.0, "scott", "silverman"])
def test_what_scikit_learn_used(setting):
    from sklearn.neighbors import KernelDensity

    check = kc.check_plot(X, "sklearn", setting)
    assert check.used == pytest.approx(KernelDensity(bandwidth=setting).fit(X[:, None]).bandwidth_)
    assert check.verdict == "undersmoothed"  # its rules ignore the data's scale


@pytest.mark.parametrize("bins", [10, 37, "auto", "sturges", "fd", "scott", "sqrt", "rice"])
def test_what_numpy_used(bins):
    assert kc.check_histogram(X, "numpy", bins).used == pytest.approx(
        np.diff(np.histogram_bin_edges(X, bins))[0]
    )


@pytest.mark.parametrize("tool", ["matplotlib", "seaborn", "pandas"])
def test_the_emitted_line_draws_our_histogram(tool):
    run(kc.check_histogram(pd.Series(X), tool).code)
    assert [bar.get_height() for bar in pyplot.gca().patches] == pytest.approx(kc.histogram(X).heights)


@needs_r
def test_what_r_used():
    rules = ["nrd0", "nrd", "ucv", "bcv", "SJ", "SJ-dpi"]
    used = in_r(f"sapply(c{tuple(rules)}, function(rule) density(x, bw = rule)$bw)")
    assert [kc.check_plot(X, "r", rule).used for rule in rules] == pytest.approx(used, rel=0.01)
    breaks = ["'Sturges'", "'Scott'", "'FD'", "40"]
    widths = in_r(f"sapply(list({', '.join(breaks)}), function(b) diff(hist(x, breaks = b)$breaks)[1])")
    assert [kc.check_histogram(X, "r", setting).used for setting in breaks] == pytest.approx(widths)


@needs_r
@pytest.mark.parametrize("weights", [None, W], ids=["plain", "weighted"])
@pytest.mark.parametrize(
    ("tool", "reading"),
    [("r", "plot <- identity; d <- {}"), ("ggplot2", "library(ggplot2); d <- layer_data({})")],
)
def test_the_r_line_draws_our_curve(tool, reading, weights):
    sample = kc.Sample(X, weights=weights)
    x, y = in_r(reading.format(kc.check_plot(sample, tool).code) + "; c(d$x, d$y)").reshape(2, -1)
    assert y == pytest.approx(kc.density(sample, at=x).y, abs=3e-3 * max(y))


@needs_r
def test_the_r_line_draws_our_histogram():
    assert in_r(f"({{{kc.check_histogram(X, 'r').code}}})$density") == pytest.approx(kc.histogram(X).heights)


@pytest.mark.parametrize(
    ("tool", "setting", "cause"),
    [("excel", None, "Unknown tool"), ("scipy", "sj", "one of scott"), ("r", -1, "positive")],
)
def test_a_bad_setting_is_named(tool, setting, cause):
    with pytest.raises(kc.DataError, match=cause):
        kc.check_plot(X, tool, setting)


WILD = np.r_[X, 1e6]


@pytest.mark.parametrize(
    "tool",
    [
        "seaborn",
        "pandas",
        "statsmodels",
        pytest.param("r", marks=needs_r),
        pytest.param("ggplot2", marks=needs_r),
    ],
)
def test_a_far_outlier_does_not_hide_the_curve_between_grid_points(tool):
    code = kc.check_plot(WILD, tool).code
    if tool in CURVES:
        exec(code, made := {"x": WILD})
        x, y = map(np.asarray, CURVES[tool](made))
    else:
        drawn = (
            f"plot <- identity; d <- {code}" if tool == "r" else f"library(ggplot2); d <- layer_data({code})"
        )
        x, y = in_r(f"x <- c(x, 1e6); {drawn}; c(d$x, d$y)").reshape(2, -1)
    assert np.sum((x > X.min()) & (x < X.max())) > 200
    # statsmodels leaves the outlier's 1/301 out of the total.
    assert y == pytest.approx(kc.density(WILD, at=x).y, abs=(2e-3 + 1 / 301) * max(y))
