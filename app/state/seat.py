"""A student's side of the room. It gives their page nothing of anyone else's."""

from collections.abc import Callable

from .answer import Answer
from .room import Place, Room


class Seat:
    """One page's place in the class. ``on_request`` is called when the teacher asks for something."""

    def __init__(self, room: Room, visitor: str, on_request: Callable[[], object]) -> None:
        self._room, self._visitor, self._on_request = room, visitor, on_request
        room.join(visitor, on_request)

    @property
    def is_asked_for_name(self) -> bool:
        """Whether the teacher asks for names."""
        return self._room.asks_names

    @property
    def name(self) -> str:
        """The name that the student has given, if any."""
        return self._room.name_of(self._visitor)

    @property
    def invitation(self) -> Place | None:
        """The step to which the student is invited, if any."""
        return self._room.invitation_for(self._visitor)

    def sign(self, name: str) -> None:
        """Give a name for the answers to come. An empty one takes it back."""
        self._room.sign(self._visitor, name)

    def settle(self) -> None:
        """Have done with the invitation."""
        self._room.settle(self._visitor)

    def hand_in(self, place: Place, answer: Answer) -> None:
        """Pass an answer to the teacher, who gets only the first to each step."""
        self._room.record(self._visitor, place, answer)

    def leave(self) -> None:
        """Give up the place, as the page has been closed."""
        self._room.leave(self._on_request)
