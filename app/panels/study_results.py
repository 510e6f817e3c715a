"""A study's plots and tables, and the way from one of its replications to the sample itself."""

import math
import time
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from kernelcore.for_app import PRESETS, SELECTORS, Study, in_a_series, study_method, to_csv
from kernelcore.plotting.figures.study import MOST_DOTS, StudyCell, published_chart
from kernelcore.plotting.look import distinct_styles

from ..components import Content
from ..components.nodes import Node, button, caption, el, frame_table, toggle
from ..state.session import Session
from .data_options import DENSITY_LABELS
from .layout import column, flow
from .part import Offer, Part

if TYPE_CHECKING:
    import pandas as pd

_MOST_NAMED = 3
_SECONDS_BETWEEN_DRAWINGS = 4  # of a running study, since every session shares the time that they take
# By the names that Heidenreich, Schindler and Sperlich give them.
_MEASURES = {
    "c1": "Mean error in h",
    "c2": "Mean ISE",
    "c3": "SD of ISE",
    "c4": "Mean squared excess",
    "c5": "Mean excess",
}
_COLUMNS = {
    "n": "n", "method": "Method", "optimal_h": "Best h", "mean": "Mean h", "sd": "SD", "mse": "MSE",
    "mean_ise": "Mean ISE", "ise_se": "± s.e.", **{key: _MEASURES[key] for key in ("c3", "c1", "c5", "c4")},
    "no_answer": "No answer",
}  # fmt: skip
_ABOUT_ISE = (
    "ISE is the integrated squared error of one estimate. Its excess is the gap from the ISE of that "
    "sample's own best h."
)
_ABOUT_H = ("optimal_h", "mean", "sd", "mse", "c1")
_WITH_H = "MSE is the mean squared distance of h from the best h; the error in h is from each sample's own."
_WITHOUT_H = "The recommended estimate has no single h. It can beat the best one, so its gap may be a gain."
_CAPTIONS = {
    "spread": caption(
        "Spread against n.",
        "In theory cross-validation settles with slope −1/10, and the best plug-in rules with −1/2.",
    ),
    "published": caption(
        "Published against ours.", "Each dot is one printed figure. On the line, the two agree."
    ),
}


