"""Stage 2: a reader for each format, which gives a `Grid` of text cells or named `Columns`."""
