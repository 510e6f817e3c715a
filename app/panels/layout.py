"""Rows that wrap on a narrow screen, and the part of a page that follows the session."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ..components import Content
from ..plots.base import Plot
from ..state.session import Session

MODEL = ["data", "kernel", "h", "c", "cutoff", "methods"]


def column(*parts: Any, basis: int | None = None, grow: float = 1, **options: Any) -> Any:
    """In a `flow`, it takes a line of its own rather than shrink below ``basis`` pixels."""
    styles = {"flex": f"{grow} 1 {basis / 16}rem", "min-width": "0"} if basis else {}
    return pn.Column(*parts, styles=styles, **{"sizing_mode": "stretch_width", "margin": 0} | options)


def flow(*parts: Any, gap: str = "0 18px", **options: Any) -> Any:
    styles = {"flex-wrap": "wrap", "gap": gap}
    return pn.Row(*parts, styles=styles, **{"sizing_mode": "stretch_width", "margin": 0} | options)


def pane(plot: Plot) -> Any:
    return pn.pane.Bokeh(plot.figure, sizing_mode="stretch_width", margin=0, autodispatch=False)


class Part:
    """Gets `update` with the names of the settings that changed; a hidden tab gets them when next shown."""

    tab: str | None = None
    layout: Any

    def __init__(self, session: Session) -> None:
        self.session, self.explorer = session, session.explorer
        self.captions: dict[str, Content] = {}
        self._plots: list[Plot] = []
        self._changed: set[str] = set()

    def start(self) -> None:
        """Draw everything, and follow the session from now on."""
        self.update({*MODEL, *self.session.param})
        self.explorer.param.watch(self._note, MODEL)
        self.session.param.watch(self._note, list(self.session.param))

    def update(self, changed: set[str]) -> None:
        raise NotImplementedError

    def act(self, verb: str, subject: str) -> None:
        """A button's action. "set:key=value" applies a setting, and "flip:key" turns a switch."""
        if verb == "set":
            self.session.apply_text(*subject.split("=", 1))
        elif verb == "flip":
            self.session.apply_text(subject, "off" if getattr(self.session, subject, False) is True else "on")

    def setter(self, key: str) -> Callable[[object], None]:
        """For a slider or a text box, whose value is checked like one in a link."""
        return lambda value: self.session.apply_text(key, str(value))

    def set_h(self, h: float, _height: float = 0) -> None:
        """For a click on a plot."""
        self.session.apply(h=float(f"{h:.3g}"))

    def content(self, **options: Any) -> Content:
        return Content(on_action=self.act, **options)

    def card(self, plot: Plot, *below: Any, basis: int = 380, grow: float = 1) -> Any:
        """The plot under its caption, which is ``captions[name]``."""
        self._plots.append(plot)
        plot.fit_for_page()
        caption = self.captions[plot.figure.name] = self.content()
        return column(caption, pane(plot), *below, basis=basis, grow=grow)

    def _note(self, *events: Any) -> None:
        self._changed |= {event.name for event in events}
        if self.tab in (None, self.session.tab):
            changed, self._changed = self._changed, set()
            if changed & {"dark", "projector", "narrow"}:
                for plot in self._plots:
                    plot.restyle(self.session.look)
            self.update(changed)
