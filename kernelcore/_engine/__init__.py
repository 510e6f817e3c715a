"""A sample cleaned and binned once, and the sums over its pairs that every selector needs."""
