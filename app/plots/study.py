"""Pictures of a simulation study."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore.simulation import study_method

from .base import Plot, Span
from .layers import Mark
from .look import GUIDE, TRUTH, Look, Style, distinct_styles

if TYPE_CHECKING:
    import pandas as pd

MOST_DOTS = 500
_SHAPES = ("circle", "triangle", "square", "diamond", "inverted_triangle", "hex")
_ESTIMATE_DOTS = Style("ink", "circle", 5.5, 0.45)
Runs = dict[str, "pd.DataFrame"]  # each method's answered replications in one cell


def _span(values: Any) -> Span:
    """A range for a log axis that holds all the positive numbers in these arrays."""
    values = np.hstack([np.empty(0), *values])
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return 0.1, 1.0
    return values.min() / 1.2, values.max() * 1.2


def _label(method: str) -> str:
    return study_method(method).label


class DotsPlot(Plot):
    """Each dot is one replication of one method; ``on_pick`` gets the one under a click."""

    def __init__(
        self, look: Look, name: str, labels: tuple[str, str], log: str, on_pick: Callable[[Any], object]
    ) -> None:
        super().__init__(look, name, labels, 235, log, columns=4)
        self._dots = self.layer("points", f"{name}-dots")
        self._lines = self.layer("curves", f"{name}-lines")
        self._log = log
        self._on_pick = on_pick
        self._drawn: list[tuple[pd.DataFrame, Floats, Floats]] = []
        self.on_tap(self._pick)

    def _show_dots(
        self, runs: Runs, place: Callable[[int, Any], tuple[Any, Any]], listed: bool = False
    ) -> None:
        """``place`` gives the x and y of a method's dots, from its number and its rows."""
        self._drawn = []
        marks = []
        styles = distinct_styles(runs)
        for index, (method, every) in enumerate(runs.items()):
            rows = every.iloc[:MOST_DOTS]
            x, y = (np.asarray(values, dtype=float) for values in place(index, rows))
            style = Style(styles[method].colour, _SHAPES[index % len(_SHAPES)], 5.5, 0.55)
            if not study_method(method).has_width:
                style = _ESTIMATE_DOTS
            marks.append(Mark(x, y, style, _label(method), listed))
            self._drawn.append((rows, x, y))
        self._dots.show(marks)

    def _pick(self, x: float, y: float) -> None:
        """Pick the nearest dot, if it is within a twentieth of the plot's height."""
        nearest, least = None, 0.05
        for rows, xs, ys in self._drawn:
            # The plot is about twice as wide as it is high.
            distances = np.hypot(2 * self._apart("x", xs, x), self._apart("y", ys, y))
            if distances.min(initial=np.inf) < least:
                least = distances.min()
                nearest = rows.iloc[int(distances.argmin())]
        if nearest is not None:
            self._on_pick(nearest)

    def _apart(self, side: str, values: Floats, at: float) -> Floats:
        """How far the values are from ``at`` on screen, as a share of the axis."""
        start, end = self.view(side)
        if side in self._log:
            return np.asarray(np.log(values / at) / np.log(end / start))
        return (values - at) / (end - start)


def _jittered(index: int, rows: "pd.DataFrame") -> Floats:
    """Heights spread evenly about the row ``index``, by multiples of the golden ratio."""
    offsets = (rows["replication"] * 0.618034) % 1 - 0.5
    return np.asarray(-index + 0.56 * offsets)


class ChoicesPlot(DotsPlot):
    """The h that each method chose in each sample."""

    def __init__(self, look: Look, on_pick: Callable[[Any], object]) -> None:
        super().__init__(look, "choices", ("chosen h", ""), "x", on_pick)

    def show_runs(self, runs: Runs, optima: list[float]) -> None:
        self.name_rows([_label(method) for method in runs])
        self._show_dots(runs, lambda index, rows: (rows["h"], _jittered(index, rows)))
        line = TRUTH._replace(width=3, alpha=1)
        self._lines.show(
            Mark([h, h], [-i - 0.5, 0.5 - i], line, "h of least MISE") for i, h in enumerate(optima)
        )
        self.frame(x=_span([optima, *(rows["h"] for rows in runs.values())]))


