"""The yardstick for a first screen: a slider and three HoloViews curves in the app's template."""

import holoviews as hv
import numpy as np
import panel as pn
import panel_material_ui as pmui

hv.extension("bokeh")
hv.renderer("bokeh").webgl = False
x = np.linspace(-4, 4, 500)
plots = [hv.Curve((x, np.exp(-((x / h) ** 2)))).opts(height=272, responsive=True) for h in (1, 2, 3)]
panes = [pn.pane.HoloViews(plot, sizing_mode="stretch_width") for plot in plots]
pmui.Page(title="Bare", sidebar=[pmui.FloatSlider(label="h")], main=[panes[0], pn.Row(*panes[1:])]).servable()
