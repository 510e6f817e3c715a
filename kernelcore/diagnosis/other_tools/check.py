"""Check a plot that another tool drew."""

import math
from dataclasses import dataclass, field
from typing import Any

from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._engine.inputs import one_of, positive_number
from ..._engine.prepared import PreparedSample
from ...estimates.histograms import default_origin, drawable_width
from ...estimates.histograms.api import uneven_bins
from ...sample import prepare
from .. import wording
from ..verdict import FEW_VALUES, Evidence, Verdict, verdict_on
from .tools import DENSITY_TOOLS, HISTOGRAM_TOOLS, Tool

# Within these multiples of the best width, a histogram's asymptotic error is at most 1.6 times its least.
REASONABLE_WIDTH = (0.43, 1.94)
_ALIASES = {"sklearn": "scikit-learn", "numpy": "matplotlib", "ggplot": "ggplot2"}


@dataclass(frozen=True)
class PlotCheck:
    """The bandwidth or bin width that a tool ``used``, and ``code`` that draws the recommended one."""

    tool: str
    used: float
    verdict: Verdict
    recommended: float
    sentence: str = field(repr=False)
    code: str = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.sentence


def check_plot(x: Any, tool: str, setting: Any = None, *, adjust: float = 1.0) -> PlotCheck:
    """Judge a Gaussian density plot by the tool that drew it.

    ``tool`` is "scipy", "seaborn", "pandas", "r", "ggplot2", "statsmodels" or "scikit-learn".
    ``setting`` is what was passed as its ``bw_method``, ``bw`` or ``bandwidth``, if anything, and
    ``adjust`` its ``bw_adjust`` or ``adjust``.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> check = check_plot(load_example("old_faithful_107"), "seaborn")
    >>> round(check.used, 3), check.verdict
    (0.409, 'oversmoothed')
    """
    check = check_density(Evidence(prepare(x)), tool, setting, adjust)
    warn_of(check.notes)
    return check


def check_density(evidence: Evidence, name: str, setting: Any, adjust: float) -> PlotCheck:
    sample, tool = evidence.sample, _tool_named(name, DENSITY_TOOLS)
    used, notes = _width_used(sample, tool, setting)
    diagnosis = evidence.judge(used * positive_number(adjust, "The adjustment"))
    h = evidence.recommended
    widths = {"width": f"{h:.6g}", "factor": f"{h / sample.std:.6g}"}
    code = tool.code.format(**widths, weights=_weights(sample, tool), grid=_grid(sample, tool, h))
    if evidence.smooth_part is not sample:
        message = f"{tool.label} will draw the point mass as a tall bump; leave those values out of x."
        notes += (Note("mass-drawn", message),)
    return PlotCheck(
        name, diagnosis.bandwidth, diagnosis.verdict, h, diagnosis.sentence, code, notes + diagnosis.notes
    )


def check_histogram(x: Any, tool: str, setting: Any = None, *, binwidth: float | None = None) -> PlotCheck:
    """Judge a histogram by the tool that drew it, and its ``bins`` or ``breaks``, or its ``binwidth``.

    ``tool`` is "matplotlib", "numpy", "seaborn", "pandas", "r" or "ggplot2".
    """
    check = check_bins(prepare(x), tool, setting, binwidth)
    warn_of(check.notes)
    return check


def check_bins(sample: PreparedSample, name: str, setting: Any, binwidth: float | None) -> PlotCheck:
    tool = _tool_named(name, HISTOGRAM_TOOLS)
    used, notes = _width_used(sample, tool, setting)
    if binwidth is not None:
        used, notes = positive_number(binwidth, "The bin width"), ()
    best, _ = drawable_width(sample, "wand")
    if not 1e-300 < used / best < 1e300:
        raise DataError(f"The bin width {used:.3g} is out of all proportion to the data's spread.")
    verdict, sentence = judge_width(used, best, sample)
    start = default_origin(sample)
    code = tool.code.format(
        width=f"{best:.12g}",
        start=f"{start:.15g}",
        edges=math.floor((sample.shape.bulk[1] - start) / best + 1e-9) + 2,
        weights=_weights(sample, tool),
    )
    return PlotCheck(
        name, used, verdict, best, sentence, code, notes + uneven_bins(sample, used) + sample.notes
    )


def judge_width(width: float, best: float, sample: PreparedSample) -> tuple[Verdict, str]:
    verdict = verdict_on(width / best, *REASONABLE_WIDTH)
    unsure = sample.effective_n < FEW_VALUES
    return verdict, wording.judged("A bin width of", width, verdict, best, unsure)


def _tool_named(name: str, tools: dict[str, Tool]) -> Tool:
    """The tool with this name or alias, in any case."""
    if isinstance(name, str):
        key = _ALIASES.get(name.lower(), name.lower())
        if key in tools:
            return tools[key]
    return tools[one_of(name, tools, "tool")]


def _weights(sample: PreparedSample, tool: Tool) -> str:
    return "" if sample.support.squares is None else tool.weights


def _grid(sample: PreparedSample, tool: Tool, h: float) -> str:
    """Arguments that draw the bulk of the data finely, if a few hundred points across the range would not."""
    if sample.support.span < 100 * h:
        return ""
    low, high = sample.shape.bulk[0] - 3 * h, sample.shape.bulk[1] + 3 * h
    size = min(max(math.ceil(4 * (high - low) / h), 512), 20_000)
    digits = 6 + max(math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))), 0)
    places = {"low": low, "high": high, "step": (high - low) / size}
    return tool.grid.format(size=size, **{key: f"{value:.{digits}g}" for key, value in places.items()})


def _width_used(sample: PreparedSample, tool: Tool, setting: Any) -> tuple[float, tuple[Note, ...]]:
    text = "" if setting is None else str(setting).removeprefix(tool.argument).strip("=\"' ").lower()
    text = text or str(tool.default)
    if text not in tool.rules:
        named = f"one of {', '.join(tool.rules)}, or " if tool.rules else ""
        try:
            return tool.number(sample, positive_number(text, "")), ()
        except DataError:
            raise DataError(f"For {tool.label}, {tool.argument} is {named}a positive number.") from None
    notes: tuple[Note, ...] = ()
    if sample.support.squares is not None and not tool.rules_use_weights:
        message = f"{tool.label} ignores weights in its rules; this figure counts each distinct value once."
        sample, notes = prepare(sample.support.points), (Note("weights-ignored", message, doubt=True),)
    width = tool.rules[text](sample)
    if not width > 0:
        raise DataError(
            f"On this sample {tool.label} gets a width of 0 from {text!r}, and stops with an error."
        )
    return width, notes
