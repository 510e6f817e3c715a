"""The names that links and lesson files could use in release 2e37189."""

SELECTORS = [
    "auto", "ucv", "bcv", "mcv", "oscv", "icv", "partitioned-cv", "feluch-koronacki", "likelihood-cv",
    "stabilized", "chiu-plugin", "chiu-adjusted", "sj", "dpi", "isj", "park-marron", "refined-plugin", "hsjm",
    "scv", "jmp", "bootstrap", "taylor", "contrast", "mix1", "mix2", "mix3", "silverman", "scott",
    "oversmoothed",
]  # fmt: skip
BIN_RULES = ["wand", "wand-1", "wand-fourth-order", "scott", "fd", "sturges", "ucv", "bcv", "bcv-central"]
DENSITIES = [
    "gaussian", "skewed", "strongly-skewed", "kurtotic", "outlier", "bimodal", "separated-bimodal",
    "skewed-bimodal", "trimodal", "claw", "double-claw", "asymmetric-claw", "asymmetric-double-claw",
    "smooth-comb", "discrete-comb", "chi2-4", "chi2-6", "chi2-8", "chi2-10", "chi2-12", "chi2-14", "cauchy",
    "lognormal", "scott-terrell-mixture", "review-1", "review-2", "review-3", "review-4", "review-5",
    "review-6",
]  # fmt: skip

_OFF = ["off", "on"]
_ON = ["on", "off"]
_POSITIVE = ["none", "1e-300", "1e300"]
_ANY = ["none", "-1e300", "1e300"]
_COLUMN = ["none", "Länge (cm)"]
_SCALES = ["none", "auto", "linear", "log", "asinh"]
_SEEDS = ["1", "0", "1000000000"]
_FIRST_SHOWN = "auto,ucv,bcv,stabilized"

# Each key's default, and then its other choices or the ends of its range.
LINK_KEYS = {
    "example": [
        "old_faithful_107", "faithful_272", "galaxies", "buffalo_snowfall", "newcomb", "chem", "rivers",
        "stackloss", "hills", "penguins",
    ],
    "density": [*DENSITIES, "normal", "0.5 N(0, 1) + 0.5 N(3, 1)"],
    "n": ["400", "2", "1000000"],
    "seed": _SEEDS,
    "replication": ["0", "1000000000"],
    "rounding": _POSITIVE,
    "column": _COLUMN,
    "weights": _COLUMN,
    "counts": _COLUMN,
    "where": ["none", "species=Adelie"],
    "period": ["none", "360", "2pi", "day", "week", "year"],
    "lower": _ANY,
    "upper": _ANY,
    "scale": _SCALES,
    "log": _OFF,
    "picture": ["plain", "recommended"],
    "find_bounds": _ON,
    "variable": _ON,
    "leave_out": ["", "outliers", "point-mass", "outliers,point-mass"],
    "kernel": ["gaussian", "epanechnikov", "biweight", "triweight", "triangular", "uniform"],
    "c": ["3", "0.1", "100"],
    "cutoff": _POSITIVE,
    "methods": [_FIRST_SHOWN, "", *SELECTORS],
    "h": [*SELECTORS, "oscv-left", "oscv-right", "do-validation", "1e-300", "1e300"],
    "tab": ["explore", "histogram", "diagnose", "compare", "simulate", "adaptive"],
    "projector": _OFF,
    "kernels": _OFF,
    "compare": _OFF,
    "unlog": _OFF,
    "everything": _OFF,
    "all_selectors": _OFF,
    "binwidth": _POSITIVE,
    "shift": ["0", "1"],
    "m": ["none", "1", "80"],
    "comparing": ["groups", "two"],
    "by": _COLUMN,
    "arrange": ["overlaid", "ridgelines", "panels"],
    "band": ["variability", "equal", "none"],
    "shared_h": _POSITIVE,
    "own_h": _OFF,
    "by_size": _OFF,
    "versus": _COLUMN,
    "versus_scale": _SCALES,
    "method_2d": ["auto", "ucv", "bcv", "stabilized", "normal"],
    "h_x": _POSITIVE,
    "h_y": _POSITIVE,
    "preset": [
        "none", "chiu-table-1", "chiu-table-2", "chiu-table-3", "chiu-table-4", "chiu-table-5",
        "scott-terrell-table-2", "scott-terrell-table-3", "wand-figure-1", "wand-figure-2",
        "review-comparison", "review-table-1", "review-table-2", "jin-table-1", "jin-table-2",
    ],
    "densities": [*DENSITIES, "claw,bimodal", "0.5 N(0, 1) + 0.5 N(3, 1);claw"],
    "sizes": ["100,400,1600", "2", "1000000"],
    "selectors": [
        _FIRST_SHOWN, *SELECTORS, *(f"hist:{rule}" for rule in BIN_RULES), "stabilized:c=2", "estimate",
    ],
    "replications": ["100", "1", "100000"],
    "study_seed": _SEEDS,
    "errors": ["none", "normal", "cauchy", "t3", "beta", "bimodal", "contaminated", "lognormal"],
    "errors_n": ["200", "20", "100000"],
    "errors_seed": _SEEDS,
    "regression": _OFF,
    "predictors": ["", "dist_miles,climb_ft"],
    "placement": ["quantiles", "forward"],
    "steps": ["1", "5"],
    "knots": ["none", "0", "50"],
    "points": ["2,3,3.7,6.5,7.6", "0,10", "1,2,3,4,5,6,7,8,9,9"],
    "held_out": ["0", "10"],
    "draws": ["1", "60"],
    "lesson": ["none", "bells"],
    "step": ["1", "101"],
}  # fmt: skip

