"""Read back what Bokeh and Matplotlib were given to draw, by the label of each element."""

import holoviews as hv
import matplotlib.dates
import numpy as np
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D


def days(values):
    """Dates as days from 1970, and numbers as they are."""
    values = np.asarray(values)
    return matplotlib.dates.date2num(values) if values.dtype.kind in "MO" else values.astype(float)


def in_bokeh(plot):
    """The x and y of each line, point and bar, the outline of each area, and the axes' labels."""
    figure = hv.render(plot, backend="bokeh")
    found = {}
    for renderer in figure.renderers:
        data = renderer.data_source.data
        x, y = (data["left"], data["top"]) if "top" in data else (data.get("x"), data.get("y"))
        if x is not None:
            found[renderer.name] = days(x), days(y)
    return found, (figure.xaxis[0].axis_label, figure.yaxis[0].axis_label)


def in_matplotlib(plot):
    """What `in_bokeh` gives, read from Matplotlib's artists."""
    figure = Figure()
    axes = figure.add_subplot()
    whole = hv.Store.renderers["matplotlib"].get_plot(plot, fig=figure, axis=axes)
    figure.draw_without_rendering()
    found = {}
    for part in whole.subplots.values() if whole.subplots else [whole]:
        label, artist = part.current_frame.label.lstrip("\u200b"), part.handles["artist"]
        artist = part.handles.get("dots", artist)
        if isinstance(artist, Line2D):
            found[label] = days(artist.get_xdata()), days(artist.get_ydata())
        elif isinstance(artist, BarContainer):
            found[label] = np.array([(bar.get_x(), bar.get_height()) for bar in artist]).T
        elif isinstance(artist, PathCollection | EllipseCollection):
            found[label] = np.asarray(artist.get_offsets()).T
        elif hasattr(artist, "get_paths"):
            found[label] = np.concatenate([path.vertices for path in artist.get_paths()]).T
    return found, (axes.get_xlabel(), axes.get_ylabel())
