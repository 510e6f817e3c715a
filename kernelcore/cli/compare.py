"""What the commands share for groups, with --by, and for two variables, with --versus."""

import argparse
from typing import Any

from .._base.errors import DataError, NoSelectionError
from .._base.wording import figure
from .._engine.numerics.kernels import kernel_named
from ..bivariate.api import estimate_of
from ..bivariate.pairs import Pairs
from ..bivariate.selectors import METHODS, choose_pair
from ..groups.api import result_of
from ..groups.comparison import Comparison
from ..groups.wording import group_headings, group_rows
from ..model import columns
from ..model.recipe import Dataset
from ..sample import SCALES
from .output import as_records, say, say_in_columns, say_json, say_notes


def add_options(parser: argparse.ArgumentParser, two_variables: bool = True) -> None:
    """--by and, for a command that takes ``two_variables``, --versus."""
    group = parser.add_argument_group("with another column")
    which = group.add_mutually_exclusive_group()
    which.add_argument("--by", metavar="COLUMN", help="compare the groups that this column names")
    group.add_argument("--each", action="store_true", help="with --by, give each group its own h")
    if two_variables:
        which.add_argument("--versus", metavar="COLUMN", help="a second variable, for their joint density")
        group.add_argument("--versus-scale", choices=SCALES, help="the scale to smooth that one on")


def refuse_stray_options(options: argparse.Namespace) -> None:
    """Some options mean nothing without another column, and some mean nothing with one."""
    versus = getattr(options, "versus", None)
    if options.each and options.by is None:
        raise DataError("--each gives each group its own h; name the groups' column with --by.")
    if getattr(options, "versus_scale", None) and versus is None:
        raise DataError("--versus-scale is the scale of a second column; name it with --versus.")
    if versus is not None and (
        options.kernel != "gaussian" or options.lower is not None or options.upper is not None
    ):
        raise DataError(
            "Two variables are smoothed with a Gaussian kernel and no bounds; leave those options out."
        )


def comparison_of(dataset: Dataset, options: argparse.Namespace) -> Comparison:
    """The groups that the options ask for, at any --bandwidth."""
    bandwidth = getattr(options, "bandwidth", None)
    if bandwidth in (None, "auto"):
        bandwidth = None
    elif not isinstance(bandwidth, float) or options.each:
        raise DataError(
            "With --by, give --bandwidth as one number for all the groups, or --each, or neither."
        )
    return columns.comparison_of(dataset, options.by, kernel_named(options.kernel), bandwidth)


def pairs_of(dataset: Dataset, options: argparse.Namespace) -> Pairs:
    """The two variables that the options ask for."""
    return columns.pairs_of(dataset, options.versus, options.versus_scale or "linear")


def say_groups(dataset: Dataset, options: argparse.Namespace) -> None:
    """Print the test and the table of groups, as text or as JSON."""
    comparison = comparison_of(dataset, options)
    groups = result_of(comparison, options.each)
    notes = (*dataset.file_notes, *groups.notes)
    if not options.json:
        say(f"{dataset.name}: n = {comparison.whole.n:,}. {groups}\n")
        say_in_columns([group_headings(comparison), *group_rows(comparison, options.each)])
        say_notes(notes)
        return
    axis = comparison.whole.in_data_units.axis
    rows = [
        {
            "group": group.name,
            **row,
            "modes": axis.place(list(row["modes"]), "The modes") if row["modes"] else [],
        }
        for group, row in zip(comparison.groups, groups.table.to_dict("records"), strict=True)
    ]
    figures = {key: getattr(groups, key) for key in ("bandwidth", "statistic", "p_value", "sentence")}
    about = {"n": comparison.whole.n, "column": dataset.name, "by": comparison.by}
    say_json({**about, **figures, "groups": rows, "notes": as_records(notes)})


def say_pairs(dataset: Dataset, options: argparse.Namespace, methods: list[str]) -> None:
    """Print each selector's two bandwidths, as text or as JSON."""
    pairs = pairs_of(dataset, options)
    answers: dict[str, Any] = {}
    notes = as_records(
        (*columns.notes_on_reading(dataset, options.versus), *estimate_of(pairs, "auto").notes)
    )
    rows = []
    for name in methods or METHODS:
        try:
            answers[name] = (choose_pair(pairs, name).h * pairs.units).tolist()
            rows.append((name, *map(figure, answers[name])))
        except NoSelectionError as reason:
            answers[name] = None
            rows.append((name, "none", "none"))
            notes.append({"code": "no-answer", "method": name, "message": f"{name}: {reason}"})
    names = [str(margin.name) for margin in pairs.margins]
    if options.json:
        say_json(
            {
                "n": pairs.margins[0].n,
                "column": names[0],
                "versus": names[1],
                "bandwidths": answers,
                "notes": notes,
            }
        )
        return
    say(f"n = {pairs.margins[0].n:,}; each h is the Gaussian kernel's standard deviation along one axis")
    say_in_columns([("", *names), *rows])
    if notes:
        say("\n" + "\n".join(f"Note: {note['message']}" for note in notes))
