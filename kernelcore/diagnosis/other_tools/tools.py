"""The other tools, and how each turns its settings into a width. The constants are the tools' own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from ..._base.arguments import one_of
from ..._base.errors import DataError
from . import r_bandwidths, r_bins, times
from .numpy_bins import NUMPY_RULES, numpy_width
from .rows import ToolRows

Rule = Callable[[ToolRows], float]


@dataclass(frozen=True)
class Tool:
    """How one plotting tool turns its settings into a width."""

    name: str
    label: str
    argument: str  # the name of its setting, such as "bw_method"
    default: str | float
    rules: Mapping[str, Rule]  # the width for each setting that is a name
    width_of_number: Callable[[ToolRows, float], float]  # the width for a setting that is a number
    time_unit: times.UnitFinder
    adjust: str | None = None  # the name of its argument that multiplies the bandwidth
    # What its named rules do about weights. With "none" the tool takes no weights at all.
    weights: Literal["used", "ignored", "refused", "none"] = "ignored"
    stops_on: tuple[str, ...] = ()  # "missing" or "infinite" values
    needs_weight: bool = True  # whether a row that lacks its weight is dropped, by the tool or its user
    # When integers reach NumPy as integers: "complete" is only if none is missing.
    keeps_integers: Literal["always", "complete", "never"] = "never"

    @property
    def uses_numpy_rules(self) -> bool:
        """Whether its bins depend on the version of NumPy."""
        return self.rules is _NUMPY

    @property
    def number_is_width(self) -> bool:
        """Whether a number given as its setting is the width itself, in the tool's unit."""
        return self.width_of_number is _as_given


def _rule_of_thumb(constant: float, normal_iqr: float, rows: ToolRows) -> float:
    """The rule of thumb constant · min(s, IQR/normal_iqr) · n^(−1/5), with s alone if the IQR is zero."""
    spread = min(rows.std, rows.iqr / normal_iqr) or rows.std
    return float(constant * spread * rows.n**-0.2)


def _r_nrd(rows: ToolRows) -> float:
    return _rule_of_thumb(1.06, 1.34, rows) if rows.iqr else 0.0  # unlike nrd0, it has no fallback


def _as_given(rows: ToolRows, value: float) -> float:
    return value


def _times_std(rows: ToolRows, value: float) -> float:
    return value * rows.weighted_std


def _numpy_bins(rows: ToolRows, count: float) -> float:
    if not count.is_integer():
        raise DataError(f"NumPy stops with an error unless bins is a whole number, and {count:g} is not.")
    return rows.span / count


def _r_breaks(rows: ToolRows, count: float) -> float:
    return r_bins.pretty_width(rows, _at_least_one(count))


def _ggplot_bins(rows: ToolRows, count: float) -> float:
    """ggplot2 centres the first and the last bin near the ends of the range."""
    return rows.span / max(_at_least_one(count) - 1, 1)


def _at_least_one(count: float) -> int:
    if count < 1:
        raise DataError(f"R stops with an error when asked for {count:g} bins.")
    return math.floor(count)


