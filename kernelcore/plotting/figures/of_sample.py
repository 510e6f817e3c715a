"""Each figure of a sample as a finished chart, for where no screen follows it."""

from collections.abc import Callable
from functools import partial

from ...diagnosis.modes.grading import Grading
from ...model.results import Results
from ..chart import Chart
from ..plot import CurrentResults
from .bumps import BumpsPlot, ModesPlot, ModeTreePlot, SizerPlot
from .criteria import CriteriaPlot
from .estimate import EstimatePlot
from .evidence import BumpCountPlot, NoisePlot, RoughnessPlot
from .periodogram import PeriodogramPlot

_OfData = BumpsPlot | EstimatePlot | CriteriaPlot | PeriodogramPlot | NoisePlot | SizerPlot


def picture_chart(results: Results, original_units: bool) -> Chart:
    """The recommended picture alone."""
    plot = EstimatePlot(lambda: results)
    plot.only_recommended = True
    plot.show_data(original_units)
    return plot.chart()


def modes_chart(results: Results, grading: Grading) -> Chart:
    """The recommended picture with these modes marked. It is on their scale, where they are its peaks."""
    plot = ModesPlot(lambda: results, grading)
    plot.show_data(original_units=grading.scale.is_linear)
    return plot.chart()


def _drawn(make: Callable[[CurrentResults], _OfData], results: Results) -> Chart:
    plot = make(lambda: results)
    plot.show_data()
    return plot.chart()


def _bumps(results: CurrentResults) -> BumpsPlot:
    """The plot whose axis the maps share."""
    plot = BumpsPlot(results)
    plot.show_data()
    return plot


def _mode_tree(results: Results) -> Chart:
    plot = ModeTreePlot(_bumps(lambda: results))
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


# By name, each at the results' own bandwidth.
CHARTS: dict[str, Callable[[Results], Chart]] = {
    "bumps": partial(_drawn, BumpsPlot),
    "mode-tree": _mode_tree,
    "sizer": partial(_drawn, lambda results: SizerPlot(_bumps(results))),
    "estimates": partial(_drawn, EstimatePlot),
    "criteria": partial(_drawn, CriteriaPlot),
    "periodogram": partial(_drawn, PeriodogramPlot),
    "bump-count": _bump_count,
    "noise": partial(_drawn, NoisePlot),
    "roughness": _roughness,
}
