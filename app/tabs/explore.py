"""What does h do, and what would each selector choose?"""

from functools import partial

import param

from kernelcore.for_app import SELECTORS, Picture
from kernelcore.plotting.figures.criteria import CriteriaPlot, ErrorsPlot
from kernelcore.plotting.figures.estimate import MOST_KERNELS, EstimatePlot
from kernelcore.plotting.figures.periodogram import PeriodogramPlot
from kernelcore.plotting.figures.polar import PolarPlot

from ..components import Content, Slider
from ..components.fields import chip, flipper
from ..components.nodes import Node, button, el, fold, toggle
from ..panels import captions
from ..panels.downloads import Exports, Files, sample_tables
from ..panels.layout import column, flow
from ..panels.part import CUTOFF, SAMPLE, Part
from ..panels.polar_view import PolarView
from ..panels.remedies import offer_of_exact_values
from ..panels.selector_tables import chosen_table, full_table
from ..panels.verdicts import headline, verdict_on_h
from ..plots.live import LivePlot
from ..state.kinds import BEST
from ..state.session import Session

_HEIGHT = 285
_HEIGHT_ALONE = 430  # of the recommended picture, with no table beside it


class Explore(Part):
    """The estimates over the histogram, the criteria beside the periodogram, and the selectors' table."""

    tab = "explore"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._estimates = EstimatePlot(self.results)
        self._main = self.live(self._estimates, _HEIGHT)
        self._main.on_zoom(self._estimates.redraw)
        self._criteria = CriteriaPlot(self.results)
        self.live(self._criteria, 272).on_tap(self.pick_h)
        self._periodogram = PeriodogramPlot(self.results)
        self.live(self._periodogram, 245).on_tap(self._pick_cutoff)
        self._errors: ErrorsPlot | None = None  # built for the first known density
        self._polar: PolarView | None = None  # built for the first circular sample
        self._errors_card = column(basis=330, visible=False)

        # What the plots last showed, which decides whether a zoom and earlier curves are kept.
        self._drawn_recipe, self._drawn_kernel = session.recipe, session.kernel
        self._is_new_draw = False  # of another sample from the same known density
        self._keep_zoom = False

        self._verdict = Content()
        self._chosen_table = Content()
        self._fold = Content()
        self._full_table = Content()
        c = Slider.from_param(session.param.c, inline=True)
        self._cutoff = Slider.from_param(session.param.cutoff, self._pick_cutoff, log=True, inline=True)
        sliders = flow(column(c, basis=130), column(self._cutoff, basis=130), margin=(0, 30, 0, 30))
        self._selectors = column(self._chosen_table, self._fold, basis=320)
        self._first_row = flow(self.card("estimates", basis=470, grow=5), self._selectors)
        self._second_row = flow(
            self._errors_card, self.card("criteria", basis=330), self.card("periodogram", sliders, basis=330)
        )
        self._offer = Content()
        self.layout = column(self._verdict, self._first_row, self._offer, self._second_row, self._full_table)
        self.start()

    def exports(self) -> Exports:
        charts, tables = super().exports()
        is_blocked = self.session.dataset.blocks_plain_tools
        return Exports({"estimates": charts["estimates"]} if is_blocked else charts, tables)

    def tables(self) -> Files:
        return sample_tables(self.results(), self.results().bumps)

    @param.depends(*SAMPLE, "session.unlog", "session.everything", "session.compare")
    def _frame_estimates(self) -> None:
        session = self.session
        same_recipe = session.recipe == self._drawn_recipe
        same_kernel = session.kernel == self._drawn_kernel
        self._is_new_draw = (
            same_kernel and not same_recipe and session.recipe.is_redraw_of(self._drawn_recipe)
        )
        self._keep_zoom = self._is_new_draw or (same_recipe and not same_kernel)
        self._drawn_recipe, self._drawn_kernel = session.recipe, session.kernel
        alone = self._estimates.main_only = session.shows_only_recommended
        self._selectors.visible = not alone
        self._main.resize(_HEIGHT_ALONE if alone else _HEIGHT)
        self._estimates.show_data(session.unlog, session.everything, self._keep_zoom)

    @param.depends("session.dataset")
    def _offer_exact_values(self) -> None:
        is_blocked = self.session.dataset.blocks_plain_tools
        self._second_row.visible = self._full_table.visible = not is_blocked
        tools = "Curves with one bandwidth, the selectors and the periodogram"
        self._offer.show(offer_of_exact_values(self.session, tools) if is_blocked else None)

    @param.depends("session.dataset")
    def _place_polar_view(self) -> None:
        """The polar view takes the place of the selectors' table, which moves down a row."""
        is_circular = self.session.dataset.sample.circle is not None
        old, new = (self._first_row, self._second_row) if is_circular else (self._second_row, self._first_row)
        if self._selectors in old:
            old.remove(self._selectors)
            new.append(self._selectors)
        if self._polar is None and is_circular:
            self._polar = PolarView(self.session)
            self.plots.update(self._polar.plots)
            self.captions.update(self._polar.captions)
            self._first_row.insert(1, self._polar.layout)

    @param.depends(*SAMPLE, "session.confidence")
    def _ask_for_band(self) -> None:
        """The band costs as much as the fit, so the curve is drawn first and the band follows."""
        picture = self._picture_with_band()
        if picture is None:
            self._show_band(None)
        elif picture is not self._estimates.banded:
            self.session.worker.run("band", lambda: picture.band, lambda band: self._show_band(picture))

    def _picture_with_band(self) -> Picture | None:
        """The recommended picture, if it has a curve and its band is switched on."""
        picture = self.results().of_sample.recommended
        return picture if picture and not picture.is_discrete and self.session.confidence else None

    def _show_band(self, picture: Picture | None) -> None:
        """Draw this picture's band, unless the data or the chip have changed while it was worked out."""
        session = self.session
        if picture is not self._picture_with_band() or picture is self._estimates.banded:
            return
        self._estimates.banded = picture
        self._estimates.show_data(session.unlog, session.everything, keep_zoom=True)
        polar = self.plots.get("polar")
        if isinstance(polar, LivePlot) and isinstance(polar.plot, PolarPlot):
            polar.plot.show_band(picture)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self._criteria.show_data(self._is_new_draw)
        self.captions["criteria"].show(captions.criteria(self._is_new_draw))
        self._periodogram.show_data(self._keep_zoom)
        known = self.results().of_sample.true_errors
        self._errors_card.visible = known is not None
        if known is None:
            if self._errors is not None:
                self._errors.clear()
            return
        if self._errors is None:
            self._errors = ErrorsPlot(self.results)
            self.live(self._errors, 272).on_tap(self.pick_h)
            self._errors_card.extend(self.card("errors").objects)
        self._errors.show_data(self._is_new_draw)
        self.captions["errors"].show(captions.errors(known))

    @param.depends(*CUTOFF, "session.methods")
    def _show_selectors(self) -> None:
        self._estimates.show_methods()
        self._criteria.show_methods()
        self._periodogram.show_data(keep_zoom=True)

    @param.depends("session.h", "session.kernels")
    def _show_h(self) -> None:
        self._estimates.single_kernels = self.session.kernels
        self._estimates.show_h()
        self._criteria.show_h()
        self._periodogram.show_h()
        if self._errors is not None and self._errors_card.visible:
            self._errors.show_h()

    @param.depends(*SAMPLE, "session.h", "session.compare")
    def _show_verdict(self) -> None:
        session, results = self.session, self.results()
        if session.shows_only_recommended:
            show_plain = session.setter(picture="plain", scale=None, h=BEST)
            self._verdict.show(headline(results, show_plain, under_chips=True))
        else:
            self._verdict.show(verdict_on_h(results, self.show_recommended))

    @param.depends(
        *SAMPLE,
        "session.unlog",
        "session.everything",
        "session.kernels",
        "session.compare",
        "session.confidence",
    )
    def _caption_estimates(self) -> None:
        session, results, axis = self.session, self.results(), self._estimates.data_axis
        is_bars = self._estimates.subject().picture.is_discrete
        window = axis.window(self._estimates.subject().of_sample.best_h, session.everything)
        hidden = 0 if is_bars else axis.count_outside(window)
        other = "plain" if session.picture == "recommended" else "recommended"
        chips = [toggle("Recommended picture", session.setter(picture=other), other == "plain")]
        if results.dataset.recommendation:
            chips.append(chip(session.param.compare))
        if results.dataset.blocks_plain_tools:
            chips.clear()
        if (recommended := results.of_sample.recommended) and not recommended.is_discrete:
            chips.append(chip(session.param.confidence))
        has_band = self._picture_with_band() is not None
        if hidden or session.everything:
            chips.append(chip(session.param.everything))
        if not results.sample.scale.is_linear:
            chips.append(chip(session.param.unlog))
        if session.shows_only_recommended:
            self.captions["estimates"].show(captions.recommended(results, hidden, has_band, *chips))
            return
        has_many = len(results.sample.support.points) > MOST_KERNELS
        chips.append(chip(session.param.kernels, f"{MOST_KERNELS} of the kernels" if has_many else None))
        self.captions["estimates"].show(captions.estimates(hidden, *chips, has_band=has_band))

    @param.depends(*SAMPLE, *CUTOFF)
    def _show_cutoff(self) -> None:
        of_cutoff = self.results().of_cutoff
        reset = button("Reset Λ", self.session.setter(cutoff=None)) if of_cutoff.by_hand else None
        self.captions["periodogram"].show(captions.periodogram(of_cutoff, reset))
        top = of_cutoff.top_frequency  # the slider's ends are a judgement: well beyond any useful cut-off
        self._cutoff.param.update(start=top / 30, end=20 * top, value=of_cutoff.in_use or top)

    @param.depends(*SAMPLE, *CUTOFF, "session.methods", "session.all_selectors", "session.dark")
    def _show_tables(self) -> None:
        session, results = self.session, self.results()
        self._chosen_table.show(chosen_table(results, self.look, self._use_h_of) if results.methods else None)
        switch = session.param.all_selectors
        self._fold.show(el("p", fold(switch.label, flipper(switch), session.all_selectors)))
        if session.all_selectors:
            work = partial(full_table, results, self.look, self._use_h_of, self._toggle_selector)
            session.worker.run("selectors", work, self._show_full_table)
        else:
            self._full_table.show()

    def _show_full_table(self, nodes: list[Node]) -> None:
        if self.session.all_selectors:
            newly_opened = not self._full_table.nodes
            self._full_table.show(*nodes)
            if newly_opened:
                self._full_table.reveal()

    def _use_h_of(self, selector: str) -> None:
        self.session.apply(h=selector)

    def _toggle_selector(self, selector: str) -> None:
        """Draw this selector if it is hidden, and hide it if it is drawn."""
        shown = set(self.session.methods).symmetric_difference({selector})
        self.session.apply(methods=[name for name in SELECTORS if name in shown])

    def _pick_cutoff(self, frequency: float, height: float = 0) -> None:
        self.session.apply_text("cutoff", f"{min(frequency, self._cutoff.end):.3g}")
