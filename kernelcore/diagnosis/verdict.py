"""Is a bandwidth too small or too large, and which of its bumps are real?"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._base.arrays import Floats, frozen
from .._base.lazy_fields import with_lazy_fields
from .._base.notes import Note, warn_of
from .._base.results import Result, with_source
from .._engine.numerics.kernels import kernel_named
from .._engine.prepared.bounds import GivenBounds
from ..estimates.density import resolve_bandwidth
from ..sample import prepare
from .assessment import Assessment
from .evidence import Evidence
from .limits import ReportedVerdict
from .modes.grades import SUPPORTED
from .reasons import interval_in_words, reasons_for


@dataclass(frozen=True, eq=False)
class Diagnosis(Result):
    """The verdict on one bandwidth, as `diagnose` returns it. ``str()`` gives it in words.

    The bumps, the sentences and the interval are worked out when they are first read, so a loop that needs
    only ``verdict`` is quick.

    Attributes
    ----------
    verdict : {"undersmoothed", "reasonable", "oversmoothed", "discrete"}
        Whether the bandwidth is below, inside or above ``supported_range``. Data with only a few distinct
        values need bars, and get "discrete" at any bandwidth.
    bandwidth : float
        The bandwidth that was judged.
    recommended : float
        The best single bandwidth, which "auto" chooses. For clusters or a series it may be larger.
    factor : float
        ``bandwidth`` divided by ``recommended``.
    supported_range : tuple of float
        The least and the greatest reasonable bandwidth: 0.5 and 1.5 times ``recommended``. This is a
        rule, and not an interval estimate.
    modes : ndarray
        The positions of this estimate's bumps.
    significant_modes : ndarray
        The positions of the bumps whose grade is "supported".
    supported_count : int
        How many modes the data support, as `find_modes` counts them on this scale. It does not depend on
        the bandwidth, so an oversmoothed curve can show fewer.
    noise_share : float
        The part of the estimate's roughness R(f̂″) that sampling noise accounts for, from 0 to 1.
    unsure : bool
        Whether the sample is small or the selectors disagree widely.
    sentence : str
        The verdict and the count of bumps, in words.
    reasons : tuple of str
        The evidence for the verdict, one sentence for each point.
    notes : tuple of Note
        Remarks on the sample, and on cross-validation where it would mislead.
    one_bandwidth_fits : bool
        False where no single bandwidth suits the whole sample, as on skewed, bounded or discrete data.
        The sentence then says so first, and `estimate` is the remedy. Unless the data are discrete,
        ``verdict`` still says how this bandwidth compares with the best single one.
    grades : tuple of str
        For each of ``modes``: "supported", "likely" or "could be chance", as in `find_modes`.
    borderline : bool
        Whether the bandwidth is within 10% of a limit of ``supported_range``, or its estimated error
        contradicts the verdict.
    recommended_interval : tuple of float, or None
        A 90% resampling interval for ``recommended``. None if there are too few values to resample.

    Examples
    --------
    >>> import kernelcore as kc
    >>> diagnosis = kc.diagnose(kc.load_example("old_faithful_107"), 0.05)
    >>> diagnosis.verdict, len(diagnosis.modes), diagnosis.supported_count
    ('undersmoothed', 11, 2)
    """

    verdict: ReportedVerdict
    bandwidth: float
    recommended: float
    factor: float = field(repr=False)
    supported_range: tuple[float, float] = field(repr=False)
    modes: Floats = field(repr=False)
    significant_modes: Floats
    supported_count: int = field(repr=False)
    noise_share: float = field(repr=False)
    unsure: bool = field(repr=False)
    sentence: str = field(repr=False)
    reasons: tuple[str, ...] = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    one_bandwidth_fits: bool = True
    grades: tuple[str, ...] = field(default=(), repr=False)
    borderline: bool = field(default=False, repr=False)
    recommended_interval: tuple[float, float] | None = field(default=None, repr=False)
    _shown = ("verdict", "bandwidth", "recommended", "supported_range", "modes", "grades")

    def __str__(self) -> str:
        return self.sentence

    def plot(self, kind: str = "bumps") -> Any:
        """Draw the evidence, on the scale of the smoothing.

        Parameters
        ----------
        kind : {"bumps", "mode-tree", "sizer"}
            The curve in its variability band, with each bump marked by its grade; the position of each
            bump at each bandwidth; or where the curve significantly rises and falls at each bandwidth.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("diagnosis", kind=kind)


