"""The options that choose the data and how to smooth them, and the loading of those data."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._base.errors import DataError
from .._engine.numerics.kernels import KERNELS
from ..model.dataset import Dataset
from ..model.dataset import load as load_recipe
from ..model.recipe import Recipe
from ..sample import SCALES
from ..tables import Limits, Table, read_table
from ..tables.examples import EXAMPLES, example_table
from ..tables.samples import default_column_except
from ..tables.source.content import load as load_bytes
from ..tables.status import status_of
from .folders import counted_folder, open_folder
from .repeats import FirstAndOthers, OnlyOne, Switch

# The options that go to `read_table`, and those that go to the `Recipe`.
_READING_OPTIONS = ("sheet", "separator", "decimal", "header", "encoding", "dayfirst")
_RECIPE_OPTIONS = ("column", "weights", "counts", "clusters", "period", "lower", "upper", "cap", "floor")
# A recipe's word for neither flag, for --series and for --no-series.
_SERIES = {None: "auto", True: "on", False: "off"}


def add_file_options(parser: argparse.ArgumentParser, compares: bool = False) -> None:
    """Add the options that choose a file, a column and rows. One that ``compares`` takes several columns."""
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a data file, a folder of Parquet files, an example's name, or - for standard input",
    )
    text = "the column to use (default: the first that holds measurements)"
    if compares:
        add("--column", action=FirstAndOthers, help=f"{text}; repeat it to compare columns, one a group")
        parser.set_defaults(other_columns=())
    else:
        add("--column", action=OnlyOne, help=text)
    add("--counts", action=OnlyOne, metavar="COLUMN", help="a column that says how often each row occurred")
    add("--where", action=OnlyOne, metavar="COLUMN=VALUE", help="use only the rows that have this value")
    text = "a code, such as 99, that stands for no value; repeat for more"
    add("--missing", action="append", type=float, metavar="VALUE", help=text)
    add = parser.add_argument_group("rows that are not independent").add_argument
    add(
        "--clusters",
        action=OnlyOne,
        metavar="COLUMN",
        help="a column of ids, such as a person's or a chain's; rows with one id belong together",
    )
    text = "whether each row depends on those before it, as in a time series (default: check the rows' order)"
    add("--series", action=Switch, help=text)
    add = parser.add_argument_group("censored values (cells such as <15 need no option)").add_argument
    add(
        "--status",
        action=OnlyOne,
        metavar="COLUMN[=VALUE]",
        help="a column, and the value in it that marks a censored row",
    )
    add("--cap", type=float, metavar="VALUE", help="read values from this one up as at least this one")
    add("--floor", type=float, metavar="VALUE", help="read values from this one down as at most this one")
    add("--exact-only", action="store_true", help="leave the censored values out")
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that correct how a file is read."""
    add = parser.add_argument_group("reading the file (each is detected unless it is given)").add_argument
    add(
        "--sheet",
        action=OnlyOne,
        help="a workbook's sheet, an object in an R file, or a list in JSON records",
    )
    add("--separator", help="the delimiter: one character, tab, space or none")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--header", help="the number of the line with the column names, or none")
    add("--encoding", help="the text encoding, such as utf-8 or latin-1")
    add("--dayfirst", action=Switch, help="read 01/02 as 1 February")


def add_sample_options(parser: argparse.ArgumentParser, compares: bool = False) -> None:
    """Add the file options, --kernel, and the options of `add_shape_options`."""
    add_file_options(parser, compares)
    group = parser.add_argument_group("the estimate")
    group.add_argument("--kernel", default="gaussian", choices=KERNELS, help="(default: gaussian)")
    add_shape_options(group)


def add_shape_options(group: Any) -> None:
    """Add the options for the weights, the period, the bounds and the scale."""
    group.add_argument("--weights", action=OnlyOne, metavar="COLUMN", help="a column of sampling weights")
    group.add_argument(
        "--period", help="for circular data: a number such as 360, or 2pi; for times, day, week or year"
    )
    group.add_argument("--lower", type=float, help="a bound below which there can be no value")
    group.add_argument("--upper", type=float, help="a bound above which there can be no value")
    scales = group.add_mutually_exclusive_group()
    scales.add_argument("--scale", choices=SCALES, help="the scale to smooth on; h is in its units")
    scales.add_argument("--log", action="store_true", help="the same as --scale log")


def add_bandwidth_option(group: Any) -> None:
    """Add --bandwidth, for a command that judges one."""
    text = "the h to judge, or a selector's name (default: auto, the best single bandwidth)"
    group.add_argument("--bandwidth", default="auto", type=number_or_name, help=text)


def scale_of(options: argparse.Namespace) -> str | None:
    """The scale that was asked for, if any."""
    return "log" if getattr(options, "log", False) else getattr(options, "scale", None)


def refuse_to_overwrite(options: argparse.Namespace, what: str) -> None:
    """Raise if ``--output`` names the data's own file."""
    target, source = Path(options.output), Path(options.file)
    if target.exists() and source.exists() and target.samefile(source):
        raise DataError(f"{what} would overwrite the data; choose another --output.")


def load(options: argparse.Namespace) -> Dataset:
    """The dataset that the options describe, for a result that has no censored form."""
    return load_exact(recipe_of(options))


