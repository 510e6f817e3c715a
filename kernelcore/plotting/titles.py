"""Break a title or a label into lines that fit. No letter is dropped, so names stay distinct."""

import re
import unicodedata

from .chart import Chart
from .sizes import Size

PANEL_TITLE_SIZE = 0.9  # as a share of the figure's font, like the ticks' labels
# In ems of the figure's font, measured on the exported figures and rounded up.
_BESIDE_PANELS = 7.0  # the vertical axis's label and ticks, and the margins
_BETWEEN_PANELS = 1.2
# A line may end after a space, or after a mark that joins words in a name.
_WORD = re.compile(r"[^ _/-]*[ _/-]+|[^ _/-]+")


def panel_titles(chart: Chart, size: Size) -> list[str]:
    """The names of the chart's panels, wrapped for a figure of this size."""
    width = (72 * size.width / size.font - _BESIDE_PANELS) / chart.panel_columns - _BETWEEN_PANELS
    return [wrapped(name, width / PANEL_TITLE_SIZE) for name in chart.panel_names]


def wrapped(text: str, ems: float) -> str:
    """The text in lines of up to this width. A word is split only if it is longer than a line."""
    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in _WORD.findall(paragraph):
            for piece in [word] if _width(word) <= ems else word:
                if lines[-1] and piece != " " and _width(lines[-1] + piece) > ems:
                    lines.append("")
                lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)


def _width(text: str) -> float:
    return sum(map(_letter_width, text.rstrip()))


def _letter_width(letter: str) -> float:
    """In ems, rounded up from DejaVu Sans. That is Matplotlib's font, and is wider than R's."""
    if letter in "mwMW%@…" or unicodedata.east_asian_width(letter) in ("W", "F"):
        return 1.0
    if letter in " fijlrt.,:;'()-/I":
        return 0.4
    return 0.78 if letter.isupper() else 0.64
