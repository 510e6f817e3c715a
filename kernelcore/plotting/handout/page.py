"""The handout's page: its words, its three figures, and the numbers that its script reads."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..._base.errors import ArgumentError, DataError
from ..._base.notes import Note
from ..._base.version import __version__
from ..._base.wording import shortened
from ...diagnosis.wording import Judgement
from ...estimates.description import bounds_in_words
from ...model.results import Results
from ...tables.examples import EXAMPLES, Example
from ..data_axis import DataAxis
from ..markup import document, element
from .privacy import disclosure, quotes_no_value
from .slider import Slider, Stop

_CAPTIONS = {
    "estimates": ("Estimates.", "A small h follows every clump; a large h flattens real peaks."),
    "criteria": (
        "Criteria.",
        "Each rule for h picks a minimum of its estimated error.",
    ),
    "periodogram": (
        "Periodogram.",
        "Pure noise has power 1/n, and Λ is the cut-off. Your h keeps the share W².",
    ),
}
_THINNED = "The narrowest curves have more detail than the page can hold. Each keeps its peaks and valleys."
_LONGEST_NOTE = 1000  # characters; a note may quote a cell of any length


class Handout(NamedTuple):
    """The page, and its sentences on what it holds of the data."""

    html: str
    disclosure: str


def handout_of(results: Results, raw_values: bool = False, title: str = "", xlabel: str = "") -> Handout:
    """The page for these results, with its slider at their h. It takes about a second.

    A ``title`` or an ``xlabel`` takes the place of the data's name.
    """
    if raw_values not in (True, False):  # the text "no" would otherwise put them in
        raise ArgumentError(f"raw_values must be True or False, not {raw_values!r}.")
    results.dataset.require_plain_tools()
    if results.sample.in_data_units.is_discrete:
        raise DataError(
            f"These data are discrete, with {len(results.sample.support.points)} distinct values, so no "
            "bandwidth suits them and a slider has nothing to show. Draw each value's share as a bar."
        )
    slider = Slider(results, raw_values)
    start, frame = slider.index_of(results.h), slider.frames["estimates"]
    narrowest = min([slider.stops[0].h, *(shown.h for shown in results.shown if shown.h)])
    holds, remains = disclosure(results, narrowest, frame.x.span, raw_values)
    example = _example(results)
    name = title or shortened(example.label if example else results.dataset.name)
    if xlabel:
        frame.x = replace(frame.x, label=xlabel)
    content = element(
        "main",
        element(
            "header",
            element("div", element("h1", name), element("p", "; ".join(_facts(results)))),
            _control(results, slider.stops, start),
        ),
        _verdicts([stop.sentence for stop in slider.stops], start),
        element("noscript", "The slider needs JavaScript, which is switched off here."),
        element("div.plots", *_figures(slider)),
        element(
            "footer",
            element("p", element("strong", holds), element("span", f" {remains}")),
            _notes(results, raw_values, slider.is_thinned),
        ),
    )
    numbers = {
        "stops": [stop._asdict() for stop in slider.stops],
        "curves": slider.curves,
        "best": slider.index_of(results.of_sample.best_h),
        "zero": frame.zero,
        "drawnTop": frame.y.span[1],
        "tops": [ruler.span[1] for ruler in slider.heights],
    }
    # Without a "<", nothing in it can end its element.
    text = json.dumps(numbers, separators=(",", ":"), ensure_ascii=False, allow_nan=False).replace(
        "<", r"\u003c"
    )
    data = element("script", text, type="application/json", id="numbers")
    html = document(f"How much to smooth {name}", _asset("page.css"), content, data, script=_asset("page.js"))
    return Handout(html, f"{holds} {remains}")


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _example(results: Results) -> Example | None:
    recipe = results.dataset.recipe
    return EXAMPLES[recipe.example] if recipe and recipe.source == "example" else None


def _facts(results: Results) -> Iterator[str]:
    """What a reader must know in order not to mistake the sample for another."""
    dataset, recipe = results.dataset, results.dataset.recipe
    yield f"n = {results.sample.n:,}"
    yield f"{results.kernel.name.capitalize()} kernel"
    plain = results.sample.in_data_units
    if not plain.circle and (bounded := bounds_in_words(plain.bounds, plain.axis)):
        yield bounded
    if results.sample.support.squares is not None:
        yield "weighted"
    if recipe and recipe.where:
        yield "only rows where {} = {}".format(*(shortened(str(part), 30) for part in recipe.where))
    yield from (f"without the {kind.replace('-', ' ')}" for kind in dataset.left_out)
    if dataset.censored or any(note.code == "exact-only" for note in dataset.notes):
        yield "without the censored values"


def _control(results: Results, stops: list[Stop], start: int) -> Element:
    label = f"Bandwidth h{DataAxis.of(results.dataset).width_unit}"
    return element(
        "div.control",
        element("label", label, **{"for": "h"}),
        element("input", id="h", type="range", min=0, max=len(stops) - 1, value=start, autocomplete="off"),
        element("strong", stops[start].shown, id="shown", aria_hidden="true"),
        element("button", "Best h", id="best", type="button"),
    )


def _verdicts(judgements: list[Judgement], start: int) -> Element:
    """The longest sentence lies unseen under the one shown, so that the plots stay still as it changes."""

    def box(judgement: Judgement, **attributes: str) -> Element:
        tone, before, stressed, after = judgement
        words = element("span", before), element("strong", stressed), element("span", after)
        return element(f"p.verdict.{tone}", *words, **attributes)

    longest = max(judgements, key=lambda judgement: len(str(judgement)))
    shown = box(judgements[start], id="verdict", role="status")
    return element("div.verdicts", shown, box(longest, style="visibility:hidden"))


def _figures(slider: Slider) -> Iterator[Element]:
    for name, (title, text) in _CAPTIONS.items():
        caption = element("figcaption", element("strong", title), element("span", f" {text}"))
        heights = slider.heights if name == "estimates" else ()
        yield slider.frames[name].figure(name, caption, slider.marks[name], heights)


def _notes(results: Results, raw_values: bool, is_thinned: bool) -> Element:
    notes: list[Note] = list(dict.fromkeys(results.dataset.notes))
    shown = [note for note in notes if raw_values or quotes_no_value(note)]
    lines = [shortened(note.message, _LONGEST_NOTE) for note in shown]
    if left_out := [
        note.code.replace("-", " ") + " (a doubt)" * note.doubt for note in notes if note not in shown
    ]:
        lines.append(f"Notes on these topics are left out, as they may quote values: {', '.join(left_out)}.")
    lines += [_THINNED] * is_thinned
    lines += [f"{shown.selector.label}. {shown.selector.summary}" for shown in results.shown]
    if example := _example(results):
        lines.append(f"The data. {example.description} {example.credit}.")
    lines.append(f"h is the kernel's standard deviation. Made with kernelcore {__version__}.")
    summary = "Notes, with a doubt" if any(note.doubt for note in notes) else "Notes"
    return element(
        "details", element("summary", summary), element("ul", *(element("li", each) for each in lines))
    )
