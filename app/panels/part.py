"""The base of everything on the page that follows the session."""

from collections.abc import Callable
from typing import Any

import param
from panel.viewable import Viewer

from kernelcore.model.results import Results

from ..components import Content
from ..components.nodes import Action
from ..components.plot_pane import PlotPane
from ..plots.base import Plot
from ..plots.look import Look
from ..state.session import Session
from .layout import column

# What results depend on, for use in `param.depends`.
SAMPLE = ("session.dataset", "session.kernel")
CUTOFF = ("session.c", "session.cutoff")


class Part(Viewer):
    """A piece of the page. Its constructor builds ``layout`` once, and ends by calling `start`.

    A method marked with ``@param.depends("session.h", ...)`` is called at the start, and again after
    any change to what it names. It may also name the part's own Parameters. However many of them
    change together, it is called once, and methods are called in the order in which they are written.

    Leave out ``watch=True``: the part does the watching, so that it can put the calls off for as long
    as its ``tab`` is hidden.
    """

    session = param.ClassSelector(class_=Session, constant=True)
    tab: str | None = None  # the key of the tab that it is on, if any
    layout: Any

    def __init__(self, session: Session) -> None:
        super().__init__(session=session)
        self.captions: dict[str, Content] = {}  # by the name of the plot below each
        self.plots: list[Plot] = []
        self._followers: dict[Callable[[], object], set[tuple[Any, str]]] = {}
        self._changed: set[tuple[Any, str]] = set()  # each as an owner and a Parameter's name

    def __panel__(self) -> Any:
        return self.layout

    def results(self) -> Results:
        """The session's results as they are now."""
        return self.session.results

    @property
    def look(self) -> Look:
        """How plots are to be styled."""
        session = self.session
        return Look(session.dark, session.projector, session.narrow, session.upper_canvas)

    def card(self, plot: Plot, *below: Any, basis: int = 380, grow: float = 1) -> Any:
        """The plot under its caption, which is ``captions[name]``."""
        self.plots.append(plot)
        plot.fit_for_page()
        caption = Content()
        self.captions[plot.figure.name] = caption
        pane = PlotPane(plot.figure, sizing_mode="stretch_width", margin=0, autodispatch=False)
        return column(caption, pane, *below, basis=basis, grow=grow)

    def flipper(self, name: str) -> Action:
        """The action that turns one of the part's own switches on if it is off, and off if it is on."""
        return lambda: setattr(self, name, not getattr(self, name))

    def pick_h(self, h: float, height: float = 0) -> None:
        """Apply the h at which a plot was clicked."""
        self.session.apply(h=float(f"{h:.3g}"))

    def show_recommended(self) -> None:
        """Go to the recommended picture, with every choice left to the data."""
        choices = {name: self.session.param[name].default for name in ("scale", "find_bounds", "variable")}
        self.session.apply(picture="recommended", **choices, compare=False, tab="explore")

    def start(self) -> None:
        """Draw everything, and follow the session from now on."""
        for name in self._names_of_followers():
            dependencies = self.param.method_dependencies(name)
            self._followers[getattr(self, name)] = {(each.inst, each.name) for each in dependencies}
        for method in self._followers:
            method()
        followed = {(self.session, "tab")}.union(*self._followers.values())
        for owner in (self.session, self):
            names = [name for its_owner, name in followed if its_owner is owner]
            if names:
                owner.param.watch(self._follow, names)

    @param.depends("session.dark", "session.projector", "session.narrow", "session.upper_canvas")
    def _restyle_plots(self) -> None:
        for plot in self.plots:
            if plot.look != self.look:
                plot.restyle(self.look)

    def _names_of_followers(self) -> list[str]:
        """The methods marked with `param.depends`, those of base classes first."""
        names = []
        for kind in reversed(type(self).__mro__):
            if issubclass(kind, Part):
                names += [name for name, member in vars(kind).items() if hasattr(member, "_dinfo")]
        return names

    def _follow(self, *events: Any) -> None:
        self._changed.update((event.obj, event.name) for event in events)
        if self.tab is not None and self.tab != self.session.tab:
            return
        changed = self._changed
        self._changed = set()
        for method, dependencies in self._followers.items():
            if dependencies & changed:
                method()
