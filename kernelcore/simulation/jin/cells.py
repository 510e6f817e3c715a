"""The rows of Jin's Tables 1 and 2, and one replication of a row."""

import zlib
from dataclasses import dataclass, field
from math import inf
from typing import Literal

import numpy as np

from ..._base.arrays import Floats
from ...adaptive.estimators import fit_location, fit_regression
from ...adaptive.laws import ERROR_LAWS, draw_design
from ...adaptive.rivals import LOCATION_RIVALS, REGRESSION_RIVALS, location_rivals, regression_rivals


@dataclass(frozen=True)
class Cell:
    """A row of a table: ``n`` errors from ``ERROR_LAWS[law]``, and the ``published`` RMSE by estimator."""

    model: Literal["location", "regression"]
    law: str
    n: int
    published: dict[str, float] = field(compare=False)


# For each error law and n: the rivals' published RMSEs, in order, and then the adaptive estimate's.
_TABLE_1 = {
    ("normal", 40): (0.154, 0.188, 0.157, 0.158, 0.161),
    ("normal", 100): (0.100, 0.121, 0.102, 0.101, 0.101),
    ("cauchy", 40): (inf, 0.254, 0.391, 0.255, 0.250),
    ("cauchy", 100): (inf, 0.159, 0.228, 0.154, 0.150),
    ("t3", 40): (0.156, 0.119, 0.117, 0.114, 0.118),
    ("t3", 100): (0.100, 0.078, 0.074, 0.073, 0.074),
    ("beta", 40): (0.162, 0.233, 0.180, 0.171, 0.160),
    ("beta", 100): (0.101, 0.147, 0.113, 0.104, 0.096),
    ("bimodal", 40): (0.158, 0.552, 0.187, 0.320, 0.306),
    ("bimodal", 100): (0.100, 0.478, 0.119, 0.166, 0.101),
    ("contaminated", 40): (0.158, 0.069, 0.065, 0.059, 0.064),
    ("contaminated", 100): (0.099, 0.045, 0.040, 0.037, 0.040),
}
_TABLE_2 = {
    ("normal", 50): (0.287, 0.357, 0.30, 0.294),
    ("normal", 100): (0.200, 0.251, 0.21, 0.203),
    ("t3", 50): (0.279, 0.224, 0.21, 0.228),
    ("t3", 100): (0.200, 0.159, 0.15, 0.155),
    ("beta", 50): (0.284, 0.423, 0.34, 0.296),  # least squares as repeated in Table 3
    ("beta", 100): (0.200, 0.299, 0.23, 0.213),
    ("bimodal", 50): (0.285, 0.871, 0.39, 0.217),
    ("bimodal", 100): (0.204, 0.775, 0.28, 0.155),
    ("contaminated", 50): (0.283, 0.133, 0.14, 0.172),
    ("contaminated", 100): (0.198, 0.091, 0.10, 0.096),
    ("lognormal", 50): (0.288, 0.173, 0.16, 0.102),
    ("lognormal", 100): (0.201, 0.119, 0.11, 0.059),
}

CELLS: tuple[Cell, ...] = (
    *(
        Cell("location", law, n, dict(zip((*LOCATION_RIVALS, "adaptive"), row, strict=True)))
        for (law, n), row in _TABLE_1.items()
    ),
    *(
        Cell("regression", law, n, dict(zip((*REGRESSION_RIVALS, "adaptive"), row, strict=True)))
        for (law, n), row in _TABLE_2.items()
    ),
)


def draw(cell: Cell, seed: int, index: int) -> tuple[Floats, Floats]:
    """The predictor and response of one replication. The location model ignores the predictor.

    The true location and slope are 0, which loses nothing because every estimator is equivariant.
    """
    name_as_number = zlib.crc32(f"{cell.model} {cell.law}".encode())
    rng = np.random.default_rng([seed, index, cell.n, name_as_number])
    x = draw_design(cell.n, rng)
    y = ERROR_LAWS[cell.law].draw(cell.n, rng)
    return x, y


def replicate(cell: Cell, seed: int, index: int) -> dict[str, float]:
    """Each estimate minus the truth on one simulated sample, with the keys of ``cell.published``."""
    x, y = draw(cell, seed, index)
    if cell.model == "location":
        errors = {name: rival.estimate for name, rival in location_rivals(y).items()}
        return errors | {"adaptive": fit_location(y).estimate}
    errors = {name: float(rival.slopes[0]) for name, rival in regression_rivals(x, y).items()}
    return errors | {"adaptive": float(fit_regression(x, y).slopes[0])}
