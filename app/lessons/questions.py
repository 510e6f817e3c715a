"""The kinds of answer that a step can take, and what makes one right."""

from dataclasses import dataclass

from kernelcore.for_app import number


@dataclass(frozen=True)
class Pick:
    """One of ``options`` is right: that with the index ``right``."""

    options: tuple[str, ...]
    right: int


@dataclass(frozen=True)
class Tolerance:
    """How far off a number may be: by this much or, if it ``is_relative``, by a factor of one plus it."""

    size: float = 0.0
    is_relative: bool = False

    def range_around(self, right: float) -> tuple[float, float]:
        """The least and the greatest answer that count."""
        if self.is_relative:
            low, high = sorted((right / (1 + self.size), right * (1 + self.size)))
            return low, high
        return right - self.size, right + self.size

    def accepts(self, guess: float, right: float) -> bool:
        """A guess that agrees with the figure as the page writes it always counts."""
        low, high = self.range_around(right)
        slack = 1e-9 * abs(right)
        return low - slack <= guess <= high + slack or (number(guess) == number(right) and abs(right) < 1000)


@dataclass(frozen=True)
class Quantity:
    """A number. ``right`` is the number itself, or the name of the figure that gives it.

    It is typed, unless it is a mark on the plot ``marked_on``. A mark may also move the setting ``moves``.
    """

    right: float | str
    tolerance: Tolerance
    marked_on: str = ""
    moves: str = ""


@dataclass(frozen=True)
class Contest:
    """The answer is the h in use. Its error is set beside those of the selectors in ``rivals``."""

    rivals: tuple[str, ...]


Question = Pick | Quantity | Contest
