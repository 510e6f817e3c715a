"""What the engine needs for values that lie on a circle.

A circular sample's support is unrolled from a seam that the data choose (`unrolling`), so all that follows
from it turns with the data. Its bounds are a `Circle`, the one turn in which results are given. Where bounds
on the line reflect the values, a circle repeats them. `spectrum` has the sums over its harmonics.

`periods` and `clock` put numbers and times on a circle, and `signs` spots data that belong on one.
"""
