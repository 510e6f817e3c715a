"""What is on screen, as tables and as the Python that makes it again."""

from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Floats
from .._engine.search import log_grid
from ..estimates.curves import values_at
from ..selectors import SELECTORS, Method
from ..tables.examples import example_table
from ..tables.samples import value_labelled
from .explorer import Explorer
from .recipe import Dataset, Recipe

if TYPE_CHECKING:
    import pandas as pd


def curves_table(explorer: Explorer) -> "pd.DataFrame":
    """The user's estimate and each shown selector's, exactly as `density` gives them, on one grid."""
    import pandas as pd

    sample, kernel = explorer._sample, explorer._kernel
    answers = {name: explorer.selection(name) for name in explorer.methods}
    widths = {"yours": explorer.h} | {n: a.value for n, a in answers.items() if not isinstance(a, str)}
    (low, high), margin = sample.shape.bulk, 3 * max(widths.values())
    low, high = max(low - margin, sample.bounds[0]), min(high + margin, sample.bounds[1])
    size = int(np.clip(4 * (high - low) / min(widths.values()), 512, 20_000))
    grid = np.linspace(low, high, size)
    columns: dict[str, Floats] = {}
    for name, h in widths.items():
        x, y = grid, values_at(sample, h, kernel, grid)
        x, y = sample.scale.curve_in_data_units(x, y)
        columns |= {"x": x, f"{name} (h = {h:.6g})": y}
    return pd.DataFrame(columns).rename(columns={"x": explorer._dataset().name})


def criteria_table(explorer: Explorer) -> "pd.DataFrame":
    """The shown criteria against h, unshifted."""
    import pandas as pd

    h = log_grid(*explorer._h_range(), 18)
    columns = {"h": h}
    for name in (name for name in explorer.methods if explorer._criterion(name)):
        options = explorer._cut_options if SELECTORS[name].options else {}
        columns[name] = Method(explorer._sample, name, explorer._kernel, **options).criterion(h)
    return pd.DataFrame(columns)


def python_code(explorer: Explorer) -> str:
    dataset = explorer._dataset()
    recipe = dataset.recipe or Recipe(source="file")
    place = (f", bounds={recipe.bounds!r}" if recipe.bounds else "") + (', scale="log"' if recipe.log else "")
    shared = place + ("" if explorer.kernel == "gaussian" else f", kernel={explorer.kernel!r}")
    cut = "".join(f", {key}={value!r}" for key, value in explorer._cut_options.items())
    answered = [name for name in explorer.methods if not isinstance(explorer.selection(name), str)]
    lines = [
        "import kernelcore as kc",
        *_data_lines(dataset, recipe),
        "",
        f"h = {float(explorer.h)!r}",
        f"estimate = kc.density(sample, h{shared})  # plot estimate.y against estimate.x",
        f"bars = kc.histogram(sample{place})",
        f"spectrum = kc.periodogram(sample, c={explorer.c!r}{place})",
        f"print(kc.diagnose(sample, h{shared}))",
        *(
            f"print(kc.select_bandwidth(sample, {name!r}{shared}{cut if SELECTORS[name].options else ''}))"
            for name in answered
        ),
    ]
    return "\n".join(lines) + "\n"


def _data_lines(dataset: Dataset, recipe: Recipe) -> list[str]:
    if recipe.source == "known":
        drawn = (
            f"{recipe.n}, seed={recipe.seed}, replication={recipe.replication}, rounding={recipe.rounding!r}"
        )
        lines, values = ["", f"x = kc.known_density({recipe.density!r}).draw({drawn})"], "x"
    else:
        lines, values = ["", _frame_line(recipe)], f"x[{dataset.name!r}]"
        if recipe.where:
            name, label = recipe.where
            lines.append(f"x = x[x[{name!r}] == {_literal(recipe, name, label)}]")
    origin = dataset.plain.axis.origin
    if dataset.left_out:
        numbers = f"({values} - {origin})" if origin else values
        if dataset.plain.axis.time_unit:
            zero = "Timestamp" if dataset.plain.axis.kind == "datetime" else "Timedelta"
            lines.insert(0, "import pandas as pd")
            numbers = f"(({values} - pd.{zero}(0)) / pd.Timedelta({dataset.plain.axis.time_unit}=1))"
        for mass in dataset.left_out.get("point-mass", ()):
            lines.append(
                f"x = x[abs({numbers} - {mass!r}) > {abs(mass) * 1e-14:.2g}]  # without the point mass"
            )
        if "outliers" in dataset.left_out:
            low, high = dataset.left_out["outliers"]
            lines.append(f"x = x[({numbers} >= {low!r}) & ({numbers} <= {high!r})]  # without the outliers")
    factors = {"weights": recipe.weights, "counts": recipe.counts}
    given = "".join(f", {role}=x[{name!r}]" for role, name in factors.items() if name)
    return [*lines, f"sample = kc.Sample({values}{given})"]


def _frame_line(recipe: Recipe) -> str:
    if recipe.source == "example":
        single = example_table(recipe.example).frame.shape[1] == 1
        return f"x = kc.load_example({recipe.example!r}){'.to_frame()' if single else ''}"
    table = recipe.file
    if table is None:
        return "x = ...  # your DataFrame"
    settings = "".join(f", {key}={value!r}" for key, value in recipe.reading)
    return f"x = kc.read_table({table.name!r}{settings}).frame"


def _literal(recipe: Recipe, name: str, label: str) -> str:
    assert recipe.table is not None
    value = value_labelled(recipe.table, name, label)
    value = value.item() if isinstance(value, np.generic) else value
    return repr(value if isinstance(value, str | int | float) else str(value))
