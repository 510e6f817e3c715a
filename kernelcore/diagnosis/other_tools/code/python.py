"""Code for the Python tools. It converts the values to floats first, where the tool might fail on them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...._engine.numerics.scales import AsinhScale
from ...._engine.prepared.sample import PreparedSample
from ..drawing import ToolBars, ToolBins, ToolCurve
from . import literals
from .literals import CurveLiterals

_DATE_UNIT = "days"
_SEABORN_POINTS = 200  # kdeplot's default gridsize
# Each import, by the text that shows that the code needs it.
_IMPORTS = {
    "plt.": "import matplotlib.pyplot as plt",
    "np.": "import numpy as np",
    "pd.": "import pandas as pd",
    "sns.": "import seaborn as sns",
    "gaussian_kde(": "from scipy.stats import gaussian_kde",
    "KernelDensity(": "from sklearn.neighbors import KernelDensity",
    "KDEUnivariate(": "from statsmodels.nonparametric.kde import KDEUnivariate",
}


@dataclass
class _Script:
    """The lines so far, and the names that now hold the values and any weights."""

    values: str
    weights: str | None
    lines: list[str] = field(default_factory=list)

    def add(self, *lines: str) -> None:
        self.lines.extend(lines)

    def assign(self, name: str, values: str) -> None:
        """Add a line that assigns this expression to ``name``, which holds the values from then on."""
        self.add(f"{name} = {values}")
        self.values = name

    def weighted(self, keyword: str = "weights") -> str:
        """The argument that passes the weights, if there are any."""
        return f", {keyword}={self.weights}" if self.weights else ""


def python_code(tool: str, drawing: ToolCurve | ToolBars | ToolBins) -> str:
    """Code that leaves the plot in ``ax``."""
    if isinstance(drawing, ToolCurve):
        script = _curve(tool, drawing)
    elif isinstance(drawing, ToolBars):
        script = _bars(drawing)
    else:
        script = _histogram(tool, drawing)
    _label_axis(script, drawing)
    body = "\n".join(script.lines)
    imports = [line for prefix, line in _IMPORTS.items() if re.search(rf"\b{re.escape(prefix)}", body)]
    return "\n".join([*imports, body])


def _start(plain: PreparedSample, as_floats: bool, masses: Iterable[tuple[str, str]] = ()) -> _Script:
    """Start a script with the lines that convert and filter the data. Clean numbers can stay in ``x``."""
    script = _Script("x", "w" if literals.is_weighted(plain) else None)
    has_unusable = literals.has_unusable_rows(plain)
    conditions = [f"(np.abs({literals.minus('values', value)}) > {tolerance})" for value, tolerance in masses]
    if has_unusable:
        conditions.insert(0, "np.isfinite(values)")
    plain_numbers = plain.given.is_flat and not plain.axis.time_unit and not plain.axis.origin
    if plain_numbers and not (as_floats or conditions or script.weights):
        return script
    script.assign("values", _as_floats(plain))
    if script.weights:
        script.add(f"weights = {_floats('w', has_unusable)}")
        script.weights = "weights"
        if has_unusable:
            conditions.append("np.isfinite(weights) & (weights > 0)")
    if conditions:
        script.add(f"keep = {' & '.join(conditions)}")
        script.add(
            "values, weights = values[keep], weights[keep]" if script.weights else "values = values[keep]"
        )
    return script


def _as_floats(plain: PreparedSample) -> str:
    axis = plain.axis
    x = "x" if plain.given.is_flat else "np.ravel(x)"
    if axis.kind == "datetime":
        since_1970 = f"pd.to_datetime(pd.Series({x}), utc=True) - pd.Timestamp(0, tz='UTC')"
        return f"np.asarray(({since_1970}) / pd.Timedelta(days=1))"
    if axis.kind == "duration":
        return f"np.asarray(pd.to_timedelta(pd.Series({x})) / pd.Timedelta({axis.time_unit}=1))"
    if axis.origin:
        return f"(pd.Series({x}, dtype=object) - {axis.origin}).to_numpy(float, na_value=np.nan)"
    return _floats(x, plain.given.has_missing)


def _floats(name: str, may_be_missing: bool) -> str:
    if may_be_missing:  # None, pd.NA and masked entries must all become NaN
        return f"pd.Series({name}).to_numpy(float, na_value=np.nan)"
    return f"np.asarray({name}, dtype=float)"


def _label_axis(script: _Script, drawing: ToolCurve | ToolBars | ToolBins) -> None:
    plain = drawing.plain
    if plain.axis.kind == "datetime":
        zone = "pd.Series(x).dt.tz" if plain.given.has_zone else ""
        script.add(f"ax.xaxis_date({zone})", "ax.figure.autofmt_xdate()")
    elif plain.axis.time_unit:
        script.add(f"ax.set_xlabel('{plain.axis.time_unit}')")
    elif plain.axis.origin:
        script.add(f"ax.set_xlabel('{literals.minus('x', str(plain.axis.origin))}')")


def _curve(tool: str, drawing: ToolCurve) -> _Script:
    numbers = literals.curve_literals(drawing, _DATE_UNIT)
    scale = drawing.sample.scale
    as_floats = bool(numbers.bounds) or not scale.is_linear or tool != "seaborn"
    script = _start(drawing.plain, as_floats, numbers.masses)
    if isinstance(scale, AsinhScale):
        script.assign("scaled", literals.asinh_expression(scale, script.values, "np.arcsinh"))
    elif not scale.is_linear:
        script.assign("scaled", f"np.log10({script.values})")
    _reflect(script, numbers.bounds)
    if tool == "seaborn":
        _seaborn_curve(script, drawing, numbers)
    else:
        script.add(f"grid = np.linspace({numbers.low}, {numbers.high}, {drawing.size})")
        # pandas has no bounds or log scale, nor weights before 3.0. For those, call SciPy as it would.
        if tool == "pandas" and not (numbers.bounds or script.weights or scale.name == "log"):
            factor = _bw_method(script, drawing, numbers)
            script.add(f"ax = pd.Series({script.values}).plot.kde(bw_method={factor}, ind=grid)")
        else:
            _fitted_curve(tool, script, drawing, numbers)
    if isinstance(scale, AsinhScale):
        script.add(f"ticks = np.array([{literals.asinh_ticks(drawing)}])")
        positions = literals.asinh_expression(scale, "ticks", "np.arcsinh")
        script.add(f"ax.set_xticks({positions}, [f'{{tick:.10g}}' for tick in ticks])")
    if numbers.title:
        script.add(f"ax.set_title('{numbers.title}')")
    return script


def _reflect(script: _Script, bounds: list[str]) -> None:
    """Add the data's reflection in each bound. Without it, the curve would be half as high there."""
    if not bounds:
        return
    copies = [f"-{script.values}" if bound == "0" else f"2 * {bound} - {script.values}" for bound in bounds]
    script.assign("mirrored", f"np.concatenate([{script.values}, {', '.join(copies)}])")
    if script.weights:
        script.add(f"weights = np.tile(weights, {len(bounds) + 1})")


