"""Each figure, written once for the notebook, the app, the export and the report."""