def load_exact(given: Recipe) -> Dataset:
    """The dataset of the exact values. Censoring that an option declares is left out only on request."""
    if given.declares_censoring and not given.leave_out:
        raise DataError(
            "Only estimate, and plot or report without a bandwidth, can count censored values; "
            "add --exact-only to leave them out."
        )
    dataset = load_recipe(replace(given, leave_out=("censored",)) if is_censored(given) else given)
    # Groups, pairs and regressions read the rows again, so they would lose a note on the sample.
    exact_only = tuple(note for note in dataset.plain.input_notes if note.code == "exact-only")
    return replace(dataset, file_notes=dataset.file_notes + exact_only)


def is_censored(given: Recipe) -> bool:
    """Whether an option or a cell such as "<15" makes values censored, and they are not to be left out."""
    if given.table is None:  # a folder that was counted
        return False
    has_limits = any(
        note.code == "limits" for note in given.table.notes_for(given.column_name, censored=True)
    )
    return (given.declares_censoring or has_limits) and not given.leave_out


def recipe_of(options: argparse.Namespace) -> Recipe:
    """The `Recipe` that the options describe. This reads the file."""
    given = {key: getattr(options, key) for key in _RECIPE_OPTIONS if hasattr(options, key)}
    is_counted = False
    if options.file != "-" and Path(options.file).expanduser().is_dir():
        folder, table, is_counted = open_folder(options)
        source: dict[str, Any] = {"source": "file", "file": table}
    else:
        source = _source(options)
        table = source["file"] if "file" in source else example_table(source["example"])
    where = None
    if options.where is not None:
        name, value = _column_and_value(options.where, table)
        if value is None:
            raise DataError("Write the filter as --where COLUMN=VALUE.")
        where = name, value
    if is_counted:
        counted = counted_folder(folder, table, where, options)
        given |= {"column": counted.sample.name, "series": _SERIES[options.series]}
        return Recipe("folder", folder=counted, **given, scale=scale_of(options))
    status, label = _column_and_value(options.status or "", table)
    # A wrong name for the status or the clusters gets its own error later.
    labels = (name for name in (status, options.clusters) if name in table.frame)
    taken = given.get("weights"), given.get("counts"), *labels
    if (
        any(taken)
        and not options.column
        and (column := default_column_except(table, *taken)) != table.default_column
    ):
        given["column"] = column
    given |= {
        "missing": tuple(options.missing or ()),
        "series": _SERIES[options.series],
        "leave_out": ("censored",) if options.exact_only else (),
    }
    chosen = Recipe(**source, **given, where=where, scale=scale_of(options))
    if options.status is None:
        return chosen
    column = table.class_column or str(table.column(chosen.column_name).name)
    return replace(chosen, status=status_of(table, column, status, label)[:2])


def _column_and_value(text: str, table: Table) -> tuple[str, str | None]:
    """Split COLUMN=VALUE, or a bare COLUMN, where the column's name ends. Either part may hold a "="."""
    splits: list[tuple[str, str | None]] = [
        (text[:place], text[place + 1 :]) for place, letter in enumerate(text) if letter == "="
    ]
    names = {name.casefold(): name for name in table.frame.columns}
    known = [split for split in (*splits, (text, None)) if split[0].strip().casefold() in names]
    for name, value in known[:-1]:  # of two names that fit, the shorter must have the value
        if (table.frame[names[name.strip().casefold()]].astype(str) == value).any():
            return name, value
    return (known or splits or [(text, None)])[-1]


def _source(options: argparse.Namespace) -> dict[str, Any]:
    """The fields of a `Recipe` that say where the data come from. A file wins over an example of its name."""
    if options.file in EXAMPLES and not Path(options.file).exists():
        return {"example": options.file}
    reading = {key: getattr(options, key) for key in _READING_OPTIONS if getattr(options, key) is not None}
    if "header" in reading:
        reading["header"] = None if options.header == "none" else int_or_text(options.header)
    # The bytes are kept, since a pipe cannot be read a second time.
    content, name, _ = load_bytes(sys.stdin.buffer if options.file == "-" else options.file, Limits())
    table = read_table(content, name=name, **reading)
    if "sheet" not in reading and (sheet := _sheet_of_column(table, options.column)):
        reading["sheet"] = sheet
        table = read_table(content, name=name, **reading)
    return {"source": "file", "file": table, "reading": tuple(reading.items())}


def _sheet_of_column(table: Table, column: str | None) -> str | None:
    """For JSON records that hold lists, any other sheet that has each of the column's values just once."""
    if column is None or table.format not in ("json", "jsonl"):
        return None
    if column in table.measurements:
        is_repeated = any(note.code == "repeated-field" for note in table.notes_for(column))
        return table.sheets[0] if is_repeated else None
    return column if column in table.sheets[1:] else None


def comma_separated(given: list[str]) -> list[str]:
    """The items of an option that may be repeated, each time with a comma-separated list."""
    return [item.strip() for text in given for item in text.split(",")]


def int_or_text(text: str) -> int | str:
    """The text as an integer if it is one. Other text is left for the library to accept or refuse."""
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
