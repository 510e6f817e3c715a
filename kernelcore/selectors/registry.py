"""The one table of selectors, which drives the library, the command, the app and the tests."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from .._base.arguments import one_of, positive_number, whole_number
from .._engine.numerics.kernels import KERNELS
from .._engine.spectrum.spectrum import Spectrum
from . import auto, chiu, contrast, leaving_out, likelihood, mixes, plug_in, rules, smoothed, standard_errors
from . import cross_validation as cv


@dataclass(frozen=True)
class Selector:
    """One line of the table of selectors.

    ``function`` takes the sample's `Spectrum` and gives h. If ``minimum`` is set, it is instead a criterion
    that also takes an array of bandwidths, and its first or deepest local minimum is the answer.

    If ``kernels`` names any, the function is passed a kernel too. For a kernel that is not named, h is
    found for the Gaussian and converted.

    A selector that needs the original rows has ``from_rows``. That is called with the `PreparedSample` and
    the options. Its result has ``notes``, and is passed to the function in place of the options.

    ``label``, ``family``, ``summary`` and ``source`` are only for display.
    """

    name: str
    label: str
    family: str
    summary: str
    source: str
    function: Callable[..., Any]
    minimum: Literal["first", "deepest"] | None = None
    kernels: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    standard_error: Callable[..., float | None] | None = None
    upper_limit: float | None = None  # only minima under this many oversmoothed bandwidths count
    per_octave: float = 12  # bandwidths tried for each doubling of h
    noisy: bool = True  # whether the criterion can have chance minima at small h
    fineness: Callable[[Spectrum], float] | None = None  # h over the narrowest bandwidth in the criterion
    estimates_mise: bool = True  # whether the criterion is MISE up to a constant, in units of 1/x
    uses_cutoff: bool = False  # whether it reads the periodogram only up to Chiu's Λ
    circular: bool = False  # whether it has a form for circular data
    from_rows: Callable[..., Any] | None = None
    needs_exact_values: bool = False  # whether the order of values within a fine cell can change its answer
    rescaling: float = 1.0  # the search is over h divided by this

    @property
    def family_label(self) -> str:
        """The family's heading in text for users, for whom "recommended" means `estimate`."""
        return "Best single bandwidth" if self.family == OURS else self.family


OURS = "Recommended"  # a released value in the table of `compare`
CROSS = "Cross-validation"
FOURIER = "Periodogram"
PLUG_IN = "Plug-in"
SMOOTHED = "Smoothed and bootstrap"
MIXES = "Mixtures"
RULES = "Rules of thumb"
_ALL_KERNELS = tuple(KERNELS)
_REVIEW = "Heidenreich, Schindler and Sperlich (2013)"
_CHIU: dict[str, Any] = {
    "kernels": _ALL_KERNELS,
    "options": ("c", "cutoff"),
    "standard_error": standard_errors.of_chiu,
    "uses_cutoff": True,
    "circular": True,
}

