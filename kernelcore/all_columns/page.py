"""The overview as HTML that loads nothing and runs nothing: a whole page, or a notebook's output."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from .._base.notes import Note
from .._base.wording import shortened
from ..plotting.markup import colours, document, element, markup
from .cards import CARD_STYLE, card, key_to
from .summary import ColumnSummary
from .wording import by_reason, headline, names_of, on_chance

_MOST_IN_A_NOTEBOOK = 100  # a judgement: each card adds about 2 kB to the notebook's file
_PAGE_STYLE = """
body { max-width: 84rem; margin: 1rem auto; padding: 0 1rem; }
h1 { font-size: 1.4rem; margin: 0; }
p { margin: 0.4rem 0; }
"""


def page_html(name: str, columns: Sequence[ColumnSummary], notes: Sequence[Note]) -> str:
    """A page with a card for each column, in the order given."""
    title = f"All columns of {shortened(name)}" if name else "All columns"
    content = element("main", element("h1", title), *_parts(columns, notes, columns))
    return document(title, _PAGE_STYLE + CARD_STYLE, content)


def notebook_html(columns: Sequence[ColumnSummary], notes: Sequence[Note]) -> str:
    """The first cards, on a white ground of their own, since a notebook's theme is unknown."""
    parts = list(_parts(columns, notes, columns[:_MOST_IN_A_NOTEBOOK]))
    if len(columns) > _MOST_IN_A_NOTEBOOK:
        rest = f"These are the first {_MOST_IN_A_NOTEBOOK} columns. The table and to_html() have them all."
        parts.append(element("p", rest))
    style = f"{colours(dark=False)}color:var(--kc-ink);background:var(--kc-paper);padding:0.5rem;flex:1"
    # These classes keep Jupyter from reading a user's dollar signs as a formula.
    return markup(
        element("div.tex2jax_ignore.mathjax_ignore", element("style", CARD_STYLE), *parts, style=style)
    )


def _parts(
    columns: Sequence[ColumnSummary], notes: Sequence[Note], shown: Sequence[ColumnSummary]
) -> Iterator[Element]:
    yield element("p", element("strong", headline(columns)), element("span", f" {on_chance(columns)}"))
    yield from (element("p", note.message) for note in notes)
    yield key_to(shown)
    yield element("div.kc-cards", *(card(column) for column in shown if column.chart))
    # On paper nothing can be pointed at, so the doubts are written out too.
    doubts = [(column.name, note.message) for column in shown for note in column.doubts]
    yield from _listed("In doubt", [(f"{shortened(name)}: ", message) for name, message in doubts])
    groups = by_reason(shown).items()
    yield from _listed("Not drawn", [(f"{reason} ", names_of(group)) for reason, group in groups])


def _listed(heading: str, lines: list[tuple[str, str]]) -> Iterator[Element]:
    if lines:
        yield element("h2", heading, style="font-size:1rem")
        yield from (element("p", element("strong", lead), element("span", text)) for lead, text in lines)
