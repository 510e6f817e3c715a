"""From what a caller passed to a column of floats, with its axis, weights and counts."""
