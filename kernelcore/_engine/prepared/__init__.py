"""`PreparedSample` (`sample`), which caches the results of all the earlier stages.

`cleaning` and `bounds` check its inputs, and `features` and `circular_signs` write its notes. `order`,
`neighbours` and `rows` serve the methods that need the original rows, which sorting discards.
"""
