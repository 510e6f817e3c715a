"""The thumbnails as one HoloViews layout."""

from collections.abc import Iterable, Sequence
from typing import Any

import holoviews as hv

from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.wording import label_of, shortened
from ..plotting.chart import build_chart
from ..plotting.rendering.elements import show_in_notebook, to_holoviews
from .summary import ColumnSummary

# Judgements. HoloViews takes about a tenth of a second for each panel.
_MOST_PANELS, _PANELS_IN_A_ROW, _PANEL_SIZE = 48, 4, {"width": 250, "height": 210, "border": 16}
_LONGEST_NAME = 28


def grid_of(columns: Sequence[ColumnSummary], labels: Iterable[Any] | None) -> Any:
    """A panel for each of the columns with these labels, or else for the first ones."""
    chosen = _first_drawn(columns) if labels is None else _labelled(columns, labels)
    if not chosen:
        raise DataError("There is no column to draw.")
    show_in_notebook()
    panels = []
    for column in chosen:
        chart = column.chart
        assert chart is not None
        title = "\n".join([shortened(column.name, _LONGEST_NAME), column.modes, ", ".join(column.flags)])
        below = ", ".join(filter(None, [f"n = {column.n:,}", column.units]))
        chart = build_chart(chart.name, chart.x, chart.y, chart.marks).with_labels(title.strip(), below, "")
        panel = to_holoviews(chart).opts(**_PANEL_SIZE, yaxis=None, fontsize={"title": 9}, backend="bokeh")
        panels.append(panel.opts(yaxis=None, backend="matplotlib"))
    return hv.Layout(panels).cols(_PANELS_IN_A_ROW).opts(shared_axes=False, backend="bokeh")


def _first_drawn(columns: Sequence[ColumnSummary]) -> list[ColumnSummary]:
    drawn = [column for column in columns if column.chart]
    if len(drawn) > _MOST_PANELS:
        message = (
            f"Drew the first {_MOST_PANELS} of {len(drawn):,} columns. Name others with columns=, or see "
            "them all with to_html()."
        )
        warn_of([Note("first-columns", message, doubt=True)])
    return drawn[:_MOST_PANELS]


def _labelled(columns: Sequence[ColumnSummary], labels: Iterable[Any]) -> list[ColumnSummary]:
    is_one = isinstance(labels, str) or not isinstance(labels, Iterable)
    chosen = []
    for name in map(label_of, [labels] if is_one else labels):
        found = [column for column in columns if column.name == name]
        if not found:
            raise DataError(f"There is no column {shortened(name)!r}.")
        if not found[0].chart:
            raise DataError(f"Column {shortened(name)!r} is not drawn. {found[0].reason}")
        chosen += [column for column in found if column.chart]
    return chosen
