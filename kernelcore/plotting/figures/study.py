"""Figures of a simulation study."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ...simulation import Study, study_method
from ..chart import Chart, Mark, Ruler, Span, build_chart, log_span
from ..look import GUIDE, SHAPES, TRUTH, Style, distinct_styles
from ..roles import Role

if TYPE_CHECKING:
    import pandas as pd

MOST_DOTS = 500  # replications drawn for each method


class StudyCell:
    """One cell of a study: for one density and sample size, the replications in which each method answered.

    Methods that choose an h come first in ``runs``, so that each has the same colour and shape in every plot.
    """

    def __init__(self, study: Study, density: str, n: int) -> None:
        runs = study.runs.dropna(subset="ise")
        runs = runs[(runs["density"] == density) & (runs["n"] == n)]
        methods = sorted(study.plan.methods, key=lambda method: not study_method(method).has_width)
        self.n = n
        self.runs = {method: runs[runs["method"] == method] for method in methods}
        self.runs_with_h = {
            method: rows for method, rows in self.runs.items() if study_method(method).has_width
        }
        self.summary = study.summary[study.summary["density"] == density]  # for every size
        self._styles = distinct_styles(methods)

    def run_at(self, label: str, index: int) -> "pd.Series | None":
        """The row of the runs that a clicked dot stands for, from the label of its series and its index."""
        for method, rows in self.runs.items():
            if _label(method) == label and 0 <= index < len(rows):
                return rows.iloc[index]
        return None

    def choices(self) -> Chart:
        """The h that each method chose in each sample."""

        def jittered(index: int, rows: "pd.DataFrame") -> tuple[Any, Any]:
            # Multiples of the golden ratio spread the dots evenly about their row.
            return rows["h"], -index + 0.56 * ((rows["replication"] * 0.618034) % 1 - 0.5)

        optimal_h = self.summary[self.summary["n"] == self.n].set_index("method")["optimal_h"]
        optima = [optimal_h[method] for method in self.runs_with_h]
        style = TRUTH._replace(width=3, alpha=1)
        lines = [
            Mark([h, h], [-row - 0.5, 0.5 - row], style, "h of least MISE", roles=(Role.BEST_H,))
            for row, h in enumerate(optima)
        ]
        span = log_span([optima, *(rows["h"] for rows in self.runs_with_h.values())])
        marks = [*self._dots(jittered, in_legend=False), *lines]
        rows = Ruler.of_rows(map(_label, self.runs_with_h))
        return build_chart("choices", Ruler("chosen h", span, log=True), rows, marks)

    def errors(self) -> Chart:
        """A box plot of each method's error."""
        boxes = [
            Mark(rows["ise"].to_numpy(), 0, self._styles[method], _label(method), False, "boxes")
            for method, rows in self.runs.items()
            if len(rows)
        ]
        x = Ruler("integrated squared error (ISE)", log_span(box.x for box in boxes), log=True)
        return build_chart("ise", x, Ruler.of_rows(box.label for box in boxes), boxes)

    def against_best(self) -> Chart:
        """Each chosen h against the h that minimises the ISE of the same sample."""
        dots = list(self._dots(lambda index, rows: (rows["best_h"], rows["h"]), in_legend=True))
        x = Ruler("the sample's ISE-optimal h", log_span(dot.x for dot in dots), log=True)
        y = Ruler("chosen h", log_span(dot.y for dot in dots), log=True)
        return build_chart(
            "against-best", x, y, [*dots, Mark(x.span, x.span, GUIDE, "equal", in_legend=False)]
        )

    def spread(self) -> Chart:
        """The standard deviation of each method's h, relative to the MISE-optimal h, against n."""
        by_size = self.summary[self.summary["sd"] > 0].sort_values("n", kind="stable")
        curves = []
        for method, rows in by_size.groupby("method", sort=False):
            spread = (rows["sd"] / rows["optimal_h"]).to_numpy()
            curves.append(Mark(rows["n"].to_numpy(), spread, self._styles[str(method)], _label(str(method))))
        x = Ruler("n", log_span([self.summary["n"]]), log=True)
        guides = list(_rate_guides(x.span, [float(mark.y[0]) for mark in curves]))
        dots = [mark._replace(style=mark.style.dot(7), in_legend=False, kind="points") for mark in curves]
        y = Ruler("SD of h ÷ best h", log_span(mark.y for mark in curves + guides), log=True)
        return build_chart("spread", x, y, curves + guides + dots)

    def _dots(self, coordinates: Callable[[int, Any], tuple[Any, Any]], in_legend: bool) -> Iterator[Mark]:
        """A series of dots for each method. ``coordinates`` gives x and y from its index and its runs."""
        for index, (method, rows) in enumerate(self.runs_with_h.items()):
            x, y = (np.asarray(values, dtype=float) for values in coordinates(index, rows.iloc[:MOST_DOTS]))
            style = Style(self._styles[method].colour, SHAPES[index % len(SHAPES)], 5.5, 0.55)
            yield Mark(x, y, style, _label(method), in_legend, "points", roles=(method,))


def _label(method: str) -> str:
    return study_method(method).label


def _rate_guides(span: Span, first_values: list[float]) -> Iterator[Mark]:
    """Guides for the rates of cross-validation, n^(−1/10), and of the best plug-in rules, n^(−1/2)."""
    n = np.array(span)
    if first_values:
        yield Mark(n, 1.3 * max(first_values) * (n / n[0]) ** -0.1, GUIDE, "slope −1/10")
        solid = GUIDE._replace(dash="solid")
        yield Mark(n, 0.8 * min(first_values) * (n / n[0]) ** -0.5, solid, "slope −1/2")


def published_chart(comparison: "pd.DataFrame", styles: dict[str, Style]) -> Chart:
    """This study's results against a paper's. ``styles`` is keyed by the table's method column."""
    usable = comparison[(comparison["published"] > 0) & (comparison["ours"] > 0)]
    span = log_span([usable["published"], usable["ours"]])
    marks = [Mark(span, span, GUIDE, "equal", in_legend=False)]
    for index, (method, rows) in enumerate(usable.groupby("method", sort=False)):
        style = Style(styles.get(str(method), GUIDE).colour, SHAPES[index % len(SHAPES)], 8, 0.8)
        x, y = rows["published"].to_numpy(), rows["ours"].to_numpy()
        marks.append(Mark(x, y, style, str(method), kind="points"))
    return build_chart("published", Ruler("published", span, log=True), Ruler("ours", span, log=True), marks)


def estimators_chart(summary: "pd.DataFrame") -> Chart:
    """Each estimator's root mean squared error in Jin's study, with a row for each error law and size."""
    cells = [f"{law}, n = {n}" for law, n in zip(summary["law"], summary["n"], strict=True)]
    rows = Ruler.of_rows(dict.fromkeys(cells))
    heights = np.array([-rows.rows.index(cell) for cell in cells], dtype=float)
    marks = []
    for index, (name, usual) in enumerate(distinct_styles(summary["estimator"].unique()).items()):
        is_selected = (summary["estimator"] == name).to_numpy()
        style = Style(usual.colour, SHAPES[index % len(SHAPES)], 8, 0.8)
        marks.append(
            Mark(summary["rmse"].to_numpy()[is_selected], heights[is_selected], style, name, kind="points")
        )
    x = Ruler("root mean squared error", log_span([summary["rmse"]]), log=True)
    return build_chart("estimators", x, rows, marks)
