"""Which bin width, and how much is the origin's doing?"""

from collections.abc import Iterator

from kernelcore._base.wording import figure, number
from kernelcore.diagnosis.other_tools.check import judge_width
from kernelcore.estimates.histograms import BIN_RULES, whole_steps
from kernelcore.estimates.histograms.api import uneven_bins
from kernelcore.estimates.histograms.shifted import MOST_SHIFTS
from kernelcore.model.bins import BinChoices

from ..components import Slider
from ..components.nodes import Node, button, caption, el, notice, row, table, toggle
from ..panels.layout import Part, column, flow
from ..panels.selector_tables import verdict_box
from ..plots.histogram import BarsPlot, ShiftedPlot, WidthCriteriaPlot, YourBarsPlot
from ..plots.look import style_of
from ..plots.scale import DataScale
from ..state.session import Session

_SIDE_BY_SIDE = {
    "wand": "Adapts to the density's roughness.",
    "scott": "Assumes a normal, of robust scale.",
    "sturges": "Looks only at n and the range.",
}
_REACH = 1000  # a width further than this factor from the best one cannot be drawn sensibly
_YOURS = caption(
    "Your bins.",
    "Thin outlines have the same width and other origins; where they disagree, the shape is chance.",
)
_CRITERIA = caption(
    "Criteria.",
    "Scott and Terrell's equations 1.2, 1.3 and 8.2 estimate the error. Click to set the width.",
)


class Histogram(Part):
    tab = "histogram"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        look = session.look
        self._choices: BinChoices | None = None
        self._rules = {name: BarsPlot(look, name, 190) for name in _SIDE_BY_SIDE}
        self._yours, self._shifted = YourBarsPlot(look, "bins", 260), ShiftedPlot(look, "shifted", 260)
        self._criteria = WidthCriteriaPlot(look, 260)
        self._criteria.on_tap(lambda width, _: self._set_width(float(f"{width:.3g}")))
        inline = {"inline": True, "margin": (2, 30, 0, 8)}
        self._width = Slider(self._set_width, label="Width", log=True, **inline)
        self._origin = Slider(self.setter("shift"), label="Origin shift", start=0, end=1, steps=50, **inline)
        self._m = Slider(
            self.setter("m"), label="m", start=1, end=MOST_SHIFTS, steps=MOST_SHIFTS - 1, **inline
        )
        self._verdict, self._chips, self._table = self.content(), self.content(), self.content()
        self.layout = column(
            self._verdict,
            flow(*(self.card(plot, basis=280) for plot in self._rules.values())),
            flow(
                self.card(self._yours, self._width, self._origin, basis=280),
                self.card(self._criteria, basis=280),
                self.card(self._shifted, self._m, self._chips, basis=280),
            ),
            self._table,
        )
        self.captions["bins"].show(_YOURS)
        self.captions["width-criteria"].show(_CRITERIA)
        self.start()

    def update(self, changed: set[str]) -> None:
        if "data" in changed:
            self._choices, sample = None, self.explorer._sample
            self._verdict.show(el("div.verdict", "Binning the sample…"))
            self.session.worker.run("bins", lambda: BinChoices(sample), self._show_data)
        elif self._choices:
            if changed & {"binwidth", "shift"}:
                self._show_width(self._choices)
            if "m" in changed:
                self._show_shifts(self._choices)

    def _set_width(self, width: float) -> None:
        best = self._choices.best if self._choices else width
        if best / _REACH <= width <= best * _REACH:
            self.session.apply_text("binwidth", str(width))
        else:
            self.session.refuse(
                f"For these data the width must be from {best / _REACH:.3g} to {best * _REACH:.3g}."
            )

    def _show_data(self, choices: BinChoices) -> None:
        if choices.sample is not self.explorer._sample:
            return
        self._choices, scale = choices, DataScale(self.session.dataset)
        window, top = scale.window(choices.best / 2.5), 1.25 * choices.histogram(choices.best)[1].max()
        for plot in (*self._rules.values(), self._yours, self._shifted):
            plot.show_data(scale, window, top)
        for name, plot in self._rules.items():
            width, label = choices.drawn[name], BIN_RULES[name].label
            if isinstance(width, str):
                self.captions[name].show(caption(f"{label}.", width))
                plot.clear()
            else:
                low, high = scale.smoothed(window)
                text = "One bin is wider than this whole view." if width > high - low else _SIDE_BY_SIDE[name]
                self.captions[name].show(caption(f"{label}: {figure(width)}.", text))
                plot.show_bars(
                    *choices.histogram(width), style_of(f"hist:{name}")._replace(dash="solid"), label
                )
        self._criteria.show_data(choices)
        self._width.param.update(start=choices.best / 12, end=choices.best * 6)
        self._table.show(
            table(
                "Bin-width rules",
                ["Rule", "Width", "As drawn", "What it is", el("span.unseen", "Adopt")],
                _rules(choices),
            )
        )
        self._show_width(choices)
        self._show_shifts(choices)

    def _show_width(self, choices: BinChoices) -> None:
        session, best, sample = self.session, choices.best, choices.sample
        width = min(max(session.binwidth or best, best / _REACH), best * _REACH)
        self._width.value, self._origin.value = width, session.shift
        self._yours.show_width(choices, width, session.shift)
        self._criteria.show_width(width)
        remedy = button("Use it", f"set:binwidth={whole_steps(sample, width)!r}")
        uneven = (notice("doubt", note.message, " ", remedy) for note in uneven_bins(sample, width))
        self._verdict.show(verdict_box(*judge_width(width, best, sample)))
        self.captions["bins"].show(*[*uneven, _YOURS][:1])

    def _show_shifts(self, choices: BinChoices) -> None:
        m = self._m.value = self.session.m or choices.usual_shifts
        self._shifted.show_shifts(choices, m)
        text = (
            f"The average of {m} histograms of width {number(m * choices.fine.step)}, so the origin no "
            "longer matters."
        )
        self.captions["shifted"].show(
            caption("Averaged shifted.", text, " It ignores the bounds." * bool(self.session.recipe.bounds))
        )
        chips = (
            el("span.muted", f" {name.upper()} has no minimum. ")
            if isinstance(chosen, str)
            else toggle(f"{name.upper()}: m = {chosen}", f"set:m={chosen}", chosen == m)
            for name, chosen in choices.shifts.items()
        )
        self._chips.show(el("p", *chips))


def _rules(choices: BinChoices) -> Iterator[Node]:
    for name, rule in BIN_RULES.items():
        exact, drawn = choices.exact[name], choices.drawn[name]
        use = button("Use", f"set:binwidth={drawn!r}", aria_label=f"Use the width of {rule.label}")
        yield row(
            rule.label,
            "none" if isinstance(exact, str) else el("strong", figure(exact)),
            None if isinstance(drawn, str) else figure(drawn),
            el("span.muted", exact if isinstance(exact, str) else rule.summary),
            None if isinstance(drawn, str) else use,
            data_rule=name,
        )
