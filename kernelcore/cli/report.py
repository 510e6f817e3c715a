"""Write a diagnosis with its plots as one HTML file that opens offline."""

import argparse
import sys
from pathlib import Path

from .._base.resources import app_module
from .._engine.kernels import kernel_named
from ..estimates.density import resolve_bandwidth
from ..model.results import Results
from . import data
from .output import say


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    parser.add_argument(
        "--bandwidth", default="auto", type=data.number_or_name, help="h, or a selector's name"
    )
    parser.add_argument(
        "-o", "--output", default="report.html", help="(default: report.html; - for standard output)"
    )


def run(options: argparse.Namespace) -> None:
    target = Path(options.output)
    data.refuse_to_overwrite(options, "The report")
    dataset = data.load(options)
    h, _ = resolve_bandwidth(dataset.sample, options.bandwidth, kernel_named(options.kernel))
    results = Results(dataset, kernel=options.kernel, h=h)
    content = app_module("report").report_html(results).encode()
    if options.output == "-":
        sys.stdout.buffer.write(content)
    else:
        target.write_bytes(content)
        say(f"{results.of_h.diagnosis}\nWrote {target}.")
