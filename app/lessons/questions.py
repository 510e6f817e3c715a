"""The kinds of answer that a step can take, and what makes one right."""

from dataclasses import dataclass

from kernelcore.for_app import DataError, number, typed_number

from ..state.kinds import HUGE

_FLOAT_SLACK = 1e-9  # relative; lets a guess exactly at the end of the range count despite rounding error
_EXACT_FROM = 1000  # from here on, three significant digits would hide a wrong last digit


@dataclass(frozen=True)
class Pick:
    """A multiple-choice question. ``right`` is the right option's index, or a figure that gives its text."""

    options: tuple[str, ...]
    right: int | str


@dataclass(frozen=True)
class Tolerance:
    """How far off a number may be: by ``size`` or, if ``is_relative``, by a factor of ``1 + size``."""

    size: float = 0.0
    is_relative: bool = False

    def range_around(self, right: float) -> tuple[float, float]:
        """The least and the greatest answer that count."""
        if self.is_relative:
            low, high = sorted((right / (1 + self.size), right * (1 + self.size)))
            return low, high
        return right - self.size, right + self.size

    def accepts(self, guess: float, right: float) -> bool:
        """Whether the guess is in range, or equals the answer as the page rounds it."""
        low, high = self.range_around(right)
        slack = _FLOAT_SLACK * abs(right)
        looks_equal = number(guess) == number(right) and abs(right) < _EXACT_FROM
        return low - slack <= guess <= high + slack or looks_equal


@dataclass(frozen=True)
class Quantity:
    """A question whose answer is a number. ``right`` is that number, or the name of a figure in `NUMBERS`.

    The student types it, or marks it on the plot ``marked_on``. The mark also sets the setting ``moves``.
    """

    right: float | str
    tolerance: Tolerance
    marked_on: str = ""
    moves: str = ""


@dataclass(frozen=True)
class Contest:
    """The student chooses h, and its ISE is compared with those of the selectors in ``rivals``."""

    rivals: tuple[str, ...]


Question = Pick | Quantity | Contest


def typed_answer(text: str) -> float:
    """The number that a student typed. Anything else raises `DataError`, saying what to type."""
    value = typed_number(text)
    if not abs(value) < HUGE:  # which also refuses NaN
        raise DataError("Type one number, such as 12 or 0.5.")
    return value