_SCIPY: dict[str, Rule] = {
    "scott": lambda rows: rows.weighted_std * rows.weighted_n**-0.2,
    "silverman": lambda rows: rows.weighted_std * (0.75 * rows.weighted_n) ** -0.2,
}
_SCIKIT_LEARN: dict[str, Rule] = {
    "scott": lambda rows: rows.n**-0.2,
    "silverman": lambda rows: (0.75 * rows.n) ** -0.2,
}
_R: dict[str, Rule] = {
    "nrd0": partial(_rule_of_thumb, 0.9, 1.34),
    "nrd": _r_nrd,
    "ucv": partial(r_bandwidths.cross_validation, biased=False),
    "bcv": partial(r_bandwidths.cross_validation, biased=True),
    "sj": partial(r_bandwidths.sheather_jones, direct=False),
    "sj-ste": partial(r_bandwidths.sheather_jones, direct=False),
    "sj-dpi": partial(r_bandwidths.sheather_jones, direct=True),
}
_STATSMODELS: dict[str, Rule] = {
    "normal_reference": partial(_rule_of_thumb, (4 / 3) ** 0.2, 1.349),
    "scott": partial(_rule_of_thumb, 1.059, 1.349),
    "silverman": partial(_rule_of_thumb, 0.9, 1.349),
}
_NUMPY: dict[str, Rule] = {rule: partial(numpy_width, rule=rule) for rule in NUMPY_RULES}
_R_BINS: dict[str, Rule] = {
    "sturges": r_bins.sturges,
    "scott": r_bins.scott,
    "fd": r_bins.freedman_diaconis,
    "freedman-diaconis": r_bins.freedman_diaconis,
}
_NOT_FINITE = ("missing", "infinite")

# fmt: off
DENSITY_TOOLS = {tool.name: tool for tool in (
    Tool("scipy", "SciPy gaussian_kde", "bw_method", "scott", _SCIPY, _times_std, times.as_numbers,
         weights="used", stops_on=_NOT_FINITE),
    Tool("seaborn", "seaborn kdeplot", "bw_method", "scott", _SCIPY, _times_std, times.seaborn_days,
         adjust="bw_adjust", weights="used"),
    Tool("pandas", "pandas plot.kde", "bw_method", "scott", _SCIPY, _times_std, times.as_numbers,
         weights="used", stops_on=("infinite",)),
    Tool("r", "R density", "bw", "nrd0", _R, _as_given, times.r_as_numeric, adjust="adjust"),
    Tool("ggplot2", "ggplot2 geom_density", "bw", "nrd0", _R, _as_given, times.r_class, adjust="adjust"),
    Tool("statsmodels", "statsmodels KDEUnivariate", "bw", "normal_reference", _STATSMODELS, _as_given,
         times.dtype_ticks, adjust="adjust"),
    Tool("scikit-learn", "scikit-learn KernelDensity", "bandwidth", 1.0, _SCIKIT_LEARN, _as_given,
         times.naive_dtype_ticks, stops_on=_NOT_FINITE),
)}
HISTOGRAM_TOOLS = {tool.name: tool for tool in (
    Tool("matplotlib", "Matplotlib or NumPy", "bins", 10, _NUMPY, _numpy_bins, times.matplotlib_days,
         weights="refused", stops_on=("infinite",), needs_weight=False, keeps_integers="complete"),
    Tool("seaborn", "seaborn histplot", "bins", "auto", _NUMPY, _numpy_bins, times.seaborn_days),
    Tool("pandas", "pandas hist", "bins", 10, _NUMPY, _numpy_bins, times.matplotlib_days,
         weights="refused", stops_on=("infinite",), needs_weight=False, keeps_integers="always"),
    Tool("r", "R hist", "breaks", "sturges", _R_BINS, _r_breaks, times.r_class,
         weights="none", needs_weight=False),
    Tool("ggplot2", "ggplot2 geom_histogram", "bins", 30, {}, _ggplot_bins, times.r_class,
         needs_weight=False),
)}
# fmt: on
_NUMPY_ALONE = replace(
    HISTOGRAM_TOOLS["matplotlib"],
    label="NumPy histogram",
    time_unit=times.as_numbers,
    stops_on=_NOT_FINITE,
    keeps_integers="always",
)
_ALIASES = {"sklearn": "scikit-learn", "ggplot": "ggplot2"}


def tool_named(name: str, tools: dict[str, Tool]) -> Tool:
    """The tool with this name or alias, in any case."""
    if isinstance(name, str):
        key = _ALIASES.get(name.lower(), name.lower())
        if key == "numpy" and tools is HISTOGRAM_TOOLS:
            return _NUMPY_ALONE
        if key in tools:
            return tools[key]
    return tools[one_of(name, tools, "tool")]
