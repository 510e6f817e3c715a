"""The few points that a student can drag, and all that follows from them."""

from collections.abc import Collection
from functools import partial

import numpy as np
import param

from kernelcore.for_app import SELECTORS, log_grid, number
from kernelcore.plotting.chart import Mark, Ruler
from kernelcore.plotting.figures.criteria import h_mark
from kernelcore.plotting.look import GUIDE, Style, style_of
from kernelcore.plotting.plot import Plot
from kernelcore.plotting.roles import Role

from ...components.bells import BellsPicture
from ...lessons import sums
from ...lessons.formulas import COLOURS
from ...state.session import Session
from ...state.settings import POINTS_SIZES, POINTS_SPAN
from .base import Exhibit

_POINTS = "session.points"


class Bells(Exhibit):
    title = "Points and bells"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._picture = BellsPicture(
            lambda points: session.apply(points=points), span=list(POINTS_SPAN), sizes=list(POINTS_SIZES)
        )
        self.mount(self._picture)

    def enter(self, hidden: Collection[str], controls: Collection[str]) -> None:
        super().enter(hidden, controls)
        self._picture.param.update(summed="curve" not in hidden, movable="points" in controls)
        if self._picture.movable:
            self.say("Drag a numbered point, or select it and use the arrow keys.")
        else:
            self.say("Each numbered dot is one value.")

    @param.depends(_POINTS, "session.h", "session.held_out", "session.dark")
    def _show(self) -> None:
        session = self.session
        colours = {name: self.look.colour(COLOURS[name]) for name in ("curve", "bells", "held-out")}
        self._picture.param.update(
            points=list(session.points), h=session.h, held_out=session.held_out, colours=colours
        )


class BellsScore(Exhibit):
    """UCV as a running total: up by ∫f̂², then down by each held-out point's part."""

    title = "The score, step by step"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot("bells-score", Ruler("running total (lower is better)"), Ruler())
        self._plot.layer("uprights").show([Mark(0, 0, GUIDE)])
        self._bars = self._plot.layer("rectangles", "score-bars")
        self.mount(self._plot)

    @param.depends(_POINTS, "session.h", "session.held_out")
    def _show(self) -> None:
        points, h = self.session.points, self.session.h
        n, done = len(points), min(self.session.held_out, len(points))
        changes = np.r_[sums.area_under_square(points, h), -2 / n * sums.held_out_heights(points, h)]
        totals = np.r_[0, np.cumsum(changes)]
        rows = Ruler.of_rows(["start", *(f"point {i}" for i in range(1, n + 1)), "score"])
        bars = [_bar(0, totals[0], totals[1], "curve")]
        bars += [_bar(i, totals[i], totals[i + 1], "held-out") for i in range(1, done + 1)]
        if done == n:
            bars.append(_bar(n + 1, 0, totals[-1], "ucv", alpha=1))
        self._bars.show(bars)
        self._plot.label("y", rows)
        reach = max(0.25, 1.1 * np.abs(totals).max())
        self._plot.frame(x=(-reach, reach), y=rows.span)
        total = number(totals[done + 1]).replace("-", "−")
        self.say(f"With {done} of {n} points left out in turn, the total is {total}.")


def _bar(row: int, start: float, end: float, colour: str, alpha: float = 0.65) -> Mark:
    ends = np.array([[-row - 0.38, -row + 0.38]])
    return Mark(np.array([[start, end]]), ends, Style(COLOURS[colour], alpha=alpha))


class BellsCriteria(Exhibit):
    title = "The score at every h"
    about = "Lower is better."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        plot = Plot(
            "bells-criteria", Ruler("bandwidth h", sums.FEW_POINTS_H, log=True), Ruler("score", (-0.45, 0.45))
        )
        self._yours = plot.layer("uprights", moving=True)
        self._curves = plot.layer("curves", "bells-curves")
        self._minima = plot.layer("points", "bells-minima")
        self.mount(plot)

    @param.depends(_POINTS)
    def _show_curves(self) -> None:
        points, bandwidths = self.session.points, log_grid(*sums.FEW_POINTS_H, 8)
        curves, minima = [], []
        for name in sums.CRITERIA:
            label, style = SELECTORS[name].label, style_of(name)._replace(width=2.6)
            curves.append(
                Mark(bandwidths, sums.scores(name, points, bandwidths), style, label, roles=(name,))
            )
            dot = partial(
                Mark, style=style.dot(10), label=f"{label} minimum", listed=False, roles=(name, Role.MINIMUM)
            )
            minima += [dot(dip.h, dip.value) for dip in sums.dips(name, points)]
        self._curves.show(curves)
        self._minima.show(minima)

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._yours.show([h_mark(self.session.h)])


class BellsPeriodogram(Exhibit):
    title = "Periodogram"
    about = "The strength of the points' wave at each frequency."
    _frequencies = np.linspace(0, 12, 500)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        plot = Plot("bells-periodogram", Ruler("frequency λ", (0, 12)), Ruler("strength", (0, 1.05)))
        self._floor = plot.layer("levels")
        self._power = plot.layer("curves", "bells-power")
        self.mount(plot)

    @param.depends(_POINTS)
    def _show(self) -> None:
        points, style = self.session.points, Style(COLOURS["periodogram"], width=2.2)
        self._floor.show(
            [Mark(0, 1 / len(points), GUIDE._replace(width=1.6), "1/n", roles=(Role.NOISE_FLOOR,))]
        )
        self._power.show(
            [Mark(self._frequencies, sums.power(points, self._frequencies), style, "periodogram")]
        )
