"""Jin (1992), Annals of Statistics 20, Tables 1 and 2. The paper used 5,000 replications."""

import math
from collections.abc import Iterator

from ..adaptive import AdaptivePlan, AdaptiveStudy
from .preset import Preset


def _rows(study: AdaptiveStudy) -> Iterator[tuple[object, ...]]:
    summary = study.summary.set_index(["law", "n", "estimator"]).to_dict("index")
    for cell in study.plan.cells:
        for estimator, published in cell.published.items():
            ours = summary.get((cell.law, cell.n, estimator), {})
            figures = published, ours.get("rmse", math.nan), ours.get("rmse_se", math.nan)
            yield cell.law, cell.n, estimator, "RMSE", *figures


def _preset(number: int, model: str, subject: str) -> Preset:
    description = f"The adaptive estimate of {subject} against its rivals, under six error laws."
    columns = ("density", "n", "method", "figure", "published", "ours", "our_se")
    return Preset(f"Jin, Table {number}", description, AdaptivePlan(model, 200, seed=1), _rows, columns)


PRESETS = {
    "jin-table-1": _preset(1, "location", "a location"),
    "jin-table-2": _preset(2, "regression", "a slope"),
}
