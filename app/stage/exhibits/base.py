"""What every plot on the stage has in common."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, Generic, TypeVar

import panel as pn
import param

from kernelcore.plotting.look import Look
from kernelcore.plotting.plot import Plot

from ...components.nodes import Node, el
from ...lessons.names import PARTS
from ...panels.part import SAMPLE, Part
from ...state.session import Session
from ..screen import StagePlot
from ..text import content

Shown = TypeVar("Shown", bound=Any)  # the type of an exhibit's plot


class Exhibit(Part, Generic[Shown]):
    """A ``plot`` under its title. It follows the session only between `enter` and `pause`."""

    hidden = param.Parameter(frozenset(), doc="The names, in `PARTS`, of the parts to leave out.")
    controls = param.Parameter(frozenset(), doc="The names of the controls on the stage.")
    title: str
    plot_type: type[Shown]  # needed unless `build` is overridden
    about = ""  # how to read the plot, in words that assume no lesson

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._is_alone = True  # on the stage
        self.plot: Shown = self.build()
        self.screen: StagePlot | None = None
        if isinstance(self.plot, Plot):
            self.screen = self.plots[self.plot.name] = StagePlot(self.plot, self.look)
        self._is_following = False
        self._caption = content()
        body = self.plot if self.screen is None else self.screen.layout
        self.layout = pn.Column(self._caption, body, margin=0, sizing_mode="stretch_both")
        self.say(self.about)
        self.start()

    def build(self) -> Shown:
        """Make the empty `Plot`, or a component that draws itself."""
        return self.plot_type()

    def say(self, *words: Node) -> None:
        """Show this caption after the title."""
        self._caption.show(el("div.caption.exhibit", el("h2", f"{self.title}."), " ", *words))

    def refuse(self, reason: str) -> None:
        """Empty the plot, and say why."""
        self.plot.clear()
        self.say(reason)

    def enter(self, hidden: Collection[str], controls: Collection[str], is_alone: bool = True) -> None:
        """Catch up with the session, and follow it from now on."""
        self._is_alone = is_alone
        self._restyle_plots()
        self.param.update(hidden=frozenset(hidden), controls=frozenset(controls))
        self._is_following = True
        self._follow()

    @param.depends("hidden")
    def hide(self, *roles: str) -> None:
        """Leave out the hidden parts, and also the marks with these roles."""
        if self.screen is not None:
            self.screen.hide(frozenset(roles).union(*(PARTS[part] for part in self.hidden)))

    def pause(self) -> None:
        """Stop following the session."""
        self._is_following = False

    @property
    def is_on_screen(self) -> bool:
        return self._is_following

    @property
    def look(self) -> Look:
        # With half of the stage, there is no room for text that is enlarged twice.
        return replace(super().look, large=self._is_alone or not self.session.projector)


class SampleExhibit(Exhibit[Shown]):
    """An exhibit whose plot draws itself from the session's results, by ``show_data`` and ``show_h``."""

    def build(self) -> Shown:
        return self.plot_type(self.results)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self.plot.show_data()

    @param.depends("session.h")
    def _show_h(self) -> None:
        self.plot.show_h()
