"""A study's plots and tables, and the way from one of its replications to the sample itself."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from kernelcore.selectors import SELECTORS
from kernelcore.simulation import PRESETS, Study, study_method
from kernelcore.tables.export import to_csv

from ..components import Content
from ..components.nodes import Node, button, caption, el, frame_table, toggle
from ..plots.look import distinct_styles
from ..plots.study import MOST_DOTS, AgainstBestPlot, ChoicesPlot, IsePlot, PublishedPlot, Runs, SpreadPlot
from ..state.session import Session
from .data_options import DENSITY_LABELS
from .layout import column, flow
from .part import Part

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "n": "n", "method": "Method", "optimal_h": "Best h", "mean": "Mean h", "sd": "SD", "mse": "MSE",
    "mean_ise": "Mean ISE", "ise_se": "± s.e.", "c1": "c₁", "c2": "c₂", "c3": "c₃", "c4": "c₄", "c5": "c₅",
    "no_answer": "No answer",
}  # fmt: skip
_MEASURES = (
    "MSE is that of h about the best h. Against each sample's ISE-optimal h: c₁ is the mean error in h; "
    "c₂ and c₃ are the ISE's mean and SD; c₄ and c₅ are its mean squared and mean absolute excess."
)
_ABOUT_H = ("optimal_h", "mean", "sd", "mse", "c1")
_WITHOUT_H = (
    "The recommended estimate has no single h. Its c₄ and c₅ are the mean squared and mean absolute gap "
    "from the ISE of each sample's best h. It can beat that h, so a large gap may be a gain."
)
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
        self._choices = ChoicesPlot(self.look, self._open)
        self._errors = IsePlot(self.look, self._open)
        self._against = AgainstBestPlot(self.look, self._open)
        self._spread = SpreadPlot(self.look)
        self._published = PublishedPlot(self.look)
        self._cells = Content()
        self._summary = Content()
        self._beside = Content()
        self._downloads = Content()
        self._choices_card = self.card(self._choices)
        errors_card = self.card(self._errors)
        self._more_on_h = flow(self.card(self._against), self.card(self._spread))
        self._of_selectors = column(
            self._cells,
            flow(self._choices_card, errors_card),
            self._more_on_h,
            self._summary,
            visible=False,
        )
        self._picture = self.card(self._published, basis=300)
        self._of_paper = flow(column(self._beside, basis=560), self._picture, visible=False)
        self.layout = column(self._of_paper, self._of_selectors, self._downloads)
        for name, text in _CAPTIONS.items():
            self.captions[name].show(text)
        self.start()

    def show_study(self, study: Any, preset: str | None) -> None:
        """Show a study of selectors or Jin's, beside the published figures if it is a preset's."""
        self._study = study
        self._of_selectors.visible = isinstance(study, Study)
        self._of_paper.visible = preset is not None
        if isinstance(study, Study):
            cells = study.plan.cells
            self._show_cell(*(self._cell if self._cell in cells else cells[0]))
        if preset is not None:
            self._show_published(preset)
        summary = button("Summary (CSV)", partial(self._save, "summary.csv", study.summary), "outlined")
        runs = button("Runs (CSV)", partial(self._save, "runs.csv", study.runs), "outlined")
        self._downloads.show(el("div.buttons", el("strong", "Download"), summary, runs))

    def _show_published(self, preset: str) -> None:
        beside = PRESETS[preset].beside(self._study)
        if isinstance(self._study, Study):
            labels = {method: study_method(method).label for method in self._study.plan.methods}
            styles = {labels[method]: style for method, style in distinct_styles(labels).items()}
            beside = beside.replace({"method": labels, "density": DENSITY_LABELS})
        else:
            styles = distinct_styles(beside["method"].unique())
        shown = beside.rename(columns=lambda name: name.replace("_se", " s.e."))
        self._beside.show(el("h2", PRESETS[preset].label), frame_table("Published figures and ours", shown))
        self._picture.visible = "published" in beside
        if self._picture.visible:
            self._published.show_table(beside, styles)

    def _show_cell(self, density: str, n: int) -> None:
        self._cell = (density, n)
        study, plan = self._study, self._study.plan
        answered = self._in_cell(study.runs).dropna(subset="ise")
        runs = {method: answered[answered["method"] == method] for method in plan.methods}
        with_h = {method: rows for method, rows in runs.items() if study_method(method).has_width}
        summary = study.summary[study.summary["density"] == density]
        self._choices_card.visible = self._more_on_h.visible = bool(with_h)
        if with_h:
            self._show_widths(with_h, summary[summary["method"].isin(list(with_h))])
        # Those with an h come first, so that each has the same colour and shape in every plot.
        self._errors.show_runs(with_h | runs)
        self._caption_errors(is_alone=not with_h)
        self._summary.show(*_summary_table(summary))

        chips = []
        for other in plan.densities:
            label = DENSITY_LABELS.get(other, other)
            chips.append(toggle(label, partial(self._pick_cell, other, n), other == density))
        for size in plan.sizes:
            chips.append(toggle(f"n = {size:,}", partial(self._pick_cell, density, size), size == n))
        self._cells.show(el("div.buttons", el("strong", "Showing"), *chips))

    def _show_widths(self, runs: Runs, summary: "pd.DataFrame") -> None:
        self._choices.show_runs(runs, self._in_cell(summary)["optimal_h"].tolist())
        self._against.show_runs(runs)
        self._spread.show_summary(summary)
        self.captions["choices"].show(self._inviting_a_click("Choices.", "Each dot is one sample's h."))
        self.captions["against-best"].show(_against_best(runs))

    def _caption_errors(self, is_alone: bool) -> None:
        text = "How far each estimate is from the true density. Further left is better."
        self.captions["ise"].show((self._inviting_a_click if is_alone else caption)("Errors.", text))

    def _inviting_a_click(self, title: str, text: str) -> Node:
        """The caption of the first plot of dots."""
        text += " Click a dot to open its sample."
        if self._study.plan.replications > MOST_DOTS:
            text += f" The first {MOST_DOTS} are drawn."
        return caption(title, text, button("Open the worst", self._open_worst))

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


def _summary_table(summary: "pd.DataFrame") -> list[Node]:
    """The table, and what its columns mean."""
    has_width = [study_method(text).has_width for text in summary["method"]]
    columns = [name for name in _COLUMNS if any(has_width) or name not in _ABOUT_H]
    notes = [_MEASURES if any(has_width) else "c₂ and c₃ are the ISE's mean and SD."]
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


def _against_best(runs: Runs) -> Node:
    correlations = []
    for method, rows in runs.items():
        if rows["h"].nunique() > 2 and rows["best_h"].nunique() > 2:
            correlation = f"{rows['h'].corr(rows['best_h']):+.2f}".replace("-", "−")
            correlations.append(f"{study_method(method).label}: {correlation}")
    text = "A sample that needs a large h tends to be given a small one."
    listed = "; ".join(correlations) or "each will follow"
    return caption("Chosen against best.", f"{text} Correlation for {listed}.")
