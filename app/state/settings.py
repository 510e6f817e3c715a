"""Every setting, declared once. Its widget, its checks and its key in links all come from the declaration."""

from typing import Any, NamedTuple

import param

from kernelcore.for_app import (
    DEFAULT_C,
    DENSITY_TOOLS,
    ERROR_LAWS,
    EXAMPLES,
    HISTOGRAM_TOOLS,
    KERNELS,
    METHODS,
    MOST_SHIFTS,
    ORDERS,
    PRESETS,
    SELECTORS,
    DataError,
    known_density,
    parse_period,
    period_as_text,
    study_method,
)
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import DEFAULT_SELECTORS
from kernelcore.plotting.figures.groups import BANDS, LAYOUTS

from .kinds import (
    ANY,
    POINTS_SIZES,
    POSITIVE,
    Bandwidth,
    Choice,
    Choices,
    Filter,
    Integer,
    Number,
    NumberOrName,
    Points,
    Scope,
    Setting,
    Several,
    Switch,
    Text,
)


class TabEntry(NamedTuple):
    """A tab's ``label``, and whether the notes on the sample and on an uploaded file belong above it.

    One that ``needs_exact_values`` is replaced by `tabs.censored` while many values are censored.
    One that is not ``in_bar`` is a view with a place in the history, but no button among the tabs.
    """

    label: str
    smooths_sample: bool = True
    uses_table: bool = True
    needs_exact_values: bool = True
    in_bar: bool = True


# Each key names a module in tabs/, which is imported when that tab is first opened.
TABS = {
    "explore": TabEntry("Explore", needs_exact_values=False),
    "histogram": TabEntry("Histogram"),
    "diagnose": TabEntry("Diagnose"),
    "compare": TabEntry("Compare"),
    "simulate": TabEntry("Simulate", smooths_sample=False, uses_table=False, needs_exact_values=False),
    "adaptive": TabEntry("Centre & slope", smooths_sample=False, needs_exact_values=False),
    "columns": TabEntry("All columns", smooths_sample=False, needs_exact_values=False, in_bar=False),
}

POINTS_SPAN = (0, 10)  # the range within which a student can drag points
_SIZES = (2, 1_000_000)
SAMPLE_NUMBERS = (1, 999_999)  # of students' own samples
_SEEDS = (0, 1_000_000_000)
_EXAMPLES = {name: example.label for name, example in EXAMPLES.items()}
_KERNELS = {name: name.title() for name in KERNELS}
_SELECTORS = {name: selector.label for name, selector in SELECTORS.items()}
_SCALES: Choices = {
    None: "Default",
    "auto": "Chosen from the data",
    "linear": "Linear",
    "log": "Log",
    "asinh": "Asinh: like log, but takes 0 and below",
}
_SERIES = {"auto": "Check for a series", "on": "A series", "off": "Not a series"}
_LEFT_OUT = {"outliers": "outliers", "point-mass": "point mass", "censored": "censored values"}
# Every tool's own label says what it draws, but for Matplotlib's.
PLOT_TOOLS = {
    **{f"{name} density": tool.label for name, tool in DENSITY_TOOLS.items()},
    **{f"{name} histogram": tool.label for name, tool in HISTOGRAM_TOOLS.items()},
    "matplotlib histogram": "Matplotlib or NumPy histogram",
}
_GROUP_PICTURES: Choices = {None: "Default", "recommended": "Recommended picture", "plain": "One shared h"}
_COLUMN_ORDERS = {name: label for name, (label, _) in ORDERS.items()}
_PRESETS: Choices = {None: "Your own", **{name: preset.label for name, preset in PRESETS.items()}}
_ERROR_LAWS: Choices = {
    None: "The data in the sidebar",
    **{name: f"Simulated: {law.label}" for name, law in ERROR_LAWS.items()},
}


def _density(text: str) -> str:
    return known_density(text).name


def _period(text: str) -> str:
    try:
        return period_as_text(parse_period(text.strip().lower()))
    except DataError:
        raise DataError("it must be a positive number, 2pi, day, week or year") from None


def _study_method(text: str) -> str:
    study_method(text)  # raises if there is no such method
    return text


