"""The selectors as tables: those on the plots, and all of them by family with a dot plot."""

import math
from collections.abc import Iterator
from itertools import groupby

from kernelcore._base.wording import figure, number
from kernelcore.diagnosis import Diagnosis
from kernelcore.model import Explorer
from kernelcore.selectors import SELECTORS, Selection, own_notes

from ..components.nodes import Node, button, el, row, table, toggle
from ..plots.look import Look, Style, style_of

_BORDERS = {"solid": "solid", "dotted": "dotted"}


def verdict_line(diagnosis: Diagnosis) -> Node:
    return verdict_box(diagnosis.verdict, diagnosis.sentence)


def verdict_box(verdict: str, sentence: str) -> Node:
    before, word, after = sentence.partition(verdict)
    return el(f"div.verdict.{verdict}", before, el("strong", word), after, role="status")


def reasons_list(explorer: Explorer) -> Node:
    texts = (*explorer.diagnosis().reasons, *(note.message for note in explorer._evidence().remarks))
    return el("ul.reasons", *(el("li", text) for text in texts))


def swatch(style: Style, look: Look) -> Node:
    return el(
        "span.swatch",
        style=f"border-top: 3px {_BORDERS.get(style.dash, 'dashed')} {look.colour(style.colour)}",
    )


def _use(name: str, answer: Selection | str) -> Node:
    label = f"Use the h of {SELECTORS[name].label}"
    return None if isinstance(answer, str) else button("Use", f"set:h={name}", aria_label=label)


def _value(answer: Selection | str, with_error: bool = False) -> Node:
    if isinstance(answer, str):
        return "none"
    error = (
        f" ± {number(float(f'{answer.standard_error:.2g}'))}" if with_error and answer.standard_error else ""
    )
    return el("span.nowrap", el("strong", figure(answer.value)), error)


def _remarks(explorer: Explorer, answer: Selection | str) -> str:
    if isinstance(answer, str):
        return answer
    return " ".join(
        note.message for note in own_notes(answer, explorer._sample) if note.code != "asymptotic-error"
    )


def chosen_table(explorer: Explorer, look: Look) -> Node:
    rows = []
    for name in explorer.methods:
        answer, selector = explorer.selection(name), SELECTORS[name]
        label = el("span.nowrap", swatch(style_of(name), look), selector.label)
        remarks = _remarks(explorer, answer)
        remarks = f"Recommended. {remarks}" if name == "auto" else remarks or selector.summary
        rows.append(
            row(label, _value(answer), el("span.muted", remarks), _use(name, answer), data_method=name)
        )
    return table(
        "Selectors on the plots", ["Selector", "h", "Notes", el("span.unseen", "Adopt")], rows, "chosen"
    )


def full_table(explorer: Explorer, look: Look) -> Iterator[Node]:
    answers = {name: explorer.selection(name) for name in SELECTORS}
    values = [answer.value for answer in answers.values() if not isinstance(answer, str)]
    low, high, recommended = min(values), max(values), explorer._evidence().recommended

    def left(h: float) -> str:
        return f"left: {8 + 84 * math.log(h / low) / max(math.log(high / low), 1e-9):.1f}%"

    rows = []
    for family, selectors in groupby(SELECTORS.values(), key=lambda selector: selector.family):
        rows.append(el("tr", el("th", family, colspan=5, scope="colgroup")))
        for selector in selectors:
            name, answer, style = selector.name, answers[selector.name], style_of(selector.name)
            colour = look.colour(style.colour)
            dot = (
                None
                if isinstance(answer, str)
                else el("span.dot", style=f"{left(answer.value)}; background: {colour}")
            )
            source = el("span.muted", f" {selector.source}. ")
            rows.append(
                row(
                    el(
                        "span.nowrap",
                        swatch(style, look),
                        toggle(selector.label, f"overlay:{name}", name in explorer.methods),
                    ),
                    _value(answer, with_error=True),
                    el("span.strip", el("span.mark", style=left(recommended)), dot),
                    el("span", selector.summary, source, el("em", _remarks(explorer, answer))),
                    _use(name, answer),
                    data_selector=name,
                )
            )
    axis = el(
        "span.strip",
        *(el("span.tick", number(h), style=left(h)) for h in (low, math.sqrt(low) * math.sqrt(high), high)),
    )
    yield el(
        "p.muted",
        el("span.live", "Click a name to draw it above. "),
        "The dots are on a log axis, with a line at the recommended h. "
        "Standard errors are asymptotic, and too small below a few hundred points.",
    )
    yield table(
        "All selectors",
        ["Selector", "h ± s.e.", axis, "What it is", el("span.unseen", "Adopt")],
        rows,
        "selectors",
    )
