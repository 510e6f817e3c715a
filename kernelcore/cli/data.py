"""The options that say which data to read and how to smooth them."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .._base.errors import DataError
from .._engine.numerics.kernels import KERNELS
from ..model import recipe
from ..model.recipe import Dataset, Recipe
from ..sample import SCALES
from ..tables import read_table
from ..tables.examples import EXAMPLES, example_table
from ..tables.samples import column_beside

# The options that go to `read_table`, and those that go to the `Recipe`.
_OF_READING = ("sheet", "separator", "decimal", "header", "encoding", "dayfirst")
_OF_SAMPLE = ("column", "weights", "counts", "period", "lower", "upper")


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """The options that choose a file, a column and rows."""
    parser.add_argument(
        "file", metavar="FILE", help="a data file, an example's name, or - for standard input"
    )
    parser.add_argument("--column", help="the column to use (default: the first measurement)")
    parser.add_argument("--counts", metavar="COLUMN", help="how often each row occurred")
    parser.add_argument("--where", metavar="COLUMN=VALUE", help="use only these rows")
    group = parser.add_argument_group("if the file is misread")
    group.add_argument("--sheet", help="a workbook's sheet, or an object in an R file")
    group.add_argument("--separator", help="one character, tab, space or none")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    group.add_argument("--header", help="the line of the column names, or none")
    group.add_argument("--encoding")
    group.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02 is 1 February")


def add_sample_options(parser: argparse.ArgumentParser) -> None:
    """The file options, and those that say how to smooth."""
    add_file_options(parser)
    group = parser.add_argument_group("the estimate")
    group.add_argument("--kernel", default="gaussian", choices=KERNELS)
    add_shape_options(group)


def add_shape_options(group: Any) -> None:
    """The weights, the period, the bounds and the scale."""
    group.add_argument("--weights", metavar="COLUMN", help="sampling weights")
    group.add_argument(
        "--period", help="for circular data: a number such as 360, or 2pi; for times, day, week or year"
    )
    group.add_argument("--lower", type=float, help="a bound below which there can be no value")
    group.add_argument("--upper", type=float, help="a bound above which there can be no value")
    scales = group.add_mutually_exclusive_group()
    scales.add_argument("--scale", choices=SCALES, help="the scale to smooth on; h is in its units")
    scales.add_argument("--log", action="store_true", help="the same as --scale log")


def scale_of(options: argparse.Namespace) -> str | None:
    """The scale that was asked for, if any."""
    return "log" if getattr(options, "log", False) else getattr(options, "scale", None)


def refuse_to_overwrite(options: argparse.Namespace, what: str) -> None:
    """Raise if ``--output`` names the data's own file."""
    target, source = Path(options.output), Path(options.file)
    if target.exists() and source.exists() and target.samefile(source):
        raise DataError(f"{what} would overwrite the data; choose another --output.")


def load(options: argparse.Namespace) -> Dataset:
    """The sample as it is to be smoothed, and what was said in reading it."""
    return recipe.load(recipe_of(options))


def recipe_of(options: argparse.Namespace) -> Recipe:
    """Which data the options ask for. Any file is read here."""
    where = None
    if options.where is not None:
        name, equals, value = options.where.partition("=")
        if not equals:
            raise DataError("Write the filter as --where COLUMN=VALUE.")
        where = name, value
    given = {key: getattr(options, key) for key in _OF_SAMPLE if hasattr(options, key)}
    source = _source(options)
    factors = given.get("weights"), given.get("counts")
    if any(factors) and not options.column:
        table = source["file"] if "file" in source else example_table(source["example"])
        if (column := column_beside(table, *factors)) != table.default_column:
            given["column"] = column
    return Recipe(**source, **given, where=where, scale=scale_of(options))


def _source(options: argparse.Namespace) -> dict[str, Any]:
    """The fields of a `Recipe` that say where the data come from. A file wins over an example of its name."""
    if options.file in EXAMPLES and not Path(options.file).exists():
        return {"example": options.file}
    reading = {key: getattr(options, key) for key in _OF_READING if getattr(options, key) is not None}
    if "header" in reading:
        reading["header"] = None if options.header == "none" else whole_or_text(options.header)
    table = read_table(sys.stdin.buffer if options.file == "-" else options.file, **reading)
    return {"source": "file", "file": table, "reading": tuple(reading.items())}


def listed(given: list[str]) -> list[str]:
    """The items of an option that may be repeated, and may hold several with commas between."""
    return [item.strip() for text in given for item in text.split(",")]


def whole_or_text(text: str) -> int | str:
    """The whole number that the text holds. Other text is left for the library to accept or refuse."""
    try:
        return int(text)
    except ValueError:
        return text


def number_or_name(text: str) -> float | str:
    """A bandwidth as typed: a number, or else a selector's name."""
    try:
        return float(text)
    except ValueError:
        return text
