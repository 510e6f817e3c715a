"""The options and output that commands share for groups (--by) and for two variables (--versus)."""

import argparse
from dataclasses import asdict
from typing import Any

from .._base.errors import DataError, NoSelectionError
from .._base.notes import Note
from .._base.wording import counted, label_of, table_number
from .._engine.numerics.kernels import kernel_named
from ..bivariate.api import density_2d_of_pairs
from ..bivariate.pairs import Pairs
from ..bivariate.recommended.by_group import Joint
from ..bivariate.selectors import METHODS, select_bandwidths_2d
from ..estimates.picture import RECOMMENDED
from ..groups.api import Groups, result_of
from ..groups.summary import Summary
from ..groups.wording import group_headings, group_rows, overlap_rows
from ..model import columns
from ..model.dataset import Dataset
from ..sample import SCALES
from .output import note_records, print_json, print_notes, print_table, print_text
from .repeats import OnlyOne


def add_options(parser: argparse.ArgumentParser, two_variables: bool = True) -> None:
    """Add --by and, for a command that takes ``two_variables``, --versus."""
    group = parser.add_argument_group("with another column")
    group.add_argument("--by", action=OnlyOne, metavar="COLUMN", help="compare the groups in this column")
    group.add_argument("--each", action="store_true", help="with --by, give each group its own h")
    text = "draw or describe the recommended estimate: each group's with --by, or the joint one with --versus"
    group.add_argument("--recommended", action="store_true", help=text)
    text = "with --by, the order of the groups (default: label)"
    group.add_argument("--sort", choices=("label", "median"), help=text)
    if two_variables:
        text = "a second variable, for their joint density"
        group.add_argument("--versus", action=OnlyOne, metavar="COLUMN", help=text)
        group.add_argument("--versus-scale", choices=SCALES, help="the scale on which to smooth --versus")


def has_groups(options: argparse.Namespace) -> bool:
    """Whether groups are to be compared: those in --by, or one for each --column."""
    return options.by is not None or bool(options.other_columns)


def wants_joint(options: argparse.Namespace) -> bool:
    """Whether --versus is to have the recommended estimate: on request, or where no other would do."""
    is_needed = options.by is not None or options.period is not None
    return getattr(options, "versus", None) is not None and (options.recommended or is_needed)


def joint_of(dataset: Dataset, options: argparse.Namespace) -> tuple[Joint, tuple[Note, ...]]:
    """The recommended estimate of --column and --versus, in any groups of --by, with all the notes."""
    joint = columns.joint_of(dataset, options.versus, options.versus_scale, options.by)
    return joint, (*columns.notes_on_reading(dataset, options.versus), *joint.notes)


def check_option_combinations(options: argparse.Namespace) -> None:
    """Refuse options that need --by or --versus without it, and options that --versus cannot honour."""
    versus = getattr(options, "versus", None)
    if options.other_columns and (options.by is not None or versus is not None):
        raise DataError("Several --column options are the groups; with --by or --versus, give one.")
    if versus is not None and (options.each or options.sort):
        raise DataError("--each and --sort are for the groups of one variable; omit them, or --versus.")
    if (options.recommended or options.sort) and not has_groups(options) and versus is None:
        raise DataError("--sort needs groups, from --by. --recommended needs those, or --versus.")
    if options.each and not has_groups(options):
        raise DataError("--each gives each group its own h; name the groups' column with --by.")
    if getattr(options, "versus_scale", None) and versus is None:
        raise DataError("--versus-scale is the scale of a second column; name it with --versus.")
    if wants_joint(options):
        if options.kernel != "gaussian" or getattr(options, "bandwidth", None) is not None:
            raise DataError(
                "The recommended estimate has no kernel or bandwidth; omit --kernel and --bandwidth."
            )
    elif versus is not None and (options.kernel, options.lower, options.upper) != ("gaussian", None, None):
        raise DataError("--versus uses a Gaussian kernel and no bounds; omit --kernel, --lower and --upper.")


def summary_of(dataset: Dataset, options: argparse.Namespace) -> Summary:
    """The groups, smoothed as the options ask, on the axis of their scale."""
    bandwidth = getattr(options, "bandwidth", None)
    ways = [way for way, flag in (("each", options.each), (RECOMMENDED, options.recommended)) if flag]
    ways += [] if bandwidth in (None, "auto") else [bandwidth]
    if len(ways) > 1 or (isinstance(bandwidth, str) and bandwidth not in ("auto", RECOMMENDED)):
        raise DataError(
            "For groups, give one of --recommended, --each, or --bandwidth as one number for all."
        )
    if RECOMMENDED in ways and options.kernel != "gaussian":
        raise DataError("The recommended estimate has no choice of kernel; omit --kernel or --recommended.")
    by, kernel = options.other_columns or options.by, kernel_named(options.kernel)
    comparison = columns.comparison_of(dataset, by, kernel, next(iter(ways), None))
    return Summary(comparison, by_median=options.sort == "median")


def groups_in_words(groups: Groups) -> str:
    """The result's sentence, and how much the groups overlap if it does not say so."""
    overlap = str(groups.difference or "")
    return groups.sentence if overlap in groups.sentence else f"{groups.sentence}\n{overlap}"


def pairs_of(dataset: Dataset, options: argparse.Namespace) -> Pairs:
    """The paired values of --column and --versus."""
    return columns.pairs_of(dataset, options.versus, options.versus_scale or "linear")


def print_groups(dataset: Dataset, options: argparse.Namespace) -> None:
    """Print the test and the table of groups, as text or as JSON."""
    summary = summary_of(dataset, options)
    comparison, groups = summary.comparison, result_of(summary)
    notes = (*dataset.file_notes, *groups.notes)
    if not options.json:
        name = counted(len(summary.groups), "column") if comparison.are_columns else dataset.name
        print_text(f"{name}: n = {comparison.whole.n:,}. {groups_in_words(groups)}\n")
        print_table([group_headings(summary), *group_rows(summary)])
        if overlaps := overlap_rows(summary):
            print_text()
            print_table(overlaps)
        print_notes(notes)
        return
    axis = comparison.whole.in_data_units.axis
    rows = [
        {
            "group": group.name,
            **row,
            "modes": axis.positions(list(row["modes"]), "The modes") if row["modes"] else [],
            "median": group.median,
            "overlaps": overlaps,
        }
        for group, row, overlaps in zip(
            summary.groups, groups.table.to_dict("records"), summary.overlaps, strict=True
        )
    ]
    difference = groups.difference and asdict(groups.difference)
    if difference:
        difference["groups"] = [label_of(label) for label in difference["groups"]]
        difference |= {
            end: axis.position(at, end) for end in ("low", "high") if (at := difference[end]) is not None
        }
    keys = "bandwidth", "statistic", "p_value", "sentence", "axis_scale"
    about = {"n": comparison.whole.n, "column": dataset.name, "by": comparison.by}
    about |= {key: getattr(groups, key) for key in keys}
    print_json({**about, "groups": rows, "difference": difference, "notes": note_records(notes)})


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
