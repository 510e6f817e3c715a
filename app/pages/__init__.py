"""The sidebar, the tabs and the lesson guide."""
