"""A sample is cleaned and binned once, and every selector and estimate works from that.

Each folder is one stage, and imports only from those before it:

1. `numerics`: kernels, scales and transforms.
2. `inputs`: a caller's column, weights and counts as arrays of floats.
3. `support`: the sorted distinct values with their masses, and linear binning.
4. `recording`: rounding, heaping, point masses and changes of unit.
5. `counting`: the support of a large sample, built without a sort.
6. `spectrum`: the periodogram, and sums over pairs of observations.
7. `dependence`: clusters and series, and the noise that they add.
8. `prepared`: `PreparedSample`, which runs the stages above and caches their results.
9. `fitting`: the recommended estimate.

Where a constant is called "a judgement", its value is not derived and has no published source.
"""
