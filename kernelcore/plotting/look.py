"""Colours and line styles. A selector keeps the same ones everywhere."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ..selectors import SELECTORS

# Okabe and Ito's colour-blind-safe palette, as (on white, on dark).
_COLOURS = {
    "green": ("#008a64", "#2fc79b"),
    "vermilion": ("#d55e00", "#ff8a3d"),
    "blue": ("#0072b2", "#4aa8e8"),
    "purple": ("#b8548c", "#e39ac4"),
    "orange": ("#c98a00", "#f0b429"),
    "sky": ("#3aa0d8", "#a5dbf7"),
    "indigo": ("#4b35b5", "#b3a6ff"),  # added to the palette, to set the recommended estimate apart
    "ink": ("#1a1a1a", "#f5f5f5"),
    "cycle": ("#1a1a1a", "#f5f5f5"),  # as ink, but overlaid HoloViews curves each take the next colour
    "grey": ("#6b7280", "#a3a9b3"),
    "grid": ("#eef0f3", "#25282c"),
    "paper": ("#ffffff", "#121212"),
}

COLOUR_NAMES = tuple(_COLOURS)
GROUP_COLOURS = ("blue", "vermilion", "green", "purple", "orange", "sky", "indigo", "grey")
# Matplotlib's codes for Bokeh's dash patterns and marker shapes.
DASHES = {"solid": "-", "dashed": "--", "dotted": ":", "dashdot": "-."}
MARKERS = {
    "circle": "o",
    "triangle": "^",
    "square": "s",
    "diamond": "d",
    "inverted_triangle": "v",
    "hex": "H",
}
POINTS_PER_PIXEL = 0.6  # a CSS pixel is 0.75 pt, but print looks better with finer lines
SHAPES = tuple(MARKERS)


class Style(NamedTuple):
    """How a mark is drawn. For points, ``dash`` is the marker's shape and ``width`` its size."""

    colour: str
    dash: str = "solid"
    width: float = 1.8
    alpha: float = 1.0

    def dot(self, size: float = 8) -> "Style":
        """A round marker of the same colour."""
        return Style(self.colour, "circle", size)


@dataclass(frozen=True)
class Look:
    """The display settings that a plot's styling depends on. All but ``large`` come from the session."""

    dark: bool = False
    projector: bool = False
    narrow: bool = False
    upper_canvas: bool = True  # draw what follows a slider on Bokeh's overlay canvas, which repaints alone
    large: bool = False  # for a plot that has most of the window

    def colour(self, name: str) -> str:
        """The CSS value of a named colour in this theme."""
        on_white, on_dark = _COLOURS[name]
        return on_dark if self.dark else on_white

    @property
    def scale(self) -> float:
        """The multiplier for line widths and marker sizes."""
        if self.projector:
            return 1.7
        return 1.25 if self.large and not self.narrow else 1.0

    def font(self, size: float = 11.5) -> str:
        """The CSS font size for text that has ``size`` pixels on an ordinary screen."""
        return f"{self.font_pixels(size)}px"

    def font_pixels(self, size: float) -> int:
        """`font`, as a number."""
        if self.projector:
            size *= 1.3
        if self.large and not self.narrow:
            size *= 1.2
        return round(size)


USER_STYLE = Style("ink", width=2.6)  # whatever follows the user's own bandwidth or bin width
CYCLING = Style("cycle", width=2.6)
RECOMMENDED = Style("indigo", width=3)
TRUTH = Style("orange", width=4, alpha=0.6)
BARS = Style("grey", alpha=0.25)  # see-through, so that one figure can be laid over another
DOTS = Style("grey", "circle", 8, alpha=0.6)  # the size is that of the legend's key
BAND = Style("sky", alpha=0.35)  # ±1.96 standard errors
CONFIDENCE_BAND = Style(RECOMMENDED.colour, alpha=0.22)
GUIDE = Style("grey", "dashed", 1.1)
# By a bump's grade. Shape and weight tell them apart as well as colour does.
GRADE_MARKERS = {
    "supported": Style("green", "circle", 12),
    "likely": Style("blue", "diamond", 15),
    "could be chance": Style("vermilion", "inverted_triangle", 9),
}
GRADE_LINES = {
    "supported": Style("green", width=4),
    "likely": Style("blue", width=2.6),
    "could be chance": Style("vermilion", width=1.2),
}
_MAIN_STYLES = {
    "auto": Style("green"),
    "ucv": Style("vermilion", "dotted"),
    "bcv": Style("blue", "dashed"),
    "stabilized": Style("purple", "dashdot"),
}
_SPARE_STYLES = [
    Style(colour, dash)
    for dash, colour in product(
        ("solid", "dashed", "dotted", "dashdot"),
        ("sky", "grey", "orange", "blue", "vermilion", "purple", "green"),
    )
    if Style(colour, dash) not in _MAIN_STYLES.values()
]
# There are more selectors than spare styles, so the least used selectors are assigned styles here.
_RARE_STYLES = {
    "partitioned-cv": Style("vermilion", "dashdot"),
    "feluch-koronacki": Style("blue", "dashdot"),
    "hsjm": Style("green", "dashdot"),
    "contrast": Style("ink", "dotted"),
}
_OTHER_SELECTORS = [name for name in SELECTORS if name not in _MAIN_STYLES | _RARE_STYLES]
_STYLES = _MAIN_STYLES | _RARE_STYLES | dict(zip(_OTHER_SELECTORS, _SPARE_STYLES, strict=False))
_FALLBACK_COLOURS = ("sky", "grey", "orange", "green", "blue", "purple", "vermilion", "ink")
_BIN_STYLES = {
    "wand": Style("green"),
    "scott": Style("sky", "dashed"),
    "sturges": Style("grey", "dashdot"),
    "bcv-central": Style("purple", "dashdot"),
}


def style_of(method: str) -> Style:
    """The style of a selector, or of a study's method such as "stabilized:c=2" or "hist:wand"."""
    name = method.removeprefix("hist:").partition(":")[0]
    if method.startswith("hist:") and name in _BIN_STYLES:
        return _BIN_STYLES[name]
    if name in _STYLES:
        return _STYLES[name]
    # Any other name gets a spare style, and always the same one.
    return _SPARE_STYLES[sum(name.encode()) % len(_SPARE_STYLES)]


def distinct_styles(methods: Iterable[str]) -> dict[str, Style]:
    """Each method's usual style, with another colour if an earlier method already has that colour."""
    styles: dict[str, Style] = {}
    for method in methods:
        usual = style_of(method)
        taken = {style.colour for style in styles.values()}
        free = (colour for colour in (usual.colour, *_FALLBACK_COLOURS) if colour not in taken)
        styles[method] = usual._replace(colour=next(free, usual.colour))
    return styles
