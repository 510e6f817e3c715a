"""Jin (1992), Annals of Statistics 20, Tables 1 and 2. The paper used 5,000 replications."""

import math
from collections.abc import Iterator

from ..preset import Preset, Row
from .study import AdaptivePlan, AdaptiveStudy

_COLUMNS = ("density", "n", "method", "figure", "published", "ours", "our_se")


def _rows(study: AdaptiveStudy) -> Iterator[Row]:
    summary = study.summary.set_index(["law", "n", "estimator"]).to_dict("index")
    for cell in study.plan.cells:
        for estimator, published in cell.published.items():
            ours = summary.get((cell.law, cell.n, estimator), {})
            rmse, rmse_se = ours.get("rmse", math.nan), ours.get("rmse_se", math.nan)
            yield cell.law, cell.n, estimator, "RMSE", published, rmse, rmse_se


def _preset(model: str, subject: str) -> Preset[AdaptiveStudy]:
    description = f"The adaptive estimate of {subject} against its rivals, under six error laws."
    plan = AdaptivePlan(model, replications=200, seed=1)
    return Preset(f"Jin: estimating {subject}", description, plan, _rows, _COLUMNS)


PRESETS = {
    "jin-table-1": _preset("location", "a location"),
    "jin-table-2": _preset("regression", "a slope"),
}
