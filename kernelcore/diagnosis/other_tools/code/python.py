"""Code for the Python tools. Each turns the values into floats first, if the tool could stumble on them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...._engine.numerics.scales import AsinhScale
from ...._engine.prepared.sample import PreparedSample
from ..drawing import Bars, Bins, ToolCurve
from . import figures
from .figures import CurveFigures

_DATE_UNIT = "days"
_SEABORN_POINTS = 200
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
        """Go on with these values, under this name."""
        self.add(f"{name} = {values}")
        self.values = name

    def weighted(self, keyword: str = "weights") -> str:
        """The argument that passes the weights, if there are any."""
        return f", {keyword}={self.weights}" if self.weights else ""


def python_code(tool: str, drawing: ToolCurve | Bars | Bins) -> str:
    """Code that leaves the plot in ``ax``."""
    if isinstance(drawing, ToolCurve):
        script = _curve(tool, drawing)
    elif isinstance(drawing, Bars):
        script = _bars(drawing)
    else:
        script = _histogram(tool, drawing)
    _label_axis(script, drawing)
    body = "\n".join(script.lines)
    imports = [line for sign, line in _IMPORTS.items() if re.search(rf"\b{re.escape(sign)}", body)]
    return "\n".join([*imports, body])


def _start(plain: PreparedSample, as_floats: bool, masses: Iterable[tuple[str, str]] = ()) -> _Script:
    """The lines that leave only usable numbers. Clean ones stay in ``x``, unless wanted ``as_floats``."""
    script = _Script("x", "w" if figures.is_weighted(plain) else None)
    faulty = figures.has_faulty_rows(plain)
    conditions = [f"(np.abs({figures.less('values', place)}) > {room})" for place, room in masses]
    if faulty:
        conditions.insert(0, "np.isfinite(values)")
    plain_numbers = plain.given.is_flat and not plain.axis.time_unit and not plain.axis.origin
    if plain_numbers and not (as_floats or conditions or script.weights):
        return script
    script.assign("values", _as_floats(plain))
    if script.weights:
        script.add(f"weights = {_floats('w', faulty)}")
        script.weights = "weights"
        if faulty:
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


def _label_axis(script: _Script, drawing: ToolCurve | Bars | Bins) -> None:
    plain = drawing.plain
    if plain.axis.kind == "datetime":
        zone = "pd.Series(x).dt.tz" if plain.given.has_zone else ""
        script.add(f"ax.xaxis_date({zone})", "ax.figure.autofmt_xdate()")
    elif plain.axis.time_unit:
        script.add(f"ax.set_xlabel('{plain.axis.time_unit}')")
    elif plain.axis.origin:
        script.add(f"ax.set_xlabel('{figures.less('x', str(plain.axis.origin))}')")


def _curve(tool: str, drawing: ToolCurve) -> _Script:
    written = figures.curve_figures(drawing, _DATE_UNIT)
    scale = drawing.sample.scale
    as_floats = bool(written.mirrors) or not scale.is_linear or tool != "seaborn"
    script = _start(drawing.plain, as_floats, written.masses)
    if isinstance(scale, AsinhScale):
        script.assign("scaled", figures.asinh_of(scale, script.values, "np.arcsinh"))
    elif not scale.is_linear:
        script.assign("scaled", f"np.log10({script.values})")
    _reflect(script, written.mirrors)
    if tool == "seaborn":
        _seaborn_curve(script, drawing, written)
    else:
        script.add(f"grid = np.linspace({written.low}, {written.high}, {drawing.size})")
        # pandas has no bounds or log scale, nor weights before 3.0. For those, call SciPy as it would.
        if tool == "pandas" and not (written.mirrors or script.weights or scale.name == "log"):
            factor = _factor(script, drawing, written)
            script.add(f"ax = pd.Series({script.values}).plot.kde(bw_method={factor}, ind=grid)")
        else:
            _fitted_curve(tool, script, drawing, written)
    if isinstance(scale, AsinhScale):
        script.add(f"ticks = np.array([{figures.asinh_ticks(drawing)}])")
        places = figures.asinh_of(scale, "ticks", "np.arcsinh")
        script.add(f"ax.set_xticks({places}, [f'{{tick:.10g}}' for tick in ticks])")
    if written.title:
        script.add(f"ax.set_title('{written.title}')")
    return script


def _reflect(script: _Script, bounds: list[str]) -> None:
    """Cutting a curve off at a bound would leave it half as high there, so the data are mirrored."""
    if not bounds:
        return
    images = [f"-{script.values}" if bound == "0" else f"2 * {bound} - {script.values}" for bound in bounds]
    script.assign("mirrored", f"np.concatenate([{script.values}, {', '.join(images)}])")
    if script.weights:
        script.add(f"weights = np.tile(weights, {len(bounds) + 1})")


def _factor(script: _Script, drawing: ToolCurve, written: CurveFigures) -> str:
    """SciPy's ``bw_method``, which is h divided by the standard deviation."""
    if script.values == "x":
        return f"{drawing.h / drawing.sample.std:.6g}"
    if script.weights:
        return f"{written.h} / np.cov({script.values}, aweights={script.weights}) ** 0.5"
    return f"{written.h} / {script.values}.std(ddof=1)"


