"""The size of a figure on paper."""

import math
import re
from typing import NamedTuple

from .._base.errors import DataError

FORMATS = ("svg", "pdf", "png")
DPI = 300
DEFAULT_SIZE = "16 × 10 cm"
LETTER_WIDTH = 0.56  # on average, as a share of the font's size
_EMS_AROUND_FRAME = 7.5  # a judgement, from the Matplotlib and ggplot2 scripts of an estimate
_CM_PER = {"cm": 1.0, "mm": 0.1, "in": 2.54}
_SMALLEST_CM, _LARGEST_CM = 4, 50
# Judgements: a row has room for its name, and a panel for its title and ticks, at 9 points.
_CM_PER_ROW, _CM_PER_PANEL, _CM_AROUND_ROWS = 0.55, 2.6, 2
_SIZE_PATTERN = re.compile(
    r"\s*(\d+(?:[.,]\d+)?)\s*[x×*]\s*(\d+(?:[.,]\d+)?)\s*(cm|mm|in)(?:ch|ches)?\s*", re.I
)


def page_size(rows: int, panel_rows: int) -> str:
    """The default size, made taller if it has no room for so many named ``rows``, or rows of panels."""
    needed = _CM_AROUND_ROWS + max(_CM_PER_ROW * rows, _CM_PER_PANEL * panel_rows)
    return f"16 × {min(math.ceil(needed), _LARGEST_CM)} cm" if needed > 10 else DEFAULT_SIZE


def screen_height(rows: int, least: int) -> int:
    """A plot's height in pixels, which grows with its named rows: by 45 for a few, and by 18 for more."""
    return max(least, 60 + min(45 * rows, 220 + 18 * rows))


class Size(NamedTuple):
    """A width and a height, in inches."""

    width: float
    height: float

    @classmethod
    def of(cls, text: str) -> "Size":
        """Parse a size such as "16 x 10 cm", "85x60mm" or "6 × 4 in"."""
        match = _SIZE_PATTERN.fullmatch(text) if isinstance(text, str) else None
        if match is None:
            raise DataError(
                f"Write the size like 16 x 10 cm, 85 x 60 mm or 6 x 4 in, not {str(text)[:40]!r}."
            )
        *numbers, unit = match.groups()
        width, height = (float(number.replace(",", ".")) * _CM_PER[unit.lower()] for number in numbers)
        if min(width, height) < _SMALLEST_CM or max(width, height) > _LARGEST_CM:
            raise DataError(f"Each side of a figure must be from {_SMALLEST_CM} to {_LARGEST_CM} cm.")
        return cls(width / _CM_PER["in"], height / _CM_PER["in"])

    @property
    def font(self) -> float:
        """The font size in points: 7 in a journal's column, 9 across a page, and 14 on a slide."""
        return round(min(max(1.4 * min(self.width, 1.8 * self.height), 7), 22))

    @property
    def frame_height(self) -> float:
        """About how many points are left between the axes, under any title and over the labels and legend."""
        return max(72 * self.height - _EMS_AROUND_FRAME * self.font, 36 * self.height)

    def legend_columns(self, labels: list[str], font: float) -> int:
        """How many of a legend's entries fit in a row, with the rows about equally long."""
        # In inches. The key and the gaps take about 3.5 em, and a legend's font is 0.9 of the figure's.
        entry_width = (LETTER_WIDTH * max(map(len, labels)) + 3.5) * 0.9 * font / 72
        rows = math.ceil(len(labels) / max(int(0.88 * self.width / entry_width), 1))
        return math.ceil(len(labels) / rows)
