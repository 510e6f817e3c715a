"""Draw a chart with HoloViews, for Bokeh or Matplotlib. These modules import those slow libraries."""
