"""Name the tool that drew a plot, and get a verdict on the bandwidth or bin width that the tool used."""

from functools import partial
from typing import Any, NamedTuple

import param

from kernelcore.for_app import (
    DENSITY_TOOLS,
    GAUSSIAN,
    HISTOGRAM_TOOLS,
    Evidence,
    PlotCheck,
    Tool,
    check_bins,
    check_density,
    code_inputs,
    number,
    positive_number,
    tone_of,
)
from kernelcore.model.results import Results

from ..components import Content
from ..components.fields import Select, TextBox, chip
from ..components.nodes import Node, button, code_block, el, note_box, notice
from ..state.session import Session
from .layout import column, field_row
from .part import SAMPLE, Part
from .verdicts import banner


class _Plotter(NamedTuple):
    """A tool that draws either densities or histograms."""

    name: str
    tool: Tool
    is_histogram: bool


_PLOTTERS = {
    **{f"{name} density": _Plotter(name, tool, False) for name, tool in DENSITY_TOOLS.items()},
    **{f"{name} histogram": _Plotter(name, tool, True) for name, tool in HISTOGRAM_TOOLS.items()},
}
_BLANK = {"tool_argument": "", "tool_extra": ""}
# The notes on the sample itself are shown elsewhere on the page.
_TOOL_NOTES = (
    "tool-stops", "tool-unit", "weights-ignored", "counts-repeated", "numpy-version", "uneven-bins",
)  # fmt: skip
_CODE_NOTES = ("code-draws", "mass-drawn", "code-crops")


class CheckForm(Part):
    """Until the user edits the form, it shows only an example, which does not belong in the report."""

    tab = "diagnose"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        settings = session.param
        tools = Select.from_param(settings.tool, on_change=lambda tool: self._edit(tool=tool, **_BLANK))
        self._argument, self._extra = (
            TextBox.from_param(setting, on_change=partial(self._type, setting.name), basis=100)
            for setting in (settings.tool_argument, settings.tool_extra)
        )
        self._answer = Content()
        self.for_report: Node = None  # the verdict, once the user has described a plot
        heading = Content(el("h2", "Check my plot"))
        self.layout = column(heading, tools, field_row(self._argument, self._extra), self._answer)
        self.start()

    def _type(self, name: str, text: str) -> None:
        self._edit(**{name: text.strip()})

    def _edit(self, **changes: Any) -> None:
        self.session.apply(**changes, tool_in_report=True)

    @param.depends("session.tool")
    def _show_boxes(self) -> None:
        _, tool, is_histogram = _PLOTTERS[self.session.tool]
        extra = "or binwidth" if is_histogram else tool.adjust
        self._argument.widget.param.update(label=tool.argument, placeholder=str(tool.default))
        self._extra.widget.param.update(label=extra or "", visible=bool(extra))

    @param.depends(*SAMPLE, *(f"session.{name}" for name in ("tool", *_BLANK, "tool_in_report")))
    def _check(self) -> None:
        session = self.session
        plotter = _PLOTTERS[session.tool]
        self.for_report = None
        plain = self.session.dataset.plain
        # Other tools cannot draw circular or grouped data, so that refusal is not the user's error.
        tone = "info" if plain.circle or plain.class_edges is not None else "error"
        self.session.worker.run(
            "check",
            partial(_check_plot, self.results(), plotter, session.tool_argument, session.tool_extra),
            partial(self._show_answer, plotter),
            lambda reason: self._answer.show(notice(tone, reason)),
        )

    def _show_answer(self, plotter: _Plotter, check: PlotCheck) -> None:
        session, results = self.session, self.results()
        dataset = session.dataset
        is_untransformed = dataset.plain is dataset.sample
        sentence = check.sentence
        is_described = session.tool_argument or session.tool_extra
        subject = "Your plot" if is_described else f"The default of {plotter.tool.label}"
        show_it: Node = None
        if plotter.is_histogram:
            if is_untransformed:
                show_it = button("Show these bins", session.setter(binwidth=check.used, tab="histogram"))
                sentence = f"{subject}: {sentence}"
            else:
                sentence = f"For bins in the data's own units, with no bounds: {sentence}"
        elif is_untransformed and results.kernel is GAUSSIAN:
            show_it = button("Show this h", session.setter(h=check.used))
            sentence = f"{subject}: {sentence}"
        else:
            sentence = _verdict_without_best_h(check, results.of_sample.as_read, subject)
        inputs = code_inputs(dataset.plain)
        if dataset.left_out:
            inputs += ", without the values that you left out"
        verdict = el("div.check", banner(sentence, tone=tone_of(check.verdict, check.one_bandwidth_fits)))
        notes = [note_box(note) for note in check.notes if note.code in _TOOL_NOTES]
        if session.tool_in_report:
            self.for_report = el("div", el("p", self._description(plotter)), verdict, *notes)
        include = chip(session.param.tool_in_report)
        on_code = [f" {note.message}" for note in check.notes if note.code in _CODE_NOTES]
        about_code = el("p.muted", f"{inputs}, this code draws it as we recommend.", *on_code)
        code = code_block(check.code, "the code for your tool")
        self._answer.show(verdict, el("div.buttons", show_it, include), *notes, about_code, code)

    def _description(self, plotter: _Plotter) -> str:
        given = {
            self._argument.widget.label: self.session.tool_argument,
            self._extra.widget.label.removeprefix("or "): self.session.tool_extra,
        }
        settings = " and ".join(f"{name} = {text}" for name, text in given.items() if text)
        return f"Drawn with {plotter.tool.label}, with {settings or 'its defaults'}."


def _verdict_without_best_h(check: PlotCheck, as_read: Evidence, subject: str) -> str:
    """The verdict with no best h, since the page's own is for another scale, bounds or kernel."""
    unit = as_read.sample.axis.time_unit or "in the data's own units"
    opening = f"{subject} is a plain Gaussian curve with h = {number(check.used)} {unit}."
    misfit = as_read.misfit
    if misfit is None:
        return f"{opening} For such a curve, that is {check.verdict}."
    if misfit.is_discrete:
        return f"{opening} No such curve suits these data, whatever its h. {misfit.remedy}"
    if check.verdict == "reasonable":
        overall = (
            "Overall it is neither undersmoothed nor oversmoothed, but no such curve suits all the data."
        )
    else:
        overall = f"Overall it is {check.verdict}, though no such curve suits all the data."
    return f"{opening} {overall} {misfit.regions_sentence(check.used)}"


def _check_plot(results: Results, plotter: _Plotter, argument: str, extra: str) -> PlotCheck:
    dataset = results.dataset
    if plotter.is_histogram:
        return check_bins(dataset.plain, plotter.name, argument, extra or None)
    adjust = positive_number(extra or 1, "The adjustment")
    return check_density(results.of_sample.as_read, plotter.name, argument, adjust, dataset.sample)
