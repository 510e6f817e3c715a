"""Each column as a card with an inline SVG. The app, the saved page and the notebook all show these.

They are trees of elements, and never strings of markup, so that a column's name is always text.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from .._base.wording import shortened
from ..plotting.chart import Chart, Mark
from ..plotting.markup import element, path_data
from ..plotting.shapes import steps
from .flags import FLAGS
from .summary import ColumnSummary
from .ticks import thumbnail_ticks

CARD_STYLE = Path(__file__).with_name("cards.css").read_text(encoding="utf-8")
_WIDTH, _HEIGHT, _BELOW = 200, 64, 15  # of the frame, and of the ticks under it, in about a pixel each
_LETTER = 6  # the width of a tick's digit


def card(column: ColumnSummary) -> Element:
    """The name, the thumbnail, n, the modes and the flags. Each gives its reasons on hover."""
    chart = column.chart
    assert chart is not None
    flags = [element(f"span.kc-flag.kc-{flag}", flag, title=reason) for flag, reason in column.flags.items()]
    if column.doubts:
        doubts = " ".join(note.message for note in column.doubts)
        flags.append(element("span.kc-flag.kc-doubt", "in doubt", title=doubts))
    facts = element(
        "span.kc-facts",
        element("strong" if column.likely > 1 else "span", column.modes),
        element("span", f" · n = {column.n:,}"),
    )
    name = element("span.kc-name", shortened(column.name), title=shortened(column.name, 300))
    head = element("span.kc-head", name, element("span.kc-scale", column.units))
    about = f"{column.sentence} Axis: {chart.x.label}."
    return element(
        "div.kc-card", head, _svg(chart, about), facts, element("span.kc-flags", *flags), title=about
    )


def key_to(columns: Iterable[ColumnSummary]) -> Element:
    """What the flags and the marks on these columns' cards mean."""
    columns = list(columns)
    used = {flag for column in columns for flag in column.flags}
    entries = [(element(f"span.kc-flag.kc-{flag}", flag), FLAGS[flag]) for flag in FLAGS if flag in used]
    if any(column.doubts for column in columns):
        entries.append((element("span.kc-flag.kc-doubt", "in doubt"), "a note puts the picture in doubt"))
    if any(not mark.has_height for column in columns if column.chart for mark in column.chart.marks):
        entries.append((element("span.kc-spike", "▍"), "many values at one point, or censored"))
    if any(column.likely > 1 for column in columns):
        entries.append((element("span.kc-supported", "●"), "supported mode"))
        entries.append((element("span.kc-likely", "◆"), "likely mode"))
    return element(
        "p.kc-key", *(element("span", sign, element("span", f" {text}")) for sign, text in entries)
    )


def _svg(chart: Chart, label: str) -> Element:
    frame = element(
        "svg",
        *(_path(mark, chart) for mark in chart.marks),
        width=_WIDTH,
        height=_HEIGHT,
    )
    box = f"0 0 {_WIDTH} {_HEIGHT + _BELOW}"
    return element("svg", frame, *_axis(chart), viewBox=box, role="img", aria_label=label)


def _across(chart: Chart, x: object) -> np.ndarray:
    start, end = chart.x.span
    return _WIDTH * ((np.asarray(x, dtype=float) - start) / (end - start))


def _path(mark: Mark, chart: Chart) -> Element:
    style, x, y = mark.style, _across(chart, mark.x), np.asarray(mark.y, dtype=float) / chart.y.span[1]
    if mark.kind == "bars":
        x, y = steps(x, y)
    elif mark.kind == "rectangles":  # each stands on the axis, and is at least a pixel high
        x, y = x[:, [0, 0, 1, 1]].ravel(), np.outer(np.maximum(y[:, 1], 1 / _HEIGHT), [0, 1, 1, 0]).ravel()
    # What lies far outside the frame is brought nearer, to keep the numbers short.
    x, y = np.clip(x, -10 * _WIDTH, 10 * _WIDTH), _HEIGHT * (1 - np.minimum(y, 10))
    colour = f"var(--kc-{style.colour})"
    if mark.kind == "points":
        radius = style.width / 2
        if style.dash == "circle":
            return element("circle", cx=f"{x[0]:.1f}", cy=f"{y[0]:.1f}", r=f"{radius:.1f}", fill=colour)
        x, y = x + radius * np.array([-1, 0, 1, 0]), y + radius * np.array([0, 1, 0, -1])
    outline = path_data(x, y)
    if mark.kind == "curves":
        return element("path", d=outline, fill="none", stroke=colour, stroke_width=style.width)
    return element("path", d=outline, fill=colour, fill_opacity=style.alpha)


def _axis(chart: Chart) -> Iterator[Element]:
    """The axis, with every tick's label, or every second one's and so on, as many as have room."""
    ticks = thumbnail_ticks(chart.x)
    x, labels = _across(chart, [place for place, _ in ticks]), [label for _, label in ticks]
    half = _LETTER / 2 * np.array([len(label) for label in labels])
    centres, stride = np.clip(x, half, _WIDTH - half), 1
    while np.any(np.diff(centres[::stride]) < half[::stride][1:] + half[::stride][:-1] + 2 * _LETTER):
        stride += 1
    marks = "".join(f"M{place:.1f},{_HEIGHT}v3" for place in x[::stride])
    yield element("path", d=f"M0,{_HEIGHT}h{_WIDTH}{marks}", stroke="var(--kc-grey)", stroke_width=0.7)
    for centre, label in zip(centres[::stride], labels[::stride], strict=True):
        yield element("text", label, x=f"{centre:.1f}", y=_HEIGHT + _BELOW - 2)
