"""Wand (1997), The American Statistician 51, §5.1. The paper has plots, but no tables."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..preset import Preset, Row, summary_lookup
from ..study import Plan, Study

_DENSITIES = ("gaussian", "strongly-skewed", "kurtotic", "bimodal")
# The paper's finding for each rule, at n = 500 and at n = 50.
_FINDINGS_AT_500 = {
    "hist:scott": "With no stages, the most biased of the three.",
    "hist:wand-1": "One stage lessens the bias, and may add variance.",
    "hist:wand": "Two stages come closest to the optimum overall.",
    "hist:sturges": "S-PLUS's default, a rounded Sturges width, is always too wide.",
}
_FINDINGS_AT_50 = {
    "hist:scott": "",
    "hist:wand-1": "The staged rules still do well in small samples.",
    "hist:wand": "The staged rules still do well in small samples.",
    "hist:sturges": "",
}


def _rows(n: int, findings: dict[str, str], study: Study) -> Iterator[Row]:
    ours = summary_lookup(study)
    logs = study.runs.assign(log=np.log10(study.runs["h"])).groupby(["density", "n", "method"])["log"]
    means = logs.mean().to_dict()
    sds = logs.std().to_dict()
    for density in _DENSITIES:
        for method, finding in findings.items():
            cell = density, n, method
            bias = means.get(cell, math.nan) - math.log10(ours(cell, "optimal_h"))
            yield *cell, bias, sds.get(cell, math.nan), finding


def _preset(n: int, findings: dict[str, str]) -> Preset[Study]:
    return Preset(
        f"Wand: bin widths for samples of {n}",
        f"Bin widths with 0, 1 and 2 stages, and Sturges's, on four densities at n = {n}. The paper only "
        "plots log₁₀(width/optimum), so its findings are shown beside our mean and SD of that log ratio.",
        Plan(_DENSITIES, n, findings, replications=500, seed=1),
        partial(_rows, n, findings),
        ("density", "n", "method", "mean log ratio", "SD of log ratio", "finding"),
    )


PRESETS = {"wand-figure-1": _preset(500, _FINDINGS_AT_500), "wand-figure-2": _preset(50, _FINDINGS_AT_50)}
