"""The part of Export that saves a handout."""

from collections.abc import Callable, Mapping
from functools import partial

import param

from kernelcore.plotting.handout.page import Handout, handout_of

from ..components import Content
from ..components.nodes import Node, button, el, notice, toggle
from ..state.session import Session
from .part import Part


class HandoutOffer(Part):
    """Raw values are left out unless the user asks for them here, and again after the data change.

    ``edited_texts`` gives the title and the axis's label that the user has typed, if any.
    """

    tab = "explore"

    def __init__(self, session: Session, edited_texts: Callable[[], Mapping[str, str]]) -> None:
        super().__init__(session)
        self._edited_texts = edited_texts
        self._raw_values = False
        self.layout = Content()
        self.start()

    @param.depends("session.dataset")
    def _reset(self) -> None:
        self._raw_values = False
        self._show()

    def _show(self, outcome: Node = None) -> None:
        about = "All three plots, with a slider that works offline. An isolated value shows as a bump."
        save = button("Page (HTML)", self._make, "outlined")
        chip = toggle("With raw values", self._flip, self._raw_values)
        self.layout.show(el("h3", "Handout"), el("div.buttons", save, chip), outcome or el("p.muted", about))

    def _flip(self) -> None:
        self._raw_values = not self._raw_values
        self._show()

    def _make(self) -> None:
        self._show(el("p.muted", "Working out the curves…", role="status"))
        texts = (self._edited_texts().get(key, "") for key in ("title", "xlabel"))
        work = partial(handout_of, self.results(), self._raw_values, *texts)
        self.session.worker.run("handout", work, self._save, lambda why: self._show(notice("error", why)))

    def _save(self, handout: Handout) -> None:
        self.session.save("handout.html", handout.html)
        self._show(el("p.muted", handout.disclosure, role="status"))
