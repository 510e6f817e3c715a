"""What does h do, and what would each selector choose?"""

from kernelcore.selectors import SELECTORS

from ..components import Slider
from ..components.nodes import Node, button, el, toggle
from ..panels import captions
from ..panels.layout import Part, column, flow
from ..panels.selector_tables import chosen_table, full_table, verdict_line
from ..plots.criteria import CriteriaPlot, ErrorsPlot
from ..plots.estimate import MOST_KERNELS, EstimatePlot
from ..plots.periodogram import PeriodogramPlot, cutoff_in_use
from ..state.session import Session

_OF_SAMPLE = {"data", "kernel"}
_OF_SELECTORS = {"c", "cutoff", "methods"}


class Explore(Part):
    tab = "explore"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        look, explorer = session.look, self.explorer
        self._estimates, self._criteria = EstimatePlot(look, explorer), CriteriaPlot(look, explorer)
        self._periodogram = PeriodogramPlot(look, explorer)
        self._errors: ErrorsPlot | None = None
        self._drawn = session.recipe, explorer.kernel
        self._verdict, self._chosen, self._fold, self._all = (self.content() for _ in range(4))
        self._c = Slider(self.setter("c"), label="c", start=1, end=10, steps=90, inline=True)
        self._cutoff = Slider(self._set_cutoff, label="Λ", log=True, inline=True)
        self._estimates.on_zoom(self._estimates.redraw)
        self._criteria.on_tap(self.set_h)
        self._periodogram.on_tap(lambda frequency, _: self._set_cutoff(frequency))
        controls = flow(column(self._c, basis=130), column(self._cutoff, basis=130), margin=(0, 30, 0, 30))
        self._truth = column(basis=330, visible=False)
        self.layout = column(
            self._verdict,
            flow(self.card(self._estimates, basis=420, grow=5), column(self._chosen, self._fold, basis=320)),
            flow(
                self._truth,
                self.card(self._criteria, basis=330),
                self.card(self._periodogram, controls, basis=330),
            ),
            self._all,
        )
        self.start()

    def update(self, changed: set[str]) -> None:
        if changed & _OF_SAMPLE:
            self._show_sample()
        elif changed & {"unlog", "everything"}:
            self._estimates.show_data(self.session.unlog, self.session.everything)
        if changed & _OF_SELECTORS and not changed & _OF_SAMPLE:
            self._estimates.show_methods()
            self._criteria.show_methods()
            self._periodogram.show_data(keep_zoom=True)
        if changed & {"h", "kernels"}:
            self._show_h()
        if changed & {*_OF_SAMPLE, *_OF_SELECTORS, "dark", "all_selectors"}:
            self._show_selectors()
        if changed & {*_OF_SAMPLE, "unlog", "everything", "kernels"}:
            self._show_caption()

    def act(self, verb: str, subject: str) -> None:
        if verb == "overlay" and subject in SELECTORS:
            shown = set(self.explorer.methods) ^ {subject}
            self.session.apply(methods=[name for name in SELECTORS if name in shown])
        else:
            super().act(verb, subject)

    def _set_cutoff(self, frequency: float) -> None:
        self.session.apply_text("cutoff", f"{min(frequency, self._cutoff.end):.3g}")

    def _show_sample(self) -> None:
        session, explorer = self.session, self.explorer
        (recipe, kernel), self._drawn = self._drawn, (session.recipe, explorer.kernel)
        redrawn = (
            session.recipe != recipe and session.recipe.is_redraw_of(recipe) and kernel == explorer.kernel
        )
        keep_zoom = redrawn or (session.recipe == recipe and kernel != explorer.kernel)
        self._estimates.show_data(session.unlog, session.everything, keep_zoom)
        self._criteria.show_data(redrawn)
        self._periodogram.show_data(keep_zoom)
        self.captions["criteria"].show(captions.criteria(redrawn))
        self._truth.visible = explorer._errors() is not None
        if self._truth.visible:
            if self._errors is None:
                self._errors = ErrorsPlot(session.look, explorer)
                self._errors.on_tap(self.set_h)
                self._truth.extend(self.card(self._errors).objects)
            self._errors.show_data(redrawn)
            self.captions["errors"].show(captions.errors(explorer))
        self._verdict.show(verdict_line(explorer.diagnosis()))

    def _show_h(self) -> None:
        self._estimates.single_kernels = self.session.kernels
        for plot in (self._estimates, self._criteria, self._periodogram):
            plot.show_h()
        if self._errors and self._truth.visible:
            self._errors.show_h()
        self._verdict.show(verdict_line(self.explorer.diagnosis()))

    def _show_caption(self) -> None:
        session, scale = self.session, self._estimates.scale
        hidden = scale.off_screen(scale.window(self.explorer._evidence().recommended, session.everything))
        some = (
            f"{MOST_KERNELS} of the" if len(self.explorer._sample.support.points) > MOST_KERNELS else "Single"
        )
        self.captions["estimates"].show(
            captions.estimates(
                hidden,
                toggle("Show all", "flip:everything", session.everything)
                if hidden or session.everything
                else None,
                toggle("Original units", "flip:unlog", session.unlog) if session.recipe.log else None,
                toggle(f"{some} kernels", "flip:kernels", session.kernels),
            )
        )

    def _show_selectors(self) -> None:
        session, explorer = self.session, self.explorer
        self._chosen.show(chosen_table(explorer, session.look) if explorer.methods else None)
        self.captions["periodogram"].show(captions.periodogram(explorer))
        top = explorer._top_frequency()
        self._c.value = explorer.c
        self._cutoff.param.update(start=top / 30, end=20 * top, value=cutoff_in_use(explorer) or top)
        label = f"All {len(SELECTORS)} selectors"
        self._fold.show(
            el("p", button(label, "flip:all_selectors", "fold", aria_expanded=session.all_selectors))
        )
        if not session.all_selectors:
            return self._all.show()
        scratch = explorer._copy()
        session.worker.run("selectors", lambda: list(full_table(scratch, session.look)), self._show_all)

    def _show_all(self, nodes: list[Node]) -> None:
        if self.session.all_selectors:
            newly_opened = not self._all.nodes
            self._all.show(*nodes)
            if newly_opened:
                self._all.reveal()
