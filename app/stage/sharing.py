"""In a class: tells a student what the teacher sees, and takes their name if that is asked for."""

import param

from ..components.nodes import Node, button, el, form, notice
from ..panels.part import Part
from ..runtime.visit import Visit
from ..state.seat import Seat
from ..state.session import Session
from .text import content

_NOTHING_ELSE = "Your files are never shared."


class Sharing(Part):
    """The words under a question, while it ``is_asked``."""

    is_asked = param.Boolean(False)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.layout = content()
        self.start()

    @param.depends("is_asked", "session.teacher_asked")
    def _show(self) -> None:
        seat = self.session.seat
        # A request for a name goes above the question, or the answer would be given first.
        self.layout.styles = {"order": "-1" if seat and seat.is_asked_for_name and not seat.name else "0"}
        if self.is_asked and seat is not None:
            self.layout.show(el("div.sharing", *self._told(seat)))
        elif self.is_asked and self.session.visit is Visit.TEACHER_IN_APP:
            words = "This is the teacher's browser, so its answers are not counted. A private window's are."
            self.layout.show(el("div.sharing", el("p", words)))
        else:
            self.layout.show()

    def _told(self, seat: Seat) -> list[Node]:
        if not seat.is_asked_for_name:
            return [el("p", f"Your teacher sees your first answer, without your name. {_NOTHING_ELSE}")]
        if seat.name:
            words = "Your teacher sees your first answer, under the name "
            return [
                el("p", words, el("bdi", seat.name), ". ", button("Change", lambda: self._sign(""), "quiet"))
            ]
        words = "Your teacher sees your first answer, and asks for your name. Without it you are anonymous."
        box = el("input", type="text", autocomplete="name", aria_label="Your name", placeholder="Your name")
        give = el("button.outlined", "Give name", type="submit")
        return [notice("info", words, form(self._sign, box, give, key="name"))]

    def _sign(self, name: str) -> None:
        if self.session.seat is not None:
            self.session.seat.sign(name)
            self._show()
