"""The papers' studies of selectors, one module for each paper, and the registry of all presets."""

from .. import jin
from ..preset import Preset
from ..running import AnyStudy
from . import chiu, review, scott_terrell, wand

PRESETS: dict[str, Preset[AnyStudy]] = {
    **chiu.PRESETS,
    **scott_terrell.PRESETS,
    **wand.PRESETS,
    **review.PRESETS,
    **jin.PRESETS,
}