# The fields that need more than the best single bandwidth, which are worked out when they are first read.
_ON_DEMAND: dict[str, Callable[[Assessment], Any]] = {
    "modes": lambda of: frozen(of.bumps.places),
    "significant_modes": lambda of: frozen(of.bumps.places[of.bumps.with_grade(SUPPORTED)]),
    "supported_count": lambda of: of.evidence.grading.supported,
    "noise_share": lambda of: of.noise_share,
    "sentence": lambda of: str(of.judgement),
    "reasons": lambda of: (*reasons_for(of), interval_in_words(of.evidence)),
    "notes": lambda of: of.notes,
    "one_bandwidth_fits": lambda of: of.evidence.misfit is None,
    "grades": lambda of: tuple(of.bumps.grades),
    "borderline": lambda of: of.nearly is not None,
    "recommended_interval": lambda of: of.evidence.interval,
}
_unfinished_diagnosis = with_lazy_fields(Diagnosis, _ON_DEMAND)


def diagnosis_of(assessment: Assessment) -> Diagnosis:
    """The public result for an assessment."""
    evidence, h = assessment.evidence, assessment.h
    diagnosis = _unfinished_diagnosis(
        assessment,
        verdict=assessment.reported_verdict,
        bandwidth=h,
        recommended=evidence.best_h,
        factor=h / evidence.best_h,
        supported_range=evidence.range,
        unsure=bool(evidence.doubts),
    )
    return with_source((evidence.sample.without_caches, evidence.kernel.name), diagnosis)


def diagnose(
    x: Any,
    bandwidth: Any = "auto",
    *,
    kernel: str = "gaussian",
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Diagnosis:
    """Judge whether a bandwidth is too small or too large, and which of its bumps the data support.

    A bandwidth is reasonable from 0.5 to 1.5 times the best single bandwidth, which "auto" chooses.
    For clusters or a series, that is raised to allow for their extra noise.
    The bumps are graded as by `find_modes`, but on the scale of this curve.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    bandwidth : float or str
        The kernel's standard deviation h, or the name of a selector. For times it may be a duration.
    kernel : str
        The kernel's name, as for `density`.
    bounds : tuple, optional
        (lower, upper), with None for an open side, as for `density`.
    scale : {"linear", "log", "asinh", "auto"}
        The bumps are those on this scale, as for `density`, at positions given in the data's own units.

    Returns
    -------
    Diagnosis
        The ``verdict``, the best single bandwidth and the modes. ``str()`` gives them in words.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the named selector has no answer on this sample.

    References
    ----------
    Chaudhuri and Marron (1999) for SiZer, and Hannig and Marron (2006) for its critical values.
    Scott and Terrell (1987), Lemma 3.2, for the share of noise.

    Examples
    --------
    >>> import kernelcore as kc
    >>> diagnosis = kc.diagnose(kc.load_example("old_faithful_107"), 0.2)
    >>> diagnosis.verdict, len(diagnosis.significant_modes)
    ('reasonable', 2)
    """
    sample = prepare(x, bounds, scale)
    chosen_kernel = kernel_named(kernel)
    h, _ = resolve_bandwidth(sample, bandwidth, chosen_kernel)
    evidence = Evidence(sample, chosen_kernel)
    warn_of((*sample.notes, *evidence.doubts))
    return diagnosis_of(Assessment(evidence, h))
