"""The recommended estimate's machinery.

`repeats` and `points` ready the values. `parabola` fits the log density near one place, and `ladder` does so
everywhere, at a ladder of widths. `widths` takes at each place the width that best predicts left-out
values, and `choices` picks the scale, and the bounds from those in `limits`, by the same test.
`recommended` runs them all.
"""
