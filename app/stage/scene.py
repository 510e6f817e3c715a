"""A step's formula, plots and controls."""

from collections.abc import Callable
from functools import partial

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
from .words import content

_SHARES = (5, 4)  # of the height, for the first plot and the second


class Scene(Part):
    """``on_tap`` gets the name of a plot that was clicked, and the place on its horizontal axis."""

    def __init__(self, session: Session, on_tap: Callable[[str, float], object]) -> None:
        super().__init__(session)
        self._on_tap = on_tap
        self.exhibits: dict[str, Exhibit] = {}  # those built so far
        self._shown: tuple[Step, bool] | None = None
        self._formula = content()
        self._controls = Controls(session)
        # The style sheet sets its height. Without one here, Panel would stretch every layout round it too.
        self.layout = pn.Column(margin=0, sizing_mode="stretch_width", height=600)
        self.start()

    def show(self, step: Step, revealed: bool) -> None:
        """Show what the step names, before or after its answer."""
        self.pause()
        self._shown = step, revealed
        hidden = step.without if revealed else step.without + step.hide
        controls = tuple(dict.fromkeys(step.controls + step.then_controls)) if revealed else step.controls
        if revealed and isinstance(step.question, Contest):
            controls = tuple(name for name in controls if name != "h")
        exhibits = [self._exhibit(name) for name in step.plots]
        for exhibit, share in zip(exhibits, _SHARES, strict=False):
            exhibit.enter(hidden, controls)
            exhibit.layout.styles = {"flex": f"{share} 1 0", "min-height": "0"}
        for_points = any(name.startswith("bells") for name in step.plots)
        self._controls.show(controls, for_points, hides_best_h=isinstance(step.question, Contest))
        self._show_formula()
        self.layout.objects = [self._formula, *(each.layout for each in exhibits), self._controls.layout]
        self.layout.css_classes = ["scene", f"of-{len(exhibits)}"]

    def pause(self) -> None:
        """Keep the plots as they are while the next state is put in place, lest they show too much of it."""
        for exhibit in self.exhibits.values():
            exhibit.pause()

    def clear(self) -> None:
        """Take everything off the page."""
        self.pause()
        self._shown = None
        self.layout.objects = []

    def _exhibit(self, name: str) -> Exhibit:
        if name not in self.exhibits:
            exhibit = self.exhibits[name] = EXHIBITS[name](self.session)
            if exhibit.screen is not None:
                exhibit.screen.on_tap(partial(self._tapped, name))
        return self.exhibits[name]

    def _tapped(self, name: str, x: float, y: float) -> None:
        self._on_tap(name, x)

    @param.depends("session.dark")
    def _show_formula(self) -> None:
        if self._shown is not None:
            step, revealed = self._shown
            tex = (revealed and step.then_formula) or step.formula
            formula = el("div.formula", typeset(tex, self.look), tabindex=0) if tex else None
            self._formula.show(formula)
