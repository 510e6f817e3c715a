"""Each figure of one sample as a finished `Chart`, for notebooks, the report and the command."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..._base.results import source_of
from ..._engine.numerics.scales import LINEAR, Scale
from ..._engine.prepared.sample import PreparedSample
from ...estimates.picture import RECOMMENDED, Picture, bounds_of, recommended_picture
from ...estimates.recommended import Estimate
from ...model.per_sample import SampleResults
from ...model.results import Results
from ...sample import prepare
from ..chart import Chart, Mark
from ..data_axis import DataAxis
from ..look import BARS, CYCLING
from ..plot import CurrentResults
from ..roles import Role
from .bumps import BumpsPlot, GradedPlot, Grades, ModeTreePlot, SizerPlot, grades_to_mark
from .criteria import CriteriaPlot
from .density import Subject
from .estimate import EstimatePlot
from .evidence import BumpCountPlot, NoisePlot, RoughnessPlot
from .histogram import bars_chart
from .periodogram import PeriodogramPlot

_PLACES_ON_ANOTHER_SCALE = 400  # enough for straight pieces to look smooth
_NO_GRADES: Grades = np.empty(0), ()
_SamplePlot = BumpsPlot | EstimatePlot | CriteriaPlot | PeriodogramPlot | NoisePlot | SizerPlot


def picture_chart(results: Results, original_units: bool, confidence: bool = True) -> Chart:
    """The main estimate, `Results.picture`, without the other curves.

    Here and below, ``confidence`` says whether the recommended estimate has its band.
    """
    plot = EstimatePlot(lambda: results)
    plot.main_only = True
    plot.banded = results.of_sample.recommended if confidence else None
    plot.show_data(original_units)
    return plot.chart()


def bounded_sample(estimate: Estimate) -> PreparedSample:
    """The estimate's sample, with the bounds that were given or found."""
    return prepare(source_of(estimate), bounds_of(estimate))


def estimate_chart(
    estimate: Estimate, axis: str | Scale, confidence: bool = True, label: str | None = None
) -> Chart:
    """An estimate over its data. ``axis`` is as for `Estimate.plot`, or else the scale to draw on."""
    sample = prepare(bounded_sample(estimate), scale=estimate.scale)
    original_units = axis in ("linear", LINEAR) or (axis == "auto" and not sample.needs_scaled_axis)
    through = None
    if isinstance(axis, Scale) and axis not in (LINEAR, sample.scale):
        sample = sample.in_data_units.on_scale(axis)
        through = axis.inverse(np.linspace(*DataAxis(sample).window(0), _PLACES_ON_ANOTHER_SCALE))
    picture = recommended_picture(estimate, sample, through)
    chart = standalone_chart("estimates", picture, confidence, original_units)
    if label is None:
        return chart
    return replace(chart, marks=tuple(_named(mark, str(label)) for mark in chart.marks))


def _named(mark: Mark, label: str) -> Mark:
    """The curve under the user's label and in a colour of its own, which its band shares."""
    if Role.BAND in mark.roles:
        style = mark.style._replace(colour=CYCLING.colour)
        return mark._replace(style=style, label=f"{label}, {mark.label}", in_legend=False)
    if mark.kind == "rectangles" and Role.TAIL not in mark.roles:  # the bars of discrete data
        return mark._replace(label=label, in_legend=True)
    return mark._replace(style=CYCLING, label=label) if Role.RECOMMENDED in mark.roles else mark


def modes_chart(results: Results, confidence: bool = True) -> Chart:
    """The main estimate with its bumps graded, on the scale on which the modes were tested."""
    picture, grades = results.bumps.picture, grades_to_mark(results.bumps)
    if picture.scale != results.sample.scale:  # it needs a histogram on its own scale
        return standalone_chart("modes", picture, confidence, grades=grades)
    return _graded_chart(
        "modes", Subject(results.of_picture, picture, results.best_picture), grades, confidence
    )


def histogram_chart(results: Results) -> Chart:
    """The default histogram of the main estimate's sample, on its own."""
    of_sample = results.of_picture
    (edges, heights), axis = of_sample.bars, DataAxis.of(of_sample.dataset)
    bars, window = (edges, heights * of_sample.sample.continuous_share), axis.window(of_sample.best_h)
    return bars_chart("histogram", axis, bars, BARS._replace(alpha=0.45), "histogram", window)


def standalone_chart(
    name: str, picture: Picture, confidence: bool, original_units: bool = False, grades: Grades = _NO_GRADES
) -> Chart:
    """A picture over the histogram of its own sample. It needs no `Results`."""
    of_sample = SampleResults.for_drawing(picture.sample)
    return _graded_chart(name, Subject(of_sample, picture, picture), grades, confidence, original_units)


def _graded_chart(
    name: str, subject: Subject, grades: Grades, confidence: bool, original_units: bool = False
) -> Chart:
    plot = GradedPlot(name, lambda: subject, lambda: grades)
    if confidence and subject.picture.method == RECOMMENDED:
        plot.banded = subject.picture
    plot.show_data(original_units)
    return plot.chart()


def _chart_of_plot(make: Callable[[CurrentResults], _SamplePlot], results: Results) -> Chart:
    plot = make(lambda: results)
    plot.show_data()
    return plot.chart()


def _bumps_plot(results: CurrentResults) -> BumpsPlot:
    """The plot whose horizontal axis the mode tree and the SiZer map share."""
    plot = BumpsPlot(results)
    plot.show_data()
    return plot


def _mode_tree(results: Results) -> Chart:
    plot = ModeTreePlot(_bumps_plot(lambda: results))
    plot.show_data()
    plot.show_tree(results.of_sample.mode_tree)
    return plot.chart()


def _bump_count(results: Results) -> Chart:
    plot = BumpCountPlot(lambda: results)
    plot.show_tree(results.of_sample.mode_tree)
    return plot.chart()


def _roughness(results: Results) -> Chart:
    plot = RoughnessPlot(lambda: results)
    plot.show_h()
    return plot.chart()


# The figures at the bandwidth `Results.h`, by name.
CHARTS: dict[str, Callable[[Results], Chart]] = {
    "bumps": partial(_chart_of_plot, BumpsPlot),
    "mode-tree": _mode_tree,
    "sizer": partial(_chart_of_plot, lambda results: SizerPlot(_bumps_plot(results))),
    "estimates": partial(_chart_of_plot, EstimatePlot),
    "criteria": partial(_chart_of_plot, CriteriaPlot),
    "periodogram": partial(_chart_of_plot, PeriodogramPlot),
    "bump-count": _bump_count,
    "noise": partial(_chart_of_plot, NoisePlot),
    "roughness": _roughness,
}
