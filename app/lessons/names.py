"""The names that a lesson file may use for plots, controls and parts of plots. They are a stored format."""

from kernelcore.plotting.roles import Role

# Each plot with the tab that shows the same in the explorer.
PLOTS = {
    "bells": "explore",
    "bells-score": "explore",
    "bells-criteria": "explore",
    "bells-periodogram": "explore",
    "estimates": "explore",
    "cloud": "explore",
    "waves": "explore",
    "criteria": "explore",
    "errors": "explore",
    "periodogram": "explore",
    "bumps": "diagnose",
    "mode-tree": "diagnose",
    "sizer": "diagnose",
    "bins": "histogram",
    "shifted": "histogram",
    "sturges": "histogram",
    "scott": "histogram",
    "wand": "histogram",
    "choices": "simulate",
    "score": "adaptive",
    "intervals": "adaptive",
    "splits": "adaptive",
}
# These have no plain horizontal axis on which to put a mark.
UNMARKABLE = ("bells", "bells-score")

SLIDERS = ("h", "n", "cutoff", "c", "binwidth", "shift", "m", "knots")  # each is named for its setting
BUTTONS = ("new-sample", "draws", "held-out", "kernels", "picture")
CONTROLS = (*SLIDERS, *BUTTONS, "points")  # the points are moved on their own plot

# Each part with the roles of its marks, in whichever plot has it.
PARTS: dict[str, tuple[str, ...]] = {
    "curve": (Role.ESTIMATE_AT_H, Role.H_IN_USE),
    "histogram": (Role.HISTOGRAM,),
    "truth": (Role.TRUE_DENSITY, Role.TRUE_POWER, Role.TRUE_SCORE, Role.TRUE_VALUE),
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
    "band": (Role.BAND,),
    "origins": (Role.OTHER_ORIGIN,),
    "kernel-score": (Role.KERNEL_SCORE,),
    "spline": (Role.SPLINE,),
    "adaptive": (Role.ADAPTIVE_ESTIMATE,),
}
