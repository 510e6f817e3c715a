"""Name the tool that drew a plot, and get the verdict on the width that it really used."""

from functools import partial
from typing import NamedTuple

import panel_material_ui as pmui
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
from ..components.fields import Select, TextBox, sized
from ..components.nodes import Node, button, code_block, el, note_box, notice, toggle
from ..state.session import Session
from .layout import column, flow
from .part import SAMPLE, Part
from .verdicts import verdict_box


class _Drawer(NamedTuple):
    """A tool that draws either densities or histograms."""

    name: str
    tool: Tool
    is_histogram: bool


_DRAWERS = {
    **{f"{name} density": _Drawer(name, tool, False) for name, tool in DENSITY_TOOLS.items()},
    **{f"{name} histogram": _Drawer(name, tool, True) for name, tool in HISTOGRAM_TOOLS.items()},
}
# Every other tool's own label already says what it draws.
_LONGER_LABELS = {"matplotlib histogram": "Matplotlib or NumPy histogram"}
# The notes on the sample itself are shown elsewhere on the page.
_ON_THE_TOOL = (
    "tool-stops",
    "tool-unit",
    "weights-ignored",
    "counts-repeated",
    "numpy-version",
    "uneven-bins",
)
_ON_THE_CODE = ("code-draws", "mass-drawn", "code-crops")


class CheckForm(Part):
    """What is typed here is no part of a link, so it is kept in Parameters of the form's own."""

    tab = "diagnose"
    drawn_with = param.Selector(
        default="seaborn density",
        objects={_LONGER_LABELS.get(key, drawer.tool.label): key for key, drawer in _DRAWERS.items()},
    )
    argument = param.String("")  # what the tool was given for its bandwidth or its bins
    extra = param.String("")  # a density's adjustment, or a histogram's bin width
    reported = param.Boolean(False)  # whether the verdict goes in the report

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        tools = pmui.Select.from_param(self.param.drawn_with, **sized(), **Select.compact)
        self._argument = pmui.TextInput.from_param(self.param.argument, **sized(100), **TextBox.compact)
        self._extra = pmui.TextInput.from_param(self.param.extra, **sized(100), **TextBox.compact)
        self._answer = Content()
        self.for_report: Node = None  # the verdict, once the user has described a plot
        heading = Content(el("h2", "Check my plot"))
        self.layout = column(heading, tools, flow(self._argument, self._extra, gap="0 8px"), self._answer)
        # Whoever describes a plot has one. Until then the form shows only an example.
        self.param.watch(
            lambda *events: self.param.update(reported=True), ["drawn_with", "argument", "extra"]
        )
        self.start()

    @param.depends("drawn_with")
    def _show_boxes(self) -> None:
        _, tool, is_histogram = _DRAWERS[self.drawn_with]
        extra = "or binwidth" if is_histogram else tool.adjust
        self._argument.param.update(label=tool.argument, placeholder=str(tool.default))
        self._extra.param.update(label=extra or "", visible=bool(extra))
        self.param.update(argument="", extra="")

    @param.depends(*SAMPLE, "drawn_with", "argument", "extra", "reported")
    def _check(self) -> None:
        drawer = _DRAWERS[self.drawn_with]
        self.for_report = None
        plain = self.session.dataset.plain
        # No other tool draws these, which is no fault of what was typed.
        tone = "info" if plain.circle or plain.class_edges is not None else "error"
        self.session.worker.run(
            "check",
            partial(_checked, self.results(), drawer, self.argument, self.extra.strip()),
            partial(self._show_answer, drawer),
            lambda reason: self._answer.show(notice(tone, reason)),
        )

    def _show_answer(self, drawer: _Drawer, check: PlotCheck) -> None:
        session, results = self.session, self.results()
        dataset = session.dataset
        as_read = dataset.plain is dataset.sample
        sentence = check.sentence
        show_it: Node = None
        if drawer.is_histogram:
            if as_read:
                show_it = button("Show these bins", session.setter(binwidth=check.used, tab="histogram"))
            else:
                sentence = f"For bins in the data's own units, with no bounds: {sentence}"
        elif as_read and results.kernel is GAUSSIAN:
            show_it = button("Show this h", session.setter(h=check.used))
        else:
            is_described = self.argument.strip() or self.extra.strip()
            subject = "Your plot" if is_described else f"The default of {drawer.tool.label}"
            sentence = _without_best_h(check, results.of_sample.as_read, subject)
        inputs = code_inputs(dataset.plain)
        if dataset.left_out:
            inputs += ", less those that you left out"
        verdict = el("div.check", verdict_box(tone_of(check.verdict, check.one_bandwidth_fits), sentence))
        notes = [note_box(note) for note in check.notes if note.code in _ON_THE_TOOL]
        if self.reported:
            self.for_report = el("div", el("p", self._described(drawer)), verdict, *notes)
        include = toggle("Include in the report", self.flipper("reported"), self.reported)
        self._answer.show(
            verdict,
            el("div.buttons", show_it, include),
            *notes,
            el(
                "p.muted",
                f"{inputs}, this code draws the plot well.",
                *(f" {note.message}" for note in check.notes if note.code in _ON_THE_CODE),
            ),
            code_block(check.code, "the code for your tool"),
        )

    def _described(self, drawer: _Drawer) -> str:
        given = {
            self._argument.label: self.argument.strip(),
            self._extra.label.removeprefix("or "): self.extra.strip(),
        }
        settings = " and ".join(f"{name} = {text}" for name, text in given.items() if text)
        return f"Drawn with {drawer.tool.label}, with {settings or 'its defaults'}."


def _without_best_h(check: PlotCheck, as_read: Evidence, subject: str) -> str:
    """The verdict alone, where the page gives a best h for another scale, bounds or kernel."""
    unit = as_read.sample.axis.time_unit or "in the data's own units"
    opening = f"{subject} is a plain Gaussian curve with h = {number(check.used)} {unit}."
    misfit = as_read.misfit
    if misfit is None:
        return f"{opening} For such a curve, that is {check.verdict}."
    faults = misfit.remedy if misfit.is_discrete else misfit.faults(check.used)
    return f"{opening} No such curve suits these data, whatever its h. {faults}"


def _checked(results: Results, drawer: _Drawer, argument: str, extra: str) -> PlotCheck:
    dataset = results.dataset
    if drawer.is_histogram:
        return check_bins(dataset.plain, drawer.name, argument, extra or None)
    adjust = positive_number(extra or 1, "The adjustment")
    return check_density(results.of_sample.as_read, drawer.name, argument, adjust, dataset.sample)
