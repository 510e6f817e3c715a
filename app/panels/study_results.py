"""A study's plots and tables, and the way from one of its replications to the sample itself."""

from typing import TYPE_CHECKING, Any

import numpy as np

from kernelcore.selectors import SELECTORS
from kernelcore.simulation import PRESETS, Study, study_method
from kernelcore.tables.export import to_csv

from ..components.nodes import Node, button, caption, el, frame_table, toggle
from ..plots.look import distinct_styles
from ..plots.study import MOST_DOTS, AgainstBestPlot, ChoicesPlot, IsePlot, PublishedPlot, Runs, SpreadPlot
from ..state.session import Session
from .data_options import DENSITY_LABELS
from .layout import Part, column, flow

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
_CAPTIONS = {
    "ise": caption("Errors.", "How far each estimate is from the true density. Further left is better."),
    "spread": caption(
        "Spread against n.",
        "In theory cross-validation settles with slope −1/10, and the best plug-in rules with −1/2.",
    ),
    "published": caption(
        "Published against ours.", "Each dot is one printed figure. On the line, the two agree."
    ),
}


class StudyResults(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        look = session.look
        self._study: Any = None
        self._cell: tuple[str, int] = ("", 0)
        self._choices, self._errors = ChoicesPlot(look, self._open), IsePlot(look, self._open)
        self._against, self._spread = AgainstBestPlot(look, self._open), SpreadPlot(look)
        self._published = PublishedPlot(look)
        self._cells, self._summary, self._beside, self._downloads = (self.content() for _ in range(4))
        self._of_selectors = column(
            self._cells,
            flow(self.card(self._choices), self.card(self._errors)),
            flow(self.card(self._against), self.card(self._spread)),
            self._summary,
            visible=False,
        )
        self._picture = self.card(self._published, basis=300)
        self._of_paper = flow(column(self._beside, basis=560), self._picture, visible=False)
        self.layout = column(self._of_paper, self._of_selectors, self._downloads)
        for name, text in _CAPTIONS.items():
            self.captions[name].show(text)
        self.start()

    def update(self, changed: set[str]) -> None:
        """A study's results follow no setting."""

    def act(self, verb: str, subject: str) -> None:
        if self._study is None:
            return
        if verb == "save" and subject in ("runs", "summary"):
            frame = getattr(self._study, subject)
            self.session.worker.run(
                subject, lambda: to_csv(frame), lambda text: self.session.save(f"{subject}.csv", text)
            )
        elif verb == "worst" and len(runs := self._in_cell(self._study.runs).dropna(subset="ise")):
            self._open(runs.nlargest(1, "ise").iloc[0])
        elif verb in ("density", "n"):
            cell = (subject, self._cell[1]) if verb == "density" else (self._cell[0], int(subject))
            self._cell = cell if cell in self._study.plan.cells else self._cell
            self._show_cell(self._study)

    def show(self, study: Any, preset: str | None) -> None:
        self._study = study
        self._of_selectors.visible, self._of_paper.visible = isinstance(study, Study), preset is not None
        if isinstance(study, Study):
            self._cell = self._cell if self._cell in study.plan.cells else study.plan.cells[0]
            self._show_cell(study)
        if preset:
            beside = PRESETS[preset].beside(study)
            methods = study.plan.methods if isinstance(study, Study) else ()
            labels = {method: study_method(method).label for method in methods}
            styles = distinct_styles(methods or beside["method"].unique())
            beside = beside.replace({"method": labels, "density": DENSITY_LABELS} if methods else {})
            shown = beside.rename(columns=lambda name: name.replace("_se", " s.e."))
            self._beside.show(
                el("h2", PRESETS[preset].label), frame_table("Published figures and ours", shown)
            )
            self._picture.visible = "published" in beside
            if self._picture.visible:
                self._published.show_table(
                    beside, {labels.get(name, name): style for name, style in styles.items()}
                )
        files = (button(f"{name.title()} (CSV)", f"save:{name}", "outlined") for name in ("summary", "runs"))
        self._downloads.show(el("div.buttons", el("strong", "Download"), *files))

    def _in_cell(self, frame: "pd.DataFrame") -> "pd.DataFrame":
        return frame[(frame["density"] == self._cell[0]) & (frame["n"] == self._cell[1])]

    def _show_cell(self, study: Study) -> None:
        plan, (density, n) = study.plan, self._cell
        answered = self._in_cell(study.runs).dropna(subset="h")
        runs = {method: answered[answered["method"] == method] for method in plan.methods}
        summary = study.summary[study.summary["density"] == density]
        self._choices.show_runs(runs, self._in_cell(summary)["optimal_h"].tolist())
        self._errors.show_runs(runs)
        self._against.show_runs(runs)
        self._spread.show_summary(summary)
        densities = (toggle(DENSITY_LABELS.get(d, d), f"density:{d}", d == density) for d in plan.densities)
        sizes = (toggle(f"n = {size:,}", f"n:{size}", size == n) for size in plan.sizes)
        self._cells.show(el("div.buttons", el("strong", "Showing"), *densities, *sizes))
        first = f" The first {MOST_DOTS} are drawn." if plan.replications > MOST_DOTS else ""
        worst = button("Open the worst", "worst")
        self.captions["choices"].show(
            caption("Choices.", "Each dot is one sample's h. Click one to open that sample.", first, worst)
        )
        self.captions["against-best"].show(_against_best(runs))
        table = summary.assign(
            method=[study_method(text).label for text in summary["method"]],
            no_answer=["–" if np.isnan(share) else f"{share:.1%}" for share in summary["no_answer"]],
        )
        self._summary.show(
            frame_table("Summary", table[list(_COLUMNS)].rename(columns=_COLUMNS)), el("p.muted", _MEASURES)
        )

    def _open(self, run: Any) -> None:
        plan, method, h = self._study.plan, study_method(run["method"]), float(run["h"])
        view: dict[str, Any]
        sample: dict[str, Any] = {
            "density": run["density"],
            "n": int(run["n"]),
            "seed": plan.seed,
            "replication": int(run["replication"]),
        }
        sample |= {"rounding": plan.rounding, "lower": None, "upper": None, "log": False, "leave_out": ()}
        if method.is_histogram:
            view = {"tab": "histogram", "binwidth": h, "shift": 0.0}
        else:
            options, shown = dict(method.options), {*self.explorer.methods, method.name}
            view = {"tab": "explore", "h": h, "methods": [name for name in SELECTORS if name in shown]}
            view |= {"c": options.get("c", 3.0), "cutoff": options.get("cutoff")}
        self.session.apply(**sample | view, kernel=plan.kernel)


def _against_best(runs: Runs) -> Node:
    correlations = (
        f"{study_method(method).label}: {rows['h'].corr(rows['best_h']):+.2f}".replace(" -", " −")
        for method, rows in runs.items()
        if min(rows["h"].nunique(), rows["best_h"].nunique()) > 2
    )
    text = "A sample that needs a large h tends to be given a small one."
    return caption(
        "Chosen against best.", text, f" Correlation for {'; '.join(correlations) or 'each will follow'}."
    )
