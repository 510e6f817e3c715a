"""The base of everything on the page that follows the session."""

from collections.abc import Callable
from typing import Any, NamedTuple

import param
from panel.viewable import Viewer

from kernelcore.model.results import Results
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.look import Look
from kernelcore.plotting.plot import Plot

from ..components import Content
from ..components.nodes import Action, title_of
from ..plots.live import LivePlot
from ..plots.rendered import RenderedChart
from ..runtime.internals import has_dependencies, require_depends_mark
from ..state.session import Session
from .layout import column

require_depends_mark()

# What results depend on, for use in `param.depends`.
SAMPLE = ("session.dataset", "session.kernel")
CUTOFF = ("session.c", "session.cutoff")
# For plots whose caption has no title that can stand alone.
_TITLES = {"bins": "Your bins", "roughness": "Roughness by frequency"}


Tables = dict[str, tuple[str, Callable[[], str]]]  # by its button's label: a file's name, and what makes it


class Offer(NamedTuple):
    """What a tab has to export. ``charts`` holds each figure's title and chart, by its name."""

    charts: dict[str, tuple[str, Chart]]
    tables: Tables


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
    main_plots: tuple[str, ...] = ()  # by name, if the first on the page is not the one to export first
    layout: Any

    def __init__(self, session: Session) -> None:
        super().__init__(session=session)
        self.captions: dict[str, Content] = {}  # by the name of the plot below each
        self.plots: dict[str, LivePlot | RenderedChart] = {}  # by name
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

    @property
    def is_on_screen(self) -> bool:
        """Whether it is to follow the session now, or to catch up later."""
        return self.tab is None or (self.tab == self.session.tab and not self.session.staged)

    def live(self, plot: Plot, height: int) -> LivePlot:
        """Put a plot that follows a slider on screen, at this height in pixels."""
        shown = LivePlot(plot, self.look, height)
        shown.fit_for_page()
        self.plots[plot.name] = shown
        return shown

    def rendered(self, name: str, height: int) -> RenderedChart:
        """A place for any other chart."""
        place = RenderedChart(name, self.session.worker, self.look, height)
        self.plots[name] = place
        return place

    def card(self, name: str, *below: Any, basis: int = 380, grow: float = 1) -> Any:
        """The plot of this name under its caption, which is ``captions[name]``."""
        self.captions[name] = Content()
        return column(self.captions[name], self.plots[name].layout, *below, basis=basis, grow=grow)

    def offer(self) -> Offer:
        """The figures that are on the page now, each under its caption's title. The main one comes first."""
        charts = {}
        for name, caption in sorted(self.captions.items(), key=lambda item: item[0] not in self.main_plots):
            chart = self.plots[name].chart()
            if chart is not None and chart.marks:
                charts[name] = _TITLES.get(name) or title_of(caption.nodes), chart
        return Offer(charts, self.tables())

    def tables(self) -> Tables:
        """The tables that go with those figures."""
        return {}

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
        uncovering = {(self.session, name) for name in ("tab", "comparing", "staged")}
        followed = uncovering.union(*self._followers.values())
        for owner in (self.session, self):
            names = [name for its_owner, name in followed if its_owner is owner]
            if names:
                owner.param.watch(self._follow, names)

    @param.depends("session.dark", "session.projector", "session.narrow", "session.upper_canvas")
    def _restyle_plots(self) -> None:
        for plot in self.plots.values():
            if plot.look != self.look:
                plot.restyle(self.look)

    def _names_of_followers(self) -> list[str]:
        """The methods marked with `param.depends`, those of base classes first."""
        names = []
        for kind in reversed(type(self).__mro__):
            if issubclass(kind, Part):
                names += [name for name, member in vars(kind).items() if has_dependencies(member)]
        return names

    def _follow(self, *events: Any) -> None:
        self._changed.update((event.obj, event.name) for event in events)
        if not self.is_on_screen:
            return
        changed = self._changed
        self._changed = set()
        for method, dependencies in self._followers.items():
            if dependencies & changed:
                method()
