"""Rough CPU time of one replication, by which batches are sized and an app can cap a study."""

import math
from collections.abc import Iterable

from .methods import StudyMethod

# Milliseconds at n = 400 on one core of a server. Samples share their tiers, so these are increments.
_USUAL = 2.0
_GAUSSIAN = {"oscv": 20, "likelihood-cv": 18, "icv": 6, "isj": 5, "silverman": 0.2, "scott": 0.2}
# A compact kernel's transform dies slowly, so a criterion that uses it sums many more terms.
_COMPACT = {"ucv": 50, "bcv": 45, "oscv": 125, "likelihood-cv": 60, "stabilized": 9}
_BIN_RULES = {"ucv": 6, "bcv": 8, "bcv-central": 8}
_ONE_SIDED = ("oscv-left", "oscv-right", "do-validation")


def replication_seconds(n: int, methods: Iterable[StudyMethod], kernel: str) -> float:
    table = _GAUSSIAN if kernel == "gaussian" else _GAUSSIAN | _COMPACT
    kinds, fixed, per_thousand = set(), 0.5, 0.15
    for method in methods:
        kinds.add(method.is_histogram)
        name = "oscv" if method.name in _ONE_SIDED else method.name
        fixed += _BIN_RULES.get(name, 1) if method.is_histogram else table.get(name, _USUAL)
        if name == "likelihood-cv":
            per_thousand += 1 if kernel == "gaussian" else 15
    # The search for the sample's own best width.
    fixed += sum(12 if is_histogram else 5 if kernel == "gaussian" else 10 for is_histogram in kinds)
    return (fixed * (1 + math.log10(max(n / 400, 1)) / 4) + per_thousand * n / 1000) / 1000
