"""Write a diagnosis with its plots as one HTML file that opens offline."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from .._base.app_loader import app_module
from .._base.errors import DataError
from .._engine.numerics.kernels import kernel_named
from ..estimates.density import resolve_bandwidth
from ..model.dataset import load
from ..model.recipe import Recipe
from ..model.results import Results
from . import data
from .output import print_notes, print_text

_NOTES_TO_PRINT = ("exact-only", "status", "clusters", "clustered", "serial")


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    data.add_bandwidth_option(parser)
    text = "lead with the recommended estimate and its band, even where one bandwidth would do"
    parser.add_argument("--recommended", action="store_true", help=text)
    text = "the file to write, or - for standard output (default: report.html)"
    parser.add_argument("-o", "--output", default="report.html", help=text)


def run(options: argparse.Namespace) -> None:
    target = Path(options.output)
    data.refuse_to_overwrite(options, "The report")
    shown, sentence = _results(data.recipe_of(options), options)
    content = app_module("report").report_html(shown).encode()
    if options.output == "-":
        sys.stdout.buffer.write(content)
    else:
        target.write_bytes(content)
        print_text(f"{sentence}\nWrote {target}.")
        print_notes(note for note in shown.dataset.notes if note.code in _NOTES_TO_PRINT)


def _results(given: Recipe, options: argparse.Namespace) -> tuple[Results, str]:
    """What the report shows, and a sentence on it."""
    uses_defaults = options.bandwidth == "auto" and options.kernel == "gaussian"
    if uses_defaults and data.is_censored(given):
        counted = load(replace(given, picture="recommended"))
        if counted.censored and counted.recommendation:
            return Results(counted), f"{counted.recommendation.estimate} It counts the censored values."
    if options.recommended:
        if not uses_defaults:
            raise DataError("The recommended estimate takes no --bandwidth or --kernel.")
        shown = Results(load(replace(given, picture="recommended")))
        return shown, "The report shows the recommended estimate."
    dataset = data.load_exact(given)
    h, _ = resolve_bandwidth(dataset.sample, options.bandwidth, kernel_named(options.kernel))
    results = Results(dataset, kernel=options.kernel, h=h)
    if isinstance(options.bandwidth, str):
        results.of_selector(options.bandwidth)  # so that the methods sentence can name it
    misfit, dependence = results.of_sample.evidence.misfit, dataset.sample.dependence
    reason = misfit.finding if misfit else dependence and f"No selector allows for {dependence.cause}."
    if uses_defaults and reason and dataset.recipe:
        shown = Results(load(replace(dataset.recipe, picture="recommended")))
        return shown, f"{reason} The report shows the recommended estimate."
    return results, str(results.of_h.judgement)
