"""Fit the recommended estimate, describe it, and print its quantiles or write its curve and band."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._base.errors import DataError
from .._base.wording import percent
from .._engine.inputs.columns import Axis
from .._engine.inputs.positions import format_position
from ..estimates.band import BAND_LEVEL, BAND_PROMISE
from ..estimates.recommended import Estimate, limits_at
from ..model.dataset import Dataset, load
from ..model.recommendation import Recommendation
from ..tables import to_csv
from . import data, joint
from .output import note_records, print_file, print_json, print_notes, print_text

_QUANTILE_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_file_options(parser)
    group = parser.add_argument_group("the estimate (each choice is made from the data unless it is given)")
    data.add_shape_options(group)
    group.add_argument("--no-bounds", action="store_true", help="do not detect bounds from the data")
    group.add_argument("--one-width", action="store_true", help="use one bandwidth, not a variable one")
    joint.add_options(parser)
    parser.add_argument("-o", "--output", metavar="CSV", help="write the curve here; - for standard output")
    parser.add_argument("--json", action="store_true", help="print JSON, with the curve")
    text = "leave the curve's pointwise 95%% confidence band out of the CSV and the JSON"
    parser.add_argument("--no-band", action="store_true", help=text)


def run(options: argparse.Namespace) -> None:
    if options.output == "-" and options.json:
        raise DataError("Standard output can take the CSV or the JSON, but not both.")
    if options.output not in (None, "-"):
        data.refuse_to_overwrite(options, "The curve")
    given = replace(
        data.recipe_of(options),
        picture="recommended",
        find_bounds=not options.no_bounds,
        variable=not options.one_width,
    )
    dataset = load(given)
    if joint.is_asked_for(options):
        joint.run(dataset, options)
        return
    # Where the fit failed, a page falls back on a plain curve. Fitting again raises the cause.
    estimate = (
        dataset.recommendation or Recommendation.of(dataset.recorded, given.estimate_options)
    ).estimate
    has_band = not (options.no_band or estimate.discrete)
    if options.output == "-":
        print_file(_as_csv(dataset, estimate, has_band))
        return
    if options.output:
        Path(options.output).write_text(_as_csv(dataset, estimate, has_band), encoding="utf-8", newline="")
    quantiles = dataset.plain.axis.positions(estimate.ppf(_QUANTILE_LEVELS), "The quantiles")
    if options.json:
        _print_as_json(dataset, estimate, quantiles, has_band)
        return
    _print_as_text(dataset, estimate, quantiles)
    if options.output and has_band:
        print_text(f"\nThe file has the band in band_low and band_high. {BAND_PROMISE}")
    print_notes((*dataset.file_notes, *estimate.notes))


def _tails(estimate: Estimate) -> dict[str, tuple[float, float]]:
    """The limit and the share of each censored tail, by its side."""
    return {side: tail for side in ("below", "above") if (tail := getattr(estimate, side))}


def _print_as_text(dataset: Dataset, estimate: Estimate, quantiles: np.ndarray) -> None:
    axis = dataset.plain.axis
    print_text(f"{dataset.name}: n = {dataset.n:,}. {estimate}\n")
    _print_tail(estimate.below, "below", axis)
    if estimate.discrete:
        for value, share in estimate.point_masses.items():
            print_text(f"{axis.format(value, 12):>12}  {share:.1%}")
    else:
        if axis.circle:
            print_text(f"Quantiles around the circle, starting from {axis.format(axis.circle.low)}:")
        known = np.isfinite(quantiles)  # a quantile in a censored tail is not
        precision = float(np.ptp(quantiles if known.all() else estimate.x)) / 20
        for share, quantile in zip(np.array(_QUANTILE_LEVELS)[known], quantiles[known], strict=True):
            print_text(f"{share:4.0%} at or below {format_position(axis, quantile, precision, digits=3)}")
    _print_tail(estimate.above, "above", axis)


def _print_tail(tail: tuple[float, float] | None, side: str, axis: Axis) -> None:
    if tail:
        limit, share = tail
        print_text(f"{percent(share):>4} at or {side} {axis.format(limit, 12)}, censored")


def _print_as_json(dataset: Dataset, estimate: Estimate, quantiles: np.ndarray, has_band: bool) -> None:
    band = None
    if has_band:
        low, high = estimate.band(level=BAND_LEVEL)
        band = {"level": BAND_LEVEL, "low": low, "high": high, "sentence": BAND_PROMISE}
    masses = estimate.point_masses.items()
    tails = {side: {"limit": limit, "share": share} for side, (limit, share) in _tails(estimate).items()}
    print_json(
        {
            "n": dataset.n,
            "column": dataset.plain.name,
            "sentence": str(estimate),
            **{key: getattr(estimate, key) for key in ("scale", "bounds", "variable", "discrete", "origin")},
            "point_masses": [{"value": value, "share": share} for value, share in masses],
            "below": tails.get("below"),
            "above": tails.get("above"),
            "quantiles": dict(zip(map(str, _QUANTILE_LEVELS), quantiles.tolist(), strict=True)),
            "x": estimate.x,
            "y": estimate.y,
            "band": band,
            "notes": note_records((*dataset.file_notes, *estimate.notes)),
        }
    )


def _as_csv(dataset: Dataset, estimate: Estimate, has_band: bool) -> str:
    """The curve and any band, with a row of its own for each point mass and each censored tail's limit."""
    import pandas as pd

    tails = _tails(estimate)
    positions = np.union1d(estimate.x, [*estimate.point_masses, *(limit for limit, _ in tails.values())])
    columns = [
        dataset.plain.axis.to_data_type(positions),
        np.interp(positions, estimate.x, estimate.y, 0, 0),
        [estimate.point_masses.get(value, 0.0) for value in positions.tolist()],
        *(np.where(positions == limit, share, 0.0) for limit, share in tails.values()),
    ]
    names = [dataset.name, "density", "point_mass", *(f"share_{side}" for side in tails)]
    if has_band:
        columns += limits_at(estimate, positions, BAND_LEVEL)
        names += ["band_low", "band_high"]
    return to_csv(pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis=1))
