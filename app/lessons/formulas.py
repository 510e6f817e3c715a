"""A lesson's TeX as MathML, which browsers typeset with no script and no request."""

import html
import re
from xml.etree.ElementTree import Element as Parsed

from kernelcore.for_app import SELECTORS, DataError
from kernelcore.plotting.look import RECOMMENDED, TRUTH, USER_STYLE, Look, style_of

from ..components.nodes import Element, el

# The names that `\textcolor` takes. Each stands for the colour in which that curve is drawn.
COLOURS = {
    "curve": USER_STYLE.colour,
    "truth": TRUTH.colour,
    "recommended": RECOMMENDED.colour,
    "bells": "blue",
    "held-out": "vermilion",
    "mean": "blue",
    "mise": "orange",
    "ise": "blue",
    "bias": "vermilion",
    "variance": "sky",
    "periodogram": "blue",
    "wave": "green",
    "floor": "grey",
    "cutoff": style_of("stabilized").colour,
    **{name: style_of(name).colour for name in SELECTORS},
}
# Only these tags and attributes reach the page, so a formula can hold no link, style or script.
_TAGS = {
    "math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mstyle", "mfrac", "msqrt", "mroot", "msub", "msup",
    "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd", "mpadded", "mphantom",
}  # fmt: skip
_ATTRIBUTES = {
    "display", "displaystyle", "scriptlevel", "mathvariant", "accent", "accentunder", "stretchy", "fence",
    "form", "largeop", "movablelimits", "lspace", "rspace", "minsize", "maxsize", "width", "linethickness",
}  # fmt: skip


def typeset(tex: str, look: Look) -> Element:
    """The formula as a node. TeX that cannot be used raises `DataError`."""
    from latex2mathml.converter import convert_to_element  # imported late: the first screen needs no formula

    try:
        parsed = convert_to_element(tex, display="block")
    except Exception:  # its errors share no base class, and carry no message
        raise DataError("Its formula is not valid TeX; check the braces.") from None
    return _node(parsed, look)


def _node(parsed: Parsed, look: Look) -> Element:
    text = html.unescape(parsed.text or "")
    if re.fullmatch(r"\\[A-Za-z]+", text):
        raise DataError(f"Its formula has the unknown command {text}.")
    attributes = {name: value for name, value in parsed.attrib.items() if name in _ATTRIBUTES}
    if colour := parsed.get("mathcolor"):
        if colour not in COLOURS:
            raise DataError(f"Its formula has the colour {colour!r}, which is the name of no curve.")
        shade = look.colour(COLOURS[colour])
        if not look.dark:  # on white, gold and sky blue suit lines but are too pale for letters
            shade = f"color-mix(in srgb, {shade} 76%, black)"
        attributes["style"] = f"color: {shade}"
    tag = parsed.tag if parsed.tag in _TAGS else "mrow"
    return el(tag, text, *(_node(child, look) for child in parsed), **attributes)  # type: ignore[arg-type]
