"""One HTML file that holds a diagnosis, its plots and all that it needs to open offline."""

from collections.abc import Iterator

from bokeh.embed import components
from bokeh.resources import Resources

from kernelcore._base.version import __version__
from kernelcore._base.wording import number
from kernelcore.model import Explorer
from kernelcore.model.takeaway import python_code

from .components.base import STYLE
from .components.nodes import Node, code_block, el, notice, to_html
from .panels import captions
from .panels.notices import settings_in_force
from .panels.selector_tables import full_table, reasons_list, verdict_line
from .plots.base import Plot
from .plots.criteria import CriteriaPlot
from .plots.estimate import EstimatePlot
from .plots.evidence import BumpCountPlot, BumpsPlot, NoisePlot, RoughnessPlot, SizerPlot
from .plots.look import Look
from .plots.periodogram import PeriodogramPlot, cutoff_in_use

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline';
  script-src 'unsafe-inline' 'unsafe-eval' data: blob:; img-src data: blob:">
<link rel="icon" href="data:,">{title}
<style>{style}
main.content {{ --ink: #1a1a1a; max-width: 62rem; margin: 1rem auto; padding: 0 1rem;
  box-sizing: border-box; }}
.plots {{ display: flex; flex-wrap: wrap; gap: 0.5rem 1.2rem; }}
.plots section {{ flex: 1 1 18rem; min-width: 0; break-inside: avoid; }}
.live {{ display: none; }}
.plots .wide {{ flex-basis: 100%; }}
</style>{library}</head>
<body><main class="content">{head}<div class="plots">{plots}</div>{tail}</main>{script}</body></html>
"""
_BOKEH = Resources(mode="inline", components=["bokeh"])
_WIDE = ("bumps", "sizer", "estimates")


def report_html(explorer: Explorer) -> str:
    look, dataset = Look(), explorer._dataset()
    plots = _plots(look, explorer)
    script, places = components([plot.figure for plot, _ in plots])
    sections = (
        f'<section class="{"wide" * (plot.figure.name in _WIDE)}">{to_html(caption)}{place}</section>'
        for (plot, caption), place in zip(plots, places, strict=True)
    )
    title = f"Bandwidth report: {dataset.name}, from {dataset.title}"
    notes = (notice("doubt" if note.doubt else "info", note.message) for note in dataset.notes)
    in_force = "; ".join(text for text, _ in settings_in_force(dataset))
    head = (
        el("h1", title),
        el("p", f"In force: {in_force}.") if in_force else None,
        verdict_line(explorer.diagnosis()),
        reasons_list(explorer),
        *notes,
    )
    tail = (
        el("h2", "Selectors"),
        *full_table(explorer, look),
        el("h2", "Settings"),
        el("ul", *(el("li", text) for text in _settings(explorer))),
        el("h2", "The same in Python"),
        code_block(python_code(explorer), "the Python"),
    )
    return _PAGE.format(
        title=to_html(el("title", title)),
        style=STYLE,
        library="".join(f"<script>{code}</script>" for code in _BOKEH.js_raw),
        head="".join(map(to_html, head)),
        plots="".join(sections),
        tail="".join(map(to_html, tail)),
        script=script,
    )


def _plots(look: Look, explorer: Explorer) -> list[tuple[Plot, Node]]:
    bumps, estimates, criteria = (
        BumpsPlot(look, explorer),
        EstimatePlot(look, explorer),
        CriteriaPlot(look, explorer),
    )
    sizer, noise, periodogram = (
        SizerPlot(look, bumps),
        NoisePlot(look, explorer),
        PeriodogramPlot(look, explorer, 272),
    )
    counts, roughness = BumpCountPlot(look, explorer), RoughnessPlot(look, explorer)
    for plot in (bumps, sizer, noise, estimates, criteria, periodogram):
        plot.show_data()
    counts.show_data(explorer._bump_counts())
    roughness.show_h()
    hidden = estimates.scale.off_screen(estimates.view())
    return [
        (bumps, captions.bumps(hidden)),
        *((plot, captions.OF_EVIDENCE[plot.figure.name]) for plot in (sizer, counts, noise, roughness)),
        (estimates, captions.estimates(hidden)),
        (criteria, captions.criteria()),
        (periodogram, captions.periodogram(explorer)),
    ]


def _settings(explorer: Explorer) -> Iterator[str]:
    cutoff = cutoff_in_use(explorer)
    yield f"n = {explorer._sample.n:,}"
    yield f"h = {explorer.h:.6g}, the standard deviation of the {explorer.kernel} kernel"
    yield f"Λ = {number(cutoff) if cutoff else 'none'}, " + (
        "set by hand" if explorer.cutoff else f"from c = {explorer.c:g}"
    )
    yield f"Made by kernelcore {__version__}"
