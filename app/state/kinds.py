"""The kinds of setting. Each is a Parameter that can also check a value, and read and write it as text."""

import math
from collections.abc import Callable, Mapping
from enum import Enum, auto
from numbers import Real
from typing import TYPE_CHECKING, Any

import param

from kernelcore.for_app import ALIASES, SELECTORS, DataError, typed_number, typed_numbers

HUGE = 1e300  # near the largest float, so that bounds shut out only infinities and overflow
ANY = (-HUGE, HUGE)
POSITIVE = (1 / HUGE, HUGE)
_MOST_ITEMS = 50  # the most that are read from one list in a link
POINTS_SIZES = (2, 10)  # the fewest and the most draggable points
BEST = "best"  # as h: the best single bandwidth, which is that of "auto" unless the rows are dependent
Choices = Mapping[Any, str]  # each value with its label


class Scope(Enum):
    """What a setting's value applies to. When that changes, the setting goes back to its default."""

    SAMPLE = auto()  # reset by other data, though not by a new draw from the same known density
    COLUMN = auto()  # reset by another column or density, though not by other bounds or the like
    TABLE = auto()  # reset by another table
    STEP = auto()  # reset by each step of a lesson, as those above also are
    VISIT = auto()  # never reset


class Setting:
    """A mixin for Parameters. A setting's name is also its key in a link.

    ``scope``, ``private`` and ``always_linked`` are stored in the Parameter's ``metadata``. A ``private``
    setting could reveal something about an uploaded file, so that file's links leave it out. One that is
    ``always_linked`` is in a link even at its default. Other ``options``, such as ``bounds``, are Param's.
    """

    __slots__ = ()
    name: str
    label: str
    default: Any
    allow_None: bool
    metadata: dict[str, Any]
    owner: Any

    if TYPE_CHECKING:  # a Parameter is a descriptor: reading it gives its value

        def __get__(self, instance: Any, owner: Any) -> Any: ...
        def __set__(self, instance: Any, value: Any) -> None: ...

    def __init__(
        self,
        default: Any,
        *,
        scope: Scope = Scope.STEP,
        private: bool = False,
        always_linked: bool = False,
        metadata: dict[str, Any] | None = None,
        **options: Any,
    ) -> None:
        ours = {"scope": scope, "private": private, "always_linked": always_linked}
        super().__init__(default=default, metadata=ours | (metadata or {}), **options)  # type: ignore[call-arg]

    def parse(self, text: str) -> Any:
        """Read a value from a link or a lesson. Invalid text raises `DataError`, saying what is allowed."""
        text = text.strip()
        if self.allow_None and text in ("", "none"):
            return None
        return self.clean(self._from_text(text))

    def parse_typed(self, text: str) -> Any:
        """Read a value from a text box. Unlike a link, that may write a number as 1,000 or 0,5."""
        return self.parse(text)

    def clean(self, value: Any) -> Any:
        """Convert a value to the setting's type. An invalid one raises `DataError`, as in `parse`."""
        if value is None and self.allow_None:
            return None
        return self._clean(value)

    def as_text(self, value: Any) -> str:
        """The text that `parse` reads as this value."""
        return "none" if value is None else self._to_text(value)

    def _from_text(self, text: str) -> Any:
        return text

    def _clean(self, value: Any) -> Any:
        raise NotImplementedError

    def _to_text(self, value: Any) -> str:
        return str(value)


def _as_number(text: str) -> float:
    """The text as a float. If it is not a number the result is NaN, which fails every check of bounds."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _as_in_a_link(typed: str, is_whole: bool = False) -> str:
    """A typed number as a link writes it. Other text is left as it is."""
    value = typed_number(typed, is_whole)
    return typed if math.isnan(value) else repr(value)


def _is_within(value: Any, bounds: tuple[float, float]) -> bool:
    return isinstance(value, Real) and bounds[0] <= float(value) <= bounds[1]


class Number(Setting, param.Number):
    """A number within ``bounds``. Its slider covers ``softbounds``, if it has them, in steps of ``step``."""

    def parse_typed(self, text: str) -> Any:
        return self.parse(_as_in_a_link(text))

    def _from_text(self, text: str) -> Any:
        return _as_number(text)

    def _clean(self, value: Any) -> Any:
        if _is_within(value, self.bounds):
            return float(value)
        if self.bounds == ANY:
            raise DataError("it must be a number")
        if self.bounds == POSITIVE:
            raise DataError("it must be a positive number")
        raise DataError(f"it must be a number from {self.bounds[0]:,} to {self.bounds[1]:,}")


class Bandwidth(Number):
    """A number, a selector's name or `BEST`. The session checks it against the data, which set the range."""

    def _from_text(self, text: str) -> Any:
        if text == BEST or text in SELECTORS or text in ALIASES:
            return text
        return super()._clean(_as_number(text))

    def _clean(self, value: Any) -> Any:
        if isinstance(value, str):
            return self._from_text(value)
        if not _is_within(value, ANY):
            raise DataError("it must be a positive number")
        return float(value)


