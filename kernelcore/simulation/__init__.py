"""Known densities, exact errors against them, and Monte Carlo studies of the selectors."""

from .adaptive import AdaptivePlan, AdaptiveStudy
from .batch import Batch, BatchResult
from .densities import DENSITIES, MARRON_WAND, KnownDensity, known_density
from .methods import StudyMethod, study_method
from .plan import Plan
from .presets import PRESETS, Preset
from .running import run_batch, run_plan
from .study import Study, simulate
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
