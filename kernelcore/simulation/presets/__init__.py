"""The papers' simulation studies, one module a paper."""

from . import chiu, jin, review, scott_terrell, wand
from .preset import Preset

PRESETS: dict[str, Preset] = (
    chiu.PRESETS | scott_terrell.PRESETS | wand.PRESETS | review.PRESETS | jin.PRESETS
)

__all__ = ["PRESETS", "Preset"]
