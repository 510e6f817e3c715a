"""The fields of one table in a lesson file, each checked as it is read."""

from collections.abc import Collection
from typing import Any

from kernelcore.for_app import DataError, label_of

from .facts import FACTS, NAME_IN_BRACES


class Fields:
    """Reads a TOML table. An invalid field raises `DataError`, and ``unread`` holds the keys not yet read."""

    def __init__(self, table: dict[str, Any]) -> None:
        self._table = table
        self.unread = set(table)

    def value(self, key: str, default: Any = None) -> Any:
        """The field as it was written."""
        self.unread.discard(key)
        return self._table.get(key, default)

    def text(self, key: str, default: str | None = None, has_figures: bool = True) -> str:
        """A text, which is required unless it has a ``default``."""
        text = self.value(key, default)
        if not isinstance(text, str):
            raise DataError(f'It needs a line {key} = "…".')
        if has_figures:
            _check_figures(text)
        return text

    def texts(self, key: str) -> tuple[str, ...]:
        """A list of texts, which may be left out. A number in it needs no quotes."""
        items = self.value(key, [])
        if not isinstance(items, list):
            raise DataError(f'Its {key} must be a list, such as ["one", "two"].')
        texts = [as_text(item) for item in items]
        for place, text in enumerate(texts, start=1):
            if not isinstance(text, str):
                raise DataError(f"Item {place} of its {key} must be a number, or text between quotes.")
            _check_figures(text)
        return tuple(texts)

    def names(self, key: str, known: Collection[str]) -> tuple[str, ...]:
        """A list of names, each of which must be in ``known``. Repeats are dropped."""
        names = self.texts(key)
        for name in names:
            if name not in known:
                raise DataError(f"Its {key} cannot include {name!r}; choose from {', '.join(known)}.")
        return tuple(dict.fromkeys(names))

    def refuse_unread(self) -> None:
        """Raise if any field was never read, since a misspelt one would otherwise be silently ignored."""
        if self.unread:
            raise DataError(f"The field {min(self.unread)!r} is not used here; correct it or remove it.")


def as_text(value: Any) -> Any:
    """A number as its text. Any other value is left as it is."""
    return label_of(value) if type(value) in (int, float) else value


def _check_figures(text: str) -> None:
    for name in NAME_IN_BRACES.findall(text):
        if name not in FACTS:
            raise DataError(f"There is no figure called {{{name}}}.")
