"""Automatic density estimators, behind one interface.

Each takes a list of `Question`, and gives for each an `Answer`, or None if the fit failed.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import special, stats

import kernelcore as kc
from tests.benchmarks._peers import installed

OURS, BASELINE = "`kc.estimate`", "One `auto` bandwidth"


class Question(NamedTuple):
    """A sample, the edges at which its fitted cdf is wanted, and the places at which its pdf is."""

    sample: np.ndarray
    edges: np.ndarray
    places: np.ndarray


class Answer(NamedTuple):
    cdf: np.ndarray
    pdf: np.ndarray


def _checked(cdf, pdf):
    return Answer(cdf, pdf) if np.isfinite(cdf).all() and np.isfinite(pdf).all() else None


def _one_by_one(fit, errors):
    """``fit`` gives an object with a cdf and a pdf, or raises one of ``errors``."""

    def answer(question):
        try:
            fitted = fit(question.sample)
        except errors:
            return None
        return _checked(fitted.cdf(question.edges), fitted.pdf(question.places))

    return lambda questions: [answer(question) for question in questions]


class _KernelSum(NamedTuple):
    """The plain Gaussian kernel estimate."""

    x: np.ndarray
    h: float

    def cdf(self, at):
        return special.ndtr((at[:, None] - self.x) / self.h).mean(axis=1)

    def pdf(self, at):
        return kc.density(self.x, self.h, at=at).y


def _auto(x):
    return _KernelSum(x, kc.select_bandwidth(x).value)


def _seaborn(x):
    """`kdeplot` draws SciPy's `gaussian_kde`, whose default is Scott's rule."""
    return _KernelSum(x, np.sqrt(stats.gaussian_kde(x).covariance.item()))


def _kde1d(x, **options):
    from pyvinecopulib.core import Kde1d

    fitted = Kde1d(**options)
    fitted.fit(x)
    return fitted


def _bounded_kde1d(x):
    """kde1d does not look for bounds, so here it is told of the commonest one."""
    return _kde1d(x, xmin=0.0) if x.min() >= 0 else _kde1d(x)


# Every array is preceded by its length. A fit that fails gives NaN throughout.
_LOGSPLINE = """
library(logspline)
arguments <- commandArgs(TRUE)
given <- file(arguments[1], "rb")
found <- file(arguments[2], "wb")
take <- function() readBin(given, "double", readBin(given, "double"))
for (i in seq_len(as.integer(arguments[3]))) {
    x <- take(); edges <- take(); places <- take()
    writeBin(tryCatch({
        fit <- logspline(x)
        c(plogspline(edges, fit), dlogspline(places, fit))
    }, error = function(e) rep(NaN, length(edges) + length(places))), found)
}
close(found)
"""


def _logspline(questions):
    with tempfile.TemporaryDirectory() as folder:
        script, given, found = (Path(folder, name) for name in ("fit.R", "given", "found"))
        script.write_text(_LOGSPLINE)
        np.hstack([np.r_[len(array), array] for question in questions for array in question]).tofile(given)
        subprocess.run(
            ["Rscript", script, given, found, str(len(questions))], capture_output=True, check=True
        )
        numbers = np.fromfile(found)
    lengths = [len(array) for question in questions for array in (question.edges, question.places)]
    arrays = np.split(numbers, np.cumsum(lengths)[:-1])
    return [_checked(cdf, pdf) for cdf, pdf in zip(arrays[::2], arrays[1::2], strict=True)]


def _has_logspline():
    check = ["Rscript", "-e", "library(logspline)"]
    return bool(shutil.which("Rscript")) and subprocess.run(check, capture_output=True).returncode == 0


def estimators():
    """Each by its name, with None for one that is not installed."""
    refusals, has_kde1d = (kc.DataError, kc.NoSelectionError), installed("pyvinecopulib")
    return {
        OURS: _one_by_one(kc.estimate, refusals),
        BASELINE: _one_by_one(_auto, refusals),
        "seaborn": _one_by_one(_seaborn, np.linalg.LinAlgError),
        "kde1d": _one_by_one(_kde1d, (RuntimeError, ValueError)) if has_kde1d else None,
        "kde1d, bound at 0": _one_by_one(_bounded_kde1d, (RuntimeError, ValueError)) if has_kde1d else None,
        "logspline": _logspline if _has_logspline() else None,
    }
