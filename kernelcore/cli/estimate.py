"""Fit the recommended estimate, say what it did, and give its quantiles or its curve."""

import argparse
import sys
from pathlib import Path

import numpy as np

from .._base.errors import DataError
from .._engine.inputs.positions import position
from ..estimates.recommended import Estimate, estimate_quietly
from ..model.recipe import Dataset, Recipe
from ..tables import to_csv
from . import data
from .output import as_records, say, say_json, say_notes

_SHARES = (0.05, 0.25, 0.5, 0.75, 0.95)


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_file_options(parser)
    group = parser.add_argument_group("the estimate (each choice is made from the data unless it is given)")
    data.add_shape_options(group)
    group.add_argument("--no-bounds", action="store_true", help="find no bound beyond those given")
    group.add_argument("--one-width", action="store_true", help="do not let the width vary")
    parser.add_argument("-o", "--output", metavar="CSV", help="write the curve here; - for standard output")
    parser.add_argument("--json", action="store_true", help="print JSON, with the curve")


def run(options: argparse.Namespace) -> None:
    if options.output == "-" and options.json:
        raise DataError("Standard output can take the CSV or the JSON, but not both.")
    if options.output not in (None, "-"):
        data.refuse_to_overwrite(options, "The curve")
    dataset = data.load(options)
    choices = Recipe(
        lower=options.lower,
        upper=options.upper,
        scale=data.scale_of(options),
        find_bounds=not options.no_bounds,
        variable=not options.one_width,
    )
    estimate = estimate_quietly(dataset.plain, **choices.estimate_options)
    if options.output == "-":
        sys.stdout.write(_as_csv(dataset, estimate))
        return
    if options.output:
        Path(options.output).write_text(_as_csv(dataset, estimate), encoding="utf-8", newline="")
    quantiles = dataset.plain.axis.place(estimate.ppf(_SHARES), "The quantiles")
    if options.json:
        _say_as_json(dataset, estimate, quantiles)
    else:
        _say_as_text(dataset, estimate, quantiles)


def _say_as_text(dataset: Dataset, estimate: Estimate, quantiles: np.ndarray) -> None:
    axis = dataset.plain.axis
    say(f"{dataset.name}: n = {dataset.plain.n:,}. {estimate}\n")
    if estimate.discrete:
        for value, share in estimate.point_masses.items():
            say(f"{axis.written(value, 12):>12}  {share:.1%}")
    else:
        if axis.circle:
            say(f"Counting round from {axis.written(axis.circle.low)}:")
        detail = float(quantiles[-1] - quantiles[0]) / 20
        for share, quantile in zip(_SHARES, quantiles, strict=True):
            say(f"{share:4.0%} at or below {position(axis, quantile, detail, digits=3)}")
    say_notes((*dataset.file_notes, *estimate.notes))


def _say_as_json(dataset: Dataset, estimate: Estimate, quantiles: np.ndarray) -> None:
    masses = estimate.point_masses.items()
    say_json(
        {
            "n": dataset.plain.n,
            "column": dataset.plain.name,
            "sentence": str(estimate),
            **{key: getattr(estimate, key) for key in ("scale", "bounds", "variable", "discrete", "origin")},
            "point_masses": [{"value": value, "share": share} for value, share in masses],
            "quantiles": dict(zip(map(str, _SHARES), quantiles.tolist(), strict=True)),
            "x": estimate.x,
            "y": estimate.y,
            "notes": as_records((*dataset.file_notes, *estimate.notes)),
        }
    )


def _as_csv(dataset: Dataset, estimate: Estimate) -> str:
    """The curve, with a row of its own for each point mass."""
    import pandas as pd

    places = np.union1d(estimate.x, list(estimate.point_masses))
    columns = [
        dataset.plain.axis.in_own_terms(places),
        np.interp(places, estimate.x, estimate.y, 0, 0),
        [estimate.point_masses.get(place, 0.0) for place in places.tolist()],
    ]
    table = pd.DataFrame(dict(enumerate(columns)))
    return to_csv(table.set_axis([dataset.name, "density", "point_mass"], axis=1))
