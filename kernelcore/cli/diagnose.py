"""Judge whether a bandwidth is too small or too large, and which of the curve's bumps are real."""

import argparse
from dataclasses import replace

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import counted
from .._engine.numerics.kernels import GAUSSIAN, kernel_named
from ..diagnosis import Evidence, check_histogram, check_plot
from ..diagnosis.assessment import Assessment
from ..diagnosis.graded_bumps import GradedBumps
from ..diagnosis.modes.api import notes_on_modes
from ..diagnosis.modes.grading import Grading
from ..diagnosis.modes.table import rows_of
from ..diagnosis.modes.wording import MODE_HEADINGS, hidden_in_words, mode_rows, modes_sentence
from ..diagnosis.other_tools.check import code_inputs
from ..diagnosis.other_tools.tools import DENSITY_TOOLS, HISTOGRAM_TOOLS
from ..diagnosis.verdict import diagnosis_of
from ..estimates.density import resolve_bandwidth
from ..model.columns import explanation_of
from ..model.dataset import Dataset, load
from ..model.recipe import Recipe
from ..sample import prepare
from . import compare, data
from .output import note_records, print_json, print_notes, print_table, print_text

# The attributes of a `Diagnosis` and of a `PlotCheck` that become keys of the JSON.
_DIAGNOSIS_KEYS = (
    "verdict",
    "bandwidth",
    "recommended",
    "factor",
    "supported_range",
    "modes",
    "significant_modes",
    "supported_count",
    "noise_share",
    "unsure",
    "sentence",
    "reasons",
    "one_bandwidth_fits",
    "grades",
    "borderline",
    "recommended_interval",
)
_CHECK_KEYS = ("tool", "used", "verdict", "recommended", "sentence", "code", "one_bandwidth_fits")
_MOST_ROWS = 20  # with more bumps than this, the table omits those that could be chance


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser, compares=True)
    which = parser.add_mutually_exclusive_group()
    data.add_bandwidth_option(which)
    add = which.add_argument
    add("--tool", help=f"check a density drawn by one of {', '.join(DENSITY_TOOLS)}")
    add("--histogram", metavar="TOOL", help=f"check a histogram drawn by one of {', '.join(HISTOGRAM_TOOLS)}")
    add = parser.add_argument
    add("--setting", help="the value that you gave that tool as bw_method, bw, bandwidth, bins or breaks")
    add("--adjust", type=float, help="with --tool, the value that you gave as bw_adjust or adjust")
    add("--binwidth", type=data.number_or_name, help="with --histogram, the value that you gave as binwidth")
    compare.add_options(parser, two_variables=False)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    _check_option_combinations(options)
    given = data.recipe_of(options)
    dataset = data.load_exact(given)
    if compare.has_groups(options):
        compare.print_groups(dataset, options)
    elif options.tool or options.histogram:
        _check_other_tool(dataset, options)
    else:
        _diagnose(dataset, _censored_grading(given), options)


def _check_option_combinations(options: argparse.Namespace) -> None:
    """Refuse options that describe another tool's plot when no tool is named, and a tool with --by."""
    compare.check_option_combinations(options)
    if compare.has_groups(options) and (options.tool or options.histogram):
        raise DataError("--tool and --histogram check one sample; choose a group with --where, not --by.")
    if options.setting is not None and not (options.tool or options.histogram):
        raise DataError("--setting describes another tool's plot; name it with --tool or --histogram.")
    if options.adjust is not None and not options.tool:
        raise DataError("--adjust describes another tool's plot; name it with --tool.")
    if options.binwidth is not None and not options.histogram:
        raise DataError("--binwidth describes another tool's plot; name it with --histogram.")


def _censored_grading(given: Recipe) -> Grading | None:
    """The modes with cells such as "<15" counted, if there are any. The verdict cannot count them."""
    if not data.is_censored(given) or given.period:
        return None
    counted = load(replace(given, picture="recommended")).censored
    if counted is None:
        return None
    return Evidence(prepare(counted, given.bounds, given.scale or "linear"), GAUSSIAN).grading


def _diagnose(dataset: Dataset, censored: Grading | None, options: argparse.Namespace) -> None:
    sample = dataset.sample
    kernel = kernel_named(options.kernel)
    h, selector_notes = resolve_bandwidth(sample, options.bandwidth, kernel)
    evidence = Evidence(sample, kernel)
    assessment = Assessment(evidence, h)
    diagnosis, grading = diagnosis_of(assessment), evidence.grading
    notes = (*dataset.notes, *selector_notes, *diagnosis.notes)
    notes += tuple(note for note in notes_on_modes(grading) if note.code == "scale-dependent")
    if explanation := explanation_of(dataset, grading):
        notes += (Note("explained", f"{explanation} To see the groups, add --by {explanation.column!r}."),)
    if censored:
        notes += (Note("censored", f"With the censored values counted: {modes_sentence(censored)}"),)
    if options.json:
        graded = censored or grading
        modes = {
            "supported": graded.supported,
            "likely": graded.likely,
            "scale": graded.scale.name,
            "table": [row._asdict() for row in rows_of(graded)],
        }
        _print_as_json(dataset, _attributes(diagnosis, _DIAGNOSIS_KEYS) | {"graded_modes": modes}, notes)
        return
    print_text(f"{diagnosis.sentence}\n")
    for reason in diagnosis.reasons:
        print_text(reason)
    if not grading.is_discrete:
        _print_bumps(assessment.bumps, dataset.name)
    _print_other_notes(notes)


def _print_bumps(bumps: GradedBumps, name: str) -> None:
    listed, unlisted = bumps.rows_to_list(_MOST_ROWS)
    print_text(f"\nBumps of {name} at this h:")
    print_table([MODE_HEADINGS, *mode_rows(bumps.grading, listed)])
    if unlisted:
        print_text(f"{counted(unlisted, 'more bump')} could be chance.")
    if bumps.hidden_modes:
        print_text(hidden_in_words(bumps.grading, bumps.hidden_modes))


def _check_other_tool(dataset: Dataset, options: argparse.Namespace) -> None:
    if dataset.plain is not dataset.sample or options.kernel != "gaussian":
        raise DataError(
            "Another tool's plot is checked as a plain Gaussian one; leave out --kernel, the scale "
            "and the bounds."
        )
    if options.tool:
        adjust = 1.0 if options.adjust is None else options.adjust
        check = check_plot(dataset.sample, options.tool, options.setting, adjust=adjust)
    else:
        check = check_histogram(dataset.sample, options.histogram, options.setting, binwidth=options.binwidth)
    notes = (*dataset.notes, *check.notes)
    if options.json:
        _print_as_json(dataset, _attributes(check, _CHECK_KEYS), notes)
        return
    print_text(
        f"{check.sentence}\n\n{code_inputs(dataset.sample)}, this code draws the plot with a good width:\n"
    )
    print_text(check.code)
    _print_other_notes(notes)


def _attributes(result: object, keys: tuple[str, ...]) -> dict[str, object]:
    return {key: getattr(result, key) for key in keys}


def _print_as_json(dataset: Dataset, content: dict[str, object], notes: tuple[Note, ...]) -> None:
    print_json(
        {"n": dataset.sample.n, "column": dataset.sample.name, **content, "notes": note_records(notes)}
    )


def _print_other_notes(notes: tuple[Note, ...]) -> None:
    """Print the notes, except "unsure", which the verdict's sentence already includes."""
    print_notes(note for note in notes if note.code != "unsure")
