"""One student's answer to one step, as the answer sheet and the teacher get it."""

from typing import NamedTuple

_RESULTS = {True: "right", False: "wrong", None: "not judged"}


class Answer(NamedTuple):
    """What a student ``said``, and the ``right`` answer on their data, both as text.

    ``value`` is the number, the mark or the h, or else the index of the choice, and ``right_value`` likewise.
    A value of None means that the student looked at the answer without giving one.
    """

    question: str
    said: str = ""
    value: float | None = None
    right: str = ""
    right_value: float | None = None
    is_right: bool | None = None

    @property
    def result(self) -> str:
        """In a word or two, how it went."""
        return "looked without answering" if self.value is None else _RESULTS[self.is_right]

    @classmethod
    def of(cls, record: list[object]) -> "Answer":
        """An answer that a browser has kept as a list. Any other form raises `ValueError` or the like."""
        question, said, value, right, right_value, is_right = record
        numbers = (None if each is None else float(str(each)) for each in (value, right_value))
        judged = None if is_right is None else bool(is_right)
        return cls(str(question), str(said), next(numbers), str(right), next(numbers), judged)
