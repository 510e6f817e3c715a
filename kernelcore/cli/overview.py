"""List every column of a table with its modes and flags, or write a page of thumbnails."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .._base.errors import DataError
from ..all_columns.api import Overview, overview
from ..model.recipe import Recipe
from . import data
from .output import ProgressBar, note_records, print_json, print_text
from .repeats import OnlyOne, Switch


def configure(parser: argparse.ArgumentParser) -> None:
    # The options that concern one column do not apply, so they keep their defaults.
    of_one_column = argparse.ArgumentParser()
    data.add_file_options(of_one_column)
    parser.set_defaults(**vars(of_one_column.parse_known_args(["-"])[0]))
    parser.set_defaults(needs_rows=True)
    add = parser.add_argument
    add("file", metavar="FILE", help="a data file, an example's name, or - for standard input")
    text = "write a page of thumbnails that opens offline, or - for standard output"
    add("-o", "--output", metavar="PAGE.html", help=text)
    add("--json", action="store_true", help="print JSON")
    add = parser.add_argument_group("the rows, for every column").add_argument
    add("--where", action=OnlyOne, metavar="COLUMN=VALUE", help="use only the rows that have this value")
    add("--weights", action=OnlyOne, metavar="COLUMN", help="a column of sampling weights")
    add("--counts", action=OnlyOne, metavar="COLUMN", help="a column that says how often each row occurred")
    add("--clusters", action=OnlyOne, metavar="COLUMN", help="a column of ids of rows that belong together")
    add("--series", action=Switch, help="whether the rows are a series (default: check their order)")
    data.add_reading_options(parser)


def run(options: argparse.Namespace) -> None:
    if options.output is not None:
        _check_output(options)
    result = _with_progress(data.recipe_of(options))
    if options.output == "-":
        sys.stdout.buffer.write(result.to_html().encode(errors="replace"))
        return
    if options.output is not None:
        result.to_html(options.output)
    if options.json:
        print_json({"columns": _records(result), "notes": note_records(result.notes)})
    elif options.output is None:
        print_text(str(result))
    else:
        print_text(f"{str(result).splitlines()[0]}\nWrote {options.output}.")


def _check_output(options: argparse.Namespace) -> None:
    """Refuse before the work, which may take minutes."""
    target = Path(options.output)
    if options.output == "-":
        if options.json:
            raise DataError("Standard output takes the page or the JSON, but not both.")
        return
    data.refuse_to_overwrite(options, "The page")
    if target.suffix.lower() not in (".html", ".htm"):
        raise DataError(f"The page's name must end in .html, which {target.name!r} does not.")
    if not target.parent.is_dir():
        raise DataError(f"There is no folder {str(target.parent)!r} to write the page to.")


def _with_progress(recipe: Recipe) -> Overview:
    with ProgressBar() as bar:
        return overview(
            recipe, progress=lambda done, total: bar.show(f"{done:,} of {total:,} columns", done / total)
        )


def _records(result: Overview) -> list[dict[Any, Any]]:
    records = result.table.reset_index().to_dict("records")
    return [record | {"doubts": note_records(record["doubts"])} for record in records]
