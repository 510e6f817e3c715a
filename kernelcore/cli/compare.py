"""The options and output that commands share for groups (--by) and for two variables (--versus)."""

import argparse
from typing import Any

from .._base.errors import DataError, NoSelectionError
from .._base.wording import table_number
from .._engine.numerics.kernels import kernel_named
from ..bivariate.api import density_2d_of_pairs
from ..bivariate.pairs import Pairs
from ..bivariate.selectors import METHODS, select_bandwidths_2d
from ..groups.api import result_of
from ..groups.comparison import Comparison
from ..groups.wording import group_headings, group_rows
from ..model import columns
from ..model.dataset import Dataset
from ..sample import SCALES
from .output import note_records, print_json, print_notes, print_table, print_text
from .repeats import OnlyOne


def add_options(parser: argparse.ArgumentParser, two_variables: bool = True) -> None:
    """Add --by and, for a command that takes ``two_variables``, --versus."""
    group = parser.add_argument_group("with another column")
    which = group.add_mutually_exclusive_group()
    which.add_argument("--by", action=OnlyOne, metavar="COLUMN", help="compare the groups in this column")
    group.add_argument("--each", action="store_true", help="with --by, give each group its own h")
    if two_variables:
        text = "a second variable, for their joint density"
        which.add_argument("--versus", action=OnlyOne, metavar="COLUMN", help=text)
        group.add_argument("--versus-scale", choices=SCALES, help="the scale on which to smooth --versus")


def check_option_combinations(options: argparse.Namespace) -> None:
    """Refuse options that need --by or --versus without it, and options that --versus cannot honour."""
    versus = getattr(options, "versus", None)
    if options.each and options.by is None:
        raise DataError("--each gives each group its own h; name the groups' column with --by.")
    if getattr(options, "versus_scale", None) and versus is None:
        raise DataError("--versus-scale is the scale of a second column; name it with --versus.")
    if versus is not None and (options.kernel, options.lower, options.upper) != ("gaussian", None, None):
        raise DataError("--versus uses a Gaussian kernel and no bounds; omit --kernel, --lower and --upper.")


def comparison_of(dataset: Dataset, options: argparse.Namespace) -> Comparison:
    """The comparison of the groups in --by, at the --bandwidth if one is given."""
    bandwidth = getattr(options, "bandwidth", None)
    if bandwidth in (None, "auto"):
        bandwidth = None
    elif not isinstance(bandwidth, float) or options.each:
        raise DataError("With --by, give either --bandwidth as one number for all the groups, or --each.")
    return columns.comparison_of(dataset, options.by, kernel_named(options.kernel), bandwidth)


def pairs_of(dataset: Dataset, options: argparse.Namespace) -> Pairs:
    """The paired values of --column and --versus."""
    return columns.pairs_of(dataset, options.versus, options.versus_scale or "linear")


def print_groups(dataset: Dataset, options: argparse.Namespace) -> None:
    """Print the test and the table of groups, as text or as JSON."""
    comparison = comparison_of(dataset, options)
    groups = result_of(comparison, options.each)
    notes = (*dataset.file_notes, *groups.notes)
    if not options.json:
        print_text(f"{dataset.name}: n = {comparison.whole.n:,}. {groups}\n")
        print_table([group_headings(comparison), *group_rows(comparison, options.each)])
        print_notes(notes)
        return
    axis = comparison.whole.in_data_units.axis
    rows = [
        {
            "group": group.name,
            **row,
            "modes": axis.positions(list(row["modes"]), "The modes") if row["modes"] else [],
        }
        for group, row in zip(comparison.groups, groups.table.to_dict("records"), strict=True)
    ]
    summary = {key: getattr(groups, key) for key in ("bandwidth", "statistic", "p_value", "sentence")}
    about = {"n": comparison.whole.n, "column": dataset.name, "by": comparison.by}
    print_json({**about, **summary, "groups": rows, "notes": note_records(notes)})


def print_pairs(dataset: Dataset, options: argparse.Namespace, methods: list[str]) -> None:
    """Print each selector's two bandwidths, as text or as JSON."""
    pairs = pairs_of(dataset, options)
    bandwidths: dict[str, Any] = {}
    notes = note_records(
        (*columns.notes_on_reading(dataset, options.versus), *density_2d_of_pairs(pairs, "auto").notes)
    )
    rows = []
    for name in methods or METHODS:
        try:
            bandwidths[name] = (select_bandwidths_2d(pairs, name).h * pairs.units).tolist()
            rows.append((name, *map(table_number, bandwidths[name])))
        except NoSelectionError as reason:
            bandwidths[name] = None
            rows.append((name, "none", "none"))
            notes.append({"code": "no-answer", "method": name, "message": f"{name}: {reason}"})
    names = [str(margin.name) for margin in pairs.margins]
    n = pairs.margins[0].n
    if options.json:
        print_json({"n": n, "column": names[0], "versus": names[1], "bandwidths": bandwidths, "notes": notes})
        return
    print_text(f"n = {n:,}; each h is the Gaussian kernel's standard deviation along one axis")
    print_table([("", *names), *rows])
    if notes:
        print_text("\n" + "\n".join(f"Note: {note['message']}" for note in notes))
