"""The base of everything on the page that follows the session."""

from collections.abc import Callable
from typing import Any

import param
from panel.viewable import Viewer

from kernelcore.model.results import Results
from kernelcore.plotting.look import Look
from kernelcore.plotting.plot import Plot

from ..components import Content
from ..components.nodes import Action, Node, title_of
from ..plots.live import LivePlot
from ..plots.rendered import RenderedChart
from ..runtime.internals import has_dependencies, require_depends_mark
from ..state.session import Session
from .downloads import Exports, Files
from .layout import column

require_depends_mark()

# What results depend on, for use in `param.depends`.
SAMPLE = ("session.dataset", "session.kernel")
CUTOFF = ("session.c", "session.cutoff")


class Part(Viewer):
    """A piece of the page. Its constructor builds ``layout`` once, and ends by calling `start`.

    A method marked with ``@param.depends("session.h", ...)`` is called at the start, and again after
    any change to what it names. It may also name the part's own Parameters. However many of them
    change together, it is called once, and methods are called in the order in which they are written.

    Leave out ``watch=True``: the part does the watching, so that it can postpone the calls while
    its ``tab`` is hidden.
    """

    session = param.ClassSelector(class_=Session, constant=True)
    tab: str | None = None  # the key of the tab that it is on, if any
    comparing: str | None = None  # the view of the Compare tab that it is in, if any
    layout: Any

    def __init__(self, session: Session) -> None:
        super().__init__(session=session)
        self.captions: dict[str, Content] = {}  # by the name of the plot below each
        self.plots: dict[str, LivePlot | RenderedChart] = {}  # by name
        self._dependencies: dict[Callable[[], object], set[tuple[Any, str]]] = {}
        self._changed: set[tuple[Any, str]] = set()  # each as an owner and a Parameter's name

    def __panel__(self) -> Any:
        return self.layout

    def results(self) -> Results:
        """The session's current results."""
        return self.session.results

    @property
    def look(self) -> Look:
        """How plots are to be styled."""
        session = self.session
        return Look(session.dark, session.projector, session.narrow, session.upper_canvas)

    @property
    def is_on_screen(self) -> bool:
        """Whether it is redrawn now. A hidden part catches up when it is shown."""
        session = self.session
        is_in_open_tab = self.tab == session.tab and self.comparing in (None, session.comparing)
        return self.tab is None or (is_in_open_tab and not session.staged and not session.tab_is_blocked)

    def live(self, plot: Plot, height: int) -> LivePlot:
        """Put a plot that follows a slider on screen, at this height in pixels."""
        shown = self.plots[plot.name] = LivePlot(plot, self.look, height)
        shown.fit_for_page()
        return shown

    def rendered(self, name: str, height: int) -> RenderedChart:
        """A slot for a chart that follows no slider."""
        slot = self.plots[name] = RenderedChart(name, self.session.worker, self.look, height)
        return slot

    def card(self, name: str, *below: Any, caption: Node = None, basis: int = 380, grow: float = 1) -> Any:
        """The plot of this name under its caption, which can be changed through ``captions[name]``."""
        self.captions[name] = Content(caption)
        return column(self.captions[name], self.plots[name].layout, *below, basis=basis, grow=grow)

    def exports(self) -> Exports:
        """The figures on the page, titled by their captions, in the order in which their cards were made."""
        charts = {}
        for name, caption in self.captions.items():
            chart = self.plots[name].chart()
            if chart is not None and chart.marks:
                charts[name] = title_of(caption.nodes) or name.capitalize(), chart
        return Exports(charts, self.tables())

    def export_directly(self) -> bool:
        """Save the part as one file, if it has no figures to choose among, and say whether it did."""
        return False

    def tables(self) -> Files:
        """The tables to export with the figures."""
        return {}

    def flipper(self, name: str) -> Action:
        """The action that turns one of the part's own switches on if it is off, and off if it is on."""
        return lambda: setattr(self, name, not getattr(self, name))

    def pick_h(self, h: float, height: float = 0) -> None:
        """Apply the h at which a plot was clicked."""
        self.session.apply(h=float(f"{h:.3g}"))

    def defaults(self, *names: str) -> dict[str, Any]:
        """The default value of each of these settings."""
        return {name: self.session.param[name].default for name in names}

    def show_recommended(self) -> None:
        """Go to the recommended picture, with all its choices made from the data."""
        choices = self.defaults("scale", "find_bounds", "variable")
        self.session.apply(picture="recommended", **choices, compare=False, tab="explore")

    def start(self) -> None:
        """Draw everything, and follow the session from now on."""
        classes = [kind for kind in reversed(type(self).__mro__) if issubclass(kind, Part)]  # bases first
        marked = [name for kind in classes for name, member in vars(kind).items() if has_dependencies(member)]
        for name in marked:
            dependencies = self.param.method_dependencies(name)
            self._dependencies[getattr(self, name)] = {(each.inst, each.name) for each in dependencies}
        for method in self._dependencies:
            method()
        visibility = {(self.session, name) for name in ("tab", "comparing", "staged", "dataset")}
        watched = visibility.union(*self._dependencies.values())
        for owner in (self.session, self):
            names = [name for its_owner, name in watched if its_owner is owner]
            if names:
                owner.param.watch(self._follow, names)

    @param.depends("session.dark", "session.projector", "session.narrow", "session.upper_canvas")
    def _restyle_plots(self) -> None:
        for plot in self.plots.values():
            if plot.look != self.look:
                plot.restyle(self.look)

    def _follow(self, *events: Any) -> None:
        self._changed.update((event.obj, event.name) for event in events)
        if not self.is_on_screen:
            return
        changed, self._changed = self._changed, set()
        for method, dependencies in self._dependencies.items():
            if dependencies & changed:
                method()
