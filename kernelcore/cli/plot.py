"""Draw a figure for print, or write its numbers or the code that draws it."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._base.arguments import Unchosen
from .._base.errors import DataError
from .._base.notes import Note
from .._base.results import source_of
from .._base.wording import number
from .._engine.numerics.kernels import kernel_named
from ..bivariate.api import DEFAULT_SHARES, density_2d_of_pairs
from ..estimates.band import BAND_PROMISE
from ..estimates.density import resolve_bandwidth
from ..groups.api import result_of
from ..model.columns import notes_on_reading
from ..model.dataset import load
from ..model.results import Results
from ..plotting.chart import Chart
from ..plotting.export.files import ENDINGS, export_chart
from ..plotting.figures import bivariate, contours, of_sample
from ..plotting.figures.groups import LAYOUTS, GroupsView, groups_chart
from ..plotting.figures.polar import polar_chart
from ..plotting.roles import Role
from ..plotting.saving import format_of
from ..plotting.sizes import DEFAULT_SIZE, Size, page_size
from ..selectors import SELECTORS
from . import compare, data
from .output import print_notes, print_text

_ESTIMATE_FIGURES = ("estimate", "modes")
_BANDWIDTH_FIGURES = ("bumps", "criteria", "periodogram", "mode-tree", "sizer")


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser, compares=True)
    parser.add_argument(
        "--bandwidth",
        type=data.number_or_name,
        help="h, or a selector's name (default: the recommended estimate, which has no single h); "
        "with --versus, a selector or H1,H2",
    )
    compare.add_options(parser)
    add = parser.add_argument_group("the figure").add_argument
    figures = (*_ESTIMATE_FIGURES, *_BANDWIDTH_FIGURES)
    add("--figure", default="estimate", choices=figures, help="what to draw (default: estimate)")
    add("--layout", choices=LAYOUTS, help="with --by, how to arrange the groups (default: by their number)")
    add(
        "--band",
        choices=("variability", "equal", "none"),
        help="none leaves out a curve's band; with --by, shade each curve's variability (default), "
        "or where equal densities would lie",
    )
    add("--area", choices=("equal", "size"), help="with --by, equal areas (default) or areas by group size")
    add("--polar", action="store_true", help="with --period, draw around the circle")
    text = "width x height, such as 85x60mm or 6x4in (default: 16x10cm, and taller for many groups)"
    add("--size", default=Unchosen(DEFAULT_SIZE), help=text)
    for flag, text in (("--title", "title"), ("--xlabel", "x axis label"), ("--ylabel", "y axis label")):
        add(flag, help=f"the figure's {text}")
    add(
        "-o",
        "--output",
        default="figure.pdf",
        help="a .pdf, .svg or .png; a .csv for the numbers; a .py or .R for code (default: figure.pdf)",
    )


class _Figure(NamedTuple):
    """A chart, with a sentence on what it shows and the notes that go with it."""

    chart: Chart
    sentence: str
    notes: tuple[Note, ...]
    has_confidence_band: bool = False


def run(options: argparse.Namespace) -> None:
    ending, size = format_of(options.output, ENDINGS), Size.of(options.size)
    data.refuse_to_overwrite(options, "The figure")
    compare.check_option_combinations(options)
    if options.polar and options.figure not in (*_ESTIMATE_FIGURES, "bumps"):
        raise DataError("--polar draws a density, so --figure must be estimate, modes or bumps.")
    if compare.wants_joint(options):
        drawn = _joint_figure(options)
    elif compare.has_groups(options):
        drawn = _groups_figure(options)
    elif options.layout or options.area or options.band not in (None, "none"):
        raise DataError(
            "--layout, --area and any --band but none are for groups; name their column with --by."
        )
    else:
        drawn = _univariate_figure(options) if options.versus is None else _bivariate_figure(options)
    chart = polar_chart(drawn.chart) if options.polar else drawn.chart
    if isinstance(options.size, Unchosen):
        size = Size.of(page_size(len(chart.y.rows), chart.panel_rows))
    content, notes = export_chart(
        chart.with_labels(options.title, options.xlabel, options.ylabel), ending, size
    )
    Path(options.output).write_bytes(content)
    print_text(f"{drawn.sentence}\nWrote {options.output}.")
    if drawn.has_confidence_band:
        print_text(BAND_PROMISE)
    print_notes((*drawn.notes, *notes))


def _groups_figure(options: argparse.Namespace) -> _Figure:
    if options.figure != "estimate":
        raise DataError(f"Groups have no --figure {options.figure}; choose how to draw them with --layout.")
    dataset = data.load(options)
    summary = compare.summary_of(dataset, options)
    band = None if options.band == "none" else options.band or "variability"
    layout = options.layout or ("overlaid" if options.polar else None)
    view = GroupsView(layout, band, options.area or "equal", summary.original_units, summary.by_median)
    chart, groups = groups_chart(summary.comparison, view), result_of(summary)
    has_band = summary.comparison.is_recommended and any(Role.BAND in mark.roles for mark in chart.marks)
    return _Figure(chart, compare.groups_in_words(groups), (*dataset.file_notes, *groups.notes), has_band)


def _joint_figure(options: argparse.Namespace) -> _Figure:
    if options.figure != "estimate" or options.layout or options.area or options.band or options.polar:
        raise DataError("The recommended contours take no --figure, --layout, --area, --band or --polar.")
    joint, notes = compare.joint_of(data.load(options), options)
    return _Figure(contours.joint_chart(joint), f"From {joint.whole.n:,} pairs. {joint}", notes)


def _bivariate_figure(options: argparse.Namespace) -> _Figure:
    if options.figure not in ("estimate", "criteria", "periodogram"):
        raise DataError("With --versus, --figure must be estimate, criteria or periodogram.")
    dataset = data.load(options)
    pairs, bandwidth = compare.pairs_of(dataset, options), options.bandwidth
    if isinstance(bandwidth, str) and "," in bandwidth:
        bandwidth = [data.number_or_name(text) for text in data.comma_separated([bandwidth])]
    estimate = density_2d_of_pairs(pairs, "auto" if bandwidth is None else bandwidth)
    (surface, c), h = source_of(estimate), estimate.bandwidth
    if options.figure == "estimate":
        chart = contours.contours_chart(surface, h, DEFAULT_SHARES)
    elif options.figure == "criteria":
        chart = bivariate.criterion_chart(pairs, estimate.method, h, c)
    else:
        chart = bivariate.periodogram_chart(pairs, estimate.method, c)
    sentence = f"From {estimate.n:,} pairs, with h = {number(h[0])} and {number(h[1])}."
    return _Figure(chart, sentence, (*notes_on_reading(dataset, options.versus), *estimate.notes))


def _univariate_figure(options: argparse.Namespace) -> _Figure:
    results = _results(options)
    recommendation = results.dataset.recommendation
    sentence = str(recommendation.estimate if recommendation else results.of_h.judgement)
    chart = _chart(results, options)
    if options.band == "none":
        chart = replace(chart, marks=tuple(mark for mark in chart.marks if Role.BAND not in mark.roles))
    has_band = any(Role.BAND in mark.roles for mark in chart.marks)
    return _Figure(chart, sentence, results.dataset.notes, has_band and recommendation is not None)


def _asks_for_one_h(options: argparse.Namespace) -> bool:
    return options.bandwidth is not None or options.kernel != "gaussian"


def _results(options: argparse.Namespace) -> Results:
    if options.figure == "modes" and _asks_for_one_h(options):
        raise DataError("--figure modes draws the recommended estimate; for a single h, use --figure bumps.")
    data_recipe = data.recipe_of(options)
    if options.figure in _ESTIMATE_FIGURES and not _asks_for_one_h(options):
        return Results(load(replace(data_recipe, picture="recommended")), methods=())
    dataset = data.load_exact(data_recipe)
    bandwidth = "auto" if options.bandwidth is None else options.bandwidth
    h, _ = resolve_bandwidth(dataset.sample, bandwidth, kernel_named(options.kernel))
    results = Results(dataset, options.kernel, h)
    if options.figure != "criteria":
        return results.changed(methods=())
    return results.changed(methods=[name for name in SELECTORS if name in (*results.methods, bandwidth)])


def _chart(results: Results, options: argparse.Namespace) -> Chart:
    if options.figure in _BANDWIDTH_FIGURES:
        return of_sample.CHARTS[options.figure](results)
    confidence = options.band != "none"
    if options.figure == "modes":
        return of_sample.modes_chart(results, confidence)
    # A bandwidth is in the units of the scale, so a curve at a given one is drawn on that scale.
    is_scale_chosen = data.scale_of(options) not in (None, "auto") or _asks_for_one_h(options)
    original_units = not (is_scale_chosen or results.sample.needs_scaled_axis)
    return of_sample.picture_chart(results, original_units, confidence)
