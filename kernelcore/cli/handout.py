"""Write one HTML file with a working bandwidth slider, for slides or a course page."""

import argparse
import sys
from pathlib import Path

from .._base.errors import DataError
from .._engine.numerics.kernels import kernel_named
from ..estimates.density import resolve_bandwidth
from ..model.censoring import NoCensoredForm
from ..model.dataset import load
from ..model.results import DEFAULT_SELECTORS, Results
from ..selectors import selector_named
from . import data
from .output import one_line, print_notes, print_text


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    add = parser.add_argument
    text = "the h at which the slider starts, or a selector's name (default: the best single bandwidth)"
    add("--bandwidth", type=data.number_or_name, help=text)
    text = "let the page hold the values themselves: as a rug, as dots, and in notes that quote one"
    add("--raw-values", action="store_true", help=text)
    text = "the file to write, or - for standard output (default: handout.html)"
    add("-o", "--output", default="handout.html", help=text)


def run(options: argparse.Namespace) -> None:
    from ..plotting.handout.page import handout_of  # the other commands start without the figures

    data.refuse_to_overwrite(options, "The handout")
    results = _results(options)
    handout = handout_of(results, options.raw_values)
    content = handout.html.encode()
    if options.output == "-":
        sys.stdout.buffer.write(content)
        print(one_line(handout.disclosure), file=sys.stderr)
        return
    Path(options.output).write_bytes(content)
    print_text(f"{results.of_h.judgement}\nWrote {options.output} ({len(content) / 1000:,.0f} kB).")
    print_text(handout.disclosure)
    print_notes(results.dataset.notes)


def _results(options: argparse.Namespace) -> Results:
    try:
        dataset = load(data.recipe_of(options))
    except NoCensoredForm as error:
        raise DataError(f"{error} Add --exact-only to do so.") from None
    h = options.bandwidth
    methods: tuple[str, ...] = DEFAULT_SELECTORS
    if h is not None:
        h, _ = resolve_bandwidth(dataset.sample, h, kernel_named(options.kernel))
    if isinstance(options.bandwidth, str):
        methods = tuple(dict.fromkeys([*methods, selector_named(options.bandwidth).name]))
    return Results(dataset, options.kernel, h, methods=methods)
