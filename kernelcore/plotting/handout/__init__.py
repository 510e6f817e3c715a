"""One HTML file whose slider moves the estimate, the criteria, the filter and the verdict, with no server."""
