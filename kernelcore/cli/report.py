"""Write a diagnosis with its plots as one HTML file that opens offline."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from .._base.app_loader import app_module
from .._engine.numerics.kernels import kernel_named
from ..estimates.density import resolve_bandwidth
from ..model import recipe
from ..model.results import Results
from . import data
from .output import print_text


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    data.add_bandwidth_option(parser)
    text = "the file to write, or - for standard output (default: report.html)"
    parser.add_argument("-o", "--output", default="report.html", help=text)


def run(options: argparse.Namespace) -> None:
    target = Path(options.output)
    data.refuse_to_overwrite(options, "The report")
    dataset = data.load(options)
    h, _ = resolve_bandwidth(dataset.sample, options.bandwidth, kernel_named(options.kernel))
    results = Results(dataset, kernel=options.kernel, h=h)
    if isinstance(options.bandwidth, str):
        results.of_selector(options.bandwidth)  # so that the methods sentence can name it
    shown, sentence = results, str(results.of_h.judgement)
    uses_defaults = options.bandwidth == "auto" and options.kernel == "gaussian"
    if uses_defaults and (misfit := results.of_sample.evidence.misfit) and dataset.recipe:
        sentence = f"{misfit.finding} The report shows the recommended estimate."
        shown = Results(recipe.load(replace(dataset.recipe, picture="recommended")))
    content = app_module("report").report_html(shown).encode()
    if options.output == "-":
        sys.stdout.buffer.write(content)
    else:
        target.write_bytes(content)
        print_text(f"{sentence}\nWrote {target}.")