class Integer(Setting, param.Integer):
    """A whole number within ``bounds``."""

    def parse_typed(self, text: str) -> Any:
        return self.parse(_as_in_a_link(text, is_whole=True))

    def _from_text(self, text: str) -> Any:
        return _as_number(text)

    def _clean(self, value: Any) -> Any:
        if not _is_within(value, self.bounds) or value % 1:
            raise DataError(f"it must be a whole number from {self.bounds[0]:,} to {self.bounds[1]:,}")
        return int(value)

    @property
    def choices(self) -> dict[int, str]:
        """Every value with its label, for a setting with few enough to list."""
        return {value: str(value) for value in range(self.bounds[0], self.bounds[1] + 1)}


class Switch(Setting, param.Boolean):
    """On or off."""

    def _from_text(self, text: str) -> Any:
        return {"on": True, "off": False}.get(text)

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, bool):
            raise DataError("it must be one of on, off")
        return value

    def _to_text(self, value: Any) -> str:
        return "on" if value else "off"


class Choice(Setting, param.Selector):
    """One of ``choices``, which maps each name to its label. None may be among them."""

    def __init__(self, default: str | None, choices: Choices, **options: Any) -> None:
        super().__init__(
            default,
            objects=list(choices),
            allow_None=None in choices,
            metadata={"choices": dict(choices)},
            **options,
        )

    @property
    def choices(self) -> dict[Any, str]:
        return self.metadata["choices"]

    def _clean(self, value: Any) -> Any:
        names = [name for name in self.choices if name is not None]
        if value not in names:
            raise DataError(f"it must be one of {', '.join(names)}")
        return value


class Text(Setting, param.String):
    """A string. ``check`` returns its normalised form, or raises `DataError` if it is invalid."""

    def __init__(self, default: str | None, check: Callable[[str], str] = str, **options: Any) -> None:
        super().__init__(default, metadata={"check": check}, **options)

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, str):
            raise DataError("it must be text")
        return self.metadata["check"](value)


class NumberOrName(Text):
    """Text that is a number or a name, such as a period of 360 or of a week."""

    def parse_typed(self, text: str) -> Any:
        return self.parse(_as_in_a_link(text))


class Filter(Setting, param.Parameter):
    """A column's name and the label of a value in it, written as ``column=value``."""

    def _from_text(self, text: str) -> Any:
        name, _, label = text.partition("=")
        return name, label

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, tuple) or len(value) != 2:
            raise DataError("it must be a column and a value")
        return value

    def _to_text(self, value: Any) -> str:
        return "=".join(value)


class Several(Setting, param.Parameter):
    """A tuple of distinct values, each of the kind ``item``.

    In text they are separated by commas, or by semicolons if one is a mixture such as ``N(0, 1)``.
    """

    def __init__(self, default: tuple[Any, ...], item: Setting, **options: Any) -> None:
        super().__init__(default, metadata={"item": item}, **options)

    @property
    def item(self) -> Setting:
        return self.metadata["item"]

    def parse_typed(self, text: str) -> Any:
        item = self.item
        if not isinstance(item, Number | Integer):
            return self.parse(text)
        values = typed_numbers(text, lambda value: _is_within(value, item.bounds), isinstance(item, Integer))
        if len(values) > _MOST_ITEMS:
            raise DataError(f"it must be a list of at most {_MOST_ITEMS} numbers")
        return self.clean(values)

    def _from_text(self, text: str) -> Any:
        separator = ";" if "(" in text else ","
        pieces = text.split(separator)[:_MOST_ITEMS]
        return [self.item.parse(piece) for piece in pieces if piece.strip()]

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, tuple | list):
            raise DataError("it must be a list")
        return tuple(dict.fromkeys(self.item.clean(item) for item in value))

    def _to_text(self, value: Any) -> str:
        texts = [self.item.as_text(item) for item in value]
        separator = ";" if any("(" in text for text in texts) else ","
        return separator.join(texts)


class Points(Several):
    """The positions of the points that a student can drag. They may repeat."""

    def _clean(self, value: Any) -> Any:
        fewest, most = POINTS_SIZES
        if not isinstance(value, tuple | list) or not fewest <= len(value) <= most:
            raise DataError(f"it must be a list of {fewest} to {most} numbers")
        return tuple(self.item.clean(position) for position in value)
