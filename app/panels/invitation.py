"""The teacher's invitation to a step, which a student may follow or decline."""

from collections.abc import Callable
from functools import partial

import param

from ..components import Content
from ..components.nodes import button, el, notice
from ..lessons.files import Lesson, lessons
from ..state.room import Place
from ..state.session import Session
from .part import Part


class Invitation(Part):
    """A notice above the page. ``is_at`` says whether the page shows a step, and ``follow`` goes to one."""

    def __init__(
        self, session: Session, is_at: Callable[[Place], bool], follow: Callable[[Place], object]
    ) -> None:
        super().__init__(session)
        self._is_at, self._go_to = is_at, follow
        self.layout = Content()
        self.start()

    @param.depends("session.teacher_asked", "session.moved")
    def _show(self) -> None:
        session = self.session
        place = session.seat.invitation if session.seat else None
        lesson = lessons().get(place.lesson) if place else None
        if place is None or not isinstance(lesson, Lesson):
            self.layout.show()
        elif self._is_at(place):
            self._settle()
        else:
            words = el(
                "span", f"Your teacher invites you to step {place.step} of “{lesson.title}”.", role="status"
            )
            answers = (
                button("Go there", partial(self._accept, place), "filled"),
                button("Not now", self._settle),
            )
            self.layout.show(notice("info.called", words, *answers, el("span.muted", "Your work is kept.")))

    def _accept(self, place: Place) -> None:
        self._settle()
        self._go_to(place)

    def _settle(self) -> None:
        if self.session.seat:
            self.session.seat.settle()
        self.layout.show()
