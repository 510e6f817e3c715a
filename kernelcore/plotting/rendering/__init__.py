"""From a chart to HoloViews, and on to Bokeh or Matplotlib. Importing any of this loads those libraries."""
