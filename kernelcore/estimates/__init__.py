"""Density estimates, the periodogram and histograms."""
