"""Rough CPU time of one replication, by which batches are sized and an app can cap a study."""

import math
from collections.abc import Iterable

from ..selectors.leaving_out import USUAL_NEIGHBOURS, USUAL_PARTS
from .methods import StudyMethod

# Milliseconds at n = 400 on one core of a server. The methods share the binning of a sample, so each
# figure is what one more method adds.
_USUAL = 2.0
_GAUSSIAN = {"oscv": 20, "likelihood-cv": 18, "icv": 6, "isj": 5, "silverman": 0.2, "scott": 0.2}
# A compact kernel's transform dies slowly, so a criterion that uses it sums many more terms.
_COMPACT = {"ucv": 50, "bcv": 45, "oscv": 125, "likelihood-cv": 60, "stabilized": 9}
_EACH_PART = 4.0
_EACH_NEIGHBOUR = 0.1
_BIN_RULES = {"ucv": 6, "bcv": 8, "bcv-central": 8}
_ESTIMATE = 30.0  # from 15 on a normal sample to 50 on a skewed one, whatever the kernel
_ONE_SIDED = ("oscv-left", "oscv-right", "do-validation")


def replication_seconds(n: int, methods: Iterable[StudyMethod], kernel: str) -> float:
    """The time to draw one sample of ``n``, run every method on it and measure their errors."""
    methods = list(methods)
    is_gaussian = kernel == "gaussian"
    fixed = 0.5  # milliseconds that grow only with log n
    per_thousand = 0.15  # milliseconds for each thousand values
    for method in methods:
        fixed += _milliseconds(method, is_gaussian)
        if method.name == "likelihood-cv":
            per_thousand += 1 if is_gaussian else 15
        if method.name == "feluch-koronacki":
            per_thousand += 0.05 * dict(method.options).get("neighbours", USUAL_NEIGHBOURS)
        if not method.has_width:
            per_thousand += 0.05
    # The search for the sample's own best width is made once for each kind of method.
    search = 0
    if any(method.is_histogram for method in methods):
        search += 12
    if any(not method.is_histogram for method in methods):
        search += 5 if is_gaussian else 10
    growth = 1 + math.log10(max(n / 400, 1)) / 4
    return ((fixed + search) * growth + per_thousand * n / 1000) / 1000


def _milliseconds(method: StudyMethod, is_gaussian: bool) -> float:
    if not method.has_width:
        return _ESTIMATE
    if method.is_histogram:
        return _BIN_RULES.get(method.name, 1)
    name = "oscv" if method.name in _ONE_SIDED else method.name
    options = dict(method.options)
    if name == "partitioned-cv":
        return _EACH_PART * options.get("parts", USUAL_PARTS)
    if name == "feluch-koronacki":
        return 2 * _USUAL + _EACH_NEIGHBOUR * options.get("neighbours", USUAL_NEIGHBOURS)
    table = _GAUSSIAN if is_gaussian else _GAUSSIAN | _COMPACT
    return table.get(name, _USUAL)