class StudyResults(Part):
    """It shows the study that it is given, and follows no setting."""

    tab = "simulate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._study: Any = None
        self._cell = ("", 0)  # the density and the n whose runs are drawn
        self._shown: StudyCell | None = None
        self._drawn_at = -math.inf
        self._charts = {
            name: self.rendered(name, 235) for name in ("choices", "ise", "against-best", "spread")
        }
        self._published = self.rendered("published", 300)
        for name in ("choices", "against-best"):
            self._charts[name].on_pick = self._open_dot
        self._cells = Content()
        self._summary = Content()
        self._beside = Content()
        self._downloads = Content()
        self._choices_card = self.card("choices")
        errors_card = self.card("ise")
        self._more_on_h = flow(self.card("against-best"), self.card("spread"))
        self._of_selectors = column(
            self._cells,
            flow(self._choices_card, errors_card),
            self._more_on_h,
            self._summary,
            visible=False,
        )
        self._picture = self.card("published", basis=300)
        self._of_paper = flow(column(self._beside, basis=560), self._picture, visible=False)
        self.layout = column(self._of_paper, self._of_selectors, self._downloads)
        for name, text in _CAPTIONS.items():
            self.captions[name].show(text)
        self.start()

    def offer(self) -> Offer:
        charts = super().offer().charts
        if not self._of_selectors.visible:
            charts = {name: chart for name, chart in charts.items() if name == "published"}
        if self._study is None:
            return Offer(charts, {})
        return Offer(charts, {"Summary (CSV)": ("summary.csv", partial(to_csv, self._study.summary))})

    def show_study(self, study: Any, preset: str | None, is_final: bool = True) -> None:
        """Show a study of selectors or Jin's, beside the published figures if it is a preset's."""
        if not is_final and time.monotonic() < self._drawn_at + _SECONDS_BETWEEN_DRAWINGS:
            return
        self._drawn_at = time.monotonic()
        self._study = study
        self._of_selectors.visible = isinstance(study, Study)
        self._of_paper.visible = preset is not None
        if isinstance(study, Study):
            cells = study.plan.cells
            self._show_cell(*(self._cell if self._cell in cells else cells[0]))
        if preset is not None:
            self._show_published(preset)
        else:
            self._published.show(None)
        summary = button("Summary (CSV)", partial(self._save, "summary.csv", study.summary), "outlined")
        runs = button("Runs (CSV)", partial(self._save, "runs.csv", study.runs), "outlined")
        self._downloads.show(el("div.buttons", el("strong", "Download"), summary, runs))

    def _show_published(self, preset: str) -> None:
        beside = PRESETS[preset].beside(self._study)
        if isinstance(self._study, Study):
            labels = {method: study_method(method).label for method in self._study.plan.methods}
            styles = {labels[method]: style for method, style in distinct_styles(labels).items()}
            # The heading names the paper, and the table has no room to name it in every row.
            densities = {name: label.removesuffix(" (Heidenreich)") for name, label in DENSITY_LABELS.items()}
            beside = beside.replace(
                {"method": labels, "density": densities, "figure": _MEASURES, "measure": _MEASURES}
            )
        else:
            styles = distinct_styles(beside["method"].unique())
        shown = beside.rename(columns=lambda name: name.replace("_se", " s.e."))
        self._beside.show(el("h2", PRESETS[preset].label), frame_table("Published figures and ours", shown))
        self._picture.visible = "published" in beside
        self._published.show(published_chart(beside, styles) if self._picture.visible else None)

    def _show_cell(self, density: str, n: int) -> None:
        self._cell = (density, n)
        plan = self._study.plan
        cell = StudyCell(self._study, density, n)
        self._shown = cell
        has_h = bool(cell.with_h)
        self._choices_card.visible = self._more_on_h.visible = has_h
        self._charts["choices"].show(cell.choices() if has_h else None)
        self._charts["ise"].show(cell.errors())
        self._charts["against-best"].show(cell.against_best() if has_h else None)
        self._charts["spread"].show(cell.spread() if has_h else None)
        self._caption_charts(cell)
        self._summary.show(*_summary_table(cell.summary))

        chips = []
        for other in plan.densities:
            label = DENSITY_LABELS.get(other, other)
            chips.append(toggle(label, partial(self._pick_cell, other, n), other == density))
        for size in plan.sizes:
            chips.append(toggle(f"n = {size:,}", partial(self._pick_cell, density, size), size == n))
        winner = _winner(self._in_cell(self._study.summary))
        self._cells.show(el("div.buttons", el("strong", "Showing"), *chips, winner))

    def _caption_charts(self, cell: StudyCell) -> None:
        text = "Each dot is one sample's h; click to open it. MISE is the error averaged over samples."
        if self._study.plan.replications > MOST_DOTS:
            text += f" The first {MOST_DOTS} are drawn."
        self.captions["choices"].show(caption("Choices.", text))
        text = "How far each estimate is from the true density; left is better. A box holds the middle half."
        self.captions["ise"].show(caption("Errors.", text, button("Open the worst", self._open_worst)))
        self.captions["against-best"].show(_against_best(cell.with_h))

    def _open_dot(self, label: str, index: int) -> None:
        run = self._shown.run_at(label, index) if self._shown else None
        if run is not None:
            self._open(run)

    def _pick_cell(self, density: str, n: int) -> None:
        if (density, n) in self._study.plan.cells:
            self._show_cell(density, n)

    def _in_cell(self, frame: "pd.DataFrame") -> "pd.DataFrame":
        density, n = self._cell
        return frame[(frame["density"] == density) & (frame["n"] == n)]

    def _save(self, file_name: str, frame: "pd.DataFrame") -> None:
        self.session.worker.run(file_name, partial(to_csv, frame), partial(self.session.save, file_name))

    def _open_worst(self) -> None:
        runs = self._in_cell(self._study.runs).dropna(subset="ise")
        if len(runs):
            self._open(runs.nlargest(1, "ise").iloc[0])

    def _open(self, run: Any) -> None:
        """Show the sample of one row of the runs, smoothed as that row's method chose."""
        session, plan = self.session, self._study.plan
        method = study_method(run["method"])
        changes: dict[str, Any] = {
            "density": run["density"],
            "n": int(run["n"]),
            "seed": plan.seed,
            "replication": int(run["replication"]),
            "rounding": plan.rounding,
            "kernel": plan.kernel,
        }
        changes["picture"] = "plain" if method.has_width else "recommended"
        for name in ("lower", "upper", "scale", "find_bounds", "variable", "leave_out"):
            changes[name] = session.param[name].default
        if method.is_histogram:
            changes.update(tab="histogram", binwidth=float(run["h"]), shift=0.0)
        elif not method.has_width:
            changes.update(tab="explore", compare=False)
        else:
            options = dict(method.options)
            shown = {*session.methods, method.name}
            changes.update(
                tab="explore",
                h=float(run["h"]),
                methods=[name for name in SELECTORS if name in shown],
                c=options.get("c", session.param.c.default),
                cutoff=options.get("cutoff"),
            )
        session.apply(**changes)


def _winner(summary: "pd.DataFrame") -> Node:
    """Which method erred least, and which others are within two standard errors of it."""
    ranked = summary.dropna(subset=["mean_ise", "ise_se"]).sort_values("mean_ise")
    if len(ranked) < 2:
        return None
    best, others = ranked.iloc[0], ranked.iloc[1:]
    is_close = others["mean_ise"] - best["mean_ise"] < 2 * np.hypot(others["ise_se"], best["ise_se"])
    close = [study_method(text).label for text in others["method"][is_close]]
    words = " has the least mean error"
    if len(close) > _MOST_NAMED:
        words += f", but {len(close)} others are close"
    elif close:
        words += f", but {in_a_series(close)} {'is' if len(close) == 1 else 'are'} close"
    return el("span", el("strong", study_method(best["method"]).label), f"{words}.")


def _summary_table(summary: "pd.DataFrame") -> list[Node]:
    """The table, and what its columns mean."""
    has_width = [study_method(text).has_width for text in summary["method"]]
    columns = [name for name in _COLUMNS if any(has_width) or name not in _ABOUT_H]
    notes = [_ABOUT_ISE, _WITH_H] if any(has_width) else [_ABOUT_ISE]
    if not all(has_width):
        notes.append(_WITHOUT_H)
    readable = summary.assign(
        method=[study_method(text).label for text in summary["method"]],
        no_answer=["–" if np.isnan(share) else f"{share:.1%}" for share in summary["no_answer"]],
    )
    return [
        frame_table("Summary", readable[columns].rename(columns=_COLUMNS)),
        el("p.muted", " ".join(notes)),
    ]


def _against_best(runs: dict[str, "pd.DataFrame"]) -> Node:
    correlations = []
    for method, rows in runs.items():
        if rows["h"].nunique() > 2 and rows["best_h"].nunique() > 2:
            correlation = f"{rows['h'].corr(rows['best_h']):+.2f}".replace("-", "−")
            correlations.append(f"{study_method(method).label}: {correlation}")
    text = "A sample that needs a large h tends to be given a small one."
    each = "; ".join(correlations) or "each will follow"
    return caption("Chosen against best.", f"{text} Correlation for {each}.")
