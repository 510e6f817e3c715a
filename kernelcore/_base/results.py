"""What every result can do: draw itself, and show in Jupyter as a small table."""

import html
import importlib
from numbers import Integral, Real
from typing import Any, ClassVar, TypeVar

import numpy as np

from .errors import DataError

_MOST_ITEMS = 8  # of a list, that one cell of the table shows
_MOST_ROWS = 30


class Result:
    """The base of the public results.

    A result keeps the data that it needs for plotting in ``_source``. That is not a dataclass field, so
    comparing two results, or turning one into a dict, leaves the data out.
    """

    _shown: ClassVar[tuple[str, ...]] = ()  # the attributes that go in the table
    _source: ClassVar[Any] = None

    def plot(self) -> Any:
        """Draw the result, as a HoloViews object."""
        raise NotImplementedError

    def _plotted(self, figure: str, **options: Any) -> Any:
        # Imported by name, because the plots are built on the results, and are slow to load.
        return importlib.import_module("kernelcore.plotting.results").plot(figure, self, **options)

    def _table(self) -> Any:
        """Any DataFrame to show under the attributes."""
        return None

    def _repr_html_(self) -> str:
        has_sentence = type(self).__str__ is not object.__str__
        heading = f"<b>{type(self).__name__}</b> {html.escape(str(self)) if has_sentence else ''}"
        values = {name: _cell_text(getattr(self, name)) for name in self._shown}
        rows = [(name, value) for name, value in values.items() if value]
        rows += [("note", note.message) for note in getattr(self, "notes", ())]
        left = 'style="text-align: left"'
        cells = [
            f"<tr><th {left}>{name}</th><td {left}>{html.escape(value)}</td></tr>" for name, value in rows
        ]
        frame = self._table()
        below = (
            "" if frame is None else frame.to_html(index=False, float_format=_cell_text, max_rows=_MOST_ROWS)
        )
        # These classes keep Jupyter from reading a user's dollar signs as a formula.
        opening = '<div class="tex2jax_ignore mathjax_ignore">'
        return f"{opening}<p>{heading}</p><table>{''.join(cells)}</table>{below}</div>"


AnyResult = TypeVar("AnyResult", bound=Result)


def with_source(source: Any, result: AnyResult) -> AnyResult:
    """Store with a result the data that it needs for plotting, and return the result."""
    object.__setattr__(result, "_source", source)
    return result


def source_of(result: Result) -> Any:
    """The data that `with_source` stored with a result."""
    source = vars(result).get("_source")
    if source is None:
        name = type(result).__name__
        raise DataError(
            f"This {name} was not made from data by this version; work it out again from the data."
        )
    return source


def _cell_text(value: Any) -> str:
    """A value for a cell, or nothing if it is None or empty."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_ | str):
        return str(value)
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, Real):
        return f"{value:.4g}" if abs(float(value)) < 1e4 else f"{value:.8g}"
    if isinstance(value, dict):
        items = [f"{_cell_text(share)} at {_cell_text(place)}" for place, share in value.items()]
    else:
        items = [_cell_text(item) or "none" for item in value]
    more = f", … ({len(items):,} in all)" if len(items) > _MOST_ITEMS else ""
    return ", ".join(items[:_MOST_ITEMS]) + more