def _bw_method(script: _Script, drawing: ToolCurve, numbers: CurveLiterals) -> str:
    """SciPy's ``bw_method``, which is h divided by the standard deviation."""
    if script.values == "x":
        return f"{drawing.h / drawing.sample.std:.6g}"
    if script.weights:
        return f"{numbers.h} / np.cov({script.values}, aweights={script.weights}) ** 0.5"
    return f"{numbers.h} / {script.values}.std(ddof=1)"


def _seaborn_curve(script: _Script, drawing: ToolCurve, numbers: CurveLiterals) -> None:
    values, options = script.values, script.weighted()
    if drawing.sample.scale.name == "log":
        values = f"10**{values}" if numbers.bounds else "values"
        options += ", log_scale=True"
    if numbers.bounds or drawing.is_cropped:
        options += f", clip=({numbers.low}, {numbers.high})"
    if drawing.size > _SEABORN_POINTS:
        options += f", gridsize={drawing.size}"
    script.add(f"ax = sns.kdeplot(x={values}, bw_method={_bw_method(script, drawing, numbers)}{options})")
    if numbers.bounds:  # restore the area that went to the reflections
        script.add(
            f"heights = {len(numbers.bounds) + 1} * ax.lines[-1].get_ydata()",
            "ax.lines[-1].set_ydata(heights)",
            "ax.set_ylim(0, 1.05 * heights.max())",
        )


def _fitted_curve(tool: str, script: _Script, drawing: ToolCurve, numbers: CurveLiterals) -> None:
    """For the tools that fit an estimate and leave the drawing to Matplotlib."""
    values = script.values
    if tool in ("scipy", "pandas"):
        fit = f"gaussian_kde({values}, bw_method={_bw_method(script, drawing, numbers)}{script.weighted()})"
        heights = "kde(grid)"
    elif tool == "statsmodels":
        # Without the FFT, its own grid would take n × n floats.
        options = f"{script.weighted()}, fft=False, gridsize=200" if script.weights else ""
        fit = f"KDEUnivariate({values}).fit(bw={numbers.h}{options})"
        heights = "np.ravel([kde.evaluate(place) for place in grid])"
    else:
        weights = script.weighted("sample_weight")
        fit = f"KernelDensity(bandwidth={numbers.h}).fit({values}[:, None]{weights})"
        heights = "np.exp(kde.score_samples(grid[:, None]))"
    if numbers.bounds:
        heights = f"{len(numbers.bounds) + 1} * {heights}"
    plot = "semilogx(10**grid" if drawing.sample.scale.name == "log" else "plot(grid"
    script.add(f"kde = {fit}", "ax = plt.gca()", f"ax.{plot}, {heights})", "ax.set_ylim(bottom=0)")


def _bars(drawing: ToolBars) -> _Script:
    width, decimals = literals.bar_literals(drawing, _DATE_UNIT)
    script = _start(drawing.plain, as_floats=True)
    script.add(
        f"places, which = np.unique(values.round({decimals}), return_inverse=True)",
        f"totals = np.bincount(which{script.weighted()})",
        "ax = plt.gca()",
        f"ax.bar(places, totals / totals.sum(), width={width}, edgecolor='C0')",
        "ax.set_ylabel('Share')",
    )
    return script


def _histogram(tool: str, drawing: ToolBins) -> _Script:
    start, width = literals.bin_literals(drawing, _DATE_UNIT)
    script = _start(drawing.plain, as_floats=drawing.plain.given.integers)  # Matplotlib stops on booleans
    values, weights = script.values, script.weighted()
    script.add(f"edges = {start} + {width} * np.arange({drawing.count + 1})")
    if tool == "seaborn":
        script.add(f"ax = sns.histplot(x={values}, bins=list(edges), stat='density'{weights})")
    elif tool == "pandas":
        script.add(f"ax = pd.Series({values}).hist(bins=edges, density=True{weights})")
    else:
        script.add("ax = plt.gca()", f"ax.hist({values}, bins=edges, density=True{weights})")
    return script
