"""The figure that each public result's ``plot()`` draws."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arguments import one_of
from .._base.errors import DataError
from .._base.results import source_of
from .._base.wording import number
from .._engine.numerics.kernels import GAUSSIAN, kernel_named
from .._engine.spectrum.search import log_grid
from ..bivariate import Density2D
from ..bivariate.recommended.api import fit_of
from ..diagnosis import Diagnosis, Modes, PlotCheck
from ..estimates.band import variability_band
from ..estimates.density import Density
from ..estimates.histograms import Histogram, ShiftedHistogram, bins
from ..estimates.periodogram import Periodogram, distinct_auto_cutoff
from ..estimates.picture import kernel_picture, recommended_picture
from ..estimates.recommended import Estimate, estimate_quietly
from ..groups import Groups
from ..model.adaptive import Fit, kernel_score
from ..model.bins import BinChoices
from ..model.dataset import dataset_of
from ..model.results import Results
from ..selectors import SELECTORS, Selection, choose, selector_named
from ..selectors.chiu import DEFAULT_C
from ..simulation import Study
from ..simulation.densities import density_name
from .chart import LOG_MARGIN, Chart, Mark, Ruler, Span, build_chart
from .data_axis import TAIL_BANDWIDTHS, DataAxis
from .figures import bivariate, contours, of_sample
from .figures.adaptive import ScorePlot, SplitsPlot, StationaryPlot, residual_window
from .figures.density import band_mark
from .figures.groups import GroupsView, groups_chart
from .figures.histogram import WidthCriteriaPlot, bars_chart
from .figures.periodogram import PowerPlot
from .figures.polar import polar_chart
from .figures.study import StudyCell, estimators_chart
from .look import BARS, CYCLING, USER_STYLE, Style, style_of
from .rendering.elements import show_in_notebook, to_holoviews
from .roles import Role
from .shapes import steps, tallest


def plot(figure: str, result: Any, polar: bool = False, **options: Any) -> Any:
    """The HoloViews object for a result. ``figure`` is a key of `_CHARTS`."""
    chart = _CHARTS[figure](result, **options)
    show_in_notebook()
    return to_holoviews(polar_chart(chart) if polar else chart)


def _in_original_units(axis: str) -> bool:
    return one_of(axis, ("linear", "smoothed"), "axis") == "linear"


def _curves_chart(name: str, axis: DataAxis, window: Span, marks: list[Mark]) -> Chart:
    """A chart of density curves, with a vertical range that holds the tallest."""
    top = 1.08 * max(tallest(mark.x, mark.y, window) for mark in marks)
    return build_chart(name, axis.ruler_for(window), replace(axis.height_ruler, span=(0, top)), marks)


def _density(result: Density, axis: str, band: bool, label: str | None) -> Chart:
    sample, selector = source_of(result)
    data_axis, h = DataAxis(sample, _in_original_units(axis)), result.bandwidth
    order = np.argsort(result.x.ravel())  # the caller may have given the points, in any order
    x, y = data_axis.from_data_units(result.x.ravel()[order], result.y.ravel()[order])
    if sample.circle and (np.nanmin(x) < sample.circle.low or np.nanmax(x) > sample.circle.high):
        x, first = np.unique(sample.circle.wrapped(x), return_index=True)
        y = y[first]
    style, default_label = CYCLING, f"h = {number(h)}"
    if selector in SELECTORS and label is None:
        style = style_of(selector)._replace(width=2.4)
        default_label = f"{SELECTORS[selector].label}, {default_label}"
    marks = [Mark(x, y, style, default_label if label is None else str(label))]
    if band:
        marks.insert(0, band_mark(variability_band(sample, h, kernel_named(result.kernel)), data_axis))
    start, end = data_axis.window(h)
    overlap = max(start, np.nanmin(x, initial=np.inf)), min(end, np.nanmax(x, initial=-np.inf))
    return _curves_chart("density", data_axis, overlap if overlap[0] < overlap[1] else (start, end), marks)


def _estimate(result: Estimate, axis: str, histogram: bool, band: bool, label: str | None) -> Chart:
    chart = of_sample.estimate_chart(
        result, one_of(axis, ("linear", "smoothed", "auto"), "axis"), band, label
    )
    if histogram:
        return chart
    marks = [mark for mark in chart.marks if {Role.HISTOGRAM, Role.RUG}.isdisjoint(mark.roles)]
    return replace(chart, marks=tuple(marks), y=replace(chart.y, span=(0, chart.y.span[1])))


def _modes(result: Modes, band: bool) -> Chart:
    grading = source_of(result)
    estimate = estimate_quietly(grading.sample)
    picture = recommended_picture(estimate, of_sample.bounded_sample(estimate).on_scale(grading.scale))
    bumps = () if grading.is_discrete else grading.bumps
    grades = np.array([bump.place for bump in bumps]), [bump.grade for bump in bumps]
    return of_sample.standalone_chart("modes", picture, band, grades=grades)


def _histogram(result: Histogram, axis: str) -> Chart:
    data_axis = DataAxis(source_of(result), _in_original_units(axis))
    classes = data_axis.sample.class_edges
    are_classes = classes is not None and np.isin(result.edges[1:-1], classes).all()
    label = "the table's classes" if are_classes else f"bins of width {number(result.binwidth)}"
    bars, window = (result.edges, result.heights), data_axis.window(result.binwidth / TAIL_BANDWIDTHS)
    return bars_chart("histogram", data_axis, bars, BARS._replace(alpha=0.45), label, window)


def _shifted(result: ShiftedHistogram) -> Chart:
    axis = DataAxis(source_of(result))
    polygon = Mark(axis.to_screen(result.x), result.y, CYCLING, f"average of {result.m} histograms")
    return _curves_chart("shifted", axis, axis.window(result.m * result.step / TAIL_BANDWIDTHS), [polygon])


def _periodogram(result: Periodogram) -> Chart:
    power = PowerPlot()
    power.show_power(result)
    power.show_cutoffs(result.cutoff, distinct_auto_cutoff(result))
    return power.chart().with_labels(xlabel=DataAxis(source_of(result)).frequency_label)


def _selection(result: Selection) -> Chart:
    sample, kernel, options = source_of(result)
    if kernel is None:  # a bin width
        criteria = WidthCriteriaPlot()
        criteria.show_data(BinChoices(sample, options.get("origin")), only=result.method)
        criteria.show_width(result.value)
        start, end = criteria.home_span()
        criteria.frame(x=(min(start, result.value / LOG_MARGIN), max(end, result.value * LOG_MARGIN)))
        return criteria.chart().with_labels(xlabel=f"bin width{DataAxis(sample).width_unit}")
    dataset, name = dataset_of(sample), selector_named(result.method).name
    c = options.get("c") or DEFAULT_C
    results = Results(dataset, kernel, result.value, c, options.get("cutoff"), [name], options=options)
    chart = of_sample.CHARTS["criteria"](results)
    if results.of_selector(name).criterion is not None:
        return chart
    # The selector has no criterion, so its choice is drawn against the estimated error.
    h = log_grid(*chart.x.span, 18)
    errors = results.of_sample.evidence.errors
    total = np.array([errors.at(each / results.kernel.from_gaussian).total for each in h])
    choice = Mark(result.value, 0, style_of(name), f"{SELECTORS[name].label}, h = {number(result.value)}")
    marks = (
        Mark(h, total / total.min(), Style("grey", width=2), "estimated error"),
        choice._replace(kind="uprights"),
    )
    return build_chart("criteria", chart.x, Ruler("estimated error ÷ its minimum", (0.8, 4)), marks)


def _diagnosis(result: Diagnosis, kind: str) -> Chart:
    sample, kernel = source_of(result)
    kind = one_of(kind, ("bumps", "mode-tree", "sizer"), "kind")
    return of_sample.CHARTS[kind](Results(dataset_of(sample), kernel, result.bandwidth))


def _check(result: PlotCheck) -> Chart:
    sample, drawn = source_of(result)
    axis, marks = DataAxis(sample), []
    is_histogram = drawn == "histogram"
    best = "best bins" if is_histogram else "best single bandwidth"
    for name, width, style in (
        (result.tool, result.used, USER_STYLE),
        (best, result.recommended, style_of("auto")._replace(width=3)),
    ):
        if is_histogram:
            outline = steps(*axis.bars(*bins(sample, width)))
            marks.append(Mark(*outline, style._replace(width=1.8), f"{name}, width {number(width)}"))
        else:
            picture = kernel_picture(sample, width, GAUSSIAN)
            marks.append(Mark(*axis.curve(picture.x, picture.y), style, f"{name}, h = {number(width)}"))
    return _curves_chart("check", axis, axis.window(choose(sample, "auto", GAUSSIAN).value), marks)


def _study(result: Study, kind: str, density: Any, n: int | None) -> Chart:
    plan = result.plan
    name = plan.densities[0] if density is None else one_of(density_name(density), plan.densities, "density")
    if n is not None and n not in plan.sizes:
        raise DataError(
            f"The study has no samples with n = {n!r}; choose from {', '.join(map(str, plan.sizes))}."
        )
    cell = StudyCell(result, name, plan.sizes[0] if n is None else n)
    charts = {
        "errors": cell.errors,
        "choices": cell.choices,
        "against-best": cell.against_best,
        "spread": cell.spread,
    }
    if one_of(kind, charts, "kind") != "errors" and not cell.runs_with_h:
        raise DataError(
            'No method in this study chooses a bandwidth, so only the "errors" plot can be drawn.'
        )
    return charts[kind]()


def _adaptive(result: Fit, kind: str) -> Chart:
    if one_of(kind, ("score", "splits", "stationary"), "kind") == "score":
        score = ScorePlot()
        score.show_fit(result, kernel_score(result.residuals, residual_window(result.residuals)), None)
        return score.chart()
    knots = SplitsPlot() if kind == "splits" else StationaryPlot()
    knots.show_fit(result)
    return knots.chart()


def _groups(result: Groups, layout: str | None, band: str | None, area: str, axis: str | None) -> Chart:
    summary = source_of(result)
    original_units = summary.original_units if axis is None else _in_original_units(axis)
    return groups_chart(summary.comparison, GroupsView(layout, band, area, original_units, summary.by_median))


def _density_2d(result: Density2D, kind: str, shares: list[float]) -> Chart:
    surface, c = source_of(result)
    if one_of(kind, ("contours", "criterion", "periodogram"), "kind") == "contours":
        return contours.contours_chart(surface, result.bandwidth, shares)
    if kind == "criterion":
        return bivariate.criterion_chart(surface.pairs.without_caches, result.method, result.bandwidth, c)
    return bivariate.periodogram_chart(surface.pairs.without_caches, result.method, c)


_CHARTS: dict[str, Callable[..., Chart]] = {
    "density": _density,
    "estimate": _estimate,
    "histogram": _histogram,
    "shifted": _shifted,
    "periodogram": _periodogram,
    "selection": _selection,
    "diagnosis": _diagnosis,
    "modes": _modes,
    "check": _check,
    "study": _study,
    "estimators": lambda study: estimators_chart(study.summary),
    "adaptive": _adaptive,
    "groups": _groups,
    "density-2d": _density_2d,
    "estimate-2d": lambda result, **options: contours.regions_chart(fit_of(result), **options),
}
