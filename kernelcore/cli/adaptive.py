"""Estimate a centre, or a regression's slopes, from the errors' own estimated score."""

import argparse

from .._base.errors import DataError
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
    parser.add_argument("--placement", default="quantiles", choices=PLACEMENTS)
    parser.add_argument("--steps", type=int, default=1)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    dataset = data.load(options)
    table = dataset.recipe.table if dataset.recipe else None
    assert table is not None
    problem = loaded_problem(dataset, options.predictor)
    if dataset.name in (column.name for column in problem.predictors.values()):
        raise DataError(
            f"{dataset.name!r} is both the response and a predictor; name the response with --column."
        )
    comparison = Comparison(problem, options.knots, options.placement, options.steps)
    fit, estimates = comparison.fit, comparison.estimates
    notes = (*table_notes(table, dataset.name, *problem.predictors), *fit.notes)
    model = "regression" if problem.predictors else "location"
    if options.json:
        head = {"model": model, "n": fit.n, "column": dataset.name, "knots": fit.knots}
        intercept = {"intercept": comparison.centre} if problem.predictors else {}
        return say_json(
            head | intercept | {"estimates": [e._asdict() for e in estimates], "notes": as_records(notes)}
        )
    say(
        f"{dataset.name}: {model}, n = {fit.n:,}, k = {fit.knots}"
        + f", intercept {comparison.centre:.6g}" * bool(problem.predictors)
    )
    for estimate in estimates:
        if estimate.estimator == "Adaptive":
            say(f"\n{'Slope on' if problem.predictors else 'Centre of'} {estimate.term}")
        value = with_error(estimate.value, estimate.standard_error)
        say(f"  {estimate.estimator:26} {value:22} 95%: {estimate.interval}")
    say_notes(notes)
