"""The simulation study of Jin (1992): the adaptive estimates against their rivals."""

from .presets import PRESETS
from .study import AdaptivePlan, AdaptiveStudy

__all__ = ["PRESETS", "AdaptivePlan", "AdaptiveStudy"]
