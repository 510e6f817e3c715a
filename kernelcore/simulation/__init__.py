"""Known densities, exact errors against them, and Monte Carlo studies of the selectors.

Attributes
----------
DENSITIES : dict of str to KnownDensity
    The built-in densities, by name.
MARRON_WAND : tuple of str
    The names of the fifteen normal mixtures of Marron and Wand (1992), in the paper's order.
PRESETS : dict of str to Preset
    The papers' simulation studies, by name.

Examples
--------
>>> DENSITIES[MARRON_WAND[9]].label
'Claw'
>>> PRESETS["chiu-table-1"].plan.sizes
(25, 100, 400, 1600)
"""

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
