"""What a class shares with its teacher: who is here, their first answers, and the teacher's requests.

Students write to it, and only the teacher's page reads their answers. All of that happens on the server's
event loop.
"""

from collections.abc import Callable
from typing import NamedTuple

from .answer import Answer

_LONGEST_NAME = 60  # characters; a judgement


class Place(NamedTuple):
    """A lesson's name in links, and the number of a step."""

    lesson: str
    step: int


class Signed(NamedTuple):
    """An answer, and the name under which it was given. That is empty unless the teacher asked for it."""

    answer: Answer
    name: str = ""


class Room:
    """One class. A ``visitor`` is the secret by which a browser is known, and is never shown to anyone.

    ``version`` grows with each change, so that the teacher's page can tell when to redraw.
    """

    def __init__(self) -> None:
        self.version = 0
        self.asks_names = False
        self.invitation: Place | None = None
        self._settled: set[str] = set()  # the visitors who have followed or declined the invitation
        self._pages: dict[Callable[[], object], str] = {}  # each open page's listener, and its visitor
        self._names: dict[str, str] = {}
        self._answers: dict[Place, dict[str, Signed]] = {}

    def join(self, visitor: str, on_request: Callable[[], object]) -> None:
        """Count a page as here. ``on_request`` is called whenever the teacher asks something of the class."""
        self._pages[on_request] = visitor
        self.version += 1

    def leave(self, on_request: Callable[[], object]) -> None:
        """Undo `join`. The visitor's answers stay."""
        self._pages.pop(on_request, None)
        self.version += 1

    def record(self, visitor: str, place: Place, answer: Answer) -> None:
        """Keep a visitor's first answer to a step. The same answer may come again, once it is judged."""
        answers = self._answers.setdefault(place, {})
        if visitor not in answers:
            answers[visitor] = Signed(answer, self.name_of(visitor) if self.asks_names else "")
        elif (first := answers[visitor]).answer.value == answer.value and not first.answer.right:
            answers[visitor] = first._replace(answer=answer)
        self.version += 1

    def name_of(self, visitor: str) -> str:
        """The name that a visitor has given, if any."""
        return self._names.get(visitor, "")

    def sign(self, visitor: str, name: str) -> None:
        """Put this name on the visitor's answers from now on. Earlier ones stay as they were given."""
        printable = "".join(letter if letter.isprintable() else " " for letter in name[: 4 * _LONGEST_NAME])
        self._names[visitor] = " ".join(printable.split())[:_LONGEST_NAME]

    def invitation_for(self, visitor: str) -> Place | None:
        """The step to which a visitor is invited, unless they have settled that."""
        return None if visitor in self._settled else self.invitation

    def settle(self, visitor: str) -> None:
        """Note that a visitor has followed or declined the invitation."""
        self._settled.add(visitor)

    def invite(self, place: Place) -> None:
        """Invite everyone to a step, also those who come later."""
        self.invitation, self._settled = place, set()
        self._tell_everyone()

    def ask_for_names(self, asks: bool) -> None:
        """Start or stop putting names on answers."""
        self.asks_names = asks
        self._tell_everyone()

    def answers(self, place: Place) -> list[Signed]:
        """A step's answers, in an order that does not tell who answered first."""
        given = self._answers.get(place, {}).values()
        return sorted(given, key=lambda each: (each.name.casefold(), each.answer.said, each.answer.right))

    def places(self) -> list[Place]:
        """The steps that have answers."""
        return sorted(self._answers)

    def size(self, place: Place | None = None) -> int:
        """How many visitors are here, or have answered this step and left."""
        return len({*self._pages.values(), *(self._answers.get(place, ()) if place else ())})

    def _tell_everyone(self) -> None:
        self.version += 1
        for on_request in list(self._pages):
            on_request()


ROOM = Room()
