"""Histograms: bin-width rules, the bins themselves, and the averaged shifted histogram."""

from .api import Histogram, ShiftedHistogram, drawable_width, histogram, select_binwidth, shifted_histogram
from .binning import bins, default_origin, whole_steps
from .default import AUTO, default_bins, default_binwidth
from .rules import BIN_RULES
from .search import choose_binwidth

__all__ = [
    "AUTO",
    "BIN_RULES",
    "Histogram",
    "ShiftedHistogram",
    "bins",
    "choose_binwidth",
    "default_bins",
    "default_binwidth",
    "default_origin",
    "drawable_width",
    "histogram",
    "select_binwidth",
    "shifted_histogram",
    "whole_steps",
]
