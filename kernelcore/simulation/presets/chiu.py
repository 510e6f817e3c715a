"""Chiu (1991), Annals of Statistics 19, Tables 1 to 5. Gaussian kernel, 200 replications."""

import math
from collections.abc import Iterator
from functools import partial

from ..._engine.numerics.kernels import GAUSSIAN
from ..asymptotics import cross_validation_sd, stabilized_sd
from ..batch import mise_optimum
from ..densities import known_density
from ..preset import Preset, PublishedValue, parse_table, summary_lookup
from ..study import Plan, Study
from ..truth import truth_of

_REPLICATIONS = 200
# A row has the density, n and the method, and the mean and SD of h. Then come E(h − optimum)², the mean
# ISE and the mean Λ, each followed by its standard error.
_TABLE_1 = """
gaussian   25 ucv            0.632 0.246 6.10e-2 0.47e-2 3.00e-2 0.24e-2 -     -
gaussian   25 stabilized:c=1 0.680 0.161 3.08e-2 0.30e-2 2.07e-2 0.11e-2 2.597 0.069
gaussian   25 stabilized:c=2 0.682 0.144 2.58e-2 0.26e-2 1.96e-2 0.11e-2 2.099 0.042
gaussian   25 stabilized     0.690 0.132 2.40e-2 0.25e-2 1.90e-2 0.10e-2 1.871 0.028
gaussian   25 chiu-adjusted  0.723 0.126 2.86e-2 0.24e-2 1.91e-2 0.10e-2 -     -
gaussian   25 chiu-plugin    0.624 0.129 1.68e-2 0.21e-2 1.89e-2 0.11e-2 -     -
gaussian  100 ucv            0.432 0.144 2.09e-2 0.22e-2 1.03e-2 0.08e-2 -     -
gaussian  100 stabilized:c=1 0.454 0.070 4.90e-3 0.56e-3 7.01e-3 0.35e-3 3.025 0.077
gaussian  100 stabilized:c=2 0.461 0.059 3.72e-3 0.36e-3 6.71e-3 0.33e-3 2.512 0.040
gaussian  100 stabilized     0.464 0.054 3.27e-3 0.33e-3 6.62e-3 0.33e-3 2.286 0.030
gaussian  100 chiu-adjusted  0.473 0.051 3.41e-3 0.31e-3 6.58e-3 0.32e-3 -     -
gaussian  100 chiu-plugin    0.435 0.055 3.09e-3 0.41e-3 6.65e-3 0.34e-3 -     -
gaussian  400 ucv            0.319 0.090 8.20e-3 0.98e-3 3.32e-3 0.20e-3 -     -
gaussian  400 stabilized:c=1 0.333 0.027 7.16e-4 1.10e-4 2.46e-3 0.11e-3 3.222 0.062
gaussian  400 stabilized:c=2 0.335 0.021 4.76e-4 0.56e-4 2.42e-3 0.11e-3 2.770 0.032
gaussian  400 stabilized     0.336 0.020 4.24e-4 0.37e-4 2.41e-3 0.11e-3 2.589 0.018
gaussian  400 chiu-adjusted  0.338 0.019 4.38e-4 0.38e-4 2.41e-3 0.11e-3 -     -
gaussian  400 chiu-plugin    0.324 0.020 4.40e-4 0.40e-4 2.41e-3 0.11e-3 -     -
gaussian 1600 ucv            0.240 0.055 3.03e-3 0.47e-3 9.56e-4 0.56e-4 -     -
gaussian 1600 stabilized:c=1 0.245 0.011 1.29e-4 0.27e-4 7.49e-4 0.32e-4 3.616 0.075
gaussian 1600 stabilized:c=2 0.247 0.008 6.47e-5 0.66e-5 7.43e-4 0.32e-4 3.091 0.028
gaussian 1600 stabilized     0.247 0.008 6.29e-5 0.74e-5 7.42e-4 0.32e-4 2.931 0.021
gaussian 1600 chiu-adjusted  0.247 0.008 5.77e-5 0.54e-5 7.42e-4 0.32e-4 -     -
gaussian 1600 chiu-plugin    0.241 0.008 9.98e-5 1.14e-5 7.44e-4 0.32e-4 -     -
"""
_TABLE_3 = """
chi2-4  100 ucv            0.264 0.083 6.84e-3 0.65e-3 1.68e-2 0.08e-2 -     -
chi2-4  100 stabilized:c=1 0.293 0.048 3.40e-3 0.28e-3 1.36e-2 0.04e-2 4.781 0.089
chi2-4  100 stabilized:c=2 0.298 0.046 3.67e-3 0.31e-3 1.37e-2 0.04e-2 4.063 0.057
chi2-4  100 stabilized     0.308 0.048 4.66e-3 0.38e-3 1.39e-2 0.04e-2 3.633 0.050
chi2-4  100 chiu-adjusted  0.319 0.047 5.86e-3 0.44e-3 1.41e-2 0.04e-2 -     -
chi2-4  100 chiu-plugin    0.282 0.046 2.66e-3 0.24e-3 1.35e-2 0.04e-2 -     -
chi2-8  100 ucv            0.352 0.107 1.15e-2 0.12e-2 1.10e-2 0.08e-2 -     -
chi2-8  100 stabilized:c=1 0.372 0.061 3.96e-3 0.44e-3 8.25e-3 0.41e-3 3.747 0.083
chi2-8  100 stabilized:c=2 0.379 0.051 3.18e-3 0.28e-3 7.89e-3 0.38e-3 3.111 0.048
chi2-8  100 stabilized     0.383 0.049 3.17e-3 0.27e-3 7.83e-3 0.37e-3 2.834 0.036
chi2-8  100 chiu-adjusted  0.394 0.047 3.70e-3 0.30e-3 7.87e-3 0.37e-3 -     -
chi2-8  100 chiu-plugin    0.355 0.049 2.37e-3 0.23e-3 7.77e-3 0.37e-3 -     -
chi2-12 100 ucv            0.405 0.101 1.06e-2 0.10e-2 8.94e-3 0.49e-3 -     -
chi2-12 100 stabilized:c=1 0.409 0.055 3.51e-3 0.31e-3 7.51e-3 0.37e-3 3.290 0.047
chi2-12 100 stabilized:c=2 0.407 0.052 3.21e-3 0.30e-3 7.45e-3 0.37e-3 2.869 0.046
chi2-12 100 stabilized     0.412 0.048 2.99e-3 0.28e-3 7.35e-3 0.36e-3 2.604 0.033
chi2-12 100 chiu-adjusted  0.422 0.046 3.39e-3 0.30e-3 7.36e-3 0.35e-3 -     -
chi2-12 100 chiu-plugin    0.384 0.048 2.35e-3 0.30e-3 7.31e-3 0.36e-3 -     -
"""
_TABLE_4 = """
chi2-4  400 ucv            0.165 0.046 2.17e-3 0.24e-3 6.33e-3 0.27e-3 -     -
chi2-4  400 stabilized:c=1 0.190 0.026 0.94e-3 0.08e-3 5.35e-3 0.18e-3 6.492 0.129
chi2-4  400 stabilized:c=2 0.196 0.024 1.08e-3 0.09e-3 5.37e-3 0.18e-3 5.550 0.080
chi2-4  400 stabilized     0.200 0.023 1.24e-3 0.11e-3 5.38e-3 0.18e-3 5.082 0.065
chi2-4  400 chiu-adjusted  0.204 0.022 1.45e-3 0.12e-3 5.42e-3 0.18e-3 -     -
chi2-4  400 chiu-plugin    0.186 0.024 0.78e-3 0.08e-3 5.29e-3 0.18e-3 -     -
chi2-8  400 ucv            0.256 0.056 3.18e-3 0.39e-3 3.40e-3 0.16e-3 -     -
chi2-8  400 stabilized:c=1 0.261 0.026 6.74e-4 0.76e-4 2.91e-3 0.12e-3 4.494 0.084
chi2-8  400 stabilized:c=2 0.264 0.021 5.25e-4 0.56e-4 2.87e-3 0.12e-3 3.847 0.046
chi2-8  400 stabilized     0.266 0.021 5.40e-4 0.29e-4 2.87e-3 0.12e-3 3.567 0.037
chi2-8  400 chiu-adjusted  0.270 0.020 5.83e-4 0.54e-4 2.87e-3 0.12e-3 -     -
chi2-8  400 chiu-plugin    0.252 0.022 4.94e-4 0.64e-4 2.87e-3 0.12e-3 -     -
chi2-12 400 ucv            0.278 0.067 4.57e-3 0.62e-3 3.31e-3 0.21e-3 -     -
chi2-12 400 stabilized:c=1 0.284 0.026 6.66e-4 0.71e-4 2.60e-3 0.11e-3 4.052 0.076
chi2-12 400 stabilized:c=2 0.285 0.024 5.64e-4 0.62e-4 2.57e-3 0.11e-3 3.494 0.048
chi2-12 400 stabilized     0.287 0.022 5.01e-4 0.55e-4 2.56e-3 0.11e-3 3.253 0.035
chi2-12 400 chiu-adjusted  0.290 0.021 4.88e-4 0.45e-4 2.55e-3 0.11e-3 -     -
chi2-12 400 chiu-plugin    0.273 0.023 6.36e-4 0.89e-4 2.57e-3 0.11e-3 -     -
"""
# A row has the density and n, the MISE-optimal h, the AMISE-optimal h, the minimum MISE, and the
# asymptotic SDs of ucv and of stabilized.
_TABLE_2 = """
gaussian   25 0.610 0.556 1.37e-2 0.198 0.147
gaussian  100 0.445 0.422 5.41e-3 0.131 0.056
gaussian  400 0.330 0.320 2.02e-3 0.086 0.021
gaussian 1600 0.247 0.242 7.25e-4 0.057 0.008
"""
_TABLE_5 = """
chi2-4  100 0.259 -     1.19e-2 -     -
chi2-8  100 0.355 0.309 7.40e-3 0.051 -
chi2-12 100 0.386 0.353 6.56e-3 0.076 0.047
chi2-4  400 0.173 -     4.71e-3 -     -
chi2-8  400 0.256 0.234 2.78e-3 0.034 -
chi2-12 400 0.283 0.267 2.45e-3 0.050 0.018
"""


