"""The few points that a student can drag, and their UCV, BCV and periodogram."""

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
from ...state.kinds import POINTS_SIZES
from ...state.settings import POINTS_SPAN
from .base import Exhibit

_POINTS = "session.points"


class Bells(Exhibit[BellsPicture]):
    title = "Points and bells"

    def build(self) -> BellsPicture:
        return BellsPicture(
            lambda points: self.session.apply(points=points), span=list(POINTS_SPAN), sizes=list(POINTS_SIZES)
        )

    @param.depends("hidden", "controls")
    def _configure(self) -> None:
        self.plot.param.update(summed="curve" not in self.hidden, movable="points" in self.controls)
        if self.plot.movable:
            self.say("Drag a numbered point, or select it and use the arrow keys.")
        else:
            self.say("Each numbered dot is one value.")

    @param.depends(_POINTS, "session.h", "session.held_out", "session.dark")
    def _show(self) -> None:
        session = self.session
        colours = {name: self.look.colour(COLOURS[name]) for name in ("curve", "bells", "held-out")}
        self.plot.param.update(
            points=list(session.points), h=session.h, held_out=session.held_out, colours=colours
        )


class BellsScore(Exhibit[Plot]):
    """UCV as a running total: up by ∫f̂², then down by each held-out point's term."""

    title = "The score, step by step"

    def build(self) -> Plot:
        plot = Plot("bells-score", Ruler("running total (lower is better)"), Ruler())
        plot.layer("uprights").show([Mark(0, 0, GUIDE)])
        self._bars = plot.layer("rectangles", "score-bars")
        return plot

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
        self.plot.set_ruler("y", rows)
        reach = max(0.25, 1.1 * np.abs(totals).max())
        self.plot.frame(x=(-reach, reach), y=rows.span)
        total = number(totals[done + 1]).replace("-", "−")
        self.say(f"With {done} of {n} points left out in turn, the total is {total}.")


def _bar(row: int, start: float, end: float, colour: str, alpha: float = 0.65) -> Mark:
    ends = np.array([[-row - 0.38, -row + 0.38]])
    return Mark(np.array([[start, end]]), ends, Style(COLOURS[colour], alpha=alpha))


class BellsCriteria(Exhibit[Plot]):
    title = "The score at every h"
    about = "Lower is better."

    def build(self) -> Plot:
        x, y = Ruler("bandwidth h", sums.FEW_POINTS_H, log=True), Ruler("score", (-0.45, 0.45))
        plot = Plot("bells-criteria", x, y)
        self._yours = plot.layer("uprights", moving=True)
        self._curves = plot.layer("curves", "bells-curves")
        self._minima = plot.layer("points", "bells-minima")
        return plot

    @param.depends(_POINTS)
    def _show_curves(self) -> None:
        points, bandwidths = self.session.points, log_grid(*sums.FEW_POINTS_H, 8)
        curves, minima = [], []
        for name in sums.CRITERIA:
            label, style = SELECTORS[name].label, style_of(name)._replace(width=2.6)
            scores = sums.scores(name, points, bandwidths)
            curves.append(Mark(bandwidths, scores, style, label, roles=(name,)))
            dot = Mark(0, 0, style.dot(10), f"{label} minimum", in_legend=False, roles=(name, Role.MINIMUM))
            minima += [dot._replace(x=each.h, y=each.value) for each in sums.local_minima(name, points)]
        self._curves.show(curves)
        self._minima.show(minima)

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._yours.show([h_mark(self.session.h)])


class BellsPeriodogram(Exhibit[Plot]):
    title = "Periodogram"
    about = "The strength of the points' wave at each frequency."
    _frequencies = np.linspace(0, 12, 500)

    def build(self) -> Plot:
        plot = Plot("bells-periodogram", Ruler("frequency λ", (0, 12)), Ruler("strength", (0, 1.05)))
        self._floor = plot.layer("levels")
        self._power = plot.layer("curves", "bells-power")
        return plot

    @param.depends(_POINTS)
    def _show(self) -> None:
        points, style = self.session.points, Style(COLOURS["periodogram"], width=2.2)
        floor = Mark(0, 1 / len(points), GUIDE._replace(width=1.6), "1/n", roles=(Role.NOISE_FLOOR,))
        self._floor.show([floor])
        power = sums.power(points, self._frequencies)
        self._power.show([Mark(self._frequencies, power, style, "periodogram")])
