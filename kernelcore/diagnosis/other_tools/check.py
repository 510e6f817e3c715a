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

# At r times the best width the asymptotic error is (2/r + r²)/3 times its least: about 1.6 at these two.
REASONABLE_WIDTH = (0.43, 1.94)
_ALIASES = {"sklearn": "scikit-learn", "numpy": "matplotlib", "ggplot": "ggplot2"}


@dataclass(frozen=True)
class PlotCheck:
    """The verdict on a plot that another tool drew. ``str()`` gives it in words.

    Attributes
    ----------
    tool : str
        The tool's name, as it was given.
    used : float
        The bandwidth, as a standard deviation, or the bin width that the tool really used.
    verdict : {"undersmoothed", "reasonable", "oversmoothed"}
        The verdict on that width.
    recommended : float
        The bandwidth from "auto", or the bin width from Wand's rule.
    sentence : str
        The verdict in words.
    code : str
        A line that draws the recommended plot in that tool, from values in ``x`` and any weights in ``w``.
    notes : tuple of Note
        Remarks on the sample, and on what the tool does with it.
    one_bandwidth_fits : bool
        As in `Diagnosis`. It is always true for a histogram.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.check_plot(kc.load_example("old_faithful_107"), "r").code
    'plot(density(x, bw = 0.188...))'
    """

    tool: str
    used: float
    verdict: Verdict
    recommended: float
    sentence: str = field(repr=False)
    code: str = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    one_bandwidth_fits: bool = True

    def __str__(self) -> str:
        return self.sentence


def check_plot(x: Any, tool: str, setting: Any = None, *, adjust: float = 1.0) -> PlotCheck:
    """Judge a density plot that another tool drew with a Gaussian kernel and no bounds.

    Parameters
    ----------
    x : Sample or array_like
        The data that were plotted.
    tool : str
        "scipy", "seaborn", "pandas", "r", "ggplot2", "statsmodels" or "scikit-learn".
    setting : float or str, optional
        What was passed as the tool's ``bw_method``, ``bw`` or ``bandwidth``. None means its default.
    adjust : float
        What was passed as its ``bw_adjust`` or ``adjust``.

    Returns
    -------
    PlotCheck
        The bandwidth ``used``, the ``verdict`` as for `diagnose`, and ``code`` for the recommended plot.

    Raises
    ------
    DataError
        If the tool or its setting is unknown, or the tool itself would fail on these data.

    Examples
    --------
    >>> import kernelcore as kc
    >>> check = kc.check_plot(kc.load_example("old_faithful_107"), "seaborn")
    >>> round(check.used, 3), check.verdict
    (0.409, 'oversmoothed')
    """
    check = check_density(Evidence(prepare(x)), tool, setting, adjust)
    warn_of(check.notes)
    return check


def check_density(evidence: Evidence, name: str, setting: Any, adjust: float) -> PlotCheck:
    """`check_plot` for evidence that is already at hand, issuing no warning."""
    sample = evidence.sample
    tool = _tool_named(name, DENSITY_TOOLS)
    used, notes = _width_used(sample, tool, setting)
    diagnosis = evidence.judge(used * positive_number(adjust, "The adjustment"))
    h = evidence.recommended
    code = tool.code.format(
        width=f"{h:.6g}",
        factor=f"{h / sample.std:.6g}",
        weights=_weights(sample, tool),
        grid=_grid(sample, tool, h),
    )
    if evidence.smooth_part is not sample:
        message = f"{tool.label} will draw the point mass as a tall bump; leave those values out of x."
        notes += (Note("mass-drawn", message),)
    return PlotCheck(
        tool=name,
        used=diagnosis.bandwidth,
        verdict=diagnosis.verdict,
        recommended=h,
        sentence=diagnosis.sentence,
        code=code,
        notes=notes + diagnosis.notes,
        one_bandwidth_fits=diagnosis.one_bandwidth_fits,
    )


def check_histogram(x: Any, tool: str, setting: Any = None, *, binwidth: float | None = None) -> PlotCheck:
    """Judge a histogram that another tool drew.

    A width is reasonable from 0.43 to 1.94 times Wand's. At those two, the asymptotic error is about 1.6
    times its least.

    Parameters
    ----------
    x : Sample or array_like
        The data that were plotted.
    tool : str
        "matplotlib", "numpy", "seaborn", "pandas", "r" or "ggplot2".
    setting : int or str, optional
        What was passed as the tool's ``bins`` or ``breaks``. None means its default.
    binwidth : float, optional
        The bin width, if the tool was given that instead.

    Returns
    -------
    PlotCheck
        The bin width ``used``, the ``verdict``, and ``code`` for the recommended histogram.

    Raises
    ------
    DataError
        If the tool or its setting is unknown, or the data cannot be used.

    References
    ----------
    Wand (1997), for the recommended width.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.check_histogram(kc.load_example("old_faithful_107"), "matplotlib", 50).verdict
    'undersmoothed'
    """
    check = check_bins(prepare(x), tool, setting, binwidth)
    warn_of(check.notes)
    return check


def check_bins(sample: PreparedSample, name: str, setting: Any, binwidth: float | None) -> PlotCheck:
    """`check_histogram` for a prepared sample, issuing no warning."""
    tool = _tool_named(name, HISTOGRAM_TOOLS)
    used, notes = _width_used(sample, tool, setting)
    if binwidth is not None:
        used = positive_number(binwidth, "The bin width")
        notes = ()
    best, _ = drawable_width(sample, "wand")
    if not 1e-300 < used / best < 1e300:
        raise DataError(f"The bin width {used:.3g} is out of all proportion to the data's spread.")
    verdict, judgement = judge_width(used, best, sample)
    sentence = str(judgement)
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


def judge_width(width: float, best: float, sample: PreparedSample) -> tuple[Verdict, wording.Judgement]:
    """The verdict on a bin width, given the best one, and that verdict in words."""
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
    """The argument that passes weights to the tool, if the sample has any."""
    return "" if sample.support.squares is None else tool.weights


def _grid(sample: PreparedSample, tool: Tool, h: float) -> str:
    """Arguments that draw the bulk of the data finely, if a few hundred points across the range would not."""
    if sample.support.span < 100 * h:
        return ""
    low, high = sample.shape.bulk[0] - 3 * h, sample.shape.bulk[1] + 3 * h
    size = min(max(math.ceil(4 * (high - low) / h), 512), 20_000)
    # Six digits of the range, and more where the range is small beside its distance from zero.
    digits = 6 + max(math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))), 0)
    places = {"low": low, "high": high, "step": (high - low) / size}
    return tool.grid.format(size=size, **{key: f"{value:.{digits}g}" for key, value in places.items()})


def _width_used(sample: PreparedSample, tool: Tool, setting: Any) -> tuple[float, tuple[Note, ...]]:
    """The width that the tool makes of a setting, which may be pasted whole, such as ``bw="SJ"``."""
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
        notes = (Note("weights-ignored", message, doubt=True),)
        sample = prepare(sample.support.points)
    width = tool.rules[text](sample)
    if not width > 0:
        raise DataError(
            f"On this sample {tool.label} gets a width of 0 from {text!r}, and stops with an error."
        )
    return width, notes
