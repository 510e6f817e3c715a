"""Plots that are built once and then only given new data."""
