"""One HTML file, with no script in it: a first page for a colleague, and an appendix of the evidence."""

import base64
from functools import partial

from kernelcore.for_app import Note, __version__, interval_in_words, number
from kernelcore.model.caveats import bears_on_headline
from kernelcore.model.columns import explanation_of
from kernelcore.model.dataset import Dataset
from kernelcore.model.methods import methods_of
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.figures import of_sample
from kernelcore.plotting.figures.polar import polar_chart
from kernelcore.plotting.look import Look
from kernelcore.plotting.sizes import Size

from .components.base import STYLE, asset
from .components.nodes import Node, code_block, el, note_box, notice, to_html
from .panels import captions
from .panels.mode_table import ROWS_IN_VIEW, mode_table
from .panels.remedies import settings_in_force
from .panels.selector_tables import full_table
from .panels.verdicts import headline, reasons_list, verdict_on_h
from .state.session import Session

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none';
  style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">{title}
<style>{style}</style></head>
<body>{body}</body></html>
"""
_PICTURE, _WIDE, _HALF = Size.of("18 x 7.5 cm"), Size.of("18 x 6.5 cm"), Size.of("9 x 6.5 cm")
_LOW_PICTURE = Size.of("18 x 5.5 cm")
_ROOM_FOR_CAVEATS = 400  # characters, or four printed lines; more would push the references off a Letter page
_LOOK = Look()
_MOST_ROWS = 100  # of the appendix's table of modes


def report_html(results: Results, check: Node = None, confidence: bool = True) -> str:
    """The report's HTML. ``check`` is any verdict on the user's own plot.

    ``confidence`` says whether the recommended estimate has its band.
    """
    dataset = results.dataset
    title = f"The distribution of {dataset.name}, from {dataset.title}"
    first_page = el("section.first", el("h1", title), *_first_page(results, check, confidence))
    appendix = el("section.appendix", el("h1", "Appendix"), *_appendix(results))
    return _PAGE.format(
        title=to_html(el("title", title)),
        style=STYLE + asset("report.css"),
        body=to_html(el("main.content", first_page, appendix)),
    )


def save_report(session: Session, check: Node = None) -> None:
    """Send the visitor the report. It takes a few seconds, so the page says that it is coming."""

    def save(content: str) -> None:
        session.busy = ""
        session.save("report.html", content)

    session.busy = "Drawing the report…"
    session.worker.run("report", partial(report_html, session.results, check, session.confidence), save)


def _first_page(results: Results, check: Node, confidence: bool) -> list[Node]:
    dataset, evidence = results.dataset, results.of_sample.evidence
    chart, caption = of_sample.modes_chart(results, confidence), captions.graded(results, confidence)
    caveats = [note for note in dataset.notes if _belongs_on_first_page(note, dataset)]
    on_modes = [note for note in results.of_sample.notes_on_modes if note not in caveats]
    is_crowded = sum(len(note.message) for note in caveats) > _ROOM_FOR_CAVEATS
    figures = [_figure(chart, caption, _LOW_PICTURE if is_crowded else _PICTURE)]
    if dataset.plain.circle:
        polar = _figure(polar_chart(chart), captions.POLAR, _HALF)
        figures = [el("div.plots", _figure(chart, caption, _HALF), polar)]
    in_force = "; ".join(label for label, _ in settings_in_force(dataset))
    methods, explanation = methods_of(results), explanation_of(dataset, evidence.grading)
    return [
        headline(results),
        el("p", f"In force: {in_force}.") if in_force else None,
        notice("doubt", el("ul.caveats", *(el("li", note.message) for note in caveats))) if caveats else None,
        *figures,
        *mode_table(results.bumps, on_modes, _LOOK),
        el("p", str(explanation)) if explanation else None,
        el("div.own", el("h2", "Your own plot"), check) if check else None,
        el("h2", "Methods"),
        el("p.methods", methods.text),
        el("ul.references", *(el("li", reference) for reference in methods.references)),
    ]


def _belongs_on_first_page(note: Note, dataset: Dataset) -> bool:
    gives_unit_of_h = note.code in ("time-unit", "scale", "origin")
    return gives_unit_of_h or bears_on_headline(note, dataset)


def _appendix(results: Results) -> list[Node]:
    dataset = results.dataset
    was_cut_short = ROWS_IN_VIEW < len(results.bumps.tops) <= _MOST_ROWS
    no_form = el(
        "p", "Single bandwidths and their selectors have no form for censored values, and are left out."
    )
    return [
        *(mode_table(results.bumps, (), _LOOK, _MOST_ROWS) if was_cut_short else ()),
        *(note_box(note) for note in dataset.notes if not _belongs_on_first_page(note, dataset)),
        *([no_form] if dataset.blocks_plain_tools else _on_one_bandwidth(results)),
        el("h2", "The same in Python"),
        code_block(python_code(results, may_hold_data=False), "the Python"),
    ]


def _on_one_bandwidth(results: Results) -> list[Node]:
    by_plot = {
        "bumps": captions.bumps(0),
        "estimates": captions.estimates(0),
        "criteria": captions.criteria(),
        "periodogram": captions.periodogram(results.of_cutoff),
        **captions.EVIDENCE,
    }
    is_h_on_first_page = results.picture is results.of_h.picture
    if is_h_on_first_page:
        del by_plot["bumps"]
    figures = [
        _figure(of_sample.CHARTS[name](results), caption, _WIDE if name in ("bumps", "estimates") else _HALF)
        for name, caption in by_plot.items()
    ]
    return [
        el("h2", "One bandwidth"),
        None if is_h_on_first_page else verdict_on_h(results),
        reasons_list(results, interval_in_words(results.of_sample.evidence)),
        el("div.plots", *figures),
        el("h2", "Selectors"),
        *full_table(results, _LOOK),
        el("h2", "Settings"),
        el("ul", *(el("li", text) for text in _settings(results))),
    ]


def _figure(chart: Chart, caption: Node, size: Size) -> Node:
    """A figure embedded as an image, so that nothing in one figure can affect the page or another figure."""
    content, _ = export_chart(chart, "svg", size)
    source = f"data:image/svg+xml;base64,{base64.b64encode(content).decode()}"
    flat = chart.cartesian or chart
    image = el("img", src=source, alt=f"{flat.y.label} against {flat.x.label}", data_figure=chart.name)
    return el("figure.half" if size is _HALF else "figure", el("figcaption", caption), image)


def _settings(results: Results) -> list[str]:
    of_cutoff = results.of_cutoff
    cutoff = number(of_cutoff.in_use) if of_cutoff.in_use else "none"
    how = "set by hand" if of_cutoff.by_hand else f"from c = {of_cutoff.c:g}"
    return [
        f"n = {results.sample.n:,}",
        f"h = {results.h:.6g}, the standard deviation of the {results.kernel.name} kernel",
        f"Λ = {cutoff}, {how}",
        f"Made by kernelcore {__version__}",
    ]
