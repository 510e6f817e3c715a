"""What the selectors compute from: sums over pairs of observations, and the periodogram.

`pairs` bins the distances between observations. `spectrum` turns those into kernel sums, and `bands` into the
periodogram; `circular` does both on a circle. `cycles` finds a fast cycle, and `search` a criterion's minima.
"""
