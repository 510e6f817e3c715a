"""The recommended estimate: local likelihood (Loader 1996), with a bandwidth that varies along the axis.

points            prepares the sample: spreads rounded values over their steps, and merges a large sample
local_likelihood  fits a quadratic to the log density around one position
candidates        does so at each candidate bandwidth, and scores each block of the data by cross-validation
bandwidths        turns the scores into a bandwidth for each block, and blends the fits into one curve
limits, choices   propose bounds and scales, and choose among them by the same score
circular          adapts the fit to data with a period
check             finds any range in which the curve misses the data
recommended       runs these steps
uncertainty       gives the confidence band of the result

A constant with no derivation beside it is a judgement. The penalties were set with the development samples
of docs/validation/estimate.md in view.
"""
