"""Draw a figure for print, or write its numbers or the code that draws it."""

import argparse
from dataclasses import replace
from pathlib import Path

from .._base.errors import DataError
from .._engine.kernels import kernel_named
from ..estimates.density import resolve_bandwidth
from ..model import recipe
from ..model.results import Results
from ..plotting.chart import Chart
from ..plotting.export.files import ENDINGS, exported
from ..plotting.figures import of_sample
from ..plotting.saving import format_of
from ..plotting.sizes import USUAL_SIZE, Size
from ..selectors import SELECTORS
from . import data
from .output import say, say_notes

_OF_PICTURE = ("estimate", "modes")
_OF_BANDWIDTH = ("bumps", "criteria", "periodogram", "mode-tree", "sizer")


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    parser.add_argument(
        "--bandwidth",
        type=data.number_or_name,
        help="h, or a selector's name (default: the recommended estimate, which has no single h)",
    )
    group = parser.add_argument_group("the figure")
    group.add_argument("--figure", default="estimate", choices=(*_OF_PICTURE, *_OF_BANDWIDTH))
    group.add_argument("--size", default=USUAL_SIZE, help="such as 85x60mm or 6x4in (default: 16x10cm)")
    for text in ("title", "xlabel", "ylabel"):
        group.add_argument(f"--{text}")
    group.add_argument(
        "-o",
        "--output",
        default="figure.pdf",
        help="a .pdf, .svg or .png; a .csv for the numbers; a .py or .R for code (default: figure.pdf)",
    )


def run(options: argparse.Namespace) -> None:
    ending, size = format_of(options.output, ENDINGS), Size.of(options.size)
    data.refuse_to_overwrite(options, "The figure")
    results = _results(options)
    chart = _chart(results, options).worded(options.title, options.xlabel, options.ylabel)
    content, notes = exported(chart, ending, size)
    Path(options.output).write_bytes(content)
    picture = results.dataset.picture
    say(f"{picture.estimate if picture else results.of_h.judgement}\nWrote {options.output}.")
    say_notes((*results.dataset.notes, *notes))


def _results(options: argparse.Namespace) -> Results:
    has_one_h = options.bandwidth is not None or options.kernel != "gaussian"
    if options.figure == "modes" and has_one_h:
        raise DataError(
            "The modes are those of the recommended estimate; for one bandwidth, use --figure bumps."
        )
    chosen = data.recipe_of(options)
    if options.figure in _OF_PICTURE and not has_one_h:
        return Results(recipe.load(replace(chosen, picture="recommended")), methods=())
    dataset = recipe.load(chosen)
    bandwidth = "auto" if options.bandwidth is None else options.bandwidth
    h, _ = resolve_bandwidth(dataset.sample, bandwidth, kernel_named(options.kernel))
    results = Results(dataset, options.kernel, h)
    if options.figure != "criteria":
        return results.changed(methods=())
    return results.changed(methods=[name for name in SELECTORS if name in (*results.methods, bandwidth)])


def _chart(results: Results, options: argparse.Namespace) -> Chart:
    if results.dataset.picture is None:
        # Where the data allow no recommended picture, a note says so and one bandwidth stands in.
        name = {"estimate": "estimates", "modes": "bumps"}.get(options.figure, options.figure)
        return of_sample.CHARTS[name](results)
    if options.figure == "modes":
        return of_sample.modes_chart(results, results.of_sample.evidence.grading)
    is_on_its_scale = data.scale_of(options) not in (None, "auto") or results.sample.is_lopsided
    return of_sample.picture_chart(results, original_units=not is_on_its_scale)
