"""The papers' studies of selectors, one module a paper, and the table of every preset."""

from .. import jin
from ..preset import Preset
from ..running import AnyStudy
from . import chiu, review, scott_terrell, wand

#: Each paper's study by its name, such as "chiu-table-1".
PRESETS: dict[str, Preset[AnyStudy]] = {
    **chiu.PRESETS,
    **scott_terrell.PRESETS,
    **wand.PRESETS,
    **review.PRESETS,
    **jin.PRESETS,
}
