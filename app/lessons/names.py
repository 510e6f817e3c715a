"""The names that a lesson file may use for plots, controls and parts of plots. They are a stored format."""

from kernelcore.plotting.roles import Role

POINT_PLOTS = ("bells", "bells-score", "bells-criteria", "bells-periodogram")  # of the draggable points
BAND_PLOTS = ("confidence", "hits", "misses")  # of simulated samples' confidence bands
# Each plot, with the explorer's tab that shows the same thing.
PLOTS = {
    **dict.fromkeys((*POINT_PLOTS, *BAND_PLOTS), "explore"),
    **dict.fromkeys(("estimates", "cloud", "waves", "criteria", "errors", "periodogram"), "explore"),
    **dict.fromkeys(("bumps", "mode-tree", "sizer"), "diagnose"),
    **dict.fromkeys(("bins", "shifted", "sturges", "scott", "wand"), "histogram"),
    "choices": "simulate",
    **dict.fromkeys(("score", "intervals", "splits"), "adaptive"),
}
# These have no plain horizontal axis on which to put a mark.
UNMARKABLE = ("bells", "bells-score")

SLIDERS = ("h", "n", "cutoff", "c", "binwidth", "shift", "m", "knots")  # each is named for its setting
BUTTONS = ("new-sample", "draws", "held-out", "kernels", "picture", "repeats")
CONTROLS = (*SLIDERS, *BUTTONS, "points")  # the points are dragged on their own plot
# The setting that a control changes, where their names differ.
CONTROL_SETTINGS = {"new-sample": "replication", "held-out": "held_out"}

# Each part that a step can hide, with the roles of the marks that draw it.
PARTS: dict[str, tuple[str, ...]] = {
    "curve": (Role.ESTIMATE_AT_H, Role.H_IN_USE),
    "histogram": (Role.HISTOGRAM,),
    "truth": (Role.TRUE_DENSITY, Role.TRUE_POWER, Role.TRUE_SCORE, Role.TRUE_VALUE, Role.MISS),
    "mean": (Role.MEAN_ESTIMATE,),
    "minima": (Role.MINIMUM, Role.BEST_H),
    "mise": (Role.MISE,),
    "ise": (Role.ISE,),
    "amise": (Role.AMISE,),
    "bias": (Role.BIAS,),
    "variance": (Role.VARIANCE,),
    "bcv": ("bcv",),
    "traces": (Role.EARLIER_SAMPLE,),
    "floor": (Role.NOISE_FLOOR,),
    "threshold": (Role.THRESHOLD,),
    "cutoff": (Role.CUTOFF,),
    "auto-cutoff": (Role.AUTO_CUTOFF,),
    "filter": (Role.FILTER,),
    "grades": (Role.GRADE,),
    "band": (Role.BAND, Role.MISS),
    "hits": (Role.HITS,),
    "place": (Role.PLACE,),
    "origins": (Role.OTHER_ORIGIN,),
    "kernel-score": (Role.KERNEL_SCORE,),
    "spline": (Role.SPLINE,),
    "adaptive": (Role.ADAPTIVE_ESTIMATE,),
}
