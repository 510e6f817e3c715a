"""Stage 3: find the header and the rows of data in a `Grid`, and cut it into `Columns`."""
