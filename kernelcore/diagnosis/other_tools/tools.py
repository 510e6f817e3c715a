"""What other tools make of their settings, and the line that draws our recommendation in each."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from ..._engine.prepared import PreparedSample
from .r_defaults import pretty_width, r_bandwidth

Rule = Callable[[PreparedSample], float]


@dataclass(frozen=True)
class Tool:
    """How one plotting tool turns its settings into a width, and how to make it draw ours."""

    label: str
    argument: str  # the name of its setting, such as "bw_method"
    default: str | float
    rules: Mapping[str, Rule]  # the width for each setting that is a name
    number: Callable[[PreparedSample, float], float]  # the width for a setting that is a number
    code: str  # a template for the line that draws the recommendation
    weights: str = ""  # fills {weights} in the template, for a weighted sample
    adjust: str | None = None  # the name of its argument that multiplies the bandwidth
    rules_use_weights: bool = False
    grid: str = ""  # fills {grid}, where the tool's own grid would step over the detail


def _iqr(sample: PreparedSample) -> float:
    return sample.support.quantile(0.75) - sample.support.quantile(0.25)


def _thumb(constant: float, normal_iqr: float, sample: PreparedSample) -> float:
    """constant · min(s, IQR/normal_iqr) · n^(−1/5), with s alone if the IQR is zero."""
    spread = min(sample.std, _iqr(sample) / normal_iqr) or sample.std
    return float(constant * spread * sample.effective_n**-0.2)


def _r_nrd(sample: PreparedSample) -> float:
    return _thumb(1.06, 1.34, sample) if _iqr(sample) else 0.0  # unlike nrd0, it has no fallback


def _as_given(sample: PreparedSample, value: float) -> float:
    return value


def _times_std(sample: PreparedSample, value: float) -> float:
    return value * sample.std


_UNSCALED: dict[str, Rule] = {
    "scott": lambda sample: sample.effective_n**-0.2,
    "silverman": lambda sample: (0.75 * sample.effective_n) ** -0.2,
}
_SCIPY: dict[str, Rule] = {
    "scott": lambda sample: sample.std * _UNSCALED["scott"](sample),
    "silverman": lambda sample: sample.std * _UNSCALED["silverman"](sample),
}
_R: dict[str, Rule] = {
    "nrd0": partial(_thumb, 0.9, 1.34),
    "nrd": _r_nrd,
    **{rule: partial(r_bandwidth, rule=rule) for rule in ("ucv", "bcv", "sj", "sj-ste", "sj-dpi")},
}
_STATSMODELS: dict[str, Rule] = {
    "normal_reference": partial(_thumb, (4 / 3) ** 0.2, 1.349),
    "scott": partial(_thumb, 1.059, 1.349),
    "silverman": partial(_thumb, 0.9, 1.349),
}

# fmt: off
DENSITY_TOOLS = {
    "scipy": Tool("SciPy gaussian_kde", "bw_method", "scott", _SCIPY, _times_std,
                  "from scipy.stats import gaussian_kde; kde = gaussian_kde(x, bw_method={factor}{weights})",
                  ", weights=w", rules_use_weights=True),
    "seaborn": Tool("seaborn kdeplot", "bw_method", "scott", _SCIPY, _times_std,
                    "import seaborn as sns; ax = sns.kdeplot(x=x, bw_method={factor}{weights}{grid})",
                    ", weights=w", "bw_adjust", rules_use_weights=True,
                    grid=", clip=({low}, {high}), gridsize={size}"),
    "pandas": Tool("pandas plot.kde", "bw_method", "scott", _SCIPY, _times_std,
                   "import pandas as pd; ax = pd.Series(x).plot.kde(bw_method={factor}{weights}{grid})",
                   ", weights=w", rules_use_weights=True,
                   grid=", ind=[{low} + k * {step} for k in range({size})]"),
    "r": Tool("R density", "bw", "nrd0", _R, _as_given,
              "plot(density(x, bw = {width}{weights}{grid}))", ", weights = w / sum(w)", "adjust",
              grid=", from = {low}, to = {high}, n = {size}"),
    "ggplot2": Tool("ggplot2 geom_density", "bw", "nrd0", _R, _as_given,
                    "ggplot(data.frame(x), aes(x{weights})) + geom_density(bw = {width}{grid})",
                    ", weight = w / sum(w)", "adjust",
                    grid=", n = {size}) + "
                         "scale_x_continuous(limits = c({low}, {high}), oob = scales::oob_keep"),
    "statsmodels": Tool("statsmodels KDEUnivariate", "bw", "normal_reference", _STATSMODELS, _as_given,
                        "from statsmodels.nonparametric.kde import KDEUnivariate; "
                        "kde = KDEUnivariate(x).fit(bw={width}{weights}{grid})",
                        ", weights=w, fft=False", "adjust",
                        grid=", clip=({low}, {high}), gridsize={size}"),
    "scikit-learn": Tool("scikit-learn KernelDensity", "bandwidth", 1.0, _UNSCALED, _as_given,
                         "import numpy as np; from sklearn.neighbors import KernelDensity; "
                         "kde = KernelDensity(bandwidth={width}).fit(np.reshape(x, (-1, 1)){weights})",
                         ", sample_weight=w"),
}
# fmt: on


def _equal_bins(sample: PreparedSample, count: float) -> float:
    """The width of ``count`` equal bins across the range."""
    return sample.support.span / max(math.ceil(count), 1)


def _numpy_rule(rule: str, sample: PreparedSample) -> float:
    """The width that ``np.histogram`` uses for a named rule."""
    n = sample.n
    span = sample.support.span
    widths = {
        "sturges": span / (1 + math.log2(n)),
        "fd": 2 * _iqr(sample) * n ** (-1 / 3),
        "scott": (24 * math.sqrt(math.pi) / n) ** (1 / 3) * sample.std * math.sqrt(1 - 1 / n),
        "sqrt": span / math.sqrt(n),
        "rice": span / (2 * n ** (1 / 3)),
    }
    widths["auto"] = min(max(widths["fd"], widths["sqrt"] / 2), widths["sturges"])
    width = widths[rule]
    return _equal_bins(sample, span / width if width else 1)


def _r_breaks(sample: PreparedSample, count: float) -> float:
    """The width that R's ``hist`` uses when asked for ``count`` bins."""
    return pretty_width(sample.support.span, max(math.floor(count), 1))


