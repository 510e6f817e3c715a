"""HTML and inline SVG for pages that load nothing.

They are built as trees of elements, and never as strings of markup, so that a user's text is always text.
"""

import base64
import hashlib
from xml.etree.ElementTree import Element, tostring

import numpy as np

from .._base.arrays import Floats
from .look import COLOUR_NAMES, Look


def element(tag: str, *content: Element | str, **attributes: object) -> Element:
    """An element with one text or with children. ``tag`` may carry a class, as in "p.muted"."""
    name, *classes = tag.split(".")
    named = {key.replace("_", "-"): str(value) for key, value in attributes.items()}
    made = Element(name, named | ({"class": " ".join(classes)} if classes else {}))
    made.text = "".join(each for each in content if isinstance(each, str))
    made.extend(each for each in content if isinstance(each, Element))
    return made


def colours(dark: bool) -> str:
    """A CSS variable for each of the named colours, such as ``--kc-ink``."""
    return "".join(f"--kc-{name}:{Look(dark).colour(name)};" for name in COLOUR_NAMES)


def path_data(x: Floats, y: Floats) -> str:
    """The ``d`` of an SVG path through these points, to a tenth of a unit. A NaN breaks the line."""
    is_point = np.isfinite(x + y)
    starts = np.r_[True, ~is_point[:-1]][is_point].tolist() if len(x) else []
    points = zip(starts, x[is_point].tolist(), y[is_point].tolist(), strict=True)
    return "".join(f"{'M' if is_start else ' '}{a:.1f},{b:.1f}" for is_start, a, b in points)


def markup(tree: Element) -> str:
    """The HTML of an element."""
    return tostring(tree, encoding="unicode", method="html")


def document(title: str, style: str, *content: Element, script: str = "") -> str:
    """A whole page in the reader's theme. The browser lets it load nothing, and run only ``script``."""
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
        content += (element("script", script),)
    theme = f"""
:root {{ color-scheme: light dark; {colours(dark=False)} }}
@media screen and (prefers-color-scheme: dark) {{ :root {{ {colours(dark=True)} }} }}
body {{ color: var(--kc-ink); background: var(--kc-paper); overflow-wrap: anywhere;
  font: 0.9rem/1.4 Roboto, Helvetica, Arial, sans-serif; }}
"""
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("title", title),
        element("style", theme + style),
    )
    return f"<!DOCTYPE html>\n{markup(element('html', head, element('body', *content), lang='en'))}\n"