def _simulated_rows(table: str, study: Study) -> Iterator[PublishedValue]:
    ours = summary_lookup(study)
    cutoffs = study.runs.groupby(["density", "n", "method"])["cutoff"].mean().to_dict()
    for density, n, method, mean, sd, mse, mse_se, ise, ise_se, cutoff, cutoff_se in parse_table(table):
        cell = density, n, method
        yield PublishedValue(*cell, "mean h", mean, ours(cell, "mean"), sd / math.sqrt(_REPLICATIONS))
        yield PublishedValue(*cell, "SD of h", sd, ours(cell, "sd"))
        yield PublishedValue(*cell, "MSE of h", mse, ours(cell, "mse"), mse_se)
        yield PublishedValue(*cell, "mean ISE", ise, ours(cell, "mean_ise"), ise_se)
        if not math.isnan(cutoff):
            yield PublishedValue(*cell, "mean Λ", cutoff, cutoffs.get(cell, math.nan), cutoff_se)


def _exact_rows(table: str, study: Study) -> Iterator[PublishedValue]:
    """These values are integrals, so they do not depend on the study's samples."""
    for density, n, h, asymptotic_h, mise, ucv_sd, chiu_sd in parse_table(table):
        truth = truth_of(known_density(density))
        best = mise_optimum(density, n, "gaussian", is_histogram=False)
        yield PublishedValue(density, n, "", "MISE-optimal h", h, best.h)
        yield PublishedValue(density, n, "", "least MISE", mise, best.value)
        if not math.isnan(asymptotic_h):
            our_h, our_sd = truth.amise_optimum(n) or math.nan, cross_validation_sd(truth, n, "ucv", GAUSSIAN)
            yield PublishedValue(density, n, "", "AMISE-optimal h", asymptotic_h, our_h)
            yield PublishedValue(density, n, "ucv", "asymptotic SD", ucv_sd, our_sd)
        if not math.isnan(chiu_sd):
            yield PublishedValue(density, n, "stabilized", "asymptotic SD", chiu_sd, stabilized_sd(truth, n))


