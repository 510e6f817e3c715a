"""Name the tool that drew a plot, and get the verdict on the width that it really used."""

from typing import Any

from kernelcore._engine.inputs import positive_number
from kernelcore._engine.kernels import GAUSSIAN
from kernelcore.diagnosis import Evidence, PlotCheck
from kernelcore.diagnosis.other_tools.check import check_bins, check_density
from kernelcore.diagnosis.other_tools.tools import DENSITY_TOOLS, HISTOGRAM_TOOLS
from kernelcore.model import Explorer

from ..components.fields import Form
from ..components.nodes import button, code_block, el, notice
from ..state.session import Session
from .layout import Part, column, flow
from .selector_tables import verdict_box

_TOOLS = {f"density:{name}": tool for name, tool in DENSITY_TOOLS.items()} | {
    f"histogram:{name}": tool for name, tool in HISTOGRAM_TOOLS.items()
}
_LABELS = {key: tool.label + " histogram" * ("Matplotlib" in tool.label) for key, tool in _TOOLS.items()}


class CheckForm(Part):
    tab = "diagnose"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._form = form = Form()
        self._given = {"tool": "density:seaborn", "setting": "", "extra": ""}
        self._tool = form.select("Drawn with", lambda key: self._give(tool=key, setting="", extra=""))
        self._setting = form.text("setting", lambda text: self._give(setting=text), basis=100)
        self._extra = form.text("adjust", lambda text: self._give(extra=text), basis=100)
        heading, self._answer = self.content(), self.content()
        heading.show(el("h2", "Check my plot"))
        self.layout = column(heading, self._tool, flow(self._setting, self._extra, gap="0 8px"), self._answer)
        self.start()

    def update(self, changed: set[str]) -> None:
        if "data" in changed:
            self._give()

    def _give(self, **changes: Any) -> None:
        self._given = given = self._given | changes
        tool, is_density = _TOOLS[given["tool"]], given["tool"].startswith("density")
        extra = tool.adjust if is_density else "or binwidth"
        self._form.show(self._tool, given["tool"], _LABELS)
        self._form.show(self._setting, given["setting"], label=tool.argument, placeholder=str(tool.default))
        self._form.show(self._extra, given["extra"], label=extra or "", visible=bool(extra))
        explorer = self.explorer._copy()
        self.session.worker.run(
            "check",
            lambda: _checked(explorer, **given),
            lambda check: self._show(check, is_density),
            lambda reason: self._answer.show(notice("error", reason)),
        )

    def _show(self, check: PlotCheck, is_density: bool) -> None:
        dataset = self.session.dataset
        own = (
            notice("doubt", note.message)
            for note in check.notes
            if note.code in ("weights-ignored", "uneven-bins", "mass-drawn")
        )
        as_read = "This is about the values as read, with no bounds or log scale. " * (
            dataset.plain is not dataset.sample
        )
        see = (
            button("Show this h", f"set:h={check.used!r}")
            if is_density
            else button("Show these bins", f"bins:{check.used!r}")
        )
        comparable = not as_read and (not is_density or self.explorer.kernel == "gaussian")
        self._answer.show(
            el("div.check", verdict_box(check.verdict, check.sentence)),
            see if comparable else None,
            *own,
            el("p.muted", as_read, "With your values in x, this line draws the recommended one:"),
            code_block(check.code, "the line for your tool"),
        )

    def act(self, verb: str, subject: str) -> None:
        if verb == "bins":
            self.session.apply_text("binwidth", subject)
            self.session.apply(tab="histogram")
        else:
            super().act(verb, subject)


def _checked(explorer: Explorer, tool: str, setting: str, extra: str) -> PlotCheck:
    kind, _, name = tool.partition(":")
    plain = explorer._dataset().plain
    if kind == "histogram":
        return check_bins(
            plain, name, setting, positive_number(extra, "The bin width") if extra.strip() else None
        )
    same = plain is explorer._sample and explorer._kernel is GAUSSIAN
    adjust = positive_number(extra.strip() or 1, "The adjustment")
    return check_density(explorer._evidence() if same else Evidence(plain), name, setting, adjust)