# fmt: off
_TABLE = (
    Selector("auto", "auto", OURS, "Stabilized, but looks past the periodogram's first dip.",
             "Our own method", auto.auto, circular=True),
    Selector("ucv", "UCV", CROSS, "Unbiased cross-validation: noisy; often undersmooths.",
             "Rudemo (1982); Bowman (1984)", cv.ucv, "deepest", _ALL_KERNELS,
             standard_error=standard_errors.of_ucv, circular=True),
    Selector("bcv", "BCV", CROSS, "Biased cross-validation: steadier; oversmooths if n is small.",
             "Scott and Terrell (1987)", cv.bcv, "first", ("gaussian", "biweight", "triweight"),
             standard_error=standard_errors.of_bcv, circular=True),
    Selector("mcv", "Modified CV", CROSS, "Between UCV and BCV; aims 15% above the optimum.",
             "Stute (1992)", cv.mcv, "first", circular=True),
    Selector("oscv", "One-sided CV", CROSS, "UCV for a one-sided kernel, rescaled; less noisy.",
             "Martínez-Miranda et al. (2009)", cv.oscv, "deepest", _ALL_KERNELS, circular=True,
             needs_exact_values=True),
    Selector("icv", "Indirect CV", CROSS, "UCV for a kernel with negative tails; for large samples.",
             "Savchuk, Hart and Sheather (2010)", cv.icv, "deepest", upper_limit=2, fineness=cv.icv_fineness),
    Selector("partitioned-cv", "Partitioned CV", CROSS, "UCV on alternate rows, rescaled; thins a series.",
             "Marron (1988)", leaving_out.partitioned_cv, "deepest", options=("parts",),
             from_rows=leaving_out.Parts, fineness=leaving_out.partitioned_cv_fineness, circular=True),
    Selector("feluch-koronacki", "Feluch–Koronacki", CROSS, "UCV without each nearest neighbour; smoother.",
             "Feluch and Koronacki (1992)", leaving_out.feluch_koronacki, "deepest", options=("neighbours",),
             from_rows=leaving_out.Neighbours, circular=True, needs_exact_values=True),
    Selector("likelihood-cv", "Likelihood CV", CROSS, "Best leave-one-out likelihood; outliers inflate it.",
             "Habbema et al. (1974); Duin (1976)", likelihood.likelihood_cv, "deepest", _ALL_KERNELS,
             per_octave=2, noisy=False, estimates_mise=False, circular=True, needs_exact_values=True),
    Selector("stabilized", "Stabilized", FOURIER, "UCV without the noise beyond the cut-off Λ.",
             "Chiu (1991)", chiu.stabilized, "deepest", **_CHIU),
    Selector("chiu-plugin", "Chiu plug-in", FOURIER, "Curvature read from the periodogram up to Λ.",
             "Chiu (1991)", chiu.chiu_plugin, **_CHIU),
    Selector("chiu-adjusted", "Chiu adjusted", FOURIER, "The plug-in, corrected for the bias's next term.",
             "Chiu (1991)", chiu.chiu_adjusted, **_CHIU),
    Selector("sj", "Sheather–Jones", PLUG_IN, "The standard choice; smooths away fine structure.",
             "Sheather and Jones (1991)", plug_in.sj, circular=True),
    Selector("dpi", "Direct plug-in", PLUG_IN, "Curvature in two stages, from a normal reference.",
             "Sheather and Jones (1991)", plug_in.dpi, circular=True),
    Selector("isj", "Improved SJ", PLUG_IN, "Needs no normal reference; suits many modes.",
             "Botev, Grotowski and Kroese (2010)", plug_in.isj, circular=True),
    Selector("park-marron", "Park–Marron", PLUG_IN, "Sheather–Jones's forerunner, without the i = j terms.",
             "Park and Marron (1990)", plug_in.park_marron),
    Selector("refined-plugin", "Refined plug-in", PLUG_IN, "One stage from a rule-of-thumb pilot; smooth.",
             _REVIEW, plug_in.refined_plugin),
    Selector("hsjm", "HSJM", PLUG_IN, "A higher-order plug-in, for large smooth samples.",
             "Hall, Sheather, Jones and Marron (1991)", plug_in.hsjm, circular=True),
    Selector("scv", "Smoothed CV", SMOOTHED, "Bias measured on a pilot estimate.",
             "Hall, Marron and Park (1992)", smoothed.scv, "first", noisy=False),
    Selector("jmp", "Jones–Marron–Park", SMOOTHED, "Smoothed CV whose pilot bandwidth depends on h.",
             "Jones, Marron and Park (1991)", smoothed.jmp, "first"),
    Selector("bootstrap", "Smoothed bootstrap", SMOOTHED, "The exact error when resampling a pilot estimate.",
             "Cao (1993)", smoothed.bootstrap, "deepest", noisy=False),
    Selector("taylor", "Taylor's bootstrap", SMOOTHED, "The estimate as its own pilot; oversmooths.",
             "Taylor (1989)", smoothed.taylor, "first", circular=True),
    Selector("contrast", "Kernel contrast", SMOOTHED, "Where doubling h changes the curve least; rescaled.",
             "Ahmad and Ran (2004)", contrast.contrast, "deepest", rescaling=contrast.RESCALING,
             circular=True),
    Selector("mix1", "Mix 1", MIXES, "One part UCV to two of the refined plug-in.", _REVIEW, mixes.mix1),
    Selector("mix2", "Mix 2", MIXES, "Two parts UCV to one of the refined plug-in.", _REVIEW, mixes.mix2),
    Selector("mix3", "Mix 3", MIXES, "UCV and the refined plug-in in equal parts.", _REVIEW, mixes.mix3),
    Selector("silverman", "Silverman", RULES, "0.9·min(s, IQR/1.34)·n^(−1/5), R's default.",
             "Silverman (1986)", rules.silverman),
    Selector("scott", "Scott", RULES, "1.06·min(s, IQR/1.34)·n^(−1/5), best for a normal density.",
             "Scott (1992)", rules.scott),
    Selector("oversmoothed", "Oversmoothed", RULES, "1.144·s·n^(−1/5); no density calls for more.",
             "Terrell (1990)", rules.oversmoothed),
)
# fmt: on
SELECTORS = {selector.name: selector for selector in _TABLE}
# On the whole line the left and right one-sided criteria are one function.
ALIASES = dict.fromkeys(("oscv-left", "oscv-right", "do-validation"), "oscv")


def checked_option(key: str, value: Any) -> float:
    """The value of a selector's option, or a `DataError` that says what it must be."""
    if key in ("parts", "neighbours"):
        return whole_number(value, key, 1, leaving_out.MOST_LEFT_OUT)
    return positive_number(value, key)


def selector_named(name: str) -> Selector:
    """The selector with this name or alias, or a `DataError` that lists the names."""
    if isinstance(name, str) and name in ALIASES:
        name = ALIASES[name]
    return SELECTORS[one_of(name, SELECTORS, "method")]
