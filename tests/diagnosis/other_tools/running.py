"""Run code in the real tools, and read what they drew."""

import json
import os
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib import pyplot

matplotlib.use("Agg")

# Each case gets its own ``plot`` and ``hist``, which draw as usual and keep what they drew.
_R_PRELUDE = r"""
library(ggplot2)
pdf(NULL)
# ggplot2 does not report its bandwidth, but gets it from this function.
registerS3method("density", "default", function(x, ...) {
  estimate <- stats::density.default(x, ...)
  last_bw <<- estimate$bw
  estimate
}, envir = asNamespace("stats"))
of_histogram <- function(h) list(x = h$mids, y = h$density, widths = diff(h$breaks))
run <- function(data, code) {
  drawn <- NULL
  logged <- FALSE
  tools <- list(
    plot = function(x, ...) {
      base::plot(x, ...)
      logged <<- par("xlog")
      drawn <<- if (inherits(x, "histogram")) of_histogram(x)
        else if (inherits(x, "density")) x[c("x", "y")] else list(x = x, y = ..1)
    },
    hist = function(...) {
      bars <- graphics::hist(...)
      drawn <<- of_histogram(bars)
      bars
    }
  )
  given <- list2env(data, parent = list2env(tools))
  last_bw <<- NULL
  value <- eval(parse(text = code), given)
  stopifnot(identical(given$x, data$x), identical(given$w, data$w))
  if (inherits(value, "ggplot")) {
    built <- ggplot_build(value)
    layer <- built$data[[1]]
    logged <- built$layout$panel_scales_x[[1]]$trans$name == "log-10"
    drawn <- list(x = if (logged) 10^layer$x else layer$x, y = layer$y, widths = layer$xmax - layer$xmin)
  }
  c(drawn, list(bandwidth = last_bw, logged = as.numeric(logged)))
}
report <- function(data, code) {
  result <- tryCatch(suppressWarnings(suppressMessages(run(data, code))), error = conditionMessage)
  if (is.character(result)) return(cat(encodeString(gsub("[^ -~]", " ", result), quote = '"'), "\n"))
  numbers <- sapply(result, function(part) paste(sprintf("%.17g", as.numeric(part)), collapse = ","))
  cat("{", paste0('"', names(result), '": [', gsub("NA", "NaN", numbers), "]", collapse = ","), "}\n")
}
"""


class Drawn(NamedTuple):
    """A curve's points, or the centres, heights and ``widths`` of bars."""

    x: np.ndarray
    y: np.ndarray
    widths: np.ndarray
    logged: bool
    bandwidth: float | None = None


class Refused(Exception):
    """R stopped with an error."""


def in_python(code, x, w=None):
    pyplot.close("all")
    names = {"x": x, "w": w}
    exec(code, names)
    assert names["x"] is x
    assert names["w"] is w
    ax = pyplot.gca()
    logged = ax.get_xscale() == "log"
    if ax.lines:
        return Drawn(*ax.lines[0].get_xydata().T, np.empty(0), logged)
    bars = [(bar.get_center()[0], bar.get_height(), bar.get_width()) for bar in ax.patches]
    return Drawn(*np.array(bars, dtype=float).T, logged)


def quietly_in_python(code, x, w=None):
    """For a user's own call, of which a tool may well complain."""
    with warnings.catch_warnings(action="ignore"):
        return in_python(code, x, w)


def in_r(cases):
    """Run each (column, code) in one process. The result maps each to its `Drawn`, or to a `Refused`."""
    cases = list(dict.fromkeys(cases))
    lines, names = [_R_PRELUDE], {}
    for column, code in cases:
        if column not in names:
            names[column] = f"data{len(names)}"
            lines.append(f"{names[column]} <- local({{{column.in_r}\nlist(x = x, w = w)}})")
        lines.append(f"report({names[column]}, {json.dumps(code)})")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "cases.R")
        script.write_text("\n".join(lines), encoding="utf-8")
        english = os.environ | {"LANGUAGE": "en"}
        done = subprocess.run(["Rscript", script], capture_output=True, text=True, check=True, env=english)
    return dict(zip(cases, map(_read, done.stdout.splitlines()), strict=True))


def _read(line):
    result = json.loads(line)
    if isinstance(result, str):
        return Refused(result)
    x, y, widths = (np.array(result.get(part, []), dtype=float) for part in ("x", "y", "widths"))
    return Drawn(x, y, widths, bool(result["logged"][0]), next(iter(result["bandwidth"]), None))
