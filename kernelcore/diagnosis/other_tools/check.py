"""Check a plot that another tool drew."""

from dataclasses import dataclass, field
from typing import Any

from ..._base.arguments import positive_number
from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._base.results import Result, with_source
from ..._base.wording import number
from ..._engine.prepared.sample import PreparedSample
from ...estimates.histograms import AUTO, drawable_width
from ...estimates.histograms.api import uneven_bins
from ...sample import prepare
from .. import wording
from ..assessment import Assessment
from ..evidence import FEW_VALUES, Evidence
from ..limits import REASONABLE_BIN_WIDTH, ReportedVerdict, Verdict, verdict_across_limit, verdict_on
from .call import Call
from .code import code_for
from .drawing import density_drawing, histogram_drawing, notes_on
from .settings import read_binwidth, read_setting
from .tools import DENSITY_TOOLS, HISTOGRAM_TOOLS, tool_named


@dataclass(frozen=True)
class PlotCheck(Result):
    """The verdict on a plot that another tool drew. ``str()`` gives it in words.

    Attributes
    ----------
    tool : str
        The tool's name, as it was given.
    used : float
        The bandwidth, as a standard deviation, or the bin width that the tool really used. For dates
        and durations it is in the sample's ``time_unit``, as ``recommended`` is.
    verdict : {"undersmoothed", "reasonable", "oversmoothed", "discrete"}
        The verdict on that width. Any curve through only a few distinct values gets "discrete".
    recommended : float
        The best single bandwidth, from "auto", or the bin width of `histogram`, in the data's own units.
    sentence : str
        The verdict in words.
    code : str
        Code that draws the best plot that the tool can, from values in ``x`` and any weights or counts
        in ``w``. Where no single bandwidth fits, it uses another scale, bounds or bars, and the note
        ``code-draws`` gives its own h.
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
    verdict: ReportedVerdict
    recommended: float
    sentence: str = field(repr=False)
    code: str = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    one_bandwidth_fits: bool = True
    _shown = ("tool", "used", "verdict", "recommended", "code")

    def __str__(self) -> str:
        return self.sentence

    def plot(self) -> Any:
        """Draw the data at the width that the tool used, and at the best width.

        Bins have this library's origin, which may not be the tool's.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("check")


