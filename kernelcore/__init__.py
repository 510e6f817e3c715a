"""Choose how much to smooth a sample.

The public interface is what this module lists in ``__all__``, and ``kernelcore.model.Explorer``.
"""

from .adaptive import AdaptiveLocation, AdaptiveRegression, adaptive_location, adaptive_regression
from .density import Density, density
from .diagnosis import Diagnosis, PlotCheck, check_histogram, check_plot, diagnose
from .examples import load_example
from .histogram import Histogram, ShiftedHistogram, histogram, select_binwidth, shifted_histogram
from .notes import DataError, KernelcoreWarning, NoSelectionError, Note
from .periodogram import Periodogram, periodogram
from .sample import Sample
from .selectors import Selection, compare, criterion, select_bandwidth
from .simulation import Study, known_density, simulate
from .tables import Limits, Table, read_table
from .version import __version__

__all__ = [
    "AdaptiveLocation",
    "AdaptiveRegression",
    "DataError",
    "Density",
    "Diagnosis",
    "Histogram",
    "KernelcoreWarning",
    "Limits",
    "NoSelectionError",
    "Note",
    "Periodogram",
    "PlotCheck",
    "Sample",
    "Selection",
    "ShiftedHistogram",
    "Study",
    "Table",
    "__version__",
    "adaptive_location",
    "adaptive_regression",
    "check_histogram",
    "check_plot",
    "compare",
    "criterion",
    "density",
    "diagnose",
    "histogram",
    "known_density",
    "load_example",
    "periodogram",
    "read_table",
    "select_bandwidth",
    "select_binwidth",
    "shifted_histogram",
    "simulate",
]