# Each built-in lesson with its number of steps.
LESSONS = {
    "bells": 3, "what-h-does": 4, "bias-and-variance": 4, "leave-one-out": 4, "cross-validation": 4,
    "ucv-against-bcv": 3, "frequencies": 3, "periodogram": 3, "first-cut-off": 3, "beat-the-selectors": 5,
    "rounding-and-ties": 4, "bin-widths": 3, "one-bandwidth": 3, "real-bumps": 4, "adaptive": 4,
}  # fmt: skip
NUMBERS = [
    "h", "n", "step", "bumps", "picture-bumps", "supported", "supported-modes", "likely-modes", "cutoff",
    "auto-cutoff", "floor", "points", "points-ucv", "best-mise", "best-ise", "best-amise", *SELECTORS,
    *(f"bins-{rule}" for rule in BIN_RULES),
]  # fmt: skip
CONTROLS = [
    "h", "n", "cutoff", "c", "binwidth", "shift", "m", "knots", "new-sample", "draws", "held-out", "kernels",
    "picture", "points",
]  # fmt: skip
COLOURS = [
    "curve", "truth", "recommended", "bells", "held-out", "mean", "mise", "ise", "bias", "variance",
    "periodogram", "wave", "floor", "cutoff", *SELECTORS,
]  # fmt: skip
# Each plot with its tab, and with the parts that `hide` and `without` take out of it.
PARTS_OF_PLOTS = {
    "bells-score": ("explore", []),
    "bells-criteria": ("explore", ["curve", "minima", "bcv"]),
    "bells-periodogram": ("explore", ["floor"]),
    "estimates": ("explore", ["curve", "histogram", "truth", "bcv"]),
    "cloud": ("explore", ["truth", "mean"]),
    "waves": ("explore", ["histogram", "truth", "bcv"]),
    "criteria": ("explore", ["curve", "minima", "bcv"]),
    "errors": ("explore", ["minima", "mise", "ise", "amise", "bias", "variance"]),
    "periodogram": ("explore", ["truth", "floor", "threshold", "cutoff", "filter"]),
    "bumps": ("diagnose", ["curve", "histogram", "grades", "band"]),
    "mode-tree": ("diagnose", ["curve"]),
    "sizer": ("diagnose", ["curve"]),
    "bins": ("histogram", ["truth", "origins"]),
    "shifted": ("histogram", ["truth"]),
    "sturges": ("histogram", ["truth"]),
    "scott": ("histogram", ["truth"]),
    "wand": ("histogram", ["truth"]),
    "choices": ("simulate", ["minima", "bcv"]),
    "score": ("adaptive", ["truth", "kernel-score", "spline"]),
    "intervals": ("adaptive", ["truth", "adaptive"]),
    "splits": ("adaptive", []),
}
# What `focus` can name in each view.
FOCUSES = {
    "density=gaussian&n=100": ["estimates", "criteria", "periodogram", "errors"],
    "period=360": ["polar"],
    "tab=histogram": ["wand", "scott", "sturges", "bins", "width-criteria", "shifted"],
    "tab=diagnose": ["bumps", "mode-tree", "sizer", "bump-count", "noise", "roughness"],
    "tab=compare&example=penguins": ["groups"],
    "tab=compare&comparing=two&example=faithful_272": ["contours", "criterion-map", "periodogram-2d"],
    "tab=simulate&replications=2&sizes=50": ["choices", "ise", "against-best", "spread", "published"],
    "tab=adaptive": ["score", "intervals", "splits", "stationary"],
}
