"""The names that a lesson file may use for plots, controls and parts of plots. They are a stored format."""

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

# Each part with the labels of its marks, or the names of its layers, in whichever plot has it.
PARTS = {
    "curve": ("your h",),
    "histogram": ("histogram",),
    "truth": ("true f", "true", "true value"),
    "mean": ("mean curve",),
    "minima": ("minima", "error-minima", "bells-minima", "h of least MISE"),
    "mise": ("MISE", "least MISE"),
    "ise": ("this sample's ISE", "least ISE"),
    "amise": ("AMISE", "least AMISE"),
    "bias": ("bias²",),
    "variance": ("variance",),
    "bcv": ("BCV", "BCV minimum"),
    "traces": ("traces",),
    "floor": ("1/n",),
    "threshold": ("c/n",),
    "cutoff": ("Λ", "noise"),
    "auto-cutoff": ("auto's Λ",),
    "filter": ("filter",),
    "grades": ("tops",),
    "band": ("band",),
    "origins": ("other origins",),
    "kernel-score": ("kernel f̂′/f̂",),
    "spline": ("spline", "knots"),
    "adaptive": ("Adaptive",),
}
