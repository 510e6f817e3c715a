"""Other libraries' ways to do the same work."""

import importlib.util
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np


def arviz(x):
    from arviz_stats.base import array_stats

    return array_stats.kde(x, bw="isj")


def kdepy(x):
    from KDEpy import FFTKDE

    estimator = FFTKDE(bw="ISJ").fit(x)
    return *estimator.evaluate(), estimator.bw


def statsmodels(x):
    from statsmodels.nonparametric.kernel_density import KDEMultivariate

    return KDEMultivariate(x, "c", bw="cv_ls").bw[0]


def installed(module):
    return importlib.util.find_spec(module) is not None


_FIVE_CALLS = """
arguments <- commandArgs(TRUE)
x <- readBin(arguments[1], "double", as.integer(arguments[2]))
loops <- as.integer(arguments[3])
five <- function() suppressWarnings({
    h <- c(bw.ucv(x), bw.bcv(x), bw.SJ(x), KernSmooth::dpih(x))
    density(x, h[3])
    h
})
invisible(five())
before <- sum(gc(reset = TRUE)[, 2])
answers <- five()
peak <- sum(gc()[, 6]) - before
seconds <- min(replicate(3, sum(system.time(for (i in seq_len(loops)) five())[1:2]))) / loops
cat(seconds, peak * 2^20, format(answers, digits = 10))
"""


def has_r():
    check = ["Rscript", "-e", "library(KernSmooth)"]
    return bool(shutil.which("Rscript")) and subprocess.run(check, capture_output=True).returncode == 0


def r_five_calls(x):
    """CPU seconds, peak bytes and the four answers, measured inside R once it has started."""
    with tempfile.TemporaryDirectory() as folder:
        script, data = Path(folder, "five.R"), Path(folder, "x")
        script.write_text(_FIVE_CALLS)
        x.tofile(data)
        loops = max(1, 20_000 // len(x))  # R's clock counts whole milliseconds
        command = ["Rscript", script, data, str(len(x)), str(loops)]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seconds, peak, *answers = map(float, printed.split())
    return seconds, peak, np.array(answers)
