"""The histogram that is drawn when no rule or width is named."""

import numpy as np

from ..._base.arrays import Floats
from ..._engine.classes import class_masses, usual_width
from ..._engine.prepared import PreparedSample
from ...selectors.selection import Selection
from .binning import bins_as_recorded
from .rules import choose_binwidth

AUTO = "auto"


def default_binwidth(sample: PreparedSample) -> Selection:
    """Wand's width, or for a table of classes their usual one."""
    if sample.class_edges is not None:
        masses = class_masses(sample.support, sample.class_edges)
        return Selection(usual_width(sample.class_edges, masses), AUTO, sample.notes)
    return choose_binwidth(sample, "wand")


def default_bins(sample: PreparedSample, width: float) -> tuple[Floats, Floats]:
    """The edges and heights: a table's own classes, or else bins of about this width."""
    if sample.class_edges is None:
        return bins_as_recorded(sample, width)
    edges = np.unique(np.clip(sample.class_edges, *sample.bounds))
    return edges, class_masses(sample.support, edges) / np.diff(edges)
