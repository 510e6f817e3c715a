"""Say whether a bandwidth is too small or too large, and which bumps are real."""

import argparse

from .._base.errors import DataError
from .._engine.kernels import kernel_named
from ..diagnosis import Evidence, check_histogram, check_plot
from ..diagnosis.other_tools.tools import DENSITY_TOOLS, HISTOGRAM_TOOLS
from ..estimates.density import resolve_bandwidth
from ..model.recipe import Dataset
from . import data
from .output import as_records, say, say_json, say_notes

_FIELDS = (
    *("verdict", "bandwidth", "recommended", "factor", "supported_range", "modes", "significant_modes"),
    *("supported_count", "noise_share", "unsure", "sentence", "reasons"),
)
_CHECK_FIELDS = ("tool", "used", "verdict", "recommended", "sentence", "code")


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "--bandwidth", default="auto", type=data.number_or_name, help="h, or a selector's name"
    )
    which.add_argument("--tool", help=f"check a density drawn by {', '.join(DENSITY_TOOLS)}")
    which.add_argument(
        "--histogram", metavar="TOOL", help=f"check bins drawn by {', '.join(HISTOGRAM_TOOLS)}"
    )
    parser.add_argument(
        "--setting", help="what the tool was given as bw_method, bw, bandwidth, bins or breaks"
    )
    parser.add_argument("--adjust", type=float, help="what --tool was given as bw_adjust or adjust")
    parser.add_argument("--binwidth", type=float, help="what --histogram was given as binwidth")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    needs = {
        "setting": options.tool or options.histogram,
        "adjust": options.tool,
        "binwidth": options.histogram,
    }
    for name, present in needs.items():
        if getattr(options, name) is not None and not present:
            raise DataError(
                f"--{name} describes another tool's plot; name it with "
                f"{'--histogram' if name == 'binwidth' else '--tool'}."
            )
    dataset = data.load(options)
    if options.tool or options.histogram:
        return _check(dataset, options)
    sample, kernel = dataset.sample, kernel_named(options.kernel)
    h, said = resolve_bandwidth(sample, options.bandwidth, kernel)
    diagnosis = Evidence(sample, kernel).judge(h)
    notes = (*dataset.notes, *said, *diagnosis.notes)
    if options.json:
        figures = {name: getattr(diagnosis, name) for name in _FIELDS}
        return say_json({"n": sample.n, "column": sample.name, **figures, "notes": as_records(notes)})
    places = ", ".join(f"{place:.6g}" for place in diagnosis.significant_modes)
    say(
        "\n".join(
            [diagnosis.sentence, "", *diagnosis.reasons, f"Supported modes of {dataset.name}: {places}."]
        )
    )
    say_notes(note for note in notes if note.code != "unsure")


def _check(dataset: Dataset, options: argparse.Namespace) -> None:
    if dataset.plain is not dataset.sample or options.kernel != "gaussian":
        raise DataError(
            "Another tool's plot is checked as a plain Gaussian one; leave out --kernel, --log "
            "and the bounds."
        )
    if options.tool:
        check = check_plot(
            dataset.sample,
            options.tool,
            options.setting,
            adjust=1.0 if options.adjust is None else options.adjust,
        )
    else:
        check = check_histogram(dataset.sample, options.histogram, options.setting, binwidth=options.binwidth)
    notes = (*dataset.notes, *check.notes)
    if options.json:
        figures = {name: getattr(check, name) for name in _CHECK_FIELDS}
        return say_json(
            {"n": dataset.sample.n, "column": dataset.sample.name, **figures, "notes": as_records(notes)}
        )
    say(f"{check.sentence}\n\nWith your values in x, this draws the recommended one:\n  {check.code}")
    say_notes(note for note in notes if note.code != "unsure")
