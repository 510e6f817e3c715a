"""What is drawn from a sample: density curves, the periodogram and histograms."""
