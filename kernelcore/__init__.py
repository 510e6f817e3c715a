"""Choose how much to smooth a sample.

The public interface is what ``__all__`` lists here and in ``kernelcore.adaptive``,
``kernelcore.plotting``, ``kernelcore.simulation``, ``kernelcore.sklearn`` and ``kernelcore.tables``, and the
class ``kernelcore.model.Explorer``.
"""

from . import plotting as plotting
from ._base.errors import DataError, KernelcoreWarning, NoSelectionError
from ._base.notes import Note
from ._base.version import __version__
from .adaptive import AdaptiveLocation, AdaptiveRegression, adaptive_location, adaptive_regression
from .all_columns.api import Overview, overview
from .bivariate import Density2D, Estimate2D, Region, density_2d, estimate_2d
from .diagnosis import Diagnosis, Modes, PlotCheck, check_histogram, check_plot, diagnose, find_modes
from .estimates.density import Density, density
from .estimates.histograms import Histogram, ShiftedHistogram, histogram, select_binwidth, shifted_histogram
from .estimates.periodogram import Periodogram, periodogram
from .estimates.recommended import Estimate, estimate
from .groups import Groups, by_group
from .plotting.recommended import plot
from .sample import Sample
from .selectors import Selection, compare, criterion, select_bandwidth
from .selectors.for_scipy import bw_method
from .simulation import Study, known_density, simulate
from .tables import Limits, Table, read_table
from .tables.examples import load_example

__all__ = [
    "AdaptiveLocation",
    "AdaptiveRegression",
    "DataError",
    "Density",
    "Density2D",
    "Diagnosis",
    "Estimate",
    "Estimate2D",
    "Groups",
    "Histogram",
    "KernelcoreWarning",
    "Limits",
    "Modes",
    "NoSelectionError",
    "Note",
    "Overview",
    "Periodogram",
    "PlotCheck",
    "Region",
    "Sample",
    "Selection",
    "ShiftedHistogram",
    "Study",
    "Table",
    "__version__",
    "adaptive_location",
    "adaptive_regression",
    "bw_method",
    "by_group",
    "check_histogram",
    "check_plot",
    "compare",
    "criterion",
    "density",
    "density_2d",
    "diagnose",
    "estimate",
    "estimate_2d",
    "find_modes",
    "histogram",
    "known_density",
    "load_example",
    "overview",
    "periodogram",
    "plot",
    "read_table",
    "select_bandwidth",
    "select_binwidth",
    "shifted_histogram",
    "simulate",
]