class IsePlot(DotsPlot):
    """The error of each method in each sample, with a box plot."""

    def __init__(self, look: Look, on_pick: Callable[[Any], object]) -> None:
        super().__init__(look, "ise", ("integrated squared error (ISE)", ""), "x", on_pick)

    def show_runs(self, runs: Runs) -> None:
        self.name_rows([_label(method) for method in runs])
        self._show_dots(runs, lambda index, rows: (rows["ise"], _jittered(index, rows)))
        self._lines.show(
            _box(rows["ise"].to_numpy(), -i) for i, rows in enumerate(runs.values()) if len(rows)
        )
        self.frame(x=_span(rows["ise"] for rows in runs.values()))


def _box(values: Floats, at: float) -> Mark:
    """A box with its whiskers and its median, drawn in one stroke about the height ``at``."""
    low, q1, median, q3, high = np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95])
    x = [low, q1, q1, q3, q3, high, q3, q3, median, median, median, q1, q1]
    y = at + 0.36 * np.array([0, 0, 1, 1, 0, 0, 0, -1, -1, 1, -1, -1, 0])
    return Mark(x, y, Style("ink", width=1.4), "5%, quartiles, median, 95%")


class AgainstBestPlot(DotsPlot):
    """Each chosen h against the one that would have been best for its sample."""

    def __init__(self, look: Look, on_pick: Callable[[Any], object]) -> None:
        super().__init__(look, "against-best", ("the sample's ISE-optimal h", "chosen h"), "xy", on_pick)

    def show_runs(self, runs: Runs) -> None:
        self._show_dots(runs, lambda _, rows: (rows["best_h"], rows["h"]), listed=True)
        x = _span(rows["best_h"] for rows in runs.values())
        y = _span(rows["h"] for rows in runs.values())
        self._lines.show([Mark(x, x, GUIDE, "equal", listed=False)])
        self.frame(x=x, y=y)


class SpreadPlot(Plot):
    """How each method's relative spread falls with n."""

    def __init__(self, look: Look) -> None:
        super().__init__(look, "spread", ("n", "SD of h ÷ best h"), 235, "xy", columns=4)
        self._curves = self.layer("curves", "spread-curves")
        self._dots = self.layer("points")

    def show_summary(self, summary: "pd.DataFrame") -> None:
        """``summary`` holds one density's rows."""
        styles = distinct_styles(summary["method"].unique())
        by_size = summary[summary["sd"] > 0].sort_values("n", kind="stable")
        curves = []
        for method, rows in by_size.groupby("method", sort=False):
            spread = (rows["sd"] / rows["optimal_h"]).to_numpy()
            curves.append(Mark(rows["n"].to_numpy(), spread, styles[str(method)], _label(str(method))))
        x = _span([summary["n"]])
        guides = list(_slopes(x, [float(mark.y[0]) for mark in curves]))
        self._curves.show(curves + guides)
        self._dots.show(mark._replace(style=mark.style.dot(7), listed=False) for mark in curves)
        self.frame(x=x, y=_span(mark.y for mark in curves + guides))


def _slopes(span: Span, first_values: list[float]) -> Iterator[Mark]:
    """Lines at the two rates of theory, one starting above the curves and one below."""
    n = np.array(span)
    if first_values:
        yield Mark(n, 1.3 * max(first_values) * (n / n[0]) ** -0.1, GUIDE, "slope −1/10")
        yield Mark(
            n, 0.8 * min(first_values) * (n / n[0]) ** -0.5, GUIDE._replace(dash="solid"), "slope −1/2"
        )


class PublishedPlot(Plot):
    """Our figures against a paper's."""

    def __init__(self, look: Look) -> None:
        super().__init__(look, "published", ("published", "ours"), 300, "xy", columns=3)
        self._line = self.layer("curves", hover=False)
        self._dots = self.layer("points", "published-dots")

    def show_table(self, beside: "pd.DataFrame", styles: dict[str, Style]) -> None:
        """``styles`` goes by the names in the table's method column."""
        usable = beside[(beside["published"] > 0) & (beside["ours"] > 0)]
        marks = []
        for index, (method, rows) in enumerate(usable.groupby("method", sort=False)):
            colour = styles.get(str(method), GUIDE).colour
            style = Style(colour, _SHAPES[index % len(_SHAPES)], 8, 0.8)
            marks.append(Mark(rows["published"], rows["ours"], style, str(method)))
        self._dots.show(marks)
        span = _span([usable["published"], usable["ours"]])
        self._line.show([Mark(span, span, GUIDE)])
        self.frame(x=span, y=span)
