"""A sample as sorted distinct points with masses (`support`), and their linear binning (`binning`).

`classes` makes such points from a table of classes, and `unrolling` lays a circular sample along the line.
"""