def check_plot(x: Any, tool: str, setting: Any = None, *, adjust: float = 1.0) -> PlotCheck:
    """Judge a density plot that another tool drew with a Gaussian kernel and no bounds.

    Parameters
    ----------
    x : Sample or array_like
        The data that were plotted.
    tool : str
        "scipy", "seaborn", "pandas", "r", "ggplot2", "statsmodels" or "scikit-learn".
    setting : float, str or timedelta, optional
        What was passed as the tool's ``bw_method``, ``bw`` or ``bandwidth``. None means its default.
        For times, a number is in the tool's own unit; a bandwidth may also be given as a duration.
    adjust : float
        What was passed as its ``bw_adjust`` or ``adjust``.

    Returns
    -------
    PlotCheck
        The bandwidth ``used``, the ``verdict`` as for `diagnose`, and ``code`` for a better plot.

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


def check_density(
    evidence: Evidence, name: str, setting: Any, adjust: float, in_view: PreparedSample | None = None
) -> PlotCheck:
    """`check_plot` for evidence that is already computed, issuing no warning.

    ``in_view`` is the sample on the scale and within the bounds that the user chose, for the code to follow.
    """
    sample = evidence.sample
    _refuse_circular(sample)
    tool = tool_named(name, DENSITY_TOOLS)
    given = read_setting(setting, tool, sample.axis)
    call = Call(sample, tool, given, positive_number(adjust, "The adjustment"))
    assessment = Assessment(evidence, call.width)
    drawing = density_drawing(evidence, in_view)
    check = PlotCheck(
        tool=name,
        used=assessment.h,
        verdict=assessment.reported_verdict,
        recommended=evidence.best_h,
        sentence=str(assessment.judgement),
        code=code_for(tool.name, drawing),
        notes=call.notes + notes_on(drawing, evidence.best_h) + assessment.notes,
        one_bandwidth_fits=evidence.misfit is None,
    )
    return with_source((sample.without_caches, "density"), check)


def check_histogram(x: Any, tool: str, setting: Any = None, *, binwidth: Any = None) -> PlotCheck:
    """Judge a histogram that another tool drew.

    A width is reasonable from 0.43 to 1.94 times that of `histogram`, which is usually Wand's. At those two,
    the asymptotic error is about 1.6 times its least.

    Parameters
    ----------
    x : Sample or array_like
        The data that were plotted.
    tool : str
        "matplotlib", "numpy", "seaborn", "pandas", "r" or "ggplot2".
    setting : int or str, optional
        What was passed as the tool's ``bins`` or ``breaks``. None means its default.
    binwidth : float or timedelta, optional
        The bin width, if the tool was given that instead. For times, a number is in the tool's own unit.

    Returns
    -------
    PlotCheck
        The bin width ``used``, the ``verdict``, and ``code`` for a histogram at the best width.

    Raises
    ------
    DataError
        If the tool or its setting is unknown, the data cannot be used, or the tool would refuse them.

    References
    ----------
    Wand (1997), for the best width.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.check_histogram(kc.load_example("old_faithful_107"), "matplotlib", 50).verdict
    'undersmoothed'
    """
    check = check_bins(prepare(x), tool, setting, binwidth)
    warn_of(check.notes)
    return check


def check_bins(sample: PreparedSample, name: str, setting: Any, binwidth: Any) -> PlotCheck:
    """`check_histogram` for a prepared sample, issuing no warning."""
    _refuse_circular(sample)
    tool = tool_named(name, HISTOGRAM_TOOLS)
    call = Call(sample, tool, read_setting(setting, tool, sample.axis))
    if binwidth is not None:
        call = Call(sample, tool, read_binwidth(binwidth, sample.axis), is_binwidth=True)
    used = call.width
    best, _ = drawable_width(sample, AUTO)
    if not 1e-300 < used / best < 1e300:
        raise DataError(f"The bin width {used:.3g} is out of all proportion to the data's spread.")
    verdict, judgement = judge_width(used, best, sample)
    drawing = histogram_drawing(sample, best)
    notes = call.notes + uneven_bins_note(sample, used, best) + notes_on(drawing, best) + sample.notes
    check = PlotCheck(name, used, verdict, best, str(judgement), code_for(tool.name, drawing), notes)
    return with_source((sample.without_caches, "histogram"), check)


def _refuse_circular(sample: PreparedSample) -> None:
    if sample.circle:
        raise DataError(
            "These tools draw on a line, so their plots of circular data do not join up, whatever the width. "
            "To check such a plot as it was drawn, leave out the period."
        )


def code_inputs(sample: PreparedSample) -> str:
    """The opening of a sentence that says which variables the code reads."""
    rows = sample.given.rows
    if rows is None:
        return "With your values in x"
    factors = {"weights": rows.weights, "counts": rows.counts}
    in_w = " times ".join(name for name, factor in factors.items() if factor is not None)
    return f"With your values in x and their {in_w} in w"


def judge_width(width: float, best: float, sample: PreparedSample) -> tuple[Verdict, wording.Judgement]:
    """The verdict on a bin width, given the best one, and that verdict in words."""
    verdict = verdict_on(width / best, *REASONABLE_BIN_WIDTH)
    unsure = sample.effective_n < FEW_VALUES
    nearly = verdict_across_limit(width / best, *REASONABLE_BIN_WIDTH)
    subject = wording.prefixed_with_scale("A bin width of", sample.scale)
    reference = wording.Best(best, wording.BEST_BIN_WIDTH)
    return verdict, wording.judged(subject, width, verdict, reference, unsure, nearly)


def uneven_bins_note(sample: PreparedSample, width: float, best: float) -> tuple[Note, ...]:
    """A note if bins of this width hold unequal numbers of rounded values. It offers the ``best`` width."""
    return uneven_bins(sample, width, remedy=f"The best width, {number(best)}, has none.")
