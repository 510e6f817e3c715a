"""An adaptive estimate and the classical ones, on a table or on simulated errors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._base.notes import Note
from .._engine.numerics.kernels import GAUSSIAN
from ..adaptive import (
    ERROR_LAWS,
    AdaptiveLocation,
    AdaptiveRegression,
    draw_design,
    location_rivals,
    regression_rivals,
)
from ..adaptive.estimators import fit_location, fit_regression
from ..adaptive.results import format_to_precision
from ..estimates.curves import curve
from ..sample import prepare
from ..selectors import choose
from ..simulation import known_density
from ..tables import Table
from .caveats import notes_on_independence
from .dataset import Dataset

Fit = AdaptiveLocation | AdaptiveRegression
_MOST_COUNTED = 2_000_000  # rows, once each is repeated by its count
_SPARSE = 0.002  # of the peak; where the density is lower, a kernel estimate of the score is all noise


class IntervalEstimate(NamedTuple):
    """One estimator's value for one ``term``, with its 95% interval from ``low`` to ``high``."""

    term: str
    estimator: str
    value: float
    standard_error: float
    low: float
    high: float

    @property
    def interval(self) -> str:
        """The interval as text, to the digits that the standard error warrants."""
        low = format_to_precision(self.low, self.standard_error)
        high = format_to_precision(self.high, self.standard_error)
        return f"{low} to {high}"


@dataclass(frozen=True, eq=False)
class Problem:
    """A regression of ``y`` or, with no ``predictors``, its location. ``truth`` is any known answer."""

    name: str
    y: Any
    predictors: dict[str, Any]
    score: Callable[[Floats], Floats] | None = None
    truth: float | None = None
    notes: tuple[Note, ...] = ()  # on what the estimates cannot allow for


def simulated_problem(law: str, n: int, seed: int, regression: bool) -> Problem:
    """A centre of 0, or a slope of 1 on a predictor that is 0 or 1."""
    errors = ERROR_LAWS[law]
    rng = np.random.default_rng(seed)
    y = errors.draw(n, rng)
    if not regression:
        return Problem("y", y, {}, errors.score, 0.0 if errors.symmetric else None)
    x = draw_design(n, rng)
    return Problem("y", y + x, {"x": x}, errors.score, 1.0)


def default_predictors(table: Table, response: str, *taken: str | None) -> tuple[str, ...]:
    """The numeric columns other than the response, leading row numbers, counts and those ``taken``."""
    first = table.measurements.index(table.default_column) if table.default_column else 0
    return tuple(
        name
        for name in table.measurements[first:]
        if name not in (response, table.counts_column, *taken) and table.frame[name].dtype.kind in "iuf"
    )


def loaded_problem(dataset: Dataset, predictors: Sequence[str] | None) -> Problem:
    """The column as read, with its filter and counts. ``predictors`` is None for a location."""
    recipe = dataset.recipe
    assert recipe is not None
    dataset.require_plain_tools()
    if recipe.period:
        raise DataError("Adaptive estimates have no circular form. Take off the period, or try an example.")
    table = recipe.table
    notes = notes_on_independence(dataset, "All these estimates", "their standard errors")
    if predictors is not None and (table is None or not predictors):
        raise DataError(
            "A regression needs a predictor. Load a table with two or more numeric columns, or "
            "try an example."
        )
    if table is None:
        density = known_density(recipe.density)
        y = density.draw(recipe.n, recipe.seed, recipe.replication, recipe.rounding)
        return Problem("x", y, {}, lambda at: _log_slope(at, density.pdf(at)), notes=notes)
    if recipe.weights:
        raise DataError(
            "Adaptive estimates take no sampling weights; set the weights to none in the sidebar."
        )
    rows = recipe.row_numbers
    if recipe.counts:
        counts = table.column(recipe.counts).iloc[rows].fillna(0).to_numpy(dtype=float)
        if counts.sum() > _MOST_COUNTED:
            raise DataError(
                f"The counts add up to over {_MOST_COUNTED:,}, too many for an adaptive estimate here."
            )
        rows = np.repeat(rows, np.rint(counts).astype(np.intp))
    columns = {name: table.column(name).iloc[rows] for name in predictors or ()}
    return Problem(dataset.name, table.column(dataset.name).iloc[rows], columns, notes=notes)


class AdaptiveComparison:
    """The adaptive ``fit`` to a problem. ``estimates`` has each term by every estimator, that one first."""

    def __init__(
        self, problem: Problem, knots: int | None = None, placement: str = "quantiles", steps: int = 1
    ) -> None:
        self.problem = problem
        self.fit: Fit
        if problem.predictors:
            line = fit_regression(problem.predictors, problem.y, knots, placement, steps)
            self.fit = line
            lines: dict[str, Any] = {"Adaptive": line, **regression_rivals(problem.predictors, problem.y)}
            self.centre = line.intercept
            self.estimates = [
                IntervalEstimate(
                    term, label, fit.slopes[index], fit.standard_errors[index], *fit.intervals[index]
                )
                for index, term in enumerate(line.names)
                for label, fit in lines.items()
            ]
        else:
            centre = fit_location(problem.y, knots, placement, steps)
            self.fit = centre
            centres: dict[str, Any] = {"Adaptive": centre, **location_rivals(problem.y)}
            self.centre = centre.estimate
            self.estimates = [
                IntervalEstimate(problem.name, label, fit.estimate, fit.standard_error, *fit.interval)
                for label, fit in centres.items()
            ]

    @property
    def notes(self) -> tuple[Note, ...]:
        """The notes on the problem, and then those on the fit."""
        return (*self.problem.notes, *self.fit.notes)

    @property
    def intercept(self) -> str:
        """A regression's intercept as text, to about the precision of the fitted values."""
        return format_to_precision(self.centre, (self.fit.n * self.fit.information) ** -0.5)

    @property
    def true_score(self) -> Callable[[Floats], Floats] | None:
        """f′/f as a function of the residuals, if the errors' density is known."""
        score = self.problem.score
        return None if score is None else lambda residuals: score(residuals + self.centre)


def kernel_score(residuals: Floats, window: tuple[float, float]) -> tuple[Floats, Floats]:
    """f̂′/f̂ of the residuals, or NaN where they are sparse."""
    sample = prepare(residuals)
    # A slope needs more smoothing than a density: h shrinks as n^(−1/7), not n^(−1/5).
    h = choose(sample, "auto", GAUSSIAN).value * sample.n ** (1 / 5 - 1 / 7)
    x, y = curve(sample, h, GAUSSIAN, window)
    return x, _log_slope(x, np.where(y > _SPARSE * y.max(), y, 0))


def _log_slope(x: Floats, y: Floats) -> Floats:
    """The slope of ln y, which is NaN where y is 0."""
    return np.asarray(np.gradient(np.log(np.where(y > 0, y, np.nan)), x))
