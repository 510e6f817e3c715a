"""Rows that are not independent. They are gathered into *units* that are: clusters, or stretches of a series.

serial    tells whether the rows' order is that of a series
declared  checks a caller's clusters and chains
units     cuts the rows into units, and words the note on them
noise     compares the units, to find how much noisier any summary of the data is than with independent rows
"""
