"""Which bin width, and how much does the origin matter?"""

from dataclasses import replace
from functools import partial

import param

from kernelcore.for_app import (
    BIN_RULES,
    NoAnswer,
    judge_width,
    number,
    short_unit_of_h,
    table_number,
    uneven_bins_note,
)
from kernelcore.model.bins import DEFAULT_SHIFTS, BinChoices
from kernelcore.plotting.chart import Span
from kernelcore.plotting.data_axis import DataAxis
from kernelcore.plotting.figures.histogram import ShiftedPlot, WidthCriteriaPlot, YourBarsPlot, bars_chart
from kernelcore.plotting.look import style_of

from ..components import Content, Slider
from ..components.nodes import Node, button, caption, el, notice, row, table, toggle
from ..panels.layout import column, flow
from ..panels.part import Part
from ..panels.selector_tables import USE_HEADING
from ..panels.verdicts import banner, judgement_box
from ..state.session import Session

_FEATURED_RULES = {
    "wand": "Adapts to the density's roughness.",
    "scott": "Assumes a normal, with robust scale.",
    "sturges": "Uses only n and the range.",
}
# Scott's and Sturges's rules have no circular form, so these take their places.
_ON_A_CIRCLE = {"scott": "bcv", "sturges": "ucv"}
_YOURS = caption("Your bins.", "Thin outlines use other origins. Where they disagree, the shape is chance.")
_OWN_CLASSES = (
    el("strong", "The table's own classes are the best bins."),
    " Any others rest on a guess at where the values lie within each class.",
)
_CRITERIA = caption(
    "Criteria.",
    "Unbiased (UCV) and biased (BCV) cross-validation estimate the error. Click to set the width.",
)


