"""Large samples without a sort: the values are counted on a grid, a chunk at a time (`chunks`).

`build` picks the method from a subsample. `distinct` counts rounded values, and loses nothing. `cells` counts
values with few ties into a `CountedSupport` (`counted`), and loses their positions within a cell. Work that
needs those positions raises `CellsTooCoarse`, and is run again on the sorted values.
"""
