"""The few controls that a step names."""

from collections.abc import Collection

import param

from kernelcore.for_app import oversmoothed_width
from kernelcore.model.bins import USUAL_SHIFTS

from ..components import Slider
from ..components.fields import chip
from ..components.nodes import Node, button, el, toggle
from ..lessons import sums
from ..lessons.names import SLIDERS
from ..panels.layout import column, flow
from ..panels.part import CUTOFF, SAMPLE, Part
from ..state.adaptive import fitting
from ..state.session import Session
from .words import STYLE, content

_LOGARITHMIC = ("h", "n", "cutoff", "binwidth")
_LABELS = {"n": "Sample size n", "cutoff": "Cut-off Λ", "binwidth": "Bin width", "m": "Histograms m"}
_SIZES = (10, 100_000)
_MOST_KNOTS = 10
# The setting that each control changes, where their names differ.
_SETTINGS = {"new-sample": "replication", "held-out": "held_out"}


def settings_of(controls: Collection[str]) -> list[str]:
    """The settings that these controls change."""
    return [_SETTINGS.get(name, name) for name in controls]


class Controls(Part):
    """Sliders and buttons in a row. Each slider is built when a step first names it."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._names: tuple[str, ...] = ()
        self._for_points = False
        self._hides_best_h = False
        self._sliders: dict[str, Slider] = {}
        self._buttons = content()
        self._places = {"buttons": column(self._buttons, basis=290)}
        self.layout = flow(gap="0 24px", margin=(4, 14, 0, 14))
        self.start()

    @property
    def is_on_screen(self) -> bool:
        return self.session.staged

    def show(self, names: Collection[str], for_points: bool, hides_best_h: bool) -> None:
        """``for_points`` fits h to the draggable points; ``hides_best_h``, to the sample alone."""
        self._names, self._for_points, self._hides_best_h = tuple(names), for_points, hides_best_h
        places = [self._place_of(name) for name in names if name in SLIDERS]
        self._fit_sliders()
        self._show_values()
        self._show_buttons()
        if self._buttons.nodes:
            places.append(self._places["buttons"])
        self.layout.objects = places

    def _place_of(self, name: str) -> object:
        if name not in self._sliders:
            session, setting = self.session, self.session.param[name]
            on_move = (lambda n: session.apply(n=round(n))) if name == "n" else None
            slider = Slider.from_param(
                setting, on_move, log=name in _LOGARITHMIC, inline=True, stylesheets=[STYLE]
            )
            slider.label = _LABELS.get(name, slider.label)
            self._sliders[name] = slider
            self._places[name] = column(slider, basis=280, margin=(5, 0))
        return self._places[name]

    @param.depends(*SAMPLE)
    def _fit_sliders(self) -> None:
        for name in self._names:
            if ends := self._ends_of(name):
                self._sliders[name].param.update(start=ends[0], end=ends[1])
        if "knots" in self._names:
            self._sliders["knots"].steps = _MOST_KNOTS

    def _ends_of(self, name: str) -> tuple[float, float] | None:
        results = self.results()
        if name == "h" and self._for_points:
            return sums.FEW_POINTS_H
        if name == "h" and self._hides_best_h:  # the usual range is centred on it
            widest = results.of_selector("oversmoothed").h or results.of_sample.best_h
            return widest / 30, widest * 3
        if name == "h":
            return results.of_sample.h_range
        if name == "cutoff":
            top = results.of_cutoff.top_frequency
            return top / 30, max(top, self.session.cutoff or 0)
        if name == "binwidth":
            widest = oversmoothed_width(results.sample)
            return widest / 30, widest * 3
        return {"n": _SIZES, "knots": (0, _MOST_KNOTS)}.get(name)

    @param.depends(*SAMPLE, *CUTOFF, "session.binwidth", "session.m", "session.knots")
    def _show_values(self) -> None:
        """Of the settings that may be left to the data."""
        session, sliders = self.session, self._sliders
        if "cutoff" in self._names:
            of_cutoff = self.results().of_cutoff
            sliders["cutoff"].value = of_cutoff.in_use or of_cutoff.top_frequency
        if "binwidth" in self._names:
            sliders["binwidth"].value = session.binwidth or self.results().of_sample.bar_width
        if "m" in self._names:
            sliders["m"].value = session.m or USUAL_SHIFTS
        if "knots" in self._names:
            show = sliders["knots"].param.update
            session.worker.run(
                "stage knots", fitting(session), lambda fitted: show(value=fitted[0].fit.knots)
            )

    @param.depends(*(f"session.{name}" for name in ("dataset", "draws", "held_out", "points", "kernels")))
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
            return [
                self._drawing("Draw a sample", 1),
                self._drawing("Draw ten", 10),
                button("Clear", session.setter(draws=1)),
            ]
        if name == "held-out" and session.held_out < len(session.points):
            turn = session.held_out + 1
            return [button(f"Leave out point {turn}", session.setter(held_out=turn), "outlined")]
        if name == "held-out":
            return [button("Start again", session.setter(held_out=0), "outlined")]
        if name == "kernels":
            return [chip(session.param.kernels, "Single bells")]
        if name == "picture":
            is_on = session.picture == "recommended"
            return [
                toggle(
                    "Recommended picture", session.setter(picture="plain" if is_on else "recommended"), is_on
                )
            ]
        return []

    def _drawing(self, label: str, count: int) -> Node:
        session = self.session
        most = session.param.draws.bounds[1]
        draw = session.setter(draws=min(session.draws + count, most))
        return button(label, draw, "outlined", disabled="disabled" if session.draws == most else None)
