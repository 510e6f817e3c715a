"""The verdict on a bandwidth, and the evidence for it."""

from .other_tools.check import PlotCheck, check_histogram, check_plot
from .verdict import Diagnosis, Evidence, diagnose

__all__ = ["Diagnosis", "Evidence", "PlotCheck", "check_histogram", "check_plot", "diagnose"]
