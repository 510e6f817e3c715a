"""A whole table at a glance: a thumbnail, the modes and the flags of each column."""
