"""A study's plots and tables, from which any replication's sample can be opened."""

import math
import time
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from kernelcore.for_app import PRESETS, SELECTORS, Study, join_with_and, study_method
from kernelcore.plotting.figures.study import MOST_DOTS, StudyCell, published_chart
from kernelcore.plotting.look import distinct_styles

from ..components import Content
from ..components.nodes import Node, button, caption, el, frame_table, toggle
from ..state.session import Session
from .data_options import DENSITY_LABELS
from .downloads import Exports, csv_file, download_buttons
from .layout import column, flow
from .part import Part

if TYPE_CHECKING:
    import pandas as pd

_MOST_NAMED = 3  # more runners-up than this are only counted
_CLOSE = 2  # standard errors of the difference: the usual rule of thumb for a 5% test
_WEAK_CORRELATION = 0.2  # a judgement: a weaker one cannot be seen in the plot, however sure it is
_SECONDS_BETWEEN_DRAWINGS = 4  # while a study runs, since drawing holds up every session
# Keyed by the names that Heidenreich, Schindler and Sperlich give them.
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
    "ISE is the integrated squared error of one estimate. The excess is its distance from the "
    "ISE at that sample's own best h."
)
_H_COLUMNS = ("optimal_h", "mean", "sd", "mse", "c1")
_WITH_H = "MSE compares h with the Best h column; the error in h compares it with each sample's own best."
_WITHOUT_H = "The recommended estimate has no single h. It can beat the best h, so its excess may be a gain."
_SPREAD = caption(
    "Spread against n.", "In theory, the slope is −1/10 for cross-validation and −1/2 at best for plug-ins."
)
_PUBLISHED = caption("Published against ours.", "Each dot is a published value. On the line, ours agrees.")