class Settings(param.Parameterized):
    """What a link, a lesson or a widget can set. `Session.apply` is the way to change them."""

    # The data. Each of these is the field of the same name in a `Recipe`.
    example = Choice(Recipe.example, _EXAMPLES, label="Data", always_linked=True)
    density = Text(Recipe.density, _density, label="Density", always_linked=True)
    n = Integer(Recipe.n, bounds=_SIZES, label="n")
    seed = Integer(Recipe.seed, bounds=_SEEDS, label="Seed")
    replication = Integer(Recipe.replication, bounds=_SEEDS)
    rounding = Number(None, bounds=POSITIVE, label="Round")
    column = Text(None, label="Column")
    weights = Text(None, label="Sampling weights")
    counts = Text(None, label="Counts")
    clusters = Text(None, label="Clusters")
    series = Choice(Recipe.series, _SERIES, label="Order of the rows")
    where = Filter(None, label="Only rows where")
    period = NumberOrName(None, _period, label="Period")
    lower = Number(None, bounds=ANY, label="Lower bound")
    upper = Number(None, bounds=ANY, label="Upper bound")
    scale = Choice(None, _SCALES, label="Scale of the smoothing")
    picture = Choice(Recipe.picture, {"plain": "One bandwidth", "recommended": "Recommended picture"})
    find_bounds = Switch(Recipe.find_bounds)
    variable = Switch(Recipe.variable)
    leave_out = Several((), Choice("outliers", _LEFT_OUT))
    status = Filter(None, label="Status column")
    cap = Number(None, bounds=ANY, label="Cap")
    floor = Number(None, bounds=ANY, label="Floor")
    missing = Several((), Number(0.0, bounds=ANY), label="Codes for missing")

    # The smoothing. Each of these is the argument of the same name to `Results`.
    kernel = Choice("gaussian", _KERNELS, label="Kernel")
    c = Number(DEFAULT_C, bounds=(0.1, 100), softbounds=(1, 10), step=0.1, label="c")
    cutoff = Number(None, bounds=POSITIVE, label="Λ", scope=Scope.SAMPLE, private=True)
    methods = Several(DEFAULT_SELECTORS, Choice("auto", _SELECTORS))
    h = Bandwidth(1.0, bounds=POSITIVE, label="Bandwidth h", private=True, always_linked=True)

    # The page.
    tab = Choice("explore", {key: entry.label for key, entry in TABS.items()}, always_linked=True)
    projector = Switch(False, label="Projector", scope=Scope.VISIT)

    # All columns.
    columns_order = Choice("findings", _COLUMN_ORDERS, label="Sort by", scope=Scope.TABLE)
    columns_search = Text("", label="Search names and flags", scope=Scope.TABLE, private=True)
    columns_page = Integer(1, bounds=(1, 10_000), scope=Scope.TABLE)

    # The Explore tab.
    kernels = Switch(False, label="Single kernels")
    compare = Switch(False, label="Compare with one bandwidth", scope=Scope.SAMPLE)
    confidence = Switch(True, label="95% band")
    unlog = Switch(False, label="Linear axis")
    everything = Switch(False, label="Show all", scope=Scope.SAMPLE)
    all_selectors = Switch(False, label=f"All {len(SELECTORS)} selectors")

    # The Histogram tab. None stands for the default.
    binwidth = Number(None, bounds=POSITIVE, label="Width", scope=Scope.SAMPLE, private=True)
    shift = Number(0.0, bounds=(0, 1), step=0.02, label="Origin shift", scope=Scope.SAMPLE)
    m = Integer(None, bounds=(1, MOST_SHIFTS), step=1, label="m", scope=Scope.SAMPLE)
    average = Choice(None, {None: "The mean of m", "ucv": "UCV", "bcv": "BCV"}, scope=Scope.SAMPLE)

    # "Check my plot", on the Diagnose tab.
    tool = Choice("seaborn density", PLOT_TOOLS, label="Drawn with")
    tool_argument = Text("", scope=Scope.COLUMN, private=True)  # its bandwidth or its bins
    tool_extra = Text("", scope=Scope.COLUMN, private=True)  # a density's adjustment, or a histogram's width
    tool_in_report = Switch(False, label="Include in the report", scope=Scope.COLUMN, private=True)

    # The Compare tab. Where a column is None, the tab chooses one.
    comparing = Choice("groups", {"groups": "Groups", "two": "Two variables"})
    by = Text(None, label="Compare by", scope=Scope.TABLE, private=True)
    beside = Several((), Text(""), label="Other columns", scope=Scope.TABLE, private=True)  # one a group
    group_picture = Choice(None, _GROUP_PICTURES, scope=Scope.TABLE)
    arrange = Choice("overlaid", LAYOUTS, label="Layout")
    keep_overlaid = Switch(False, scope=Scope.TABLE)  # otherwise crowded groups become ridgelines
    groups_unlog = Switch(False, label="Linear axis", scope=Scope.SAMPLE)  # where groups chose their axis
    by_median = Switch(False, label="Sort by median")
    band = Choice("variability", BANDS, label="Band")
    shared_h = Number(None, bounds=POSITIVE, label="Your own shared h", scope=Scope.SAMPLE, private=True)
    own_h = Switch(False, label="Own h for each")
    by_size = Switch(False, label="Areas by size")
    versus = Text(None, label="Second column", scope=Scope.TABLE, private=True)
    versus_scale = Choice(None, _SCALES, label="Its scale", scope=Scope.TABLE)
    pair_picture = Choice(None, {**_GROUP_PICTURES, "plain": "One h for each axis"}, scope=Scope.TABLE)
    pairs_by = Text(None, label="Groups", scope=Scope.TABLE, private=True)
    all_points = Switch(False, label="All points", scope=Scope.TABLE)
    method_2d = Choice("auto", METHODS, scope=Scope.TABLE)
    h_x = Number(None, bounds=POSITIVE, scope=Scope.SAMPLE, private=True)
    h_y = Number(None, bounds=POSITIVE, scope=Scope.SAMPLE, private=True)

    # The Simulate tab.
    preset = Choice(None, _PRESETS, label="Study")
    densities = Several(("gaussian",), Text("", _density), label="Densities")
    sizes = Several((100, 400, 1600), Integer(100, bounds=_SIZES), label="Sample sizes")
    selectors = Several(DEFAULT_SELECTORS, Text("", _study_method), label="Methods")
    replications = Integer(100, bounds=(1, 100_000), label="Replications")
    study_seed = Integer(1, bounds=_SEEDS, label="Seed")

    # The Centre & slope tab.
    errors = Choice(None, _ERROR_LAWS, label="Fit to", scope=Scope.TABLE)
    errors_n = Integer(200, bounds=(20, 100_000), label="n")
    errors_seed = Integer(1, bounds=_SEEDS, label="Seed")
    regression = Switch(False, label="Model", scope=Scope.TABLE)
    predictors = Several((), Text(""), label="Predictors", scope=Scope.TABLE, private=True)
    slope = Text("", label="Slope shown", scope=Scope.TABLE, private=True)  # a predictor's name
    placement = Choice("quantiles", {"quantiles": "Quantiles", "forward": "Forward search"}, label="Knots at")
    steps = Integer(1, bounds=(1, 5), label="Steps")
    knots = Integer(None, bounds=(0, 50), step=1, label="Knots k", scope=Scope.SAMPLE)

    # The lessons.
    points = Points((2.0, 3.0, 3.7, 6.5, 7.6), Number(0.0, bounds=POINTS_SPAN))
    held_out = Integer(0, bounds=(0, POINTS_SIZES[1]))
    draws = Integer(1, bounds=(1, 60))
    lesson = Text(None, scope=Scope.VISIT)
    step = Integer(1, bounds=(1, 101), scope=Scope.VISIT)  # the last is the recap
    sample = Integer(None, bounds=SAMPLE_NUMBERS, scope=Scope.VISIT)  # in place of the visitor's own number
    repeats = Choice(None, {None: "No repeats", "ignored": "Taken as independent", "named": "Persons named"})


# By name, in the order of their declaration.
SETTINGS: dict[str, Setting] = {
    name: declared for name, declared in vars(Settings).items() if isinstance(declared, Setting)
}


def defaults(*scopes: Scope) -> dict[str, Any]:
    """The default of each setting that has one of these scopes."""
    return {name: each.default for name, each in SETTINGS.items() if each.metadata["scope"] in scopes}