class Histogram(Part):
    """Three rules side by side, the user's own bins, the criteria, and the averaged shifted histogram."""

    tab = "histogram"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._choices: BinChoices | None = None  # None while they are being computed
        self._rules = {name: self.rendered(name, 190) for name in _FEATURED_RULES}
        self._yours = YourBarsPlot("bins")
        self._shifted = ShiftedPlot("shifted")
        self._criteria = WidthCriteriaPlot()
        self.live(self._yours, 260)
        self.live(self._shifted, 260)
        self.live(self._criteria, 260).on_tap(lambda width, height: self._pick_width(float(f"{width:.3g}")))

        margin = (2, 30, 0, 8)
        self._width = Slider.from_param(
            session.param.binwidth, self._pick_width, log=True, inline=True, margin=margin
        )
        shift = Slider.from_param(session.param.shift, inline=True, margin=margin)
        self._m = Slider.from_param(session.param.m, self._pick_m, inline=True, margin=margin)
        self._verdict = Content()
        self._chips = Content()
        self._table = Content()
        your_bins = self.card("bins", self._width, shift, caption=_YOURS, basis=280)  # first, for Export
        self.layout = column(
            self._verdict,
            flow(*(self.card(name, basis=280) for name in self._rules)),
            flow(
                your_bins,
                self.card("width-criteria", caption=_CRITERIA, basis=280),
                self.card("shifted", self._m, self._chips, basis=280),
            ),
            self._table,
        )
        self.start()

    @param.depends("session.dataset")
    def _bin_sample(self) -> None:
        self._choices = None
        self._verdict.show(banner("Binning the sample…"))
        self.session.worker.run("bins", partial(BinChoices, self.session.dataset.sample), self._show_choices)

    @param.depends("session.binwidth", "session.shift")
    def _show_width(self) -> None:
        session, choices = self.session, self._choices
        if choices is None:
            return
        best, sample, width = choices.best, choices.sample, choices.usable(session.binwidth)
        self._width.value = width
        self._yours.show_width(choices, width, session.shift)
        self._criteria.show_width(width)
        if choices.are_classes(width, session.shift):
            self._verdict.show(banner(*_OWN_CLASSES))
            self.captions["bins"].show(caption("Your bins.", "Each bar's area is its class's share."))
            return
        _, judgement = judge_width(width, best, sample)
        self._verdict.show(judgement_box(judgement))
        warnings = uneven_bins_note(sample, width, best)
        if warnings:
            remedy = button("Use it", session.setter(binwidth=best))
            self.captions["bins"].show(notice("doubt", warnings[0].message, " ", remedy))
        else:
            self.captions["bins"].show(_YOURS)

    @param.depends("session.m", "session.binwidth", "session.shift", "session.average")
    def _show_shifts(self) -> None:
        session, choices = self.session, self._choices
        if choices is None:
            return
        m = session.m or DEFAULT_SHIFTS
        self._m.value = m
        chosen = choices.shifts.get(session.average)
        if isinstance(chosen, int):
            self._shifted.show_weighted(choices, chosen)
            reach, criterion = number(chosen * choices.fine.step), session.average.upper()
            text = f"Narrow bins, weighted over {reach} on each side. {criterion} chose that distance."
            if session.recipe.bounds:
                text += " It ignores the bounds."
        else:
            width = choices.usable(session.binwidth)
            self._shifted.show_average(choices, width, session.shift, m)
            text = f"The mean of m = {m} histograms with other origins, all of your width, {number(width)}."
        self.captions["shifted"].show(caption("Averaged shifted.", text))
        chips = [self._weighting_chip(name, answer) for name, answer in choices.shifts.items()]
        self._chips.show(el("p", el("span.muted", "Or let the data choose:"), *chips))

    def _weighting_chip(self, name: str, answer: int | NoAnswer) -> Node:
        if isinstance(answer, NoAnswer):
            return el("span.muted", f" {name.upper()} has no minimum. ")
        is_on = name == self.session.average
        return toggle(name.upper(), self.session.setter(average=None if is_on else name), is_on)

    def _pick_m(self, m: float) -> None:
        self.session.apply(m=m, average=None)

    def _show_choices(self, choices: BinChoices) -> None:
        if choices.sample is not self.session.dataset.sample:
            return
        self._choices = choices
        axis = DataAxis.of(self.session.dataset)
        window = axis.window(choices.best / 2.5)  # a rough equivalent in h, which only sets the margins
        _, heights = choices.histogram(choices.best)
        top = 1.25 * heights.max()  # with headroom for narrower bins
        for plot in (self._yours, self._shifted):
            plot.show_data(axis, window, top)
        for name in self._rules:
            self._show_rule(choices, name, window, top)
        self._criteria.show_data(choices)
        unit = short_unit_of_h(self.results().sample)
        self._width.param.update(start=choices.best / 12, end=choices.best * 6, unit=unit)
        head: list[Node] = ["Rule", "Width", "As drawn", "What it is", USE_HEADING]
        self._table.show(table("Bin-width rules", head, [self._row(choices, name) for name in BIN_RULES]))
        self._show_width()
        self._show_shifts()

    def _show_rule(self, choices: BinChoices, slot: str, window: Span, top: float) -> None:
        axis = DataAxis.of(self.session.dataset)
        name = _ON_A_CIRCLE.get(slot, slot) if choices.sample.circle else slot
        low, high = axis.to_smoothing_scale(window)
        width = choices.drawn[name]
        label = BIN_RULES[name].label
        if isinstance(width, NoAnswer):
            self.captions[slot].show(caption(f"{label}.", width.reason))
            self._rules[slot].show(None)
            return
        text = _FEATURED_RULES.get(name, BIN_RULES[name].summary)
        if width > high - low:
            text = "One bin is wider than this whole view."
        self.captions[slot].show(caption(f"{label}: {table_number(width)}.", text))
        style = style_of(f"hist:{name}")._replace(alpha=0.55)
        chart = bars_chart(
            name, axis, choices.histogram(width), style, f"{label}, width {number(width)}", window
        )
        # The three share a height, so that they can be compared.
        self._rules[slot].show(replace(chart, y=replace(chart.y, span=(0, max(top, chart.y.span[1])))))

    def _row(self, choices: BinChoices, name: str) -> Node:
        rule = BIN_RULES[name]
        exact, drawn = choices.exact[name], choices.drawn[name]
        if isinstance(exact, NoAnswer):
            return row(rule.label, "none", None, el("span.muted", exact.reason), None, data_rule=name)
        assert not isinstance(drawn, NoAnswer)
        use = button("Use", self.session.setter(binwidth=drawn), aria_label=f"Use the width of {rule.label}")
        summary = el("span.muted", rule.summary)
        return row(
            rule.label, el("strong", table_number(exact)), table_number(drawn), summary, use, data_rule=name
        )

    def _pick_width(self, width: float) -> None:
        if self._choices is not None:
            low, high = self._choices.width_limits
            if not low <= width <= high:
                self.session.refuse(f"For these data the width must be from {low:.3g} to {high:.3g}.")
                return
        self.session.apply(binwidth=width)
