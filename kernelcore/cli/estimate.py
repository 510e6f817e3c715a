"""Fit the recommended estimate, describe it, and print its quantiles or write its curve."""

import argparse
import sys
from pathlib import Path

import numpy as np

from .._base.errors import DataError
from .._engine.inputs.positions import format_position
from ..estimates.recommended import Estimate, estimate_quietly
from ..model.recipe import Dataset, Recipe
from ..tables import to_csv
from . import data
from .output import note_records, print_json, print_notes, print_text

_QUANTILE_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_file_options(parser)
    group = parser.add_argument_group("the estimate (each choice is made from the data unless it is given)")
    data.add_shape_options(group)
    group.add_argument("--no-bounds", action="store_true", help="do not detect bounds from the data")
    group.add_argument("--one-width", action="store_true", help="use one bandwidth, not a variable one")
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
    quantiles = dataset.plain.axis.positions(estimate.ppf(_QUANTILE_LEVELS), "The quantiles")
    if options.json:
        _print_as_json(dataset, estimate, quantiles)
    else:
        _print_as_text(dataset, estimate, quantiles)


def _print_as_text(dataset: Dataset, estimate: Estimate, quantiles: np.ndarray) -> None:
    axis = dataset.plain.axis
    print_text(f"{dataset.name}: n = {dataset.plain.n:,}. {estimate}\n")
    if estimate.discrete:
        for value, share in estimate.point_masses.items():
            print_text(f"{axis.format(value, 12):>12}  {share:.1%}")
    else:
        if axis.circle:
            print_text(f"Quantiles around the circle, starting from {axis.format(axis.circle.low)}:")
        precision = float(quantiles[-1] - quantiles[0]) / 20
        for share, quantile in zip(_QUANTILE_LEVELS, quantiles, strict=True):
            print_text(f"{share:4.0%} at or below {format_position(axis, quantile, precision, digits=3)}")
    print_notes((*dataset.file_notes, *estimate.notes))


def _print_as_json(dataset: Dataset, estimate: Estimate, quantiles: np.ndarray) -> None:
    masses = estimate.point_masses.items()
    print_json(
        {
            "n": dataset.plain.n,
            "column": dataset.plain.name,
            "sentence": str(estimate),
            **{key: getattr(estimate, key) for key in ("scale", "bounds", "variable", "discrete", "origin")},
            "point_masses": [{"value": value, "share": share} for value, share in masses],
            "quantiles": dict(zip(map(str, _QUANTILE_LEVELS), quantiles.tolist(), strict=True)),
            "x": estimate.x,
            "y": estimate.y,
            "notes": note_records((*dataset.file_notes, *estimate.notes)),
        }
    )


def _as_csv(dataset: Dataset, estimate: Estimate) -> str:
    """The curve, with a row of its own for each point mass."""
    import pandas as pd

    positions = np.union1d(estimate.x, list(estimate.point_masses))
    columns = [
        dataset.plain.axis.to_data_type(positions),
        np.interp(positions, estimate.x, estimate.y, 0, 0),
        [estimate.point_masses.get(value, 0.0) for value in positions.tolist()],
    ]
    table = pd.DataFrame(dict(enumerate(columns)))
    return to_csv(table.set_axis([dataset.name, "density", "point_mass"], axis=1))
