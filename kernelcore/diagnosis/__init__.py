"""The verdict on a bandwidth, and the evidence for it."""

from .evidence import Evidence
from .modes.api import Modes, find_modes
from .other_tools.check import PlotCheck, check_histogram, check_plot
from .verdict import Diagnosis, diagnose

__all__ = [
    "Diagnosis",
    "Evidence",
    "Modes",
    "PlotCheck",
    "check_histogram",
    "check_plot",
    "diagnose",
    "find_modes",
]
