"""A sample as sorted distinct points with masses, and their linear binning."""
