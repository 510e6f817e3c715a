"""Draw a figure for print, or write its numbers or the code that draws it."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._base.errors import DataError
from .._base.notes import Note
from .._base.results import source_of
from .._base.wording import number
from .._engine.numerics.kernels import kernel_named
from ..bivariate.api import USUAL_SHARES, estimate_of
from ..estimates.density import resolve_bandwidth
from ..groups.api import result_of
from ..model import recipe
from ..model.columns import notes_on_reading
from ..model.results import Results
from ..plotting.chart import Chart
from ..plotting.export.files import ENDINGS, exported
from ..plotting.figures import bivariate, of_sample
from ..plotting.figures.groups import LAYOUTS, GroupsView, groups_chart
from ..plotting.figures.polar import polar_chart
from ..plotting.saving import format_of
from ..plotting.sizes import USUAL_SIZE, Size
from ..selectors import SELECTORS
from . import compare, data
from .output import say, say_notes

_OF_PICTURE = ("estimate", "modes")
_OF_BANDWIDTH = ("bumps", "criteria", "periodogram", "mode-tree", "sizer")


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    parser.add_argument(
        "--bandwidth",
        type=data.number_or_name,
        help="h, or a selector's name (default: the recommended estimate, which has no single h); "
        "with --versus, a selector or H1,H2",
    )
    compare.add_options(parser)
    group = parser.add_argument_group("the figure")
    group.add_argument("--figure", default="estimate", choices=(*_OF_PICTURE, *_OF_BANDWIDTH))
    group.add_argument("--layout", choices=LAYOUTS, help="of the groups, with --by (default: overlaid)")
    group.add_argument(
        "--band", choices=("variability", "equal", "none"), help="with --by (default: variability)"
    )
    group.add_argument("--area", choices=("equal", "size"), help="of each group, with --by (default: equal)")
    group.add_argument("--polar", action="store_true", help="with --period, draw around the circle")
    group.add_argument("--size", default=USUAL_SIZE, help="such as 85x60mm or 6x4in (default: 16x10cm)")
    for text in ("title", "xlabel", "ylabel"):
        group.add_argument(f"--{text}")
    group.add_argument(
        "-o",
        "--output",
        default="figure.pdf",
        help="a .pdf, .svg or .png; a .csv for the numbers; a .py or .R for code (default: figure.pdf)",
    )


class _Drawn(NamedTuple):
    """A chart, with a sentence on what it shows and the notes that go with it."""

    chart: Chart
    sentence: str
    notes: tuple[Note, ...]


def run(options: argparse.Namespace) -> None:
    ending, size = format_of(options.output, ENDINGS), Size.of(options.size)
    data.refuse_to_overwrite(options, "The figure")
    compare.refuse_stray_options(options)
    if options.polar and options.figure not in (*_OF_PICTURE, "bumps"):
        raise DataError("--polar draws a density; with it, --figure is estimate, modes or bumps.")
    if options.by is not None:
        drawn = _of_groups(options)
    elif options.layout or options.band or options.area:
        raise DataError("--layout, --band and --area are for groups; name their column with --by.")
    else:
        drawn = _of_one_column(options) if options.versus is None else _of_two_variables(options)
    chart = polar_chart(drawn.chart) if options.polar else drawn.chart
    content, notes = exported(chart.worded(options.title, options.xlabel, options.ylabel), ending, size)
    Path(options.output).write_bytes(content)
    say(f"{drawn.sentence}\nWrote {options.output}.")
    say_notes((*drawn.notes, *notes))


def _of_groups(options: argparse.Namespace) -> _Drawn:
    if options.figure != "estimate":
        raise DataError(f"Groups have no --figure {options.figure}; choose how to draw them with --layout.")
    dataset = data.load(options)
    comparison = compare.comparison_of(dataset, options)
    band = None if options.band == "none" else options.band or "variability"
    view = GroupsView(options.layout or "overlaid", band, options.area or "equal", False, options.each)
    groups = result_of(comparison, options.each)
    return _Drawn(groups_chart(comparison, view), str(groups), (*dataset.file_notes, *groups.notes))


def _of_two_variables(options: argparse.Namespace) -> _Drawn:
    if options.figure not in ("estimate", "criteria", "periodogram"):
        raise DataError("For two variables, --figure is estimate, criteria or periodogram.")
    dataset = data.load(options)
    pairs, bandwidth = compare.pairs_of(dataset, options), options.bandwidth
    if isinstance(bandwidth, str) and "," in bandwidth:
        bandwidth = [data.number_or_name(text) for text in data.listed([bandwidth])]
    estimate = estimate_of(pairs, "auto" if bandwidth is None else bandwidth)
    (surface, c), h = source_of(estimate), estimate.bandwidth
    if options.figure == "estimate":
        chart = bivariate.contours_chart(surface, h, USUAL_SHARES)
    elif options.figure == "criteria":
        chart = bivariate.criterion_chart(pairs, estimate.method, h, c)
    else:
        chart = bivariate.periodogram_chart(pairs, estimate.method, c)
    sentence = f"From {estimate.n:,} pairs, with h = {number(h[0])} and {number(h[1])}."
    return _Drawn(chart, sentence, (*notes_on_reading(dataset, options.versus), *estimate.notes))


def _of_one_column(options: argparse.Namespace) -> _Drawn:
    results = _results(options)
    recommendation = results.dataset.recommendation
    sentence = str(recommendation.estimate if recommendation else results.of_h.judgement)
    return _Drawn(_chart(results, options), sentence, results.dataset.notes)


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
    if options.figure in _OF_BANDWIDTH:
        return of_sample.CHARTS[options.figure](results)
    if options.figure == "modes":
        return of_sample.modes_chart(results)
    is_on_its_scale = data.scale_of(options) not in (None, "auto") or results.sample.is_lopsided
    return of_sample.picture_chart(results, original_units=not is_on_its_scale)
