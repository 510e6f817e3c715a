"""A step's formula, plots and controls."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from ..components.nodes import el
from ..lessons.formulas import typeset
from ..lessons.questions import Contest
from ..lessons.steps import Step
from ..panels.part import Part
from ..state.session import Session
from .controls import Controls
from .exhibits import EXHIBITS, Exhibit
from .text import content

_HEIGHT_RATIO = (5, 4)  # in which two plots share the height that is left when each has what it needs


class Scene(Part):
    """The plots' side of the stage. ``on_tap`` gets the name of a clicked plot, and the click's x."""

    def __init__(self, session: Session, on_tap: Callable[[str, float], object]) -> None:
        super().__init__(session)
        self._on_tap = on_tap
        self.exhibits: dict[str, Exhibit[Any]] = {}  # by name; each is built when a step first names it
        self._tex = ""
        self._formula = content()
        self._controls = Controls(session)
        # The style sheet sets its height. Without one here, Panel would stretch every layout round it too.
        self.layout = pn.Column(margin=0, sizing_mode="stretch_width", height=600)
        self.start()

    def show(self, step: Step, revealed: bool) -> None:
        """Show what the step names, before or after its answer."""
        if not step.plots:
            self.clear()
            return
        self.pause()
        self._tex = (revealed and step.then_formula) or step.formula
        hidden = step.without if revealed else step.without + step.hide
        controls = tuple(dict.fromkeys(step.controls + step.then_controls)) if revealed else step.controls
        if revealed and isinstance(step.question, Contest):
            controls = tuple(name for name in controls if name != "h")
        exhibits = [self._exhibit(name) for name in step.plots]
        for exhibit, share in zip(exhibits, _HEIGHT_RATIO, strict=False):
            exhibit.enter(hidden, controls, is_alone=len(exhibits) == 1)
            exhibit.layout.styles = {"flex": f"{share} 0 auto", "height": "auto"}
        self._controls.show(step, controls)
        self._show_formula()
        self.layout.objects = [self._formula, *(each.layout for each in exhibits), self._controls.layout]
        self.layout.css_classes = ["scene", f"of-{len(exhibits)}"]

    def pause(self) -> None:
        """Freeze the plots while the next state is applied, or they might show its answer."""
        for exhibit in self.exhibits.values():
            exhibit.pause()

    def clear(self) -> None:
        """Take everything off the page."""
        self.pause()
        self.layout.objects = []

    def _exhibit(self, name: str) -> Exhibit[Any]:
        if name not in self.exhibits:
            exhibit = self.exhibits[name] = EXHIBITS[name](self.session)
            if exhibit.screen is not None:
                exhibit.screen.on_tap(lambda x, y: self._on_tap(name, x))
        return self.exhibits[name]

    @param.depends("session.dark")
    def _show_formula(self) -> None:
        tex = self._tex
        self._formula.show(el("div.formula", typeset(tex, self.look), tabindex=0) if tex else None)
