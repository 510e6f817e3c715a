"""The options that say which data to read and how to smooth them."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ..dataset import sample_of, table_notes
from ..examples import EXAMPLES, example_table
from ..kernels import KERNELS
from ..notes import DataError, Note
from ..sample import Sample, as_sample
from ..tables import Table, read_table


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file, an example's name, or - for standard input")
    parser.add_argument("--column", help="the column to use (default: the first measurement)")
    group = parser.add_argument_group("if the file is misread")
    group.add_argument("--sheet", help="a workbook's sheet")
    group.add_argument("--separator", help="one character, tab, space or none")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    group.add_argument("--header", default="auto", help="the line of the column names, or none")
    group.add_argument("--encoding")
    group.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02 is 1 February")


def add_sample_options(parser: argparse.ArgumentParser) -> None:
    add_file_options(parser)
    group = parser.add_argument_group("the estimate")
    group.add_argument("--kernel", default="gaussian", choices=KERNELS)
    group.add_argument("--weights", metavar="COLUMN", help="sampling weights")
    group.add_argument("--counts", metavar="COLUMN", help="how often each value occurred")
    group.add_argument("--where", metavar="COLUMN=VALUE", help="use only these rows")
    group.add_argument("--lower", type=float, help="a bound below which there can be no value")
    group.add_argument("--upper", type=float, help="a bound above which there can be no value")
    group.add_argument("--log", action="store_true", help="smooth the logarithms; h is then in log units")


def read(options: argparse.Namespace) -> Table:
    if options.file in EXAMPLES and not Path(options.file).exists():
        return example_table(options.file)
    header: Any = {"none": None, "auto": "auto"}.get(options.header, options.header)
    return read_table(
        sys.stdin.buffer if options.file == "-" else options.file,
        sheet=options.sheet,
        separator=options.separator,
        decimal=options.decimal,
        header=int(header) if header and header.isdecimal() else header,
        encoding=options.encoding,
        dayfirst=options.dayfirst,
    )


def load(options: argparse.Namespace) -> tuple[Sample, tuple[Note, ...]]:
    """The sample as it is to be smoothed, and what was said in reading it."""
    table, where = read(options), None
    if options.where is not None:
        name, equals, value = options.where.partition("=")
        if not equals:
            raise DataError("Write the filter as --where COLUMN=VALUE.")
        where = name, value
    sample = sample_of(table, options.column, weights=options.weights, counts=options.counts, where=where)
    bounds = None if options.lower is None and options.upper is None else (options.lower, options.upper)
    notes = table_notes(table, options.column or table.default_column, options.weights, options.counts)
    return as_sample(sample, bounds, "log" if options.log else "linear"), notes
