"""Estimate a centre, or a regression's slopes, from the errors' own estimated score."""

import argparse
from itertools import groupby

from .._base.errors import DataError
from .._base.notes import Note
from .._engine.inputs.columns import Axis
from .._engine.inputs.positions import position
from ..adaptive import PLACEMENTS
from ..adaptive.results import with_error
from ..model.adaptive import Comparison, loaded_problem
from ..tables.samples import table_notes
from . import data
from .output import as_records, say, say_json, say_notes


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_file_options(parser)
    parser.add_argument(
        "--predictor", action="append", metavar="COLUMN", help="regress --column on it; repeat for more"
    )
    parser.add_argument(
        "--knots", type=int, help="the number of interior knots (default: chosen from the data)"
    )
    parser.add_argument(
        "--placement", default="quantiles", choices=PLACEMENTS, help="how the knots are placed"
    )
    parser.add_argument(
        "--steps", type=int, default=1, help="how many steps to take from the start (default: 1)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    dataset = data.load(options)
    table = dataset.recipe.table if dataset.recipe else None
    assert table is not None  # the command reads only files and examples
    problem = loaded_problem(dataset, options.predictor)
    if dataset.name in (column.name for column in problem.predictors.values()):
        raise DataError(
            f"{dataset.name!r} is both the response and a predictor; name the response with --column."
        )
    comparison = Comparison(problem, options.knots, options.placement, options.steps)
    notes = (*table_notes(table, dataset.name, *problem.predictors), *comparison.fit.notes)
    if options.json:
        say_json(_as_json(comparison, dataset.name, notes))
    else:
        _say_estimates(comparison, dataset.name)
        say_notes(notes)


def _as_json(comparison: Comparison, column: str, notes: tuple[Note, ...]) -> dict[str, object]:
    is_regression = bool(comparison.problem.predictors)
    content: dict[str, object] = {
        "model": "regression" if is_regression else "location",
        "n": comparison.fit.n,
        "column": column,
        "knots": comparison.fit.knots,
    }
    if is_regression:
        content["intercept"] = comparison.centre
    content["estimates"] = [estimate._asdict() for estimate in comparison.estimates]
    content["notes"] = as_records(notes)
    return content


def _say_estimates(comparison: Comparison, column: str) -> None:
    """Print a heading, and then every estimator's answer for the centre or for each slope."""
    fit = comparison.fit
    if comparison.problem.predictors:
        # The intercept is in the response's own numbers, and is known to about one standard error.
        intercept = position(Axis(), comparison.centre, (fit.n * fit.information) ** -0.5)
        say(f"{column}: regression, n = {fit.n:,}, k = {fit.knots}, intercept {intercept}")
        subject = "Slope on"
    else:
        say(f"{column}: location, n = {fit.n:,}, k = {fit.knots}")
        subject = "Centre of"
    for term, estimates in groupby(comparison.estimates, key=lambda estimate: estimate.term):
        say(f"\n{subject} {term}")
        for estimate in estimates:
            value = with_error(estimate.value, estimate.standard_error)
            say(f"  {estimate.estimator:26} {value:22} 95%: {estimate.interval}")
