"""One HTML file that holds a diagnosis, its plots and all that it needs to open offline."""

from bokeh.embed import components
from bokeh.resources import Resources

from kernelcore._base.version import __version__
from kernelcore._base.wording import number
from kernelcore.diagnosis.reasons import interval_in_words
from kernelcore.model.results import Results
from kernelcore.model.script import python_code

from .components.base import STYLE
from .components.nodes import Node, code_block, el, note_box, to_html
from .panels import captions
from .panels.mode_table import mode_table
from .panels.remedies import settings_in_force
from .panels.selector_tables import full_table
from .panels.verdicts import reasons_list, verdict_on_h
from .plots.base import Plot
from .plots.bumps import BumpsPlot, ModeTreePlot, SizerPlot
from .plots.criteria import CriteriaPlot
from .plots.estimate import EstimatePlot
from .plots.evidence import BumpCountPlot, NoisePlot, RoughnessPlot
from .plots.look import Look
from .plots.periodogram import PeriodogramPlot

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
.modes {{ max-height: none; max-width: 30rem; }}
.plots .wide {{ flex-basis: 100%; }}
</style>{library}</head>
<body><main class="content">{head}<div class="plots">{plots}</div>{tail}</main>{script}</body></html>
"""
_BOKEH = Resources(mode="inline", components=["bokeh"])
_WIDE = ("bumps", "mode-tree", "sizer", "estimates")


def report_html(results: Results) -> str:
    """The report on these results, as the text of its file."""
    look, dataset, of_sample = Look(), results.dataset, results.of_sample
    plots = _captioned_plots(look, results)
    script, places = components([plot.figure for plot, _ in plots])
    sections = []
    for (plot, caption), place in zip(plots, places, strict=True):
        width = "wide" if plot.figure.name in _WIDE else "narrow"
        sections.append(f'<section class="{width}">{to_html(caption)}{place}</section>')
    title = f"Bandwidth report: {dataset.name}, from {dataset.title}"
    in_force = "; ".join(offer.label for offer in settings_in_force(dataset))
    head = (
        el("h1", title),
        el("p", f"In force: {in_force}.") if in_force else None,
        el("p", f"Recommended estimate: {dataset.picture.estimate}") if dataset.picture else None,
        verdict_on_h(results),
        reasons_list(results, interval_in_words(of_sample.evidence)),
        *map(note_box, dataset.notes),
        *mode_table(of_sample.evidence.grading, of_sample.notes_on_modes, look),
    )
    tail = (
        el("h2", "Selectors"),
        *full_table(results, look),
        el("h2", "Settings"),
        el("ul", *(el("li", text) for text in _settings(results))),
        el("h2", "The same in Python"),
        code_block(python_code(results), "the Python"),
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


def _captioned_plots(look: Look, results: Results) -> list[tuple[Plot, Node]]:
    def current() -> Results:
        return results

    bumps = BumpsPlot(look, current)
    tree = ModeTreePlot(look, bumps)
    sizer = SizerPlot(look, bumps)
    noise = NoisePlot(look, current)
    estimates = EstimatePlot(look, current)
    criteria = CriteriaPlot(look, current)
    periodogram = PeriodogramPlot(look, current, 272)
    for plot in (bumps, tree, sizer, noise, estimates, criteria, periodogram):
        plot.show_data()
    counts = BumpCountPlot(look, current)
    tree.show_tree(results.of_sample.mode_tree)
    counts.show_tree(results.of_sample.mode_tree)
    roughness = RoughnessPlot(look, current)
    roughness.show_h()
    hidden = estimates.data_axis.off_screen(estimates.view())
    return [
        (bumps, captions.bumps(hidden)),
        *((plot, captions.OF_EVIDENCE[plot.figure.name]) for plot in (tree, sizer, counts, noise, roughness)),
        (estimates, captions.estimates(hidden)),
        (criteria, captions.criteria()),
        (periodogram, captions.periodogram(results.of_cutoff)),
    ]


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
