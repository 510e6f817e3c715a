"""The periodogram, and the sums over pairs that every selector needs."""
