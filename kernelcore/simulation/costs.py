"""The approximate CPU time of one replication, used to size batches and to limit a study in the app."""

import math
from collections.abc import Iterable

from ..selectors.leaving_out import DEFAULT_NEIGHBOURS, DEFAULT_PARTS
from .methods import StudyMethod

# Rough timings in milliseconds, at n = 400 on one server core. The methods share the binning of a sample,
# so each figure is the time that one more method adds. The numbers in the functions are such timings too.
_DEFAULT_MS = 2.0
_GAUSSIAN_MS = {"oscv": 20, "likelihood-cv": 18, "icv": 6, "isj": 5, "silverman": 0.2, "scott": 0.2}
# A compact kernel's Fourier transform decays slowly, so a criterion that uses it sums many more terms.
_COMPACT_MS = {"ucv": 50, "bcv": 45, "oscv": 125, "likelihood-cv": 60, "stabilized": 9}
_MS_PER_PART, _MS_PER_NEIGHBOUR = 4.0, 0.1
_BIN_RULE_MS = {"ucv": 6, "bcv": 8, "bcv-central": 8}
_ESTIMATE_MS = 30.0  # from 15 on a normal sample to 50 on a skewed one, whatever the kernel
_OSCV_ALIASES = ("oscv-left", "oscv-right", "do-validation")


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
            per_thousand += 0.05 * dict(method.options).get("neighbours", DEFAULT_NEIGHBOURS)
        if not method.has_width:
            per_thousand += 0.05
    # The ISE is minimised once for all the bin-width rules, and once for all the selectors.
    search = 12 if any(method.is_histogram for method in methods) else 0
    if any(not method.is_histogram for method in methods):
        search += 5 if is_gaussian else 10
    growth = 1 + math.log10(max(n / 400, 1)) / 4
    return ((fixed + search) * growth + per_thousand * n / 1000) / 1000


def _milliseconds(method: StudyMethod, is_gaussian: bool) -> float:
    if not method.has_width:
        return _ESTIMATE_MS
    if method.is_histogram:
        return _BIN_RULE_MS.get(method.name, 1)
    name = "oscv" if method.name in _OSCV_ALIASES else method.name
    options = dict(method.options)
    if name == "partitioned-cv":
        return _MS_PER_PART * options.get("parts", DEFAULT_PARTS)
    if name == "feluch-koronacki":
        return 2 * _DEFAULT_MS + _MS_PER_NEIGHBOUR * options.get("neighbours", DEFAULT_NEIGHBOURS)
    table = _GAUSSIAN_MS if is_gaussian else _GAUSSIAN_MS | _COMPACT_MS
    return table.get(name, _DEFAULT_MS)