class StudyResults(Part):
    """It shows the study that it is given, and follows no setting."""

    tab = "simulate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._study: Any = None
        self._cell = ("", 0)  # the density and the n whose runs are drawn
        self._cell_results: StudyCell | None = None
        self._drawn_at = -math.inf
        self._charts = {
            name: self.rendered(name, 235) for name in ("choices", "ise", "against-best", "spread")
        }
        self._published = self.rendered("published", 300)
        for name in ("choices", "against-best"):
            self._charts[name].on_pick = self._open_dot
        self._cell_chips = Content()
        self._summary = Content()
        self._published_table = Content()
        self._downloads = Content()
        self._choices_card = self.card("choices")
        first_row = flow(self._choices_card, self.card("ise"))
        self._more_on_h = flow(self.card("against-best"), self.card("spread", caption=_SPREAD))
        self._selector_results = column(
            self._cell_chips, first_row, self._more_on_h, self._summary, visible=False
        )
        self._published_card = self.card("published", caption=_PUBLISHED, basis=300)
        self._paper_results = flow(
            column(self._published_table, basis=560), self._published_card, visible=False
        )
        self.layout = column(self._paper_results, self._selector_results, self._downloads)
        self.start()

    def exports(self) -> Exports:
        charts = super().exports().charts
        if not self._selector_results.visible:
            charts = {name: chart for name, chart in charts.items() if name == "published"}
        study = self._study
        return Exports(charts, {"Summary (CSV)": csv_file("summary", lambda: study.summary)} if study else {})

    def show_study(self, study: Any, preset: str | None, is_final: bool = True) -> None:
        """Show a study of selectors or of Jin's estimators. A preset also shows the published values."""
        if not is_final and time.monotonic() < self._drawn_at + _SECONDS_BETWEEN_DRAWINGS:
            return
        self._drawn_at = time.monotonic()
        self._study = study
        self._selector_results.visible = isinstance(study, Study)
        self._paper_results.visible = preset is not None
        if isinstance(study, Study):
            cells = study.plan.cells
            self._show_cell(*(self._cell if self._cell in cells else cells[0]))
        if preset is not None:
            self._show_published(preset)
        else:
            self._published.show(None)
        files = {
            "Summary (CSV)": csv_file("summary", lambda: study.summary),
            "Runs (CSV)": csv_file("runs", lambda: study.runs),
        }
        buttons = download_buttons(self.session, files)
        self._downloads.show(el("div.buttons", el("strong", "Download"), *buttons))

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
        self._published_table.show(
            el("h2", PRESETS[preset].label), frame_table("Published figures and ours", shown)
        )
        self._published_card.visible = "published" in beside
        self._published.show(published_chart(beside, styles) if self._published_card.visible else None)

    def _show_cell(self, density: str, n: int) -> None:
        self._cell = (density, n)
        plan = self._study.plan
        cell = self._cell_results = StudyCell(self._study, density, n)
        has_h = bool(cell.runs_with_h)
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
        self._cell_chips.show(el("div.buttons", el("strong", "Showing"), *chips, winner))

    def _caption_charts(self, cell: StudyCell) -> None:
        text = "Each dot is one sample's h; click to open it. MISE is the error averaged over samples."
        if self._study.plan.replications > MOST_DOTS:
            text += f" The first {MOST_DOTS} are drawn."
        self.captions["choices"].show(caption("Choices.", text))
        text = "How far each estimate is from the true density; left is better. A box holds the middle half."
        self.captions["ise"].show(caption("Errors.", text, button("Open the worst", self._open_worst)))
        self.captions["against-best"].show(_against_best_caption(cell.runs_with_h))

    def _open_dot(self, label: str, index: int) -> None:
        run = self._cell_results.run_at(label, index) if self._cell_results else None
        if run is not None:
            self._open(run)

    def _pick_cell(self, density: str, n: int) -> None:
        if (density, n) in self._study.plan.cells:
            self._show_cell(density, n)

    def _in_cell(self, frame: "pd.DataFrame") -> "pd.DataFrame":
        density, n = self._cell
        return frame[(frame["density"] == density) & (frame["n"] == n)]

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
        changes |= self.defaults("lower", "upper", "scale", "find_bounds", "variable", "leave_out")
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
    """Which method has the least mean ISE, and which others are within two standard errors of it."""
    ranked = summary.dropna(subset=["mean_ise", "ise_se"]).sort_values("mean_ise")
    if len(ranked) < 2:
        return None
    best, others = ranked.iloc[0], ranked.iloc[1:]
    is_close = others["mean_ise"] - best["mean_ise"] < _CLOSE * np.hypot(others["ise_se"], best["ise_se"])
    close = [study_method(text).label for text in others["method"][is_close]]
    words = " has the least mean error"
    if len(close) > _MOST_NAMED:
        words += f", but {len(close)} others are close"
    elif close:
        words += f", but {join_with_and(close)} {'is' if len(close) == 1 else 'are'} close"
    return el("span", el("strong", study_method(best["method"]).label), f"{words}.")


def _summary_table(summary: "pd.DataFrame") -> list[Node]:
    """The table, and what its columns mean."""
    has_width = [study_method(text).has_width for text in summary["method"]]
    columns = [name for name in _COLUMNS if any(has_width) or name not in _H_COLUMNS]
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


def _against_best_caption(runs: dict[str, "pd.DataFrame"]) -> Node:
    """It claims a tendency only for the methods whose correlation shows one."""
    correlations = []
    given: dict[str, list[str]] = {"small": [], "large": []}  # the methods, by what a large best h gets
    for method, all_rows in runs.items():
        rows, label = all_rows.dropna(subset=["h", "best_h"]), study_method(method).label
        if rows["h"].nunique() > 2 and rows["best_h"].nunique() > 2:
            correlation = rows["h"].corr(rows["best_h"])
            correlations.append(f"{label}: {correlation:+.2f}".replace(": -", ": −"))
            # With no link, a correlation has a standard error of about 1/√n.
            if abs(correlation) >= max(_WEAK_CORRELATION, _CLOSE / math.sqrt(len(rows))):
                given["small" if correlation < 0 else "large"].append(label)
    if not correlations:
        return caption("Chosen against best.", "Each dot is one sample.")
    tendencies = [
        f"a {size} one" if len(labels) == len(correlations) else f"a {size} one by {join_with_and(labels)}"
        for size, labels in given.items()
        if labels
    ]
    text = "These samples show no clear link between the h that is needed and the h that is chosen."
    if tendencies:
        text = f"A sample that needs a large h tends to be given {', and '.join(tendencies)}."
    return caption("Chosen against best.", text, f" Correlation for {'; '.join(correlations)}.")