def _r_rule(rule: str, sample: PreparedSample) -> float:
    """The width that R's ``hist`` uses for a named rule."""
    rate = sample.n ** (-1 / 3)
    widths = {"scott": 3.5 * sample.std * rate, "fd": 2 * _iqr(sample) * rate}
    width = widths.get(rule)
    count = sample.support.span / width if width else math.log2(sample.n) + 1  # otherwise Sturges's
    return _r_breaks(sample, math.ceil(count))


_NUMPY: dict[str, Rule] = {
    rule: partial(_numpy_rule, rule) for rule in ("auto", "sturges", "fd", "scott", "sqrt", "rice")
}
_R_BINS: dict[str, Rule] = {rule: partial(_r_rule, rule) for rule in ("sturges", "scott", "fd")}
_EDGES = "{start} + {width} * np.arange({edges})"

# fmt: off
HISTOGRAM_TOOLS = {
    "matplotlib": Tool("Matplotlib or NumPy", "bins", 10, _NUMPY, _equal_bins,
                       "import numpy as np, matplotlib.pyplot as plt; "
                       f"plt.hist(x, bins={_EDGES}, density=True{{weights}})", ", weights=w"),
    "seaborn": Tool("seaborn histplot", "bins", "auto", _NUMPY, _equal_bins,
                    "import numpy as np, seaborn as sns; "
                    f"ax = sns.histplot(x=x, bins=list({_EDGES}), stat='density'{{weights}})", ", weights=w"),
    "pandas": Tool("pandas hist", "bins", 10, _NUMPY, _equal_bins,
                   "import numpy as np, pandas as pd; "
                   f"ax = pd.Series(x).hist(bins={_EDGES}, density=True{{weights}})", ", weights=w"),
    "r": Tool("R hist", "breaks", "sturges", _R_BINS, _r_breaks,
              "b <- {start} + {width} * (seq_len({edges}) - 1); "
              "hist(x[x >= min(b) & x < max(b)], breaks = b, right = FALSE, freq = FALSE)"),
    "ggplot2": Tool("ggplot2 geom_histogram", "bins", 30, {},
                    lambda sample, count: _equal_bins(sample, count - 1),
                    "ggplot(data.frame(x), aes(x{weights})) + "
                    "geom_histogram(binwidth = {width}, boundary = {start}, closed = 'left')",
                    ", weight = w"),
}
# fmt: on