def _simulated_preset(label: str, table: str, description: str) -> Preset[Study]:
    densities, sizes, methods, *_ = zip(*parse_table(table), strict=True)
    plan = Plan(densities, sizes, methods, _REPLICATIONS, seed=1)
    return Preset(f"Chiu: {label}", description, plan, partial(_simulated_rows, table))


def _exact_preset(label: str, table: str, subject: str) -> Preset[Study]:
    densities, sizes, *_ = zip(*parse_table(table), strict=True)
    plan = Plan(densities, sizes, ("ucv", "stabilized"), _REPLICATIONS, seed=1)
    description = (
        f"Optimal bandwidths, least MISE and asymptotic SDs for {subject}. "
        "These need no simulation; running the study shows the actual spread of h."
    )
    return Preset(f"Chiu: {label}", description, plan, partial(_exact_rows, table))


_COMPARISON = "UCV against Chiu's selectors"
PRESETS = {
    "chiu-table-1": _simulated_preset(
        "normal samples", _TABLE_1, f"{_COMPARISON} on normal samples of 25 to 1,600."
    ),
    "chiu-table-2": _exact_preset("exact, normal", _TABLE_2, "the normal density"),
    "chiu-table-3": _simulated_preset(
        "skewed samples of 100", _TABLE_3, f"{_COMPARISON} on three χ² densities, n = 100."
    ),
    "chiu-table-4": _simulated_preset(
        "skewed samples of 400", _TABLE_4, f"{_COMPARISON} on three χ² densities, n = 400."
    ),
    "chiu-table-5": _exact_preset("exact, skewed", _TABLE_5, "three χ² densities"),
}
