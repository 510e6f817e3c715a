"""Estimate a centre or regression slopes efficiently, by estimating the errors' score function."""

import argparse
from itertools import groupby

from .._base.errors import DataError
from .._base.notes import Note
from .._engine.inputs.columns import Axis
from .._engine.inputs.positions import format_position
from ..adaptive import PLACEMENTS
from ..adaptive.results import format_with_error
from ..model.adaptive import AdaptiveComparison, loaded_problem
from ..tables.samples import table_notes
from . import data
from .output import note_records, print_json, print_notes, print_text


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_file_options(parser)
    add = parser.add_argument
    add("--predictor", action="append", metavar="COLUMN", help="regress --column on this; repeat for more")
    add("--knots", type=int, help="interior knots of the score's spline (default: chosen from the data)")
    add("--placement", default="quantiles", choices=PLACEMENTS, help="of the knots (default: quantiles)")
    add("--steps", type=int, default=1, help="scoring steps from the initial estimate (default: 1)")
    add("--json", action="store_true", help="print JSON")
    parser.set_defaults(needs_rows=True)


def run(options: argparse.Namespace) -> None:
    dataset = data.load(options)
    table = dataset.recipe.table if dataset.recipe else None
    assert table is not None  # the command reads only files and examples
    problem = loaded_problem(dataset, options.predictor)
    if dataset.name in (column.name for column in problem.predictors.values()):
        raise DataError(
            f"{dataset.name!r} is both the response and a predictor; name the response with --column."
        )
    comparison = AdaptiveComparison(problem, options.knots, options.placement, options.steps)
    notes = (*dataset.file_notes, *table_notes(table, *problem.predictors), *comparison.notes)
    if options.json:
        print_json(_as_json(comparison, dataset.name, notes))
    else:
        _print_estimates(comparison, dataset.name)
        print_notes(notes)


def _as_json(comparison: AdaptiveComparison, column: str, notes: tuple[Note, ...]) -> dict[str, object]:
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
    content["notes"] = note_records(notes)
    return content


def _print_estimates(comparison: AdaptiveComparison, column: str) -> None:
    """Print a heading, and then every estimator's answer for the centre or for each slope."""
    fit = comparison.fit
    if comparison.problem.predictors:
        # Print the intercept as a plain number, to about the precision of its standard error.
        intercept = format_position(Axis(), comparison.centre, (fit.n * fit.information) ** -0.5)
        print_text(f"{column}: regression, n = {fit.n:,}, k = {fit.knots}, intercept {intercept}")
        subject = "Slope on"
    else:
        print_text(f"{column}: location, n = {fit.n:,}, k = {fit.knots}")
        subject = "Centre of"
    for term, estimates in groupby(comparison.estimates, key=lambda estimate: estimate.term):
        print_text(f"\n{subject} {term}")
        for estimate in estimates:
            value = format_with_error(estimate.value, estimate.standard_error)
            print_text(f"  {estimate.estimator:26} {value:22} 95%: {estimate.interval}")
