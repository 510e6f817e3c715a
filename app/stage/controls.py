"""The few controls that a step names."""

import param

from kernelcore.for_app import oversmoothed_width
from kernelcore.model.bins import DEFAULT_SHIFTS

from ..components import Slider
from ..components.fields import chip
from ..components.nodes import Node, button, el, toggle
from ..lessons import sums
from ..lessons.names import POINT_PLOTS, SLIDERS
from ..lessons.questions import Contest
from ..lessons.steps import Step
from ..panels.layout import column, flow
from ..panels.part import CUTOFF, SAMPLE, Part
from ..state.adaptive import fit_task
from ..state.session import Session
from .text import STYLE, content

_LOGARITHMIC = ("h", "n", "cutoff", "binwidth")
_LABELS = {"n": "Sample size n", "cutoff": "Cut-off Λ", "binwidth": "Bin width", "m": "Histograms m"}
_BUTTON_SETTINGS = ("dataset", "draws", "held_out", "points", "kernels", "repeats")
# The sliders' ranges. All are judgements.
_SIZES = (10, 100_000)
_MOST_KNOTS = 10
_BELOW, _ABOVE = 30, 3  # factors below and above the oversmoothed h or bin width, or the top frequency


class Controls(Part):
    """Sliders and buttons in a row. Each slider is built when a step first names it."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._names: tuple[str, ...] = ()
        self._is_for_points = self._is_contest = False
        self._sliders: dict[str, Slider] = {}
        self._buttons = content()
        self._columns = {"buttons": column(self._buttons)}
        self._columns["buttons"].styles = {"flex": "1 1 0", "min-width": "fit-content"}
        self.layout = flow(gap="0 24px", margin=(4, 14, 0, 14))
        self.start()

    @property
    def is_on_screen(self) -> bool:
        return self.session.staged

    def show(self, step: Step, names: tuple[str, ...]) -> None:
        """Show these controls, with ranges that suit the step."""
        self._names = names
        self._is_for_points = any(plot in POINT_PLOTS for plot in step.plots)
        self._is_contest = isinstance(step.question, Contest)
        columns = [self._slider_column(name) for name in names if name in SLIDERS]
        self._set_ranges()
        self._show_values()
        self._show_buttons()
        self.layout.objects = [*columns, self._columns["buttons"]] if self._buttons.nodes else columns

    def _slider_column(self, name: str) -> object:
        if name not in self._sliders:
            session, setting = self.session, self.session.param[name]
            on_move = (lambda n: session.apply(n=round(n))) if name == "n" else None
            slider = Slider.from_param(
                setting, on_move, log=name in _LOGARITHMIC, inline=True, stylesheets=[STYLE]
            )
            slider.label = _LABELS.get(name, slider.label)
            self._sliders[name] = slider
            self._columns[name] = column(slider, basis=280, margin=(5, 0))
        return self._columns[name]

    @param.depends(*SAMPLE)
    def _set_ranges(self) -> None:
        for name in self._names:
            if ends := self._range_of(name):
                self._sliders[name].param.update(start=ends[0], end=ends[1])
        if "knots" in self._names:
            self._sliders["knots"].steps = _MOST_KNOTS

    def _range_of(self, name: str) -> tuple[float, float] | None:
        results = self.results()
        if name == "h" and self._is_for_points:
            return sums.FEW_POINTS_H
        if name == "h" and self._is_contest:  # the usual range is centred on auto's h, which would be a hint
            widest = results.of_selector("oversmoothed").h or results.of_sample.best_h
            return widest / _BELOW, widest * _ABOVE
        if name == "h":
            return results.of_sample.h_range
        if name == "cutoff":
            top = results.of_cutoff.top_frequency
            return top / _BELOW, max(top, self.session.cutoff or 0)
        if name == "binwidth":
            widest = oversmoothed_width(results.sample)
            return widest / _BELOW, widest * _ABOVE
        return {"n": _SIZES, "knots": (0, _MOST_KNOTS)}.get(name)

    @param.depends(*SAMPLE, *CUTOFF, "session.binwidth", "session.m", "session.knots")
    def _show_values(self) -> None:
        """Where a setting is None, put its slider at the value that was chosen from the data."""
        session, sliders = self.session, self._sliders
        if "cutoff" in self._names:
            of_cutoff = self.results().of_cutoff
            sliders["cutoff"].value = of_cutoff.in_use or of_cutoff.top_frequency
        if "binwidth" in self._names:
            sliders["binwidth"].value = session.binwidth or self.results().of_sample.bar_width
        if "m" in self._names:
            sliders["m"].value = session.m or DEFAULT_SHIFTS
        if "knots" in self._names:
            show = sliders["knots"].param.update
            session.worker.run(
                "stage knots", fit_task(session), lambda fitted: show(value=fitted[0].fit.knots)
            )

    @param.depends(*(f"session.{name}" for name in _BUTTON_SETTINGS))
    def _show_buttons(self) -> None:
        buttons = [node for name in self._names for node in self._buttons_of(name)]
        self._buttons.show(el("div.buttons.controls", *buttons) if buttons else None)

    def _buttons_of(self, name: str) -> list[Node]:
        session = self.session
        if name == "new-sample":
            return [
                button("New sample", lambda: session.apply(replication=session.replication + 1), "outlined")
            ]
        if name == "draws":
            clear = button("Clear", session.setter(draws=1))
            return [self._draw_button("Draw a sample", 1), self._draw_button("Draw ten", 10), clear]
        if name == "held-out" and session.held_out < len(session.points):
            turn = session.held_out + 1
            return [button(f"Leave out point {turn}", session.setter(held_out=turn), "outlined")]
        if name == "held-out":
            return [button("Start again", session.setter(held_out=0), "outlined")]
        if name == "kernels":
            return [chip(session.param.kernels, "Single bells")]
        if name == "picture":
            is_on = session.picture == "recommended"
            switch = session.setter(picture="plain" if is_on else "recommended")
            return [toggle("Recommended picture", switch, is_on)]
        if name == "repeats":
            is_on = session.repeats == "named"
            return [toggle("Persons named", session.setter(repeats="ignored" if is_on else "named"), is_on)]
        return []

    def _draw_button(self, label: str, count: int) -> Node:
        session = self.session
        most = session.param.draws.bounds[1]
        draw = session.setter(draws=min(session.draws + count, most))
        return button(label, draw, "outlined", disabled="disabled" if session.draws == most else None)
