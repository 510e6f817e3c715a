"""The yardstick for a slider move: one slider and three plots, each with one moving curve."""

import numpy as np
from bokeh.io import curdoc
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, Slider
from bokeh.plotting import figure

x = np.linspace(-4, 4, 500)
sources = [ColumnDataSource({"x": x, "y": np.exp(-(x**2))}) for _ in range(3)]
plots = [figure(height=272, width=width, x_range=(-4, 4), y_range=(0, 1)) for width in (680, 525, 525)]
for plot, source in zip(plots, sources, strict=True):
    plot.line("x", "y", source=source)


def move(attribute, old, h):
    for source in sources:
        source.data = {"x": x, "y": np.exp(-((x / h) ** 2))}


slider = Slider(start=0.01, end=10, value=1, step=0.01, name="h")
slider.on_change("value", move)
curdoc().add_root(column(slider, plots[0], row(plots[1:])))
