"""Known densities, exact errors against them, and Monte Carlo studies of the selectors."""

from .api import simulate
from .batch import Batch, BatchResult
from .densities import DENSITIES, MARRON_WAND, KnownDensity, known_density
from .jin import AdaptivePlan, AdaptiveStudy
from .methods import StudyMethod, study_method
from .preset import Preset
from .presets import PRESETS
from .running import run_batch, run_plan
from .study import Plan, Study
from .truth import Truth, truth_of

__all__ = [
    "DENSITIES",
    "MARRON_WAND",
    "PRESETS",
    "AdaptivePlan",
    "AdaptiveStudy",
    "Batch",
    "BatchResult",
    "KnownDensity",
    "Plan",
    "Preset",
    "Study",
    "StudyMethod",
    "Truth",
    "known_density",
    "run_batch",
    "run_plan",
    "simulate",
    "study_method",
    "truth_of",
]
