"""The selectors as tables: those on the plots, and all of them by family with a dot plot."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from kernelcore.for_app import SELECTORS, NoAnswer, number, own_notes, table_number
from kernelcore.model.per_selector import SelectorResults
from kernelcore.model.results import Results
from kernelcore.plotting.look import Look, Style, style_of

from ..components.nodes import Node, button, el, row, table, toggle

OnSelector = Callable[[str], object]  # called with a selector's name
USE_HEADING = el("span.unseen", "Action")  # for screen readers, over a column of Use buttons
_SPELLED_OUT = {"ucv": "Unbiased cross-validation", "bcv": "Biased cross-validation"}


def _no_action(name: str) -> None:
    """The action of a button in a report, where buttons are not shown."""


def chosen_table(results: Results, look: Look, use: OnSelector) -> Node:
    """The selectors that are drawn. Each has a button to ``use`` its h."""
    rows = []
    for shown in results.shown:
        selector = shown.selector
        remarks = _remarks(shown)
        if selector.name == "auto":
            is_raised = results.of_sample.evidence.is_raised
            title = "Best for independent rows" if is_raised else "The best single bandwidth"
            remarks = f"{title}. {remarks}"
        elif remarks and selector.name in _SPELLED_OUT:
            remarks = f"{_SPELLED_OUT[selector.name]}. {remarks}"
        rows.append(
            row(
                el("span.nowrap", swatch(style_of(selector.name), look), selector.label),
                _value(shown),
                el("span.muted", remarks or selector.summary),
                _use_button(shown, use),
                data_method=selector.name,
            )
        )
    return table("Selectors on the plots", ["Selector", "h", "Notes", USE_HEADING], rows, "chosen")


def full_table(
    results: Results, look: Look, use: OnSelector = _no_action, overlay: OnSelector = _no_action
) -> list[Node]:
    """Every selector, under a line that says how to read the table. ``overlay`` draws one or hides it."""
    selectors = [results.of_selector(name) for name in SELECTORS]
    bandwidths = [each.h for each in selectors if each.h is not None]
    dots = _DotPlot(min(bandwidths), max(bandwidths), results.of_sample.best_h)
    rows = []
    for family, members in groupby(selectors, key=lambda each: each.selector.family_label):
        rows.append(el("tr", el("th", family, colspan=5, scope="colgroup")))
        for each in members:
            selector, name = each.selector, each.selector.name
            chip = toggle(selector.label, partial(overlay, name), name in results.methods)
            source = el("span.muted", f" {selector.source}. ")
            rows.append(
                row(
                    el("span.nowrap", swatch(style_of(name), look), chip),
                    _value(each, with_error=True),
                    dots.dot(each.h, look.colour(style_of(name).colour)),
                    el("span", selector.summary, source, el("em", _remarks(each))),
                    _use_button(each, use),
                    data_selector=name,
                )
            )
    how_to_read = el(
        "p.muted",
        el("span.live", "Click a name to draw it above. "),
        "The dots are on a log axis, with a line at the best single bandwidth. "
        "Standard errors are asymptotic, and too small below a few hundred points.",
    )
    head = ["Selector", "h ± s.e.", dots.axis(), "What it is", USE_HEADING]
    return [how_to_read, table("All selectors", head, rows, "selectors")]


@dataclass(frozen=True)
class _DotPlot:
    """A log axis from ``low`` to ``high``, drawn inside a table's cell."""

    low: float
    high: float
    best_h: float

    def axis(self) -> Node:
        middle = math.sqrt(self.low) * math.sqrt(self.high)
        ticks = [el("span.tick", number(h), style=self._position(h)) for h in (self.low, middle, self.high)]
        return el("span.strip", *ticks)

    def dot(self, h: float | None, colour: str) -> Node:
        mark = el("span.mark", style=self._position(self.best_h))
        dot = None if h is None else el("span.dot", style=f"{self._position(h)}; background: {colour}")
        return el("span.strip", mark, dot)

    def _position(self, h: float) -> str:
        share = math.log(h / self.low) / max(math.log(self.high / self.low), 1e-9)
        return f"left: {8 + 84 * share:.1f}%"


def swatch(style: Style, look: Look) -> Node:
    """A short piece of a line. CSS has no dash-dot, so that is drawn dashed."""
    border = style.dash if style.dash in ("solid", "dotted") else "dashed"
    return el("span.swatch", style=f"border-top: 3px {border} {look.colour(style.colour)}")


def _use_button(results: SelectorResults, use: OnSelector) -> Node:
    if results.h is None:
        return None
    selector = results.selector
    return button("Use", partial(use, selector.name), aria_label=f"Use the h of {selector.label}")


def _value(results: SelectorResults, with_error: bool = False) -> Node:
    answer = results.answer
    if isinstance(answer, NoAnswer):
        return "none"
    error = None
    if with_error and answer.standard_error:
        two_digits = float(f"{answer.standard_error:.2g}")
        error = f" ± {number(two_digits)}"
    return el("span.nowrap", el("strong", table_number(answer.value)), error)


def _remarks(results: SelectorResults) -> str:
    """The selector's own notes, or why it has no answer."""
    if isinstance(results.answer, NoAnswer):
        return results.answer.reason
    notes = own_notes(results.answer, results.of_sample.sample)
    return " ".join(note.message for note in notes if note.code != "asymptotic-error")