def _seaborn_curve(script: _Script, drawing: ToolCurve, written: CurveFigures) -> None:
    values, options = script.values, script.weighted()
    if drawing.sample.scale.name == "log":
        values = f"10**{values}" if written.mirrors else "values"
        options += ", log_scale=True"
    if written.mirrors or drawing.is_cropped:
        options += f", clip=({written.low}, {written.high})"
    if drawing.size > _SEABORN_POINTS:
        options += f", gridsize={drawing.size}"
    script.add(f"ax = sns.kdeplot(x={values}, bw_method={_factor(script, drawing, written)}{options})")
    if written.mirrors:  # the mirror images took their share of the area
        script.add(
            f"heights = {len(written.mirrors) + 1} * ax.lines[-1].get_ydata()",
            "ax.lines[-1].set_ydata(heights)",
            "ax.set_ylim(0, 1.05 * heights.max())",
        )


def _fitted_curve(tool: str, script: _Script, drawing: ToolCurve, written: CurveFigures) -> None:
    """For the tools that fit an estimate and leave the drawing to Matplotlib."""
    values = script.values
    if tool in ("scipy", "pandas"):
        fit = f"gaussian_kde({values}, bw_method={_factor(script, drawing, written)}{script.weighted()})"
        heights = "kde(grid)"
    elif tool == "statsmodels":
        # Without the FFT, its own grid would take n × n floats.
        options = f"{script.weighted()}, fft=False, gridsize=200" if script.weights else ""
        fit = f"KDEUnivariate({values}).fit(bw={written.h}{options})"
        heights = "np.ravel([kde.evaluate(place) for place in grid])"
    else:
        weights = script.weighted("sample_weight")
        fit = f"KernelDensity(bandwidth={written.h}).fit({values}[:, None]{weights})"
        heights = "np.exp(kde.score_samples(grid[:, None]))"
    if written.mirrors:
        heights = f"{len(written.mirrors) + 1} * {heights}"
    plot = "semilogx(10**grid" if drawing.sample.scale.name == "log" else "plot(grid"
    script.add(f"kde = {fit}", "ax = plt.gca()", f"ax.{plot}, {heights})", "ax.set_ylim(bottom=0)")


def _bars(drawing: Bars) -> _Script:
    width, decimals = figures.bar_figures(drawing, _DATE_UNIT)
    script = _start(drawing.plain, as_floats=True)
    script.add(
        f"places, which = np.unique(values.round({decimals}), return_inverse=True)",
        f"totals = np.bincount(which{script.weighted()})",
        "ax = plt.gca()",
        f"ax.bar(places, totals / totals.sum(), width={width}, edgecolor='C0')",
        "ax.set_ylabel('Share')",
    )
    return script


def _histogram(tool: str, drawing: Bins) -> _Script:
    start, width = figures.bin_figures(drawing, _DATE_UNIT)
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
