"""Large samples without a sort: their values are counted into cells, a chunk at a time.

`repeats` counts rounded values, and loses nothing. `cells` counts values that hardly repeat, and loses the
detail within a cell, so whatever needs that detail is worked out again from the sorted values.
"""
