"""The prepared sample, which holds the results of all the earlier stages."""
