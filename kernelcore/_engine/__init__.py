"""A sample cleaned, sorted and binned once, and the sums over its pairs that every selector needs."""
