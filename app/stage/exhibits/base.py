"""What every plot on the stage has in common."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import panel as pn

from kernelcore.plotting.look import Look
from kernelcore.plotting.plot import Plot

from ...components.nodes import Node, el
from ...lessons.names import PARTS
from ...panels.part import Part
from ...state.session import Session
from ..screen import StagePlot
from ..words import content


class Exhibit(Part):
    """A plot under its title. It follows the session only between `enter` and `pause`.

    A subclass's constructor ends by calling `mount`.
    """

    title: str
    about = ""  # how to read it, in words that need no lesson

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.screen: StagePlot | None = None
        self.hidden: frozenset[str] = frozenset()  # names in PARTS
        self._is_following = False
        self._caption = content()

    def mount(self, shown: Plot | Any) -> None:
        """Lay out a plot, or else a component that draws itself, and draw it."""
        if isinstance(shown, Plot):
            self.screen = self.plots[shown.name] = StagePlot(shown, self.look)
            shown = self.screen.layout
        self.layout = pn.Column(self._caption, shown, margin=0, sizing_mode="stretch_both")
        self.say(self.about)
        self.start()

    def say(self, *words: Node) -> None:
        """Put these after the title."""
        self._caption.show(el("div.caption.exhibit", el("h2", f"{self.title}."), " ", *words))

    def enter(self, hidden: Collection[str], controls: Collection[str]) -> None:
        """Catch up with the session, without the ``hidden`` parts. ``controls`` are those on the stage."""
        self.hidden = frozenset(hidden)
        self.hide()
        self._is_following = True
        self._follow()

    def hide(self, *roles: str) -> None:
        """Leave out the hidden parts, and also the marks with these roles."""
        if self.screen is not None:
            self.screen.hide(frozenset(roles).union(*(PARTS[part] for part in self.hidden)))

    def pause(self) -> None:
        """Stay as it is, whatever the session does."""
        self._is_following = False

    @property
    def is_on_screen(self) -> bool:
        return self._is_following

    @property
    def look(self) -> Look:
        return replace(super().look, large=True)
