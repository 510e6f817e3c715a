"""Choose how much to smooth a sample.

The public interface is what this module lists in ``__all__``. Submodules are internal.
"""

from .density import Density, density
from .examples import load_example
from .histogram import Histogram, ShiftedHistogram, histogram, select_binwidth, shifted_histogram
from .notes import DataError, KernelcoreWarning, NoSelectionError, Note
from .periodogram import Periodogram, periodogram
from .sample import Sample
from .selectors import Selection, compare, criterion, select_bandwidth
from .tables import Table, read_table
from .version import __version__

__all__ = ["DataError", "KernelcoreWarning", "NoSelectionError", "Note"]
