"""Scott and Terrell (1987), JASA 82, Tables 2 and 3. Triweight kernel, in half-widths."""

import math
from collections.abc import Iterator
from functools import partial

from ..._engine.numerics.kernels import KERNELS
from ..asymptotics import cross_validation_sd
from ..batch import mise_optimum
from ..densities import known_density
from ..preset import Preset, PublishedValue, parse_table, summary_lookup
from ..study import Plan, Study
from ..truth import truth_of

_KERNEL = KERNELS["triweight"]
# A row has the density, n, the replications and the optimal h. Then come the mean h, its SD and its
# asymptotic SD, each for bcv and then for ucv.
_TABLE_2 = """
gaussian    25 250 1.775 -     1.907 -     .6700 .0951 .4732
gaussian   100 200 1.309 1.499 1.262 .1691 .4170 .0627 .3122
gaussian   400 150  .976 1.041  .935 .0792 .2422 .0414 .2060
gaussian  1600 100  .732  .753  .683 .0372 .1862 .0273 .1359
gaussian  6400 100  .552  .561  .535 .0246 .1054 .0180 .0896
gaussian 25600 100  .416  .419  .416 .0128 .0549 .0119 .0591
"""
# The paper states its replications only for n = 1,600; the other sizes are taken to follow Table 2.
_TABLE_3 = """
cauchy                  400 150 1.012 1.230 1.056 .1292 .2538 .0300 .1492
cauchy                 1600 100  .740  .815  .751 .0547 .1448 .0198 .0984
cauchy                 6400 100  .549  .580  .551 .0263 .0862 .0130 .0649
cauchy                25600 100  .411  .418  .415 .0144 .0371 .0086 .0428
lognormal               400 150  .324  .540  .326 .1052 .0776 .0050 .0248
lognormal              1600 100  .218  .302  .212 .0331 .0402 .0033 .0163
lognormal              6400 100  .151  .184  .150 .0137 .0209 .0022 .0108
lognormal             25600 100  .107  .121  .107 .0048 .0127 .0014 .0071
scott-terrell-mixture   400 150  .612 -      .618 -     .1512 .0167 .0830
scott-terrell-mixture  1600 100  .443  .504  .434 .0374 .0749 .0110 .0548
scott-terrell-mixture  6400 100  .327  .345  .320 .0155 .0425 .0073 .0361
scott-terrell-mixture 25600 100  .245  .252  .242 .0068 .0294 .0048 .0238
"""
_NO_MINIMUM = {("gaussian", 25, "bcv"): 103 / 250}  # the share of samples, from §6.1


def _rows(table: str, study: Study) -> Iterator[PublishedValue]:
    ours = summary_lookup(study)
    half_width = _KERNEL.reach  # in standard deviations, which are our unit of h
    for density, n, replications, h, *figures in parse_table(table):
        truth = truth_of(known_density(density))
        best = mise_optimum(density, n, _KERNEL.name, is_histogram=False)
        yield PublishedValue(density, n, "", "MISE-optimal h", h, half_width * best.h)
        # The columns alternate between the two methods.
        for method, (mean, sd, asymptotic_sd) in {"bcv": figures[::2], "ucv": figures[1::2]}.items():
            cell = density, n, method
            our_asymptotic_sd = cross_validation_sd(truth, n, method, _KERNEL)
            mean_se = sd / math.sqrt(replications)
            yield PublishedValue(*cell, "mean h", mean, half_width * ours(cell, "mean"), mean_se)
            yield PublishedValue(*cell, "SD of h", sd, half_width * ours(cell, "sd"))
            yield PublishedValue(*cell, "asymptotic SD", asymptotic_sd, half_width * our_asymptotic_sd)
            if cell in _NO_MINIMUM:
                share = _NO_MINIMUM[cell]
                error = math.sqrt(share * (1 - share) / replications)
                yield PublishedValue(*cell, "no answer", share, ours(cell, "no_answer"), error)


def _preset(label: str, table: str, subject: str) -> Preset[Study]:
    densities, sizes, *_ = zip(*parse_table(table), strict=True)
    return Preset(
        f"Scott and Terrell: {label}",
        f"BCV against UCV on {subject}. Bandwidths are given as triweight half-widths, 3 times our h.",
        Plan(densities, sizes, ("bcv", "ucv"), replications=100, seed=1, kernel=_KERNEL.name),
        partial(_rows, table),
    )


PRESETS = {
    "scott-terrell-table-2": _preset("normal samples", _TABLE_2, "normal samples of 25 to 25,600"),
    "scott-terrell-table-3": _preset(
        "harder densities", _TABLE_3, "Cauchy, lognormal and mixture samples of 400 to 25,600"
    ),
}
